//! `pace`, `ease` and `pivot`.

use crate::common::*;
use approx::assert_abs_diff_eq;
use bevy_manifold_track::glam::DVec3;
use bevy_manifold_track::{DPose, Easing, Method, Pace, Track, TrackSource};

#[test]
fn a_paced_track_keeps_its_path_at_one_speed() {
    let mut rng = fastrand::Rng::with_seed(20);
    for (round, method) in
        [Method::Linear, Method::Bezier, Method::Smooth(3), Method::Natural].into_iter().cycle().take(12).enumerate()
    {
        let poses = random_poses(&mut rng, 6, 120.0, 8.0);
        let mut source = TrackSource::new(method, keys(&poses)).with_marker(poses[2].0, "third");
        source.period = (round % 3 == 1).then_some(poses[5].0 + 1.0);
        (source.keys[0].stop, source.keys[3].stop) = (round % 3 == 2, round % 3 == 2);
        let measures = Track::new(source.clone()).unwrap().measures();
        for (pace, length) in
            [(Pace::ConstantSpeed, measures.linear.length), (Pace::ConstantTurn, measures.angular.length)]
        {
            let track = Track::new(source.clone().with_pace(pace)).unwrap();
            for time in times(0.001, track.end() - 0.001, 400) {
                let (rates, exact, baked) =
                    (track.kinematics(time), track.exact(time), DPose::from(track.sample(time)));
                let speed = if pace == Pace::ConstantSpeed { rates.velocity } else { rates.angular_velocity }.length();
                assert_below(speed * track.duration() / length - 1.0, 1e-3, (round, pace, time));
                assert_below(angle(exact.rotation, baked.rotation), 1e-5, (round, pace, time));
                assert_below(exact.position.distance(baked.position), 2e-4, (round, pace, time));
            }
            let at_marker = track.exact(track.markers()[0].time);
            assert_below(
                at_marker.position.distance(poses[2].1) + angle(at_marker.rotation, poses[2].2),
                1e-8,
                (round, pace),
            );
        }
    }
}

#[test]
fn pace_skips_a_hold_unless_something_else_moves_in_it() {
    let keys = "(time: 0, position: (0, 0, 0)), (time: 1, position: (1, 0, 0)), (time: 3, position: (1, 0, 0)), (time: 4, position: (2, 0, 0))";
    let skipped = track(&format!("(pace: ConstantSpeed, keys: [{keys}])"));
    times(0.0, 4.0, 50)
        .for_each(|time| assert_abs_diff_eq!(f64::from(skipped.sample(time).position.x), time / 2.0, epsilon = 1e-5));
    let kept = track(&format!(
        "(pace: ConstantSpeed, keys: [{keys}, (time: 1, rotation: Euler()), (time: 3, rotation: Euler(yaw: 90))])"
    ));
    assert_abs_diff_eq!(kept.kinematics(2.0).angular_velocity.y, 45f64.to_radians(), epsilon = 1e-6);
    assert_mentions(&kept.warnings()[0], &["2 s of holds"]);
}

#[test]
fn easing_follows_its_polynomial_and_moves_markers() {
    let line = track(
        r#"(keys: [(time: 0, position: (0, 0, 0), values: {"a": 0}), (time: 2, position: (1, 0, 0), values: {"a": 1})])"#,
    );
    type Curve = fn(f64) -> f64;
    let curves: [(Easing, Curve); 3] =
        [(Easing::In, |u| u * u), (Easing::Out, |u| 2.0 * u - u * u), (Easing::InOut, |u| u * u * (3.0 - 2.0 * u))];
    for (ease, curve) in curves {
        let track = Track::new(line.source().clone().with_ease(ease).with_marker(0.6, "")).unwrap();
        for time in times(0.0, 2.0, 20) {
            let found = [
                f64::from(track.sample(time).position.x),
                track.exact(time).position.x,
                track.value("a", time).unwrap(),
            ];
            found.iter().for_each(|x| assert_below(x - curve(time / 2.0), 1e-6, ease));
        }
        assert_below(curve(track.markers()[0].time / 2.0) - 0.3, 1e-12, ease);
    }
}

#[test]
fn a_door_swings_about_its_hinge() {
    let hinge = DVec3::new(-0.5, 0.0, 0.0);
    let shut = "(time: 0, position: (3.5, 1, 0), rotation: Euler(), stop: true)";
    for open in ["position: (3, 1, -0.5), rotation: Euler(yaw: 90)", "rotation: Euler(yaw: 90)"] {
        let door = track(&format!("(pivot: (-0.5, 0, 0), keys: [{shut}, (time: 2, {open}, stop: true)])"));
        for time in times(0.0, 2.0, 40) {
            let (pose, rates) = (DPose::from(door.sample(time)), door.kinematics(time));
            assert_below((pose.position + pose.rotation * hinge).distance(DVec3::new(3.0, 1.0, 0.0)), 1e-5, time);
            assert_below((rates.velocity + rates.angular_velocity.cross(pose.rotation * hinge)).length(), 1e-5, time);
        }
    }
}

#[test]
fn a_spin_too_fast_to_bake_is_refused_before_it_is_paced() {
    let text = "(pace: ConstantSpeed, pivot: (1, 0, 0), keys: [(time: 0, position: (0, 0, 0), rotation: Euler()),
        (time: 1, position: (1, 0, 0), rotation: Euler(yaw: 20), angular_velocity: (0, 20, 1e12))])";
    assert_mentions(Track::new(TrackSource::from_ron(text).unwrap()).unwrap_err(), &["from time 0", "turns over"]);
}
