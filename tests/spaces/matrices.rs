//! SO(n) and S³ against the quaternion path.

use crate::common::*;
use approx::assert_abs_diff_eq;
use bevy_manifold_track::glam::{DMat3, DQuat, DVec3, DVec4};
use bevy_manifold_track::space::{Product, S2, So3, SoN, UnitSphere};
use bevy_manifold_track::spline::{Spline, SplineKey};
use bevy_manifold_track::{Method, Track};
use nalgebra::{DMatrix, Matrix2, Matrix3, Rotation2, Vector3};

fn matrix(rotation: DQuat) -> Matrix3<f64> {
    Matrix3::from_column_slice(&DMat3::from_quat(rotation).to_cols_array())
}

fn assert_all_agree(track: &Track, truth: impl Iterator<Item = (f64, DQuat)>) {
    let (source, mut matrices, mut vectors) = (track.source(), Vec::new(), Vec::new());
    for key in &source.keys {
        // The track has already given the quaternions signs that follow on.
        let rotation = track.exact(key.time).rotation;
        let mut as_matrix = SplineKey::new(key.time, matrix(rotation));
        let mut as_vector = SplineKey::new(key.time, DVec4::from(rotation));
        if let Some(spin) = key.angular_velocity.map(|spin| spin.radians()) {
            as_matrix = as_matrix.with_velocity(Vector3::from(spin.to_array()).cross_matrix());
            as_vector = as_vector.with_velocity(DVec4::from(DQuat::from_vec4(spin.extend(0.0) / 2.0) * rotation));
        }
        matrices.push(as_matrix);
        vectors.push(as_vector);
    }
    let on_matrices = Spline::builder(SoN::new(), source.method).keys(matrices).fit().unwrap();
    let on_sphere = Spline::builder(UnitSphere::new(), source.method).keys(vectors).fit().unwrap();
    for (time, rotation) in truth {
        let errors = (on_matrices.sample(time) - matrix(rotation)).abs();
        assert_below(worst(errors.iter().copied()), 1e-9, ("SO(n)", source.method, time));
        assert_below(angle(DQuat::from_vec4(on_sphere.sample(time)), rotation), 1e-9, ("S3", source.method, time));
    }
}

#[test]
fn they_reproduce_the_references_whose_blends_pass_half_a_turn() {
    for name in ["smooth1", "smooth2", "smooth3", "smooth5", "bezier"] {
        assert_all_agree(
            &reference(name),
            expected(name).into_iter().map(|row| (row[0], DQuat::from_slice(&row[4..]))),
        );
    }
}

#[test]
fn they_choose_the_same_automatic_velocities() {
    let poses = random_poses(&mut fastrand::Rng::with_seed(61), 6, 150.0, 2.0);
    for method in [Method::Bezier, Method::Smooth(3)] {
        let track = Track::from_keys(method, keys(&poses)).unwrap();
        assert_all_agree(&track, times(0.0, track.end(), 60).map(|time| (time, track.exact(time).rotation)));
    }
}

#[test]
fn so2_is_the_scalar_curve_of_its_angle() {
    let angles = [0.0, 2.5, 5.0, 4.0, 7.1];
    let turn = |angle: f64| -> Matrix2<f64> { Rotation2::new(angle).into() };
    let spline = Spline::builder(SoN::new(), Method::Smooth(2))
        .keys((0..).zip(angles).map(|(i, angle)| SplineKey::new(f64::from(i), turn(angle))))
        .fit()
        .unwrap();
    let scalar = Track::from_keys(
        Method::Smooth(2),
        (0..).zip(angles).map(|(i, x)| bevy_manifold_track::Key::at(f64::from(i)).with_value("angle", x)),
    )
    .unwrap();
    times(0.0, 4.0, 80).for_each(|time| {
        assert_abs_diff_eq!(spline.sample(time), turn(scalar.value("angle", time).unwrap()), epsilon = 1e-10)
    });
}

#[test]
fn a_product_moves_as_its_factors_do() {
    let ends = [(0.0, DQuat::IDENTITY, DVec3::X, DVec3::Y), (1.0, DQuat::from_rotation_x(2.0), DVec3::Z, DVec3::NEG_X)];
    let both = Spline::builder(Product(So3, S2::new()), Method::Smooth(2))
        .keys(ends.map(|(t, q, d, v)| SplineKey::new(t, (q, d)).with_velocity((v, v))))
        .fit()
        .unwrap();
    let rotation = Spline::builder(So3, Method::Smooth(2))
        .keys(ends.map(|(t, q, _, v)| SplineKey::new(t, q).with_velocity(v)))
        .fit()
        .unwrap();
    let direction = Spline::builder(S2::new(), Method::Smooth(2))
        .keys(ends.map(|(t, _, d, v)| SplineKey::new(t, d).with_velocity(v)))
        .fit()
        .unwrap();
    for time in times(0.0, 1.0, 20) {
        assert_below(
            angle(both.sample(time).0, rotation.sample(time)) + both.sample(time).1.distance(direction.sample(time)),
            1e-12,
            time,
        );
    }
}

#[test]
fn a_matrix_that_is_not_a_rotation_is_refused() {
    let one = DMatrix::<f64>::identity(3, 3);
    for (bad, word) in [
        (&one * 2.0, "scale"),
        (-&one, "reflection"),
        (&one * f64::NAN, "finite"),
        (DMatrix::identity(1, 9), "square"),
        (DMatrix::identity(2, 2), "coordinates"),
    ] {
        let keys = [SplineKey::new(0.0, one.clone()), SplineKey::new(1.0, bad)];
        assert_mentions(Spline::builder(SoN::new(), Method::Bezier).keys(keys).fit().unwrap_err(), &["keys[1]", word]);
    }
}
