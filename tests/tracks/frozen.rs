//! Version-1 track files, which between them use every field, keep their motion for good.
//!
//! Never edit a file in `tests/frozen`. To add one, put the track there and run this test: it writes
//! the poses that it finds, once.

use crate::common::*;
use bevy_manifold_track::format::ReadSettings;
use bevy_manifold_track::glam::DQuat;
use bevy_manifold_track::{Track, file};

/// Time, position, rotation, scale and values, and then each marker's time.
fn motion(track: &Track) -> Vec<Vec<f64>> {
    let row = |time: f64| {
        let (pose, values) = (track.exact(time), track.value_names().filter_map(|name| track.value(name, time)));
        [time]
            .into_iter()
            .chain(pose.position.to_array())
            .chain(pose.rotation.to_array())
            .chain(pose.scale.to_array())
            .chain(values)
            .collect()
    };
    times(track.start() - 0.37, track.end() + 0.37, 80)
        .map(row)
        .chain(track.markers().iter().map(|marker| vec![marker.time]))
        .collect()
}

#[test]
fn stored_files_keep_their_motion() {
    let paths = std::fs::read_dir(in_project("tests/frozen")).unwrap().map(|entry| entry.unwrap().path());
    let mut unpinned = Vec::new();
    let tracks: Vec<_> = paths.filter(|path| path.is_file() && path.extension().unwrap() != "csv").collect();
    assert!(tracks.len() >= 7, "a frozen track is missing from {tracks:?}");
    for path in tracks {
        let found = motion(&file::load(&path, &ReadSettings::default()).unwrap());
        let Ok(expected) = std::fs::read_to_string(path.with_extension("csv")).map(|text| numbers(&text)) else {
            let line = |row: &Vec<f64>| row.iter().map(|x| format!("{x:.10}")).collect::<Vec<_>>().join(",") + "\n";
            std::fs::write(path.with_extension("csv"), found.iter().map(line).collect::<String>()).unwrap();
            unpinned.push(path);
            continue;
        };
        assert_eq!(
            found.iter().map(Vec::len).collect::<Vec<_>>(),
            expected.iter().map(Vec::len).collect::<Vec<_>>(),
            "{path:?}"
        );
        for (found, expected) in found.iter().zip(&expected) {
            let sign =
                found.get(4..8).map_or(1.0, |q| DQuat::from_slice(q).dot(DQuat::from_slice(&expected[4..])).signum());
            for (i, (a, b)) in found.iter().zip(expected).enumerate() {
                assert_below(a * if (4..8).contains(&i) { sign } else { 1.0 } - b, 1e-7, (&path, found[0], i));
            }
        }
    }
    assert!(unpinned.is_empty(), "wrote the poses of {unpinned:?}; commit them");
}
