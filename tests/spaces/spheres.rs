//! The papers' examples on the sphere.

use crate::common::*;
use approx::assert_abs_diff_eq;
use bevy_manifold_track::Method;
use bevy_manifold_track::glam::DVec3;
use bevy_manifold_track::space::S2;
use bevy_manifold_track::spline::{DeCasteljau, Side, Spline, SplineKey};
use nalgebra::{Matrix4, Vector4};
use std::f64::consts::PI;

fn equator(angle: f64) -> DVec3 {
    DVec3::new(angle.cos(), angle.sin(), 0.0)
}

/// Example 1.1 of Noakes, "Approximating near-geodesic natural cubic splines".
#[test]
fn noakes_example_has_the_printed_energy_and_coefficients() {
    let times = [0.0, PI / 6.0, 2.0 * PI / 3.0];
    let keys = times
        .into_iter()
        .zip([equator(0.0), DVec3::new(0.85529, 0.486954, 0.177074), equator(times[2])])
        .map(|(time, point)| SplineKey::new(time, point));
    let spline =
        Spline::builder(S2::new(), Method::NearGeodesic).keys(keys).geodesic(DVec3::X, DVec3::Y).fit().unwrap();
    assert_abs_diff_eq!(spline.energy(0.0, times[2]), 0.109762, epsilon = 1e-5);
    let printed = [
        [[0.0, -0.0134274, 0.0, 0.00699674], [0.0, 0.0674479, 0.322409, 0.0]],
        [[0.00133915, -0.0211002, 0.0146539, -0.00233225], [-0.0129975, 0.382353, 0.0806023, -0.139607]],
    ];
    let bases: [fn(f64) -> [f64; 4]; 2] =
        [|t| [1.0, t, t * t, t * t * t], |t| [t.cos(), t.sin(), t * t.cos(), t * t.sin()]];
    for (segment, part) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        let at = |i: usize| times[segment] + (times[segment + 1] - times[segment]) * i as f64 / 3.0;
        let deviation =
            |t: f64| spline.sample(t).dot([equator(t + PI / 2.0), DVec3::Z][part]) / spline.sample(t).dot(equator(t));
        let coefficients = Matrix4::from_fn(|i, j| bases[part](at(i))[j])
            .lu()
            .solve(&Vector4::from_fn(|i, _| deviation(at(i))))
            .unwrap();
        assert_abs_diff_eq!(coefficients, Vector4::from(printed[segment][part]), epsilon = 1e-5);
    }
}

/// The closing example of Rodrigues, Silva Leite and Jakubiak. Its `w` is not tangent as printed.
#[test]
fn rodrigues_example_meets_its_ends_with_no_acceleration() {
    let root = 3f64.sqrt();
    let (p, q) = (DVec3::new(root / 2.0, -root / 4.0, 0.25), DVec3::new(0.5, root / 4.0, -0.75));
    let (v, w) = (DVec3::new(0.5, root, 3.0 - root), DVec3::new(0.1, 1.8, (9.0 * root - 1.0) / 15.0));
    let keys = [SplineKey::new(0.0, p).with_velocity(v), SplineKey::new(1.0, q).with_velocity(w)];
    let spline = Spline::builder(S2::new(), Method::Smooth(2)).keys(keys).fit().unwrap();
    for (time, point, velocity) in [(0.0, p, v), (1.0, q, w.reject_from(q))] {
        assert_below(spline.sample(time).distance(point) + spline.velocity(time).distance(velocity), 1e-12, time);
        assert_below(spline.acceleration(time).length(), 1e-12, time);
    }
    assert!(spline.acceleration(0.3).length() > 1.0);
}

#[test]
fn crouchs_cases_meet_what_they_are_given() {
    let (velocity, acceleration) = (DVec3::new(0.0, 0.9, 0.3), DVec3::new(0.0, -0.2, 0.4));
    let keys = [(0.0, DVec3::X), (1.0, DVec3::new(0.6, 0.7, 0.4).normalize()), (1.8, DVec3::new(0.0, 0.8, 0.6))];
    let ends = [
        SplineKey::new(0.0, keys[0].1).with_velocity(velocity),
        SplineKey::new(1.8, keys[2].1).with_velocity(DVec3::NEG_X),
    ];
    let first = Spline::builder(S2::new(), Method::Bezier).keys(ends).fit().unwrap();
    assert_below(first.velocity(0.0).distance(velocity) + first.velocity(1.8).distance(DVec3::NEG_X), 1e-12, "case 1");
    let second = Spline::bezier_chain(S2::new(), keys, velocity, acceleration).unwrap();
    assert_below(
        second.velocity(0.0).distance(velocity) + second.acceleration(0.0).distance(acceleration),
        1e-12,
        "case 2",
    );
    let [before, after] = [Side::Before, Side::After].map(|side| second.derivatives(1.0, side, 2));
    assert_below(
        before[0].distance(after[0]) + before[1].distance(after[1]) + second.sample(1.8).distance(keys[2].1),
        1e-10,
        "C2",
    );
}

#[test]
fn antipodal_keys_are_named_unless_a_route_is_given() {
    let fit = |last: SplineKey<S2>| {
        Spline::builder(S2::new(), Method::Smooth(2))
            .keys([SplineKey::new(0.0, DVec3::Y), SplineKey::new(1.0, DVec3::X), last])
            .fit()
    };
    assert_mentions(fit(SplineKey::new(2.0, DVec3::NEG_X)).unwrap_err(), &["keys[1] and keys[2]", "antipodal"]);
    assert!(fit(SplineKey::new(2.0, DVec3::NEG_X).with_route(DVec3::Z)).unwrap().sample(1.5).z > 0.9);
    assert_mentions(fit(SplineKey::new(2.0, DVec3::ZERO)).unwrap_err(), &["keys[2]", "zero"]);
}

#[test]
fn a_bezier_leg_can_go_the_long_way() {
    let curve =
        DeCasteljau::new(S2::new(), [0.0, 1.0, 1.5].map(equator)).unwrap().with_long_way(0).unwrap().spline().unwrap();
    for u in times(0.0, 1.0, 41) {
        assert_below(
            curve.sample(u).distance(equator(2.0 * u * (1.0 - u) * (1.0 - 2.0 * PI) + u * u * (1.5 - 2.0 * PI))),
            1e-9,
            u,
        );
    }
}

#[test]
fn near_geodesic_fits_its_own_great_circle() {
    let key =
        |i: u32| SplineKey::new(f64::from(i), equator(0.9 * f64::from(i)) + DVec3::Z * 0.05 * f64::from(i * i % 5));
    let energy =
        |method: Method| Spline::builder(S2::new(), method).keys((0..12).map(key)).fit().unwrap().energy(0.0, 11.0);
    assert!(energy(Method::NearGeodesic) < 0.7 * energy(Method::Smooth(2)));
}
