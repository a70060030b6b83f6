//! Bézier curves from control points, and Crouch's formulas.

use crate::common::*;
use approx::assert_abs_diff_eq;
use bevy_manifold_track::glam::{DQuat, DVec3};
use bevy_manifold_track::space::{Euclidean, So3};
use bevy_manifold_track::spline::{DeCasteljau, Side, Spline};
use fastrand::Rng;

#[test]
fn in_flat_space_any_degree_is_the_bernstein_polynomial() {
    let points = [2.0, -1.0, 4.0, 0.5, 3.0, -2.0];
    let spline = DeCasteljau::new(Euclidean::new(), points).unwrap().spline().unwrap();
    for u in times(0.0, 1.0, 20) {
        let terms = (0..).zip([1.0, 5.0, 10.0, 10.0, 5.0, 1.0]).zip(points);
        let sum: f64 = terms.map(|((i, binomial), point)| binomial * u.powi(i) * (1.0 - u).powi(5 - i) * point).sum();
        assert_abs_diff_eq!(spline.sample(u), sum, epsilon = 1e-14);
    }
}

#[test]
fn on_rotations_it_is_repeated_slerp_and_the_end_formulas_hold() {
    let mut rng = Rng::with_seed(10);
    for degree in 1..=6 {
        let points: Vec<DQuat> = random_poses(&mut rng, degree + 1, 150.0, 1.0).iter().map(|pose| pose.2).collect();
        let curve = DeCasteljau::new(So3, points.clone()).unwrap();
        let spline = curve.spline().unwrap();
        let slerp = |pair: &[DQuat]| DQuat::from_scaled_axis(turn(pair[0], pair[1]) * 0.3) * pair[0];
        let by_hand = (0..degree).fold(points, |level, _| level.windows(2).map(slerp).collect());
        assert_below(angle(spline.sample(0.3), by_hand[0]), 1e-12, degree);
        for (end, u) in [0.0, 1.0].into_iter().enumerate() {
            assert_below(curve.end_velocities()[end].distance(spline.velocity(u)), 1e-10, degree);
            assert_below(curve.end_accelerations()[end].distance(spline.acceleration(u)), 1e-9, degree);
        }
    }
}

#[test]
fn a_chain_starts_as_told_and_is_c2() {
    let keys = [
        (0.0, DVec3::ZERO),
        (1.0, DVec3::new(0.5, 0.1, 0.0)),
        (1.7, DVec3::new(0.8, 0.25, 0.1)),
        (2.5, DVec3::new(1.0, 0.5, 0.3)),
    ]
    .map(|(time, turn)| (time, DQuat::from_scaled_axis(turn)));
    let (velocity, acceleration) = (DVec3::new(0.5, 0.05, -0.05), DVec3::new(0.0, 0.1, 0.1));
    let chain = Spline::bezier_chain(So3, keys, velocity, acceleration).unwrap();
    assert_below(
        chain.velocity(0.0).distance(velocity) + chain.acceleration(0.0).distance(acceleration),
        1e-12,
        "the start",
    );
    for (time, rotation) in &keys[1..3] {
        assert_below(angle(chain.sample(time.next_down()), *rotation), 1e-12, time);
        let [before, after] = [Side::Before, Side::After].map(|side| chain.derivatives(*time, side, 3));
        assert_below(before[0].distance(after[0]) + before[1].distance(after[1]), 1e-10, time);
        assert!(before[2].distance(after[2]) > 1e-3);
    }
}

#[test]
fn a_long_chain_reports_that_it_diverges() {
    let poses = random_poses(&mut Rng::with_seed(11), 30, 20.0, 1.0);
    let error =
        Spline::bezier_chain(So3, poses.iter().map(|pose| (pose.0, pose.2)), DVec3::ZERO, DVec3::ZERO).unwrap_err();
    assert_mentions(error, &["keys[", "diverged", "Natural"]);
}
