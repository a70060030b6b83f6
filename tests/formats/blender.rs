//! Blender itself, both ways, with its own poses as the truth.

use crate::common::*;
use crate::settings;
use bevy_manifold_track::format::WriteSettings;
use bevy_manifold_track::glam::{DQuat, DVec3};
use bevy_manifold_track::{Method, Tolerance, Track, file};
use std::path::Path;
use std::process::Command;

const DISTANCE: f64 = 1e-3;
const DEGREES: f64 = 0.02;

fn run_script(folder: &Path, arguments: &[&str]) {
    // Debian's Blender takes the first Python on the path for its own.
    let path = format!("/usr/bin:{}", std::env::var("PATH").unwrap_or_default());
    let output = Command::new("blender")
        .args(["-b", "--factory-startup", "--python-exit-code", "1", "-P"])
        .arg(in_project("tests/blender/shots.py"))
        .arg("--")
        .args(arguments)
        .env("PATH", path)
        .current_dir(folder)
        .output()
        .expect("blender is installed");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

fn exported_shots(seed: &str) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    run_script(folder.path(), &["export", folder.path().to_str().unwrap(), seed]);
    folder
}

fn rows(table: &Path) -> Vec<Vec<f64>> {
    let rows = numbers(&std::fs::read_to_string(table).unwrap());
    assert_eq!(rows.len(), 121);
    rows
}

#[track_caller]
fn assert_follows(track: &Track, table: &Path) {
    for row in rows(table) {
        let pose = track.exact(row[0]);
        assert_below(pose.position.distance(DVec3::from_slice(&row[1..])), DISTANCE, (table, row[0]));
        assert_below(angle(pose.rotation, DQuat::from_slice(&row[4..])).to_degrees(), DEGREES, (table, row[0]));
    }
}

#[test]
#[ignore = "needs Blender"]
fn blender_shots_play_in_the_scene_as_they_did_there() {
    for seed in ["0", "1"] {
        let folder = exported_shots(seed);
        let in_scene = settings(|s| (s.in_scene, s.track) = (true, Some("Camera".into())));
        for shot in ["crane", "mounted", "cuts", "rig_baked", "rig_selected"] {
            let track = file::load(folder.path().join(format!("{shot}.glb")), &in_scene).unwrap();
            // Baking must have kept what the constraints did.
            let table = folder.path().join(format!("{}.csv", shot.replace("_baked", "_unbaked")));
            assert_follows(&track, &table);
            assert_eq!(track.warnings(), [""; 0], "{shot}");
        }
        let warnings = |shot: &str, name: &str| {
            let track = file::load(folder.path().join(shot), &settings(|s| s.track = Some(name.into()))).unwrap();
            track.warnings().join("\n")
        };
        assert_mentions(warnings("crane.glb", "Camera"), &["`Arm`", "--in-scene"]);
        assert_mentions(warnings("mounted.glb", "Vehicle"), &["`Camera`", "--in-scene"]);
    }
}

#[test]
#[ignore = "needs Blender"]
fn blender_opens_a_track_with_a_fov_as_a_camera_that_moves_the_same() {
    let folder = tempfile::tempdir().unwrap();
    for (method, last_fov) in [("Natural", 35), ("Linear", 60)] {
        let shot = track(&format!(
            r#"(method: {method}, keys: [(time: 0, position: (0, 2, 8), rotation: Euler(), values: {{"fov": 35}}),
                (time: 1.3, position: (6, 3, 0), rotation: Euler(yaw: 90, pitch: -15)),
                (time: 2.5, position: (5, 1, -2), rotation: Euler(yaw: 170)),
                (time: 2.5, position: (-9, 1, 0), rotation: Euler(yaw: -40, roll: 10), cut: true),
                (time: 5, position: (-4, 1, 2), rotation: Euler(pitch: 30), values: {{"fov": {last_fov}}})])"#
        ));
        file::save(folder.path().join("shot.glb"), &shot, &WriteSettings::default()).unwrap();
        run_script(folder.path(), &["import", "shot.glb", "shot.csv"]);
        assert_follows(&shot, &folder.path().join("shot.csv"));
        assert_below(rows(&folder.path().join("shot.csv"))[0][8] - 35.0, 1e-3, "the field of view");
    }
}

#[test]
#[ignore = "needs Blender"]
fn blender_shots_baked_to_frames_reduce_to_few_keys_that_do_not_ring() {
    for seed in ["0", "1"] {
        let folder = exported_shots(seed);
        let baked = file::load(folder.path().join("cuts.glb"), &settings(|_| {})).unwrap();
        let bounds = Tolerance::default().with_angle(0.1f64.to_radians()).with_distance(0.001);
        let reduced = baked.with_method(Method::Natural).unwrap().source().reduced(bounds, |_| {}).unwrap();
        assert!(reduced.keys.len() <= 40, "{} keys", reduced.keys.len());
        let reduced = Track::new(reduced).unwrap();
        let places: Vec<DVec3> =
            rows(&folder.path().join("cuts.csv")).iter().map(|row| DVec3::from_slice(&row[1..])).collect();
        for (frame, pair) in places.windows(2).enumerate() {
            // Across the cut, it must stay with one shot or the other.
            let is_cut = pair[0].distance(pair[1]) > 0.5;
            let found = reduced.exact((frame as f64 + 0.5) / 24.0).position;
            let nearest_end = found.distance(pair[0]).min(found.distance(pair[1]));
            assert_below(if is_cut { nearest_end } else { found.distance(pair[0].midpoint(pair[1])) }, 0.01, frame);
        }
    }
}
