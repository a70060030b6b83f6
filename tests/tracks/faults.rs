//! Faults that other engines have shipped.

use crate::common::*;
use bevy_manifold_track::glam::{DQuat, DVec3};
use bevy_manifold_track::{Key, Method, Rotation, Track};
use std::f64::consts::{PI, TAU};

fn smooth_methods() -> impl Iterator<Item = Method> {
    [Method::Bezier, Method::Smooth(1), Method::Smooth(3), Method::Taut].into_iter().chain(SOLVED)
}

/// The angle about Y, counted through every turn.
pub fn yaw_travelled(track: &Track) -> f64 {
    let poses: Vec<DQuat> =
        times(track.start(), track.end(), 2000).map(|time| track.sample(time).rotation.as_dquat()).collect();
    poses.windows(2).map(|pair| turn(pair[0], pair[1]).y).sum()
}

#[test]
fn equal_keys_stay_still() {
    let a = |time| Key::at(time).with_position([1.0, 2.0, 3.0]).with_rotation(Rotation::euler(0.3, 0.2, 0.1));
    let b = Key::at(2.0).with_position([9.0, 0.0, 0.0]).with_rotation(Rotation::euler(2.0, -1.0, 0.0));
    for method in smooth_methods() {
        let track = Track::from_keys(method, [a(0.0), a(1.0), b.clone()]).unwrap();
        assert!(
            times(0.0, 0.999, 50)
                .all(|time| track.sample(time) == track.sample(0.0) && track.exact(time) == track.exact(0.0))
        );
        assert_below(
            track.kinematics(1.0).velocity.length() + track.kinematics(1.0).angular_velocity.length(),
            1e-12,
            method,
        );
    }
}

#[test]
fn a_whole_turn_spins_once() {
    for method in smooth_methods().chain([Method::Linear, Method::NearGeodesic]) {
        for turns in [1.0, -1.0, 3.0, 100.25] {
            let keys = [
                Key::at(0.0).with_rotation(Rotation::IDENTITY),
                Key::at(2.0).with_rotation(Rotation::turn(DVec3::Y, TAU * turns)),
            ];
            assert_below(yaw_travelled(&Track::from_keys(method, keys).unwrap()) - TAU * turns, 1e-3, (method, turns));
        }
    }
}

#[test]
fn repeated_half_turns_keep_their_direction() {
    for method in smooth_methods().chain([Method::Linear]) {
        for sign in [1.0, -1.0] {
            let yaws = [0.0, 0.5, 1.5, 0.5, 1.5, 2.5].map(|half_turns| sign * half_turns * PI);
            let keys = (0..)
                .zip(yaws)
                .map(|(i, yaw)| Key::at(f64::from(i)).with_rotation(DQuat::from_rotation_y(yaw).as_quat()));
            assert_below(yaw_travelled(&Track::from_keys(method, keys).unwrap()) - sign * 4.5 * PI, 1e-3, method);
        }
    }
}

#[test]
fn smooth_does_not_overshoot_after_a_fast_move() {
    for k in 1..=16 {
        let key = |(time, x): (f64, f64)| {
            Key::at(time).with_position([x, 0.0, 0.0]).with_rotation(Rotation::euler(x / 40.0, 0.0, 0.0))
        };
        let track =
            Track::from_keys(Method::Smooth(k), [(0.0, 0.0), (0.1, 100.0), (5.0, 101.0), (5.1, 200.0)].map(key))
                .unwrap();
        for rates in times(0.0, 5.1, 1000).map(|time| track.kinematics(time)) {
            assert!(rates.velocity.x > -1e-9 && rates.angular_velocity.y > -1e-9, "Smooth({k}) goes backwards");
        }
    }
}

#[test]
fn repeated_keys_load() {
    let plain =
        track("(keys: [(time: 0, rotation: Euler()), (time: 1, rotation: Turn(axis: (0, 1, 0), degrees: 90))])");
    let repeated = track(
        "(keys: [(time: 1, rotation: Turn(axis: (0, 1, 0), degrees: 90)), (time: 0, rotation: Euler()),
                 (time: 1, rotation: Turn(axis: (0, 1, 0), degrees: 90))])",
    );
    assert_same_motion(&plain, &repeated, 0.0);
    let keys = "(time: 0, position: (0, 0, 0)), (time: 1, position: (1, 2, 0)), (time: 2, position: (3, 0, 1))";
    let closed = track(&format!("(period: 3, keys: [{keys}, (time: 3, position: (0, 0, 0))])"));
    assert_same_motion(&track(&format!("(period: 3, keys: [{keys}])")), &closed, 0.0);
}
