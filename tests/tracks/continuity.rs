//! One-sided derivatives agree up to a method's order, and no further.

use crate::common::*;
use bevy_manifold_track::Method;
use bevy_manifold_track::glam::{DQuat, DVec3};
use bevy_manifold_track::space::{Euclidean, Manifold, So3};
use bevy_manifold_track::spline::{Side, Spline, SplineKey};
use fastrand::Rng;

/// How far each derivative's two sides differ, as a share of its size in the neighbourhood.
fn mismatches<M: Manifold<Tangent = DVec3>>(spline: &Spline<M>, time: f64, count: usize) -> Vec<f64> {
    let [before, after] = [Side::Before, Side::After].map(|side| spline.derivatives(time, side, count));
    let nearby = [-0.07, 0.07].map(|offset| spline.derivatives(time + offset, Side::After, count));
    let size = |i: usize| 1.0 + before[i].length() + nearby[0][i].length() + nearby[1][i].length();
    (0..count).map(|i| before[i].distance(after[i]) / size(i)).collect()
}

fn assert_order<M: Manifold<Tangent = DVec3>>(spline: &Spline<M>, times: &[f64], order: u32, is_exact: bool) {
    for &time in times {
        let mismatches = mismatches(spline, time, order as usize + 1);
        let (last, within) = mismatches.split_last().unwrap();
        within.iter().for_each(|&mismatch| assert_below(mismatch, 1e-8, (order, time, &mismatches)));
        assert!(!is_exact || *last > 1e-5, "C{order} is smoother than it can be at {time}: {mismatches:?}");
    }
}

fn methods() -> impl Iterator<Item = Method> {
    (1..=5).map(Method::Smooth).chain([Method::Linear, Method::Bezier, Method::Taut]).chain(SOLVED)
}

#[test]
fn keys_and_seams_have_exactly_the_methods_order() {
    let mut rng = Rng::with_seed(2);
    for method in methods() {
        for degrees in [60.0, 170.0] {
            let poses = random_poses(&mut rng, 6, degrees, 3.0);
            let (times, period): (Vec<f64>, f64) = (poses.iter().map(|pose| pose.0).collect(), poses[5].0 + 1.5);
            let rotations = Spline::builder(So3, method).keys(poses.iter().map(|pose| SplineKey::new(pose.0, pose.2)));
            let positions =
                Spline::builder(Euclidean::new(), method).keys(poses.iter().map(|pose| SplineKey::new(pose.0, pose.1)));
            let order = method.continuity().unwrap();
            assert_order(&rotations.clone().fit().unwrap(), &times[1..5], order, true);
            assert_order(&rotations.period(period).fit().unwrap(), &times, order, true);
            assert_order(&positions.clone().fit().unwrap(), &times[1..5], order, true);
            assert_order(&positions.period(period).fit().unwrap(), &times, order, true);
        }
    }
}

#[test]
fn a_loop_whose_quaternion_comes_back_negated_is_smooth_at_its_seam() {
    let key = |i: u32| {
        let rotation = DQuat::from_rotation_y(f64::from(i) * 1.5) * DQuat::from_rotation_x(0.3 * f64::from(i * i % 3));
        SplineKey::new(f64::from(i), rotation)
    };
    for method in methods() {
        let spline = Spline::builder(So3, method).keys((0..4).map(key)).period(4.5).fit().unwrap();
        let steps = times(0.0, 4.5, 90).map(|time| spline.sample(time));
        let followed = steps.reduce(|last, next| if last.dot(next) < 0.0 { -next } else { next }).unwrap();
        assert_below(followed.dot(spline.sample(0.0)) + 1.0, 1e-12, method);
        assert_order(&spline, &[0.0, 4.5, -9.0], method.continuity().unwrap(), true);
    }
}

#[test]
fn stops_holds_given_rates_and_many_turns_keep_the_order() {
    let (tilt, spin) = (DQuat::from_rotation_x(1.0), DVec3::new(0.3, 0.0, 0.1));
    for method in methods().filter(|&method| method != Method::Linear) {
        for turns in [1.0, 2.6, 40.0] {
            let route = DVec3::Y * turns * std::f64::consts::TAU;
            let keys = [
                SplineKey::new(0.0, DQuat::IDENTITY),
                SplineKey::new(1.0, DQuat::from_rotation_z(0.8)).with_velocity(spin),
                SplineKey::new(2.0, tilt),
                SplineKey::new(3.0, tilt),
                SplineKey::new(4.5, DQuat::IDENTITY).with_stop(),
                SplineKey::new(6.0, DQuat::from_scaled_axis(route)).with_route(route),
                SplineKey::new(7.0, tilt * DQuat::from_scaled_axis(route)),
            ];
            let spline = Spline::builder(So3, method).keys(keys).fit().unwrap();
            assert_order(&spline, &[1.0, 2.0, 3.0, 4.5, 5.25, 6.0], method.continuity().unwrap(), false);
            assert_below(spline.velocity(1.0).distance(spin), 1e-9, method);
            assert_below(spline.velocity(4.5).length(), 1e-9, method);
            assert_below(angle(spline.sample(2.4), tilt), 1e-12, method);
            let spun: f64 = times(4.5, 6.0, 600).map(|time| spline.velocity(time).length() * 1.5 / 600.0).sum();
            assert!((0.95..1.5).contains(&(spun / route.length())), "{method} turns {spun} for {turns} turns");
        }
    }
}

#[test]
fn a_change_of_method_keeps_the_lower_order() {
    let poses = random_poses(&mut Rng::with_seed(3), 7, 90.0, 2.0);
    for (first, second, order) in [
        (Method::Natural, Method::Smooth(3), 2),
        (Method::Smooth(5), Method::MinJerk, 4),
        (Method::Bezier, Method::Natural, 1),
    ] {
        let key = |(i, pose): (usize, &(f64, DVec3, DQuat))| {
            SplineKey::new(pose.0, pose.2).with_method(if i < 3 { first } else { second })
        };
        let spline = Spline::builder(So3, first).keys(poses.iter().enumerate().map(key)).fit().unwrap();
        assert_eq!(spline.continuity(), Some(order));
        assert_order(&spline, &[poses[3].0], order, false);
    }
}

#[test]
fn smooth_meets_any_number_of_given_derivatives() {
    let mut rng = Rng::with_seed(4);
    for (k, size) in [(1, 1.0), (3, 1.0), (5, 1.0), (8, 1.0), (4, 30.0)] {
        let poses = random_poses(&mut rng, 3, 120.0, 1.5);
        let given: Vec<Vec<DVec3>> = (0..3).map(|_| (0..k).map(|_| random_vector(&mut rng) * size).collect()).collect();
        let keys = poses
            .iter()
            .zip(&given)
            .map(|(pose, given)| SplineKey::new(pose.0, pose.2).with_derivatives(given.clone()));
        let spline = Spline::builder(So3, Method::Smooth(k)).keys(keys).fit().unwrap();
        for (key, side) in [(0, Side::After), (1, Side::Before), (1, Side::After), (2, Side::Before)] {
            let found = spline.derivatives(poses[key].0, side, k as usize);
            found
                .iter()
                .zip(&given[key])
                .for_each(|(a, b)| assert_below(a.distance(*b), 1e-9 * size.powi(3), (k, key)));
        }
    }
}
