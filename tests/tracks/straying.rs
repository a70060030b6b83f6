//! The warnings for a curve that swings far wide of its keys, and for a solver that stops short.

use crate::common::*;
use bevy_manifold_track::format::ReadSettings;
use bevy_manifold_track::{Method, Track, file};
use fastrand::Rng;

fn strays(track: &Track) -> Vec<&String> {
    track.warnings().iter().filter(|warning| warning.contains("swings far wide")).collect()
}

#[test]
fn a_whip_pan_warns_of_each_channel_and_names_the_cure() {
    for method in SOLVED.into_iter().chain([Method::Bezier]) {
        let track = reference("whip_pan").with_method(method).unwrap();
        let warnings = strays(&track);
        assert_eq!(warnings.len(), 2, "{method}: {warnings:?}");
        for (warning, channel) in warnings.into_iter().zip(["position", "rotation"]) {
            assert_mentions(warning, &[channel, "keys[0] (time 0) and keys[1] (time 4)", "Taut", "1 more"]);
        }
    }
    for method in [Method::Taut, Method::Smooth(2), Method::Linear] {
        assert!(reference("whip_pan").with_method(method).unwrap().warnings().is_empty(), "{method}");
    }
}

#[test]
fn the_keys_are_named_as_written_even_across_a_seam() {
    let track = track(
        "(period: 20, keys: [(time: 0.4, position: (2, 1, 0)), (time: 0.3, values: {\"fov\": 40}),
            (time: 0, position: (0, 0, 0)), (time: 0.2, position: (1, 0, 0))])",
    );
    assert_mentions(strays(&track)[0], &["keys[0] (time 0.4) and keys[2] (time 0)"]);
}

#[test]
fn even_keys_many_turns_and_given_velocities_do_not_warn() {
    for seed in 0..40 {
        let even = Track::from_keys(Method::Natural, keys(&random_poses(&mut Rng::with_seed(seed), 12, 170.0, 1.0)));
        assert!(even.unwrap().warnings().is_empty(), "{seed}");
    }
    for ron in [
        "(keys: [(time: 0, position: (0, 0, 0), velocity: (0, 20, 0)), (time: 4, position: (1, 0, 0))])",
        "(keys: [(time: 0, rotation: Euler(), stop: true), (time: 1, rotation: Turn(axis: (0, 1, 0), degrees: 3600))])",
    ] {
        assert!(track(ron).warnings().is_empty(), "{ron}");
    }
}

/// The short segments hold nearly all the energy, and hide that the long ones are far from their best.
#[test]
fn a_search_that_settles_while_the_curve_still_moves_says_so() {
    let track = track(
        "(keys: [(time: 0, rotation: Euler()), (time: 0.0001, rotation: Euler(yaw: 30)),
            (time: 0.0002, rotation: Euler(), angular_velocity: (0, 0, 0), angular_acceleration: (0, 0, 0)),
            (time: 1, rotation: Euler(pitch: 80)), (time: 2, rotation: Euler(yaw: 140)),
            (time: 3, rotation: Euler(roll: 120)), (time: 4, rotation: Euler(yaw: -70, pitch: -60))])",
    );
    assert_mentions(track.warnings().join("\n"), &["stopped short", "Taut"]);
}

#[test]
#[ignore = "needs recordings"]
fn no_recording_strays_or_stops_short() {
    let mut loaded = 0;
    for folder in ["ccsds", "euroc", "gltf", "kitti", "nerfstudio", "tum"] {
        for entry in std::fs::read_dir(recording(folder)).unwrap() {
            let path = entry.unwrap().path();
            // Some files need settings, and some are not tracks.
            let Ok(track) = file::load(&path, &ReadSettings::default()) else { continue };
            assert!(
                !track.warnings().iter().any(|warning| warning.contains("Taut")),
                "{path:?}: {:?}",
                track.warnings()
            );
            loaded += 1;
        }
    }
    assert!(loaded >= 12, "only {loaded} recordings loaded");
}
