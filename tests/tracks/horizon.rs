//! `horizon: Level` and `horizon: Transported`.

use crate::common::*;
use bevy_manifold_track::glam::{DQuat, DVec3, EulerRot};
use bevy_manifold_track::{Aim, Horizon, Key, Method, Rotation, Track, TrackSource};
use std::f64::consts::TAU;

fn methods() -> Vec<Method> {
    let simple = [Method::Step, Method::Linear, Method::Bezier, Method::Smooth(1), Method::Smooth(3)];
    simple.into_iter().chain([Method::NearGeodesic, Method::Taut]).chain(SOLVED).collect()
}

fn euler(yaw: f64, pitch: f64, roll: f64) -> DQuat {
    DQuat::from_euler(EulerRot::YXZ, yaw.to_radians(), pitch.to_radians(), roll.to_radians())
}

/// The most that the baked X rises along `up`.
fn rise(track: &Track, up: DVec3, from: f64, to: f64) -> f64 {
    worst(times(from, to, 500).map(|time| (track.sample(time).rotation.as_dquat() * DVec3::X).dot(up).abs()))
}

fn assert_smooth_at(track: &Track, time: f64, orders: u32) {
    let [before, after] = [-1e-9, 1e-9].map(|step| track.kinematics(time + step));
    let jumps = [
        angle(track.exact(time - 1e-9).rotation, track.exact(time + 1e-9).rotation),
        before.angular_velocity.distance(after.angular_velocity),
        before.angular_acceleration.distance(after.angular_acceleration),
    ];
    assert_below(worst(jumps.into_iter().take(orders as usize + 1)), 1e-4, (time, jumps, track.source()));
}

#[test]
fn level_keys_stay_level_under_every_method() {
    let mut rng = fastrand::Rng::with_seed(12);
    for (round, method) in methods().into_iter().cycle().take(120).enumerate() {
        let mut rotations: Vec<DQuat> = Vec::new();
        for _ in 0..rng.usize(1..7) {
            let pitch = [90.0, -90.0, 89.999, 170.0 * rng.f64() - 85.0, 40.0 * rng.f64()][rng.usize(..5)];
            let held = rotations.last().copied().filter(|_| rng.u8(..6) == 0);
            let spread = if method == Method::NearGeodesic { 60.0 } else { 360.0 };
            rotations.push(held.unwrap_or(euler(spread * rng.f64(), pitch, 0.0)));
        }
        let key = |(i, &rotation): (u8, &DQuat)| Key::at(f64::from(i) + 0.4 * rng.f64()).with_rotation(rotation);
        let mut source = TrackSource::new(method, (0..).zip(&rotations).map(key).collect::<Vec<_>>());
        let is_plain = round % 4 < 2 || method == Method::NearGeodesic;
        for key in source.keys.iter_mut().filter(|_| !is_plain) {
            key.stop = rng.u8(..4) == 0;
            key.cut = rng.u8(..5) == 0;
            key.gap = rng.u8(..6) == 0;
        }
        source.period = rng.bool().then_some(7.0);
        let Ok(free) = Track::new(source.clone()) else { continue };
        let track = Track::new(source.clone().with_horizon(Horizon::Level)).unwrap();
        assert_below(rise(&track, DVec3::Y, 0.0, 7.0), 1e-4, &source);
        assert_eq!(track.continuity(), free.continuity(), "{source:?}");
        for (i, (key, &rotation)) in source.keys.iter().zip(&rotations).enumerate() {
            assert_below(angle(track.exact(key.time).rotation, rotation), 1e-9, &source);
            let is_inner = source.period.is_some() || (1..rotations.len() - 1).contains(&i);
            if let Some(orders) = method.continuity().filter(|_| is_inner && !key.cut) {
                assert_smooth_at(&track, key.time, orders);
            }
        }
    }
}

#[test]
fn a_pan_with_a_tilt_is_a_yaw_and_a_pitch() {
    let keys = "method: Linear, keys: [(time: 0, rotation: Euler(pitch: -40)), (time: 1, rotation: Euler(yaw: 120, pitch: 50))]";
    assert!(rise(&track(&format!("({keys})")), DVec3::Y, 0.0, 1.0) > 0.1);
    let track = track(&format!("(horizon: Level, {keys})"));
    for time in times(0.0, 1.0, 20) {
        assert_below(angle(track.exact(time).rotation, euler(120.0 * time, 90.0 * time - 40.0, 0.0)), 1e-12, time);
    }
}

