//! A rotation that comes from the path.

use crate::common::*;
use bevy_manifold_track::glam::{DQuat, DVec3};
use bevy_manifold_track::{Aim, Key, Method, Track, TrackSource};
use std::f64::consts::TAU;

fn through(points: impl IntoIterator<Item = DVec3>) -> TrackSource {
    TrackSource::new(Method::Natural, (0..).zip(points).map(|(i, point)| Key::at(f64::from(i)).with_position(point)))
}

fn circle(across: DVec3, wobble: DVec3) -> TrackSource {
    let point = |i: u32| (f64::from(i) * TAU / 12.0).sin_cos();
    through((0..12).map(point).map(|(sin, cos)| DVec3::X * 10.0 * sin + across * 10.0 * cos + wobble * sin * cos))
        .with_period(12.0)
}

fn rotation(track: &Track, time: f64) -> DQuat {
    track.sample(time).rotation.as_dquat()
}

/// The fastest that the baked rotation turns, over a lap and its seam.
fn peak_rate(track: &Track) -> f64 {
    let step = |time: f64| angle(rotation(track, time), rotation(track, time + 0.002)) / 0.002;
    worst(times(-0.5, track.end() + 0.5, (track.end() as usize + 1) * 500).map(step))
}

#[test]
fn it_points_true_with_a_level_horizon() {
    let (source, target) = (circle(DVec3::Z, DVec3::Y * 4.0), DVec3::new(7.0, -1.0, 2.0));
    for source in [source.clone(), {
        let mut open = source;
        open.period = None;
        open
    }] {
        let [at, along] =
            [Aim::at(target), Aim::along(0.0)].map(|aim| Track::new(source.clone().with_aim(aim)).unwrap());
        for time in times(0.0, at.end(), 777) {
            for (track, forward) in [(&at, target - at.exact(time).position), (&along, along.kinematics(time).velocity)]
            {
                assert_below((rotation(track, time) * DVec3::NEG_Z).distance(forward.normalize()), 1e-4, time);
                assert_below((rotation(track, time) * DVec3::X).y, 1e-3, time);
            }
        }
    }
}

#[test]
fn a_loop_the_loop_goes_upside_down_and_never_rolls() {
    let track = Track::new(circle(DVec3::NEG_Y, DVec3::ZERO).with_aim(Aim::along(0.0))).unwrap();
    for rates in times(0.0, 12.0, 240).map(|time| track.kinematics(time)) {
        let pitching = rates.velocity.cross(rates.acceleration) / rates.velocity.length_squared();
        assert_below(rates.angular_velocity.distance(pitching), 0.005, pitching);
    }
    assert!((rotation(&track, 0.0) * DVec3::Y).y > 0.999 && (rotation(&track, 6.0) * DVec3::Y).y < -0.999);
}

#[test]
fn flying_over_the_target_rolls_gently_back_to_level() {
    for miss in [0.0, 1e-4, 0.3, -0.3] {
        let flight = through((0..9).map(|i| DVec3::new(f64::from(i) * 3.0 - 12.0, 5.0, miss)));
        let track = Track::new(flight.with_aim(Aim::at(DVec3::ZERO))).unwrap();
        assert_below(peak_rate(&track), 2.5, miss);
        assert!((rotation(&track, 8.0) * DVec3::Y).y > 0.9);
    }
}

#[test]
fn stops_holds_corners_and_reversals_never_jump() {
    let points = [
        [0.0, 0.0, 0.0],
        [4.0, 0.0, 0.0],
        [4.0, 0.0, 0.0],
        [4.0, 0.0, 4.0],
        [4.0, 0.0, 0.0],
        [4.0, 5.0, 0.0],
        [0.0, 0.0, 2.0],
    ];
    for method in [Method::Linear, Method::Bezier, Method::Smooth(3), Method::Natural, Method::Taut] {
        for (period, aim) in [(None, Aim::along(1.0)), (Some(7.0), Aim::along(0.0)), (None, Aim::at([4.0, 0.0, 2.0]))] {
            let mut source = through(points.map(DVec3::from)).with_aim(aim);
            (source.method, source.period, source.keys[0].stop, source.keys[4].stop) = (method, period, true, true);
            assert_below(peak_rate(&Track::new(source).unwrap()), 30.0, (method, period, aim));
        }
    }
}

#[test]
fn a_mover_that_pauses_keeps_facing_the_way_it_goes() {
    let track =
        Track::new(through([0.0, 0.0, 3.0, 3.0, 5.0, 5.0].map(|x| DVec3::X * x)).with_aim(Aim::along(1.0))).unwrap();
    times(0.0, 5.0, 100)
        .for_each(|time| assert_below((rotation(&track, time) * DVec3::NEG_Z).distance(DVec3::X), 1e-6, time));
}

#[test]
fn a_twisted_loop_has_no_roll_snap_at_its_seam() {
    for (across, wobble) in [(DVec3::new(0.0, 1.0, 0.1), DVec3::Z * 3.0), (DVec3::Z, DVec3::Y * 9.0)] {
        let track = Track::new(circle(across, wobble).with_aim(Aim::along(2.0))).unwrap();
        assert_below(peak_rate(&track), 3.0, across);
        assert_below(
            track.kinematics(-1e-7).angular_velocity.distance(track.kinematics(1e-7).angular_velocity),
            1e-4,
            across,
        );
    }
}

#[test]
fn banking_flies_a_coordinated_turn() {
    let track = Track::new(circle(DVec3::Z, DVec3::ZERO).with_aim(Aim::along(1.0))).unwrap();
    for time in times(0.0, 12.0, 50) {
        let felt = DVec3::Y * 9.81 - track.exact(time).position * (TAU / 12.0).powi(2);
        assert_below((rotation(&track, time) * DVec3::Y).distance(felt.normalize()), 0.01, time);
    }
}

#[test]
fn the_aim_cuts_with_the_path() {
    for period in ["", "period: 5,"] {
        let track = track(&format!(
            "(aim: Along(bank: 1), {period} keys: [(time: 0, position: (0, 0, 0)), (time: 2, position: (2, 0, 0)),
              (time: 2, position: (0, 0, 9), cut: true), (time: 4, position: (0, 0, 7))])"
        ));
        for time in [1.999, 2.0] {
            assert_below(
                (rotation(&track, time) * DVec3::NEG_Z).distance(track.kinematics(time).velocity.normalize()),
                1e-4,
                time,
            );
        }
    }
}

#[test]
fn random_paths_always_give_a_finite_rotation() {
    let mut rng = fastrand::Rng::with_seed(21);
    for round in 0..150 {
        // On a small grid, keys repeat, reverse and stand above one another.
        let mut source = through((0..rng.usize(1..6)).map(|_| random_vector(&mut rng).round()));
        source.method = [Method::Step, Method::Linear, Method::Smooth(2), Method::Bezier, Method::Natural][round % 5];
        source.keys.iter_mut().for_each(|key| (key.stop, key.cut) = (rng.u8(..4) == 0, rng.u8(..6) == 0));
        source.period = rng.bool().then_some(5.5);
        source.pace = (round % 7 == 0).then_some(bevy_manifold_track::Pace::ConstantSpeed);
        let source = source.with_aim(if rng.bool() { Aim::along(rng.f64().round()) } else { Aim::at(DVec3::ZERO) });
        let track = Track::new(source.clone()).unwrap_or_else(|error| panic!("{error}\n{}", source.to_ron().unwrap()));
        assert!(times(0.0, 5.5, 100).all(|time| track.sample(time).rotation.is_normalized()));
    }
}
