//! One suite for all spaces, from a zero angle, through a half turn, to nearly a whole one.

use crate::common::*;
use bevy_manifold_track::Method;
use bevy_manifold_track::glam::{DQuat, DVec2, DVec3};
use bevy_manifold_track::space::*;
use bevy_manifold_track::spline::{Side, Spline, SplineKey};
use fastrand::Rng;
use nalgebra::{DMatrix, Matrix2};
use std::f64::consts::PI;

/// `half_turn` is the bend of a 180-degree turn: π on a sphere, and π/2 in a rotation group.
fn obeys_the_laws<M: Manifold>(space: M, start: M::Point, half_turn: f64) {
    let mut rng = Rng::with_seed(60);
    let mut point = space.admit(start.to_coordinates()).unwrap();
    let dimension = space.log(&point, &point, None).unwrap().len();
    let mut random = |point: &Vector| space.project(point, Vector::from_fn(dimension, |_| rng.f64() - 0.5));
    let apart = |a: &Vector, b: &Vector| space.log(a, b, None).unwrap().norm();
    for degrees in [0.0, 1e-9, 1e-3, 30.0, 179.9, 180.0, 180.1, 270.0, 359.0] {
        let (direction, a, b) = (random(&point), random(&point), random(&point));
        let bend = Some(space.bend(&direction)).filter(|&bend| bend > 0.0).unwrap_or(1.0);
        let tangent = &direction * (degrees / 180.0 * half_turn / bend);
        let (end, what) = (space.exp(&point, &tangent), (std::any::type_name::<M>(), degrees));

        assert_below((&space.admit(end.clone()).unwrap() - &end).norm(), 1e-12, ("exp stays in the space", what));
        let found = space.log(&point, &end, Some(&(&tangent * 0.9))).unwrap();
        assert_below((&found - &tangent).norm(), 1e-9, ("the log near a hint undoes exp", what));
        if let Some(shortest) = space.log(&point, &end, None) {
            assert!(shortest.norm() <= tangent.norm() + 1e-9, "{what:?}");
            assert_below(apart(&space.exp(&point, &shortest), &end), 1e-9, ("the shortest log arrives", what));
        }
        for carry in [M::transport::<f64>, M::carry::<f64>] {
            let [carried_a, carried_b, arrival] =
                [&a, &b, &tangent].map(|vector| carry(&space, &point, &tangent, vector));
            assert_below(carried_a.dot(&carried_b) - a.dot(&b), 1e-12, ("transport keeps inner products", what));
            assert_below(
                (&space.project(&end, carried_a.clone()) - &carried_a).norm(),
                1e-12,
                ("transport ends tangent", what),
            );
            assert_below(
                (&carry(&space, &end, &-&arrival, &carried_a) - &a).norm(),
                1e-12,
                ("transport goes back", what),
            );
            let further = space.exp(&point, &(&tangent * 1.3));
            assert_below(
                apart(&space.exp(&end, &(&arrival * 0.3)), &further),
                1e-9,
                ("a geodesic carries its own velocity", what),
            );
        }
        // Parallel transport keeps two neighbouring geodesics' ends apart by itself, to second order.
        let (step, side) = (&direction * 1e-3, &a * 1e-3);
        let corners = [(&step, &side), (&side, &step)]
            .map(|(first, second)| space.exp(&space.exp(&point, first), &space.transport(&point, first, second)));
        assert_below(
            apart(&corners[0], &corners[1]),
            1e-8 * (direction.norm() + a.norm()).powi(3),
            ("transport has no torsion", what),
        );
        point = space.admit(end).unwrap();
    }

    let key = |time: u32| {
        point = space.exp(&point, &(&random(&point) * (2.0 / (dimension as f64).sqrt())));
        SplineKey::new(f64::from(time * time) * 0.3, M::Point::from_coordinates(&point))
    };
    let keys: Vec<SplineKey<M>> = (1..5).map(key).collect();
    for (method, order) in [(Method::Bezier, 1), (Method::Smooth(2), 2)] {
        let spline = Spline::builder(space.clone(), method).keys(keys.clone()).fit().unwrap();
        let [before, after] = [Side::Before, Side::After].map(|side| spline.derivatives(1.2, side, order));
        before
            .iter()
            .zip(&after)
            .for_each(|(a, b)| assert_below((&a.to_coordinates() - &b.to_coordinates()).norm(), 1e-9, method));
        let [early, now, late] = [-1e-5, 0.0, 1e-5].map(|offset| spline.sample(2.0 + offset).to_coordinates());
        let change = &space.log(&now, &late, None).unwrap() - &space.log(&now, &early, None).unwrap();
        assert_below((&(&change * 5e4) - &spline.velocity(2.0).to_coordinates()).norm(), 1e-7, method);
    }
}

#[test]
fn flat_spaces() {
    obeys_the_laws(Euclidean::new(), DVec3::X, PI);
    obeys_the_laws(Euclidean::new(), vec![0.5; 7], PI);
}

#[test]
fn rotations() {
    obeys_the_laws(So3, DQuat::IDENTITY, PI / 2.0);
    obeys_the_laws(SoN::new(), Matrix2::identity(), PI / 2.0);
    (3..=5).for_each(|n| obeys_the_laws(SoN::new(), DMatrix::identity(n, n), PI / 2.0));
}

#[test]
fn spheres_and_shapes() {
    obeys_the_laws(UnitSphere::new(), DVec2::X, PI);
    obeys_the_laws(S2::new(), DVec3::ONE, PI);
    obeys_the_laws(UnitSphere::new(), [1.0; 6], PI);
    obeys_the_laws(ShapeSpace::new(), Shape::of(&[DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y * 2.0]), PI);
}

#[test]
fn products() {
    obeys_the_laws(Product(So3, S2::new()), (DQuat::IDENTITY, DVec3::X), PI / 2.0);
    obeys_the_laws(
        Product(Euclidean::new(), Product(S2::new(), So3)),
        (vec![0.0; 2], (DVec3::Y, DQuat::IDENTITY)),
        PI / 2.0,
    );
}
