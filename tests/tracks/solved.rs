//! `Natural`, `MinJerk`, `MinTorque` and `NearGeodesic`, and the measures that judge them.

use crate::common::*;
use approx::assert_abs_diff_eq;
use bevy_manifold_track::glam::{DMat3, DQuat, DVec3};
use bevy_manifold_track::space::So3;
use bevy_manifold_track::spline::{Side, Spline, SplineKey};
use bevy_manifold_track::{Key, Method, Rotation, SteadySpin, Track, TrackSource};
use nalgebra::{DMatrix, DVector};

#[test]
fn natural_is_the_default_and_reaches_the_least_energy() {
    assert_eq!(TrackSource::from_ron("(keys: [])").unwrap().method, Method::Natural);
    let table = std::fs::read_to_string(in_project("tests/reference/energy.csv")).unwrap();
    for (i, line) in table.lines().skip(1).enumerate() {
        let least: f64 = line.split(',').nth(1).unwrap().parse().unwrap();
        let track = reference(&format!("energy{i}"));
        assert_below(track.measures().angular.energy / least - 1.0, 0.002, i);
        assert!(track.warnings().is_empty());
    }
}

#[test]
fn min_torque_recovers_a_free_tumble() {
    let track = reference("tumble");
    for row in expected("tumble") {
        assert_below(angle(track.exact(row[0]).rotation, DQuat::from_slice(&row[1..])).to_degrees(), 0.01, row[0]);
    }
}

/// Example 6.1 of Noakes, "Approximating near-geodesic natural cubic splines". Its spin is 1.8, misprinted as 0.8.
#[test]
fn noakes_rotation_example_has_the_printed_energies() {
    let times = [0.0, 0.206811, 0.43208, 0.89426, 2.0];
    let rows = [
        [0.996136, -0.0725445, 0.0494948, 0.0701445, 0.996351, 0.0486186, -0.0528412, -0.0449589, 0.99759],
        [0.999253, -0.0184091, -0.0339881, 0.00628044, 0.944945, -0.32717, 0.0381398, 0.326712, 0.944354],
        [0.996511, -0.0803521, -0.0225835, 0.0365764, 0.663613, -0.747181, 0.0750243, 0.743748, 0.664236],
        [0.998571, 0.0501545, -0.0184616, -0.0158622, -0.0517393, -0.998535, -0.0510362, 0.9974, -0.0508698],
        [0.998105, 0.0308313, -0.0532549, 0.0531121, -0.868682, 0.492515, -0.0310767, -0.49441, -0.868673],
    ];
    let rotations = rows.map(|rows| DQuat::from_mat3(&DMat3::from_cols_array(&rows).transpose()));
    let keys = (0..5).map(|i| SplineKey::new(times[i], rotations[i]));
    let spline =
        Spline::builder(So3, Method::NearGeodesic).keys(keys).geodesic(DQuat::IDENTITY, DVec3::X * 1.8).fit().unwrap();
    for (i, printed) in [2.67332, 2.63957, 2.63603, 0.543595].into_iter().enumerate() {
        assert_abs_diff_eq!(spline.energy(times[i], times[i + 1]), printed, epsilon = 1e-4);
    }
    let mut source =
        TrackSource::new(Method::NearGeodesic, (0..5).map(|i| Key::at(times[i]).with_rotation(rotations[i])));
    let energy = |source: &TrackSource| Track::new(source.clone()).unwrap().measures().angular.energy;
    let fitted = energy(&source);
    source.geodesic = Some(SteadySpin::new(Rotation::IDENTITY, DVec3::X * 1.8));
    assert_abs_diff_eq!(energy(&source), 8.49251, epsilon = 2e-4);
    source.replace_method(Method::Natural);
    assert!(energy(&source) <= spline.energy(0.0, 2.0) && energy(&source) <= fitted && fitted < 1.01 * energy(&source));
}

