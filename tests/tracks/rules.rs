//! The automatic rules of the track file, each against its closed form.

use crate::common::*;
use crate::faults::yaw_travelled;
use approx::assert_abs_diff_eq;
use bevy_manifold_track::glam::{DQuat, DVec3};
use bevy_manifold_track::{Channels, Key, Method, Rotation, Track};
use std::f64::consts::{PI, TAU};

#[test]
fn each_spelling_gives_its_rotation() {
    let forward = |rotation: &str| {
        track(&format!("(keys: [(time: 0, position: (1, 0, 0), rotation: {rotation})])")).exact(0.0).rotation
            * DVec3::NEG_Z
    };
    let spellings = [
        "Quat(0, -3, 0, -3)",
        "Euler(yaw: 90, roll: 20)",
        "AxisAngle(axis: (0, 2, 0), degrees: 90)",
        "LookAt(target: (-4, 0, 0))",
        "LookTo(direction: (-2, 0, 0))",
        "Turn(axis: (0, 1, 0), degrees: 450)",
    ];
    spellings.iter().for_each(|spelling| assert_below(forward(spelling).distance(DVec3::NEG_X), 1e-12, spelling));
    assert_below(forward("Euler(yaw: 90, pitch: 30)").distance(DVec3::new(-0.75f64.sqrt(), 0.5, 0.0)), 1e-12, "pitch");
}

#[test]
fn looking_straight_down_keeps_the_previous_roll() {
    let track =
        track("(keys: [(time: 0, rotation: Euler(yaw: 70)), (time: 1, rotation: LookTo(direction: (0, -1, 0)))])");
    let expected = DQuat::from_rotation_y(70f64.to_radians()) * DQuat::from_rotation_x(-PI / 2.0);
    assert_below(angle(track.exact(1.0).rotation, expected), 1e-12, "roll");
}

#[test]
fn angular_velocities_choose_the_number_of_turns() {
    let spin = |end: &str, rate: f64| {
        let rate = format!("angular_velocity: (0, {rate}, 0)");
        track(&format!(
            "(method: Smooth(2), keys: [(time: 0, rotation: Euler(), {rate}), (time: 1, rotation: {end}, {rate})])"
        ))
    };
    assert_abs_diff_eq!(yaw_travelled(&spin("Euler(yaw: 183)", 183.0)), 183f64.to_radians(), epsilon = 1e-4);
    assert_below(yaw_travelled(&spin("Euler()", -700.0)) + 2.0 * TAU, 1e-4, "equal keys");
    let tilted = spin("Euler(pitch: 4)", 720.0);
    assert!(
        times(0.0, 1.0, 100).all(|time| tilted.kinematics(time).angular_velocity.distance(DVec3::Y * 2.0 * TAU) < 1.5)
    );
    let slerped = spin("Euler(yaw: 183)", 183.0).with_method(Method::Linear).unwrap();
    assert_abs_diff_eq!(yaw_travelled(&slerped), 183f64.to_radians(), epsilon = 1e-4);
    assert_mentions(&slerped.warnings()[0], &["keys[0]", "dropped", "Linear"]);
}

#[test]
fn wide_written_angles_go_the_short_way_with_a_warning() {
    let track = track("(keys: [(time: 0, rotation: Euler()), (time: 1, rotation: Euler(yaw: 270))])");
    assert_below(yaw_travelled(&track) + PI / 2.0, 1e-4, "the short way");
    assert_mentions(&track.warnings()[0], &["keys[1]", "270", "Turn"]);
}

#[test]
fn about_one_axis_the_angle_is_the_scalar_curve() {
    let axis = DVec3::new(1.0, 2.0, -2.0) / 3.0;
    let angles = [(0.0, 0.0), (1.0, 1.0), (1.5, 20.0), (4.0, 20.0 + TAU), (5.0, 22.0), (5.5, 900.0), (7.0, 899.0)];
    for method in [
        Method::Linear,
        Method::Bezier,
        Method::Smooth(1),
        Method::Smooth(2),
        Method::Smooth(5),
        Method::Natural,
        Method::Taut,
        Method::MinJerk,
    ] {
        let key = |i: usize| {
            let step = angles[i].1 - angles[i.saturating_sub(1)].1;
            Key::at(angles[i].0).with_position([angles[i].1, 0.0, 0.0]).with_rotation(Rotation::turn(axis, step))
        };
        let track = Track::from_keys(method, (0..7).map(key)).unwrap();
        for pose in times(0.0, 7.0, 700).map(|time| track.exact(time)) {
            assert_below(angle(pose.rotation, DQuat::from_axis_angle(axis, pose.position.x)), 1e-8, method);
        }
    }
}

#[test]
fn smooths_automatic_velocity_is_the_capped_harmonic_mean() {
    let velocity = |k: u32| {
        let keys = "(time: 0, position: (0, 0, 0)), (time: 1, position: (1, 0, 0)), (time: 2, position: (1, 9, 0))";
        track(&format!("(method: Smooth({k}), keys: [{keys}])")).kinematics(1.0).velocity
    };
    assert_below(velocity(2).distance(DVec3::new(0.9, 0.9, 0.0)), 1e-12, "the mean");
    assert_below(velocity(4).distance(DVec3::new(0.75, 0.75, 0.0)), 1e-12, "the cap");
}