#[test]
fn turns_and_loops_go_all_the_way_round() {
    let cases = [
        ("(time: 0, rotation: Euler(pitch: 20)), (time: 3, rotation: Turn(axis: (0, 1, 0), degrees: 720))", 240.0, 0.0),
        (
            "(time: 0, rotation: Euler(pitch: 20)), (time: 3, rotation: Turn(axis: (1, 0, 0), degrees: -360))",
            0.0,
            -120.0,
        ),
        (
            "(time: 0, rotation: Euler(pitch: 20)), (time: 1, rotation: Euler(yaw: 120, pitch: 20)),
             (time: 2, rotation: Euler(yaw: 240, pitch: 20))",
            120.0,
            0.0,
        ),
        (
            "(time: 0, rotation: Euler(pitch: 20)), (time: 1, rotation: Euler(pitch: 140)), (time: 2, rotation: Euler(pitch: 260))",
            0.0,
            120.0,
        ),
        ("(time: 0, rotation: Euler(pitch: 20), angular_velocity: (0, 360, 0))", 360.0, 0.0),
    ];
    for (keys, yaw, pitch) in cases {
        for method in ["Natural", "MinJerk", "Smooth(2)"] {
            let track = track(&format!("(horizon: Level, method: {method}, period: 3, keys: [{keys}])"));
            assert_eq!(track.warnings(), [""; 0]);
            for time in times(0.0, 4.0, 50) {
                let expected = euler(yaw * time, 20.0 + pitch * time, 0.0);
                assert_below(angle(track.exact(time).rotation, expected), 1e-8, (method, keys, time));
            }
        }
    }
}

#[test]
fn dutch_angles_are_kept_and_stay_between_their_keys() {
    let rolls = [0f64, 0.0, 25.0, 25.0, 90.0, 150.0, 60.0, 0.0, 0.0];
    let key = |(i, roll): (u8, f64)| {
        Key::at(f64::from(i)).with_rotation(euler(40.0 * f64::from(i), 30.0 * f64::from(i).sin(), roll))
    };
    let track = Track::new(TrackSource::new(Method::Natural, (0..).zip(rolls).map(key)).with_horizon(Horizon::Level));
    let track = track.unwrap();
    for time in times(0.0, 7.999, 400) {
        let roll = track.exact(time).rotation.to_euler(EulerRot::YXZ).2.to_degrees();
        let [from, to] = [rolls[time as usize], rolls[time as usize + 1]];
        assert_below(roll - roll.clamp(from.min(to), from.max(to)), 1e-9, time);
    }
    (1..8).for_each(|i| assert_smooth_at(&track, f64::from(i), 2));
}

#[test]
fn given_rates_are_met_unless_they_tip_a_level_key() {
    let with = |middle: &str| {
        track(&format!(
            "(horizon: Level, keys: [(time: 0, rotation: Euler(yaw: -50)), (time: 1, {middle}), (time: 2, rotation: Euler(yaw: 70))])"
        ))
    };
    let level = with("rotation: Euler(pitch: 30), angular_velocity: (10, 40, 0)");
    let dutch =
        with("rotation: Euler(pitch: 30, roll: 20), angular_velocity: (10, 40, 25), angular_acceleration: (5, 6, 7)");
    for (track, spin) in [(&level, DVec3::new(10.0, 40.0, 0.0)), (&dutch, DVec3::new(10.0, 40.0, 25.0))] {
        assert_below(track.kinematics(1.0).angular_velocity.map(f64::to_degrees).distance(spin), 1e-8, spin);
        assert_eq!(track.warnings(), [""; 0]);
    }
    let acceleration = dutch.kinematics(1.0).angular_acceleration.map(f64::to_degrees);
    assert_below(acceleration.distance(DVec3::new(5.0, 6.0, 7.0)), 1e-7, acceleration);
    let tipping = with("rotation: Euler(pitch: 30), angular_velocity: (10, 40, 25)");
    assert_mentions(&tipping.warnings()[0], &["keys[1]", "horizon"]);
    assert_below(worst([&level, &tipping].map(|track| rise(track, DVec3::Y, 0.0, 2.0))), 1e-4, "rise");
    assert_mentions(&with("rotation: Turn(axis: (-0.766, 0, 0.6428), degrees: 360)").warnings()[0], &["`roll`"]);
}

#[test]
fn keys_that_share_an_up_are_level_about_it() {
    let directions = [[1.0, 0.0, 0.5], [0.0, 1.0, -1.0], [-1.0, 0.2, 2.0]];
    let key = |(i, direction): (u8, [f64; 3])| {
        Key::at(f64::from(i)).with_rotation(Rotation::LookTo { direction: direction.into(), up: DVec3::Z })
    };
    let source = TrackSource::new(Method::Natural, (0..).zip(directions).map(key)).with_horizon(Horizon::Level);
    assert_below(rise(&Track::new(source).unwrap(), DVec3::Z, 0.0, 2.0), 1e-4, "rise");
}