#[test]
fn near_geodesic_is_c2_whatever_the_signs_and_frame() {
    let mut rng = fastrand::Rng::with_seed(12);
    for rate in [0.0, 1e-6, 0.7, 1.3] {
        let mut poses = random_poses(&mut rng, 9, 1.0, 5.0);
        let spin = random_vector(&mut rng).normalize() * rate;
        poses.iter_mut().for_each(|pose| {
            pose.2 = DQuat::from_scaled_axis(random_vector(&mut rng) * 0.1) * DQuat::from_scaled_axis(spin * pose.0)
        });
        let fit = |frame: DQuat| {
            Spline::builder(So3, Method::NearGeodesic)
                .keys(poses.iter().map(|pose| SplineKey::new(pose.0, frame * pose.2)))
                .fit()
                .unwrap()
        };
        let frame = -random_rotation(&mut rng);
        let (spline, rotated) = (fit(DQuat::IDENTITY), fit(frame));
        for &(time, _, rotation) in &poses[1..8] {
            let [before, after] = [Side::Before, Side::After].map(|side| spline.derivatives(time, side, 2));
            assert_below(before[0].distance(after[0]) + before[1].distance(after[1]), 1e-9, rate);
            assert_below(angle(spline.sample(time), rotation), 1e-9, rate);
            assert_below(angle(frame * spline.sample(time + 0.1), rotated.sample(time + 0.1)), 1e-7, rate);
        }
    }
}

#[test]
fn near_geodesic_refuses_what_its_theory_does_not_cover() {
    let error = |source: TrackSource| Track::new(source).unwrap_err();
    let keys = |turns: &[DVec3]| {
        (0..)
            .zip(turns)
            .map(|(i, &turn)| Key::at(f64::from(i)).with_rotation(Rotation::turn(turn, 3.0)))
            .collect::<Vec<_>>()
    };
    let wild = keys(&[DVec3::X, DVec3::Y, DVec3::Z, DVec3::NEG_Y, DVec3::NEG_X, DVec3::Y]);
    assert_mentions(error(TrackSource::new(Method::NearGeodesic, wild)), &["keys[", "too far", "Natural"]);
    let mut steady = TrackSource::new(Method::NearGeodesic, keys(&[DVec3::X; 3]));
    assert_mentions(error(steady.clone().with_period(3.0)), &["loop", "Natural"]);
    steady.keys[1].stop = true;
    assert_mentions(error(steady), &["keys[1]", "stop", "Natural"]);
}

/// The natural spline of degree `2 * order - 1`, as a polynomial plus radial terms, by a dense solve.
fn natural_spline(points: &[(f64, f64)], order: usize) -> impl Fn(f64) -> f64 {
    let count = points.len();
    let term = move |j: usize, time: f64| match points.get(j) {
        Some(point) => (time - point.0).abs().powi(2 * order as i32 - 1),
        None => time.powi((j - count) as i32),
    };
    let entry = |i: usize, j: usize| if i.min(j) < count { term(i.max(j), points[i.min(j)].0) } else { 0.0 };
    let values = DVector::from_fn(count + order, |i, _| points.get(i).map_or(0.0, |point| point.1));
    let weights = DMatrix::from_fn(count + order, count + order, entry).lu().solve(&values).unwrap();
    move |time| weights.iter().enumerate().map(|(j, weight)| weight * term(j, time)).sum()
}

#[test]
fn flat_and_one_axis_tracks_are_the_natural_cubic_and_quintic_splines() {
    let points = [(0.0, 0.0), (0.7, 1.0), (2.0, -1.5), (2.4, -0.2), (4.0, 2.6), (5.0, 2.0)];
    for (method, order) in [(Method::Natural, 2), (Method::MinJerk, 3)] {
        let key =
            |(time, x): (f64, f64)| Key::at(time).with_position([x, 0.0, 0.0]).with_rotation(DQuat::from_rotation_z(x));
        let (track, truth) = (Track::from_keys(method, points.map(key)).unwrap(), natural_spline(&points, order));
        for time in times(0.0, 5.0, 200) {
            assert_below(track.exact(time).position.x - truth(time), 1e-9, method);
            assert_below(angle(track.exact(time).rotation, DQuat::from_rotation_z(truth(time))), 1e-9, method);
        }
    }
}

