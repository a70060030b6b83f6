//! `steady`, a heading that noise and waiting do not turn.

use crate::common::*;
use bevy_manifold_track::glam::DVec3;
use bevy_manifold_track::{Aim, Horizon, Key, Method, Pace, Track, TrackSource};
use std::f64::consts::TAU;

fn forward(track: &Track, time: f64) -> DVec3 {
    track.sample(time).rotation.as_dquat() * DVec3::NEG_Z
}

fn degrees_off(track: &Track, time: f64, direction: DVec3) -> f64 {
    forward(track, time).angle_between(direction).to_degrees()
}

/// Twenty rows a second, with up to 2 mm of noise on each axis.
fn recorded(seconds: f64, path: impl Fn(f64) -> DVec3) -> TrackSource {
    let mut rng = fastrand::Rng::with_seed(5);
    let row = |time: f64| Key::at(time).with_position(path(time) + random_vector(&mut rng) * 0.002);
    let rows: Vec<Key> = times(0.0, seconds, 20 * seconds as usize).map(row).collect();
    TrackSource::new(Method::Natural, rows).with_aim(Aim::along(0.0)).with_steady(1.0)
}

#[test]
fn a_waiting_vehicle_keeps_its_heading() {
    let spinning = reference("waiting_vehicle");
    assert!(spinning.measures().angular.length > TAU);
    assert_mentions(spinning.warnings().join("\n"), &["`steady`"]);
    let source = spinning.source().clone().with_steady(1.0);
    let variants = [
        source.clone(),
        source.clone().with_aim(Aim::along(1.0)),
        source.clone().with_pace(Pace::ConstantSpeed).with_aim(Aim::along(1.0)),
        source.clone().with_horizon(Horizon::Transported),
        source.with_steady(100.0),
    ];
    for (i, source) in variants.into_iter().enumerate() {
        let track = Track::new(source).unwrap();
        assert!(!track.warnings().concat().contains("steady"));
        let all = times(0.0, track.end(), 2000);
        let off = worst(all.clone().map(|time| degrees_off(&track, time, DVec3::X)));
        let tipped = worst(all.map(|time| (track.exact(time).rotation * DVec3::X).y.abs().to_degrees()));
        assert_below(off.max(tipped), 2.0, (i, off, tipped));
    }
}

#[test]
fn clean_paths_get_no_warning() {
    let helix = |i: u32| DVec3::new(f64::from(i).cos(), f64::from(i), f64::from(i).sin());
    let parking = [0.0, 500.0, 500.0, 498.0, 500.0, 1000.0].map(|x| DVec3::X * x);
    let shuttle = (0..20).map(|i| DVec3::X * f64::from(i % 2));
    for points in [(0..160).map(helix).collect(), parking.to_vec(), shuttle.collect::<Vec<_>>()] {
        let keys = (0..).zip(points).map(|(i, point)| Key::at(f64::from(i)).with_position(point));
        let track = Track::new(TrackSource::new(Method::Natural, keys).with_aim(Aim::along(0.0))).unwrap();
        assert_eq!(track.warnings(), [""; 0]);
    }
}

#[test]
fn a_long_wait_in_a_bend_turns_nothing() {
    let angle = |time: f64| (time.min(5.0) + (time - 65.0).max(0.0)) / 5.0;
    let track = Track::new(recorded(70.0, |time| DVec3::new(angle(time).sin(), 0.0, angle(time).cos()) * 5.0)).unwrap();
    for time in times(0.0, 70.0, 3000) {
        let tangent = DVec3::new(angle(time).cos(), 0.0, -angle(time).sin());
        assert_below(degrees_off(&track, time, tangent), if (0.5..69.5).contains(&time) { 1.0 } else { 3.0 }, time);
    }
}

#[test]
fn a_noisy_loop_banks_calmly_through_its_seam() {
    let outwards = |time: f64| DVec3::new((time * TAU / 12.0).sin(), 0.0, (time * TAU / 12.0).cos());
    let mut source = recorded(12.0, |time| outwards(time) * 6.0).with_period(12.0).with_aim(Aim::along(1.0));
    source.keys.pop();
    let track = Track::new(source).unwrap();
    for time in times(-1.0, 12.0, 1000) {
        assert_below(degrees_off(&track, time, DVec3::Y.cross(outwards(time))), 1.0, time);
        let felt = DVec3::Y * 9.81 - outwards(time) * 6.0 * (TAU / 12.0).powi(2);
        assert_below((track.exact(time).rotation * DVec3::Y).angle_between(felt).to_degrees(), 1.0, time);
    }
}

#[test]
fn corners_hairpins_and_reversals_are_turned_within_the_distance() {
    for (leaving, gap) in [(DVec3::Z, 0.0), (DVec3::NEG_X, 0.0), (DVec3::NEG_X, 0.05), (DVec3::NEG_X, 0.2)] {
        let across = |time: f64| DVec3::Z * gap * (time - 3.0).clamp(0.0, 0.2) * 5.0;
        let path = |time: f64| DVec3::X * time.min(3.0) + across(time) + leaving * (time - 3.2).max(0.0);
        let track = Track::new(recorded(6.0, path)).unwrap();
        for time in times(0.0, 2.3, 100) {
            assert_below(degrees_off(&track, time, DVec3::X), 2.0, (leaving, gap, time));
            assert_below(degrees_off(&track, 6.0 - 0.9 * time, leaving), 2.0, (leaving, gap, time));
        }
        assert_below(track.measures().angular.peak_speed, 20.0, (leaving, gap));
    }
}

#[test]
fn each_shot_has_its_own_heading_however_short() {
    let track = track(
        "(aim: Along(), steady: 5, keys: [(time: 0, position: (0, 0, 0)), (time: 2, position: (9, 0, 0)),
          (time: 2, position: (0, 0, 9), cut: true), (time: 4, position: (0, 0, 9.01))])",
    );
    for time in times(0.0, 4.0, 100) {
        assert_below(degrees_off(&track, time, if time < 2.0 { DVec3::X } else { DVec3::Z }), 0.01, time);
    }
}

#[test]
fn random_paths_always_give_a_finite_rotation() {
    let mut rng = fastrand::Rng::with_seed(22);
    for round in 0..300 {
        let key = |i: u8| {
            Key::at(f64::from(i) * 1.1 + 0.1)
                .with_position(random_vector(&mut fastrand::Rng::with_seed(round * 7 + u64::from(i))).round())
        };
        let method =
            [Method::Step, Method::Linear, Method::Smooth(2), Method::Bezier, Method::Natural][round as usize % 5];
        let mut source = TrackSource::new(method, (0..rng.u8(1..6)).map(key)).with_aim(Aim::along(rng.f64().round()));
        for key in &mut source.keys {
            key.stop = rng.u8(..4) == 0;
            key.cut = rng.u8(..6) == 0;
        }
        source.period = rng.bool().then_some(5.7);
        source.horizon = rng.bool().then_some(Horizon::Transported);
        source.steady = [None, Some(0.3), Some(2.0), Some(50.0)][rng.usize(..4)];
        let track = Track::new(source.clone()).unwrap_or_else(|error| panic!("{error}\n{}", source.to_ron().unwrap()));
        assert!(times(0.0, 5.7, 100).all(|time| track.sample(time).rotation.is_normalized()), "{source:?}");
    }
}