#[test]
fn settings_that_mean_nothing_are_refused() {
    let cases = [
        ("horizon: Level", "rotation keys"),
        ("horizon: Level, aim: Along()", "level already"),
        ("horizon: Transported", "Along()"),
        ("horizon: Transported, aim: At(target: (0, 0, 1))", "Along()"),
        ("steady: 1", "Along()"),
        ("steady: 0, aim: Along()", "positive"),
        ("steady: 1e-9, aim: Along()", "raise"),
    ];
    for (settings, word) in cases {
        let text = format!("({settings}, keys: [(time: 0, position: (0, 0, 0)), (time: 1, position: (1, 0, 0))])");
        assert_mentions(Track::new(TrackSource::from_ron(&text).unwrap()).unwrap_err(), &[word]);
    }
}

fn transported(keys: impl IntoIterator<Item = Key>, bank: f64) -> TrackSource {
    TrackSource::new(Method::Natural, keys).with_aim(Aim::along(bank)).with_horizon(Horizon::Transported)
}

#[test]
fn a_helix_has_its_rotation_minimising_frame() {
    let climb = 0.5f64;
    let key = |time: f64| {
        let (sin, cos) = time.sin_cos();
        Key::at(time).with_position([cos, climb * time, -sin]).with_velocity([-sin, climb, -cos])
    };
    let track = Track::new(transported(times(0.0, 3.0 * TAU, 600).map(key), 0.0)).unwrap();
    for time in times(0.0, 3.0 * TAU, 301) {
        // The level frame is Frenet's, which twists at the torsion.
        let level = DQuat::from_rotation_y(time) * DQuat::from_rotation_x(climb.atan());
        let expected = level * DQuat::from_rotation_z(time * climb / climb.hypot(1.0));
        assert_below(angle(track.sample(time).rotation.as_dquat(), expected), 5e-5, time);
    }
}

fn knot() -> impl Iterator<Item = Key> {
    (0..12).map(|i| {
        let at = f64::from(i) * TAU / 12.0;
        let point = [at.sin() + 2.0 * (2.0 * at).sin(), -(3.0 * at).sin(), at.cos() - 2.0 * (2.0 * at).cos()];
        Key::at(f64::from(i) + 0.2 * at.sin()).with_position(point)
    })
}

#[test]
fn an_open_path_never_twists_and_a_loop_twists_evenly() {
    let twist = |track: &Track, time: f64| {
        let rates = track.kinematics(time);
        rates.angular_velocity.dot(rates.velocity) / rates.velocity.length_squared()
    };
    let open = Track::new(transported(knot(), 0.0)).unwrap();
    let closed = Track::new(transported(knot(), 0.0).with_period(12.0)).unwrap();
    let mean = times(0.0, 12.0, 999).map(|time| twist(&closed, time)).sum::<f64>() / 1000.0;
    assert!((0.1..TAU / 2.0).contains(&(mean.abs() * closed.measures().linear.length)), "{mean}");
    for time in times(0.0, 10.8, 500) {
        assert_below(twist(&open, time), 1e-3, time);
        assert_below(twist(&closed, time) - mean, 1e-3, time);
    }
    assert_smooth_at(&closed, 0.0, 2);
}

#[test]
fn a_transported_frame_banks_rests_and_starts_each_shot_level() {
    for steady in [None, Some(0.5)] {
        let mut source = transported(knot(), 0.0);
        source.steady = steady;
        source.keys[3].position = source.keys[2].position;
        source.keys[7].cut = true;
        let cut = source.keys[7].time;
        let track = Track::new(source.clone()).unwrap();
        assert_below((track.exact(cut).rotation * DVec3::X).y, 1e-9, steady);
        assert_smooth_at(&track, source.keys[2].time, 1);

        // A bank tips the body's own Y towards the turn, whichever way up it is.
        let banked = Track::new(source.with_aim(Aim::along(1.0))).unwrap();
        for time in times(8.0, 10.0, 20) {
            let frame = track.exact(time).rotation;
            let sideways = track.kinematics(time).acceleration.dot(frame * DVec3::X);
            let tipped = (banked.exact(time).rotation * DVec3::Y).dot(frame * DVec3::X);
            assert!(sideways.abs() < 1.0 || sideways * tipped > 0.0, "{steady:?} {time} {sideways} {tipped}");
        }
    }
}