#[test]
fn a_steady_spin_is_reproduced_exactly() {
    let start = DQuat::from_scaled_axis(DVec3::new(0.4, -1.0, 0.3));
    let spin = start * DVec3::Z * 1.7;
    for method in SOLVED.into_iter().chain([Method::NearGeodesic]) {
        let key = |time: f64| Key::at(time).with_rotation(DQuat::from_scaled_axis(spin * time) * start);
        let track = Track::from_keys(method, [0.0, 0.3, 2.0, 2.01, 3.5, 5.0].map(key)).unwrap();
        assert!(track.warnings().is_empty(), "{method}");
        for time in times(0.0, 5.0, 100) {
            assert_below(angle(track.exact(time).rotation, DQuat::from_scaled_axis(spin * time) * start), 1e-9, method);
        }
    }
}

#[test]
fn given_rates_are_met() {
    let mut rng = fastrand::Rng::with_seed(13);
    for method in SOLVED {
        let mut keys = keys(&random_poses(&mut rng, 5, 150.0, 2.0));
        let (velocity, acceleration) = (random_vector(&mut rng), random_vector(&mut rng));
        keys[1] = keys[1].clone().with_velocity(velocity).with_angular_velocity(velocity);
        keys[3] = keys[3].clone().with_acceleration(acceleration).with_angular_acceleration(acceleration);
        let track = Track::from_keys(method, keys.clone()).unwrap();
        let (first, second) = (track.kinematics(keys[1].time), track.kinematics(keys[3].time));
        assert_below(first.velocity.distance(velocity) + first.angular_velocity.distance(velocity), 1e-9, method);
        assert_below(
            second.acceleration.distance(acceleration) + second.angular_acceleration.distance(acceleration),
            1e-9,
            method,
        );
    }
}

#[test]
fn no_nudge_lowers_min_jerks_jerk() {
    let poses = random_poses(&mut fastrand::Rng::with_seed(14), 5, 120.0, 1.5);
    let fit = |given: Option<DVec3>| {
        let key = |(i, pose): (usize, &(f64, DVec3, DQuat))| {
            let key = SplineKey::new(pose.0, pose.2);
            match given {
                Some(velocity) if i == 2 => key.with_velocity(velocity),
                _ => key,
            }
        };
        Spline::builder(So3, Method::MinJerk).keys(poses.iter().enumerate().map(key)).fit().unwrap()
    };
    let jerk = |spline: &Spline<So3>| {
        let step = spline.end() / 1000.0;
        (0..1000)
            .map(|i| spline.derivatives((f64::from(i) + 0.5) * step, Side::After, 3)[2].length_squared())
            .sum::<f64>()
    };
    let best = fit(None);
    for nudge in DVec3::AXES.into_iter().flat_map(|axis| [axis * 0.01, axis * -0.01]) {
        assert!(jerk(&fit(Some(best.velocity(poses[2].0) + nudge))) > jerk(&best));
    }
}

#[test]
fn measures_match_the_closed_forms_of_a_smoothstep() {
    let key = |time: f64, x: f64| {
        Key::at(time).with_position([x, 0.0, 0.0]).with_rotation(DQuat::from_rotation_y(x)).with_stop()
    };
    let measures = Track::from_keys(Method::Natural, [key(0.0, 0.0), key(2.0, 3.0)]).unwrap().measures();
    for channel in [measures.linear, measures.angular] {
        let found = [channel.length, channel.peak_speed, channel.peak_acceleration, channel.energy];
        found
            .iter()
            .zip([3.0, 2.25, 4.5, 13.5])
            .for_each(|(found, exact)| assert_abs_diff_eq!(*found, exact, epsilon = 1e-8));
    }
}