#[test]
fn beziers_automatic_speeds_have_the_least_energy_along_their_bisectors() {
    let poses = random_poses(&mut fastrand::Rng::with_seed(9), 6, 90.0, 4.0);
    let track = Track::from_keys(Method::Bezier, keys(&poses)).unwrap();
    for nudged in 1..5 {
        let chord = |i: usize| (poses[i + 1].1 - poses[i].1).normalize();
        let bisector = (chord(nudged - 1) + chord(nudged)).normalize();
        assert_below(track.kinematics(poses[nudged].0).velocity.cross(bisector).length(), 1e-9, nudged);
        for nudge in [-0.01, 0.01] {
            let mut source = track.source().clone();
            for (i, key) in source.keys.iter_mut().enumerate().take(5).skip(1) {
                key.velocity =
                    Some(track.kinematics(key.time).velocity + bisector * if i == nudged { nudge } else { 0.0 });
            }
            assert!(Track::new(source).unwrap().measures().linear.energy > track.measures().linear.energy);
        }
    }
}

#[test]
fn a_corner_arrives_and_leaves_as_given() {
    for method in ["Bezier", "Smooth(3)", "Natural", "Taut", "MinJerk"] {
        let bounce = "(time: 1, position: (0, 0, 0), velocity_in: (0, -4, 0), velocity: (0, 3, 0))";
        let track = track(&format!(
            "(method: {method}, keys: [(time: 0, position: (0, 2, 0)), {bounce}, (time: 2, position: (0, 1, 0))])"
        ));
        assert_below(track.kinematics(1f64.next_down()).velocity.y + 4.0, 1e-9, method);
        assert_below(track.kinematics(1.0).velocity.y - 3.0, 1e-9, method);
    }
}

#[test]
fn a_cut_jumps_at_its_time() {
    let x = |track: &Track, time: f64| (track.exact(time).position.x, f64::from(track.sample(time).position.x));
    let shots = track(
        "(keys: [(time: 0, position: (0, 0, 0)), (time: 2, position: (50, 0, 0), cut: true), (time: 2, position: (2, 0, 0)),
                 (time: 3, position: (51, 0, 0)), (time: 5, position: (-7, 0, 0), cut: true)])",
    );
    for (time, expected) in [
        (1.0, 1.0),
        (2f64.next_down(), 2.0),
        (2.0, 50.0),
        (4.0, 51.0),
        (5f64.next_down(), 51.0),
        (5.0, -7.0),
        (9.0, -7.0),
    ] {
        let (exact, baked) = x(&shots, time);
        assert_below(worst([(exact - expected).abs(), (baked - expected).abs()]), 1e-5, time);
    }
    let sawtooth =
        track("(period: 2, keys: [(time: 0, position: (0, 0, 0), cut: true), (time: 2, position: (2, 0, 0))])");
    assert_eq!([x(&sawtooth, 1.5), x(&sawtooth, 2.0), x(&sawtooth, 2.5)], [(1.5, 1.5), (0.0, 0.0), (0.5, 0.5)]);
}

#[test]
fn channels_run_through_their_own_keys() {
    let keys = r#"(time: 0, position: (0, 0, 0)), (time: 1, values: {"fov": 30}), (time: 3, values: {"fov": 50}),
                  (time: 2, position: (4, 0, 0), method: Step), (time: 3.5, position: (8, 0, 0))"#;
    let open = track(&format!("(method: Linear, keys: [{keys}])"));
    assert_eq!(open.channels(), Channels::POSITION);
    assert_eq!([0.5, 2.0, 3.4].map(|time| open.value("fov", time).unwrap()), [30.0, 40.0, 50.0]);
    assert_eq!([1.0, 3.4, 3.5].map(|time| open.sample(time).position.x), [2.0, 4.0, 8.0]);
    let closed = track(&format!("(method: Linear, period: 4, keys: [{keys}])"));
    assert_eq!([0.0, 3.5, -3.5].map(|time| closed.value("fov", time).unwrap()), [40.0, 45.0, 35.0]);
}

#[test]
fn scale_and_values_never_overshoot() {
    let key = |(time, x, y): (f64, f64, f64)| Key::at(time).with_scale([x, y, 1.0]).with_value("fov", y);
    let track = Track::from_keys(
        Method::Natural,
        [(0.0, 1.0, 5.0), (0.1, 1.0, 0.01), (3.0, 9.0, 0.02), (3.1, 20.0, 5.0)].map(key),
    )
    .unwrap();
    for time in times(0.0, 3.1, 1000) {
        let scale = track.exact(time).scale;
        assert!(
            scale.x > 1.0 - 1e-12 && scale.y > 0.01 - 1e-12 && track.value("fov", time) == Some(scale.y),
            "{scale} at {time}"
        );
        assert_below(track.sample(time).scale.as_dvec3().distance(scale), 2e-4, time);
    }
}
