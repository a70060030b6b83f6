//! Other people's real files.

use crate::common::*;
use crate::{from_z_up, read};
use approx::assert_abs_diff_eq;
use bevy_manifold_track::format::ReadSettings;
use bevy_manifold_track::glam::{DMat4, DQuat, DVec3};
use bevy_manifold_track::{Track, file};

fn open(name: &str) -> (Track, String) {
    let path = recording(name);
    (file::load(&path, &ReadSettings::default()).unwrap(), std::fs::read_to_string(path).unwrap())
}

/// `slack` is how much the test's own `f64` stamps may cost.
fn assert_passes(track: &Track, rows: impl Iterator<Item = (f64, (DVec3, DQuat))>, slack: f64) {
    let mut count = 0;
    for (time, (position, rotation)) in rows {
        let pose = track.exact(time);
        assert_below(pose.position.distance(position) + angle(pose.rotation, rotation), slack, time);
        count += 1;
    }
    assert_eq!(count, track.source().keys.len());
}

#[test]
#[ignore = "needs MANIFOLD_TRACK_DATA"]
fn tum_files_pass_through_their_rows() {
    for (track, text) in ["tum/freiburg1_xyz-groundtruth.txt", "tum/fr2_desk_ORB_kf_mono.txt"].map(open) {
        let rows = numbers(&text);
        assert_passes(
            &track,
            rows.iter().map(|row| (row[0] - rows[0][0], (DVec3::from_slice(&row[1..]), DQuat::from_slice(&row[4..])))),
            1e-6,
        );
    }
}

#[test]
#[ignore = "needs MANIFOLD_TRACK_DATA"]
fn euroc_passes_through_its_rows_and_leaves_its_velocities() {
    let (track, text) = open("euroc/V102_groundtruth.first8001lines.csv");
    let rows = numbers(&text);
    let pose = |row: &[f64]| from_z_up(DVec3::from_slice(&row[1..]), DQuat::from_xyzw(row[5], row[6], row[7], row[4]));
    assert_passes(&track, rows.iter().map(|row| ((row[0] - rows[0][0]) / 1e9, pose(row))), 1e-6);
    assert!(track.source().keys[5].velocity.is_none() && track.warnings().is_empty());
}

fn matrix_pose(rows: &[f64], world: DMat4, body: DMat4) -> (DVec3, DQuat) {
    let matrix = DMat4::from_cols_slice(&[&rows[..12], &[0.0, 0.0, 0.0, 1.0]].concat()).transpose();
    let (_, rotation, position) = (world * matrix * body).to_scale_rotation_translation();
    (position, rotation)
}

#[test]
#[ignore = "needs MANIFOLD_TRACK_DATA"]
fn kitti_takes_its_times_from_the_file_beside_it() {
    let (track, text) = open("kitti/KITTI_00_gt.txt");
    let stamps = numbers(&std::fs::read_to_string(recording("kitti/KITTI_00_gt_times.txt")).unwrap());
    let flip = DMat4::from_rotation_x(std::f64::consts::PI);
    assert_passes(
        &track,
        stamps.iter().zip(numbers(&text)).map(|(stamp, row)| (stamp[0], matrix_pose(&row, flip, flip))),
        1e-6,
    );
    assert_mentions(crate::read_with(text, |_| {}).unwrap_err(), &["no times", "--companion", "--frame-rate"]);
}

#[test]
#[ignore = "needs MANIFOLD_TRACK_DATA"]
fn nerfstudio_paths_loop_through_their_frames_with_their_field_of_view() {
    for (track, text) in ["legacy", "viser"].map(|kind| open(&format!("nerfstudio/nerfstudio_{kind}_camera_path.json")))
    {
        let json: serde_json::Value = serde_json::from_str(&text).unwrap();
        let (frames, seconds) = (json["camera_path"].as_array().unwrap(), json["seconds"].as_f64().unwrap());
        let row = |(i, frame): (usize, &serde_json::Value)| {
            let (time, matrix) = (
                i as f64 / frames.len() as f64 * seconds,
                serde_json::from_value::<Vec<f64>>(frame["camera_to_world"].clone()).unwrap(),
            );
            assert_abs_diff_eq!(track.value("fov", time).unwrap(), frame["fov"].as_f64().unwrap(), epsilon = 1e-9);
            (time, matrix_pose(&matrix, DMat4::from_rotation_x(-std::f64::consts::FRAC_PI_2), DMat4::IDENTITY))
        };
        assert_passes(&track, frames.iter().enumerate().map(row), 1e-6);
        assert_eq!(track.period(), Some(seconds));
    }
}

#[test]
#[ignore = "needs MANIFOLD_TRACK_DATA"]
fn a_twelve_second_gap_is_bridged_inside_the_recorded_volume() {
    let (whole, text) = open("tum/freiburg1_xyz-groundtruth.txt");
    let positions = || whole.source().keys.iter().filter_map(|key| key.position);
    let (low, high) = (positions().fold(DVec3::MAX, DVec3::min), positions().fold(DVec3::MIN, DVec3::max));
    for first in (100..1800).step_by(333) {
        let kept = text.lines().enumerate().filter(|(i, _)| !(first..first + 1200).contains(i));
        let track = read(kept.map(|(_, line)| format!("{line}\n")).collect::<String>());
        for position in times(0.0, track.end(), 3000).map(|time| track.exact(time).position) {
            assert_below((position.distance(position.clamp(low, high))) / (high - low).min_element(), 0.1, first);
        }
    }
}
