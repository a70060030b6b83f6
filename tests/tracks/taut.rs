//! `Taut`: its bound, that it is the least energy within it, and keys that strain a solver.

use crate::common::*;
use bevy_manifold_track::glam::{DQuat, DVec3};
use bevy_manifold_track::space::{Euclidean, So3};
use bevy_manifold_track::spline::{Side, Spline, SplineKey};
use bevy_manifold_track::{Method, Track};
use fastrand::Rng;

type Path = Spline<Euclidean<DVec3>>;

#[derive(Clone, Copy, Debug)]
struct Point {
    time: f64,
    position: DVec3,
}

fn path(method: Method, points: &[Point]) -> Path {
    let keys = points.iter().map(|point| SplineKey::new(point.time, point.position));
    Spline::builder(Euclidean::new(), method).keys(keys).fit().unwrap()
}

/// How far `offset` is from the segment that runs from zero to `chord`, in chords.
fn astray(offset: DVec3, chord: DVec3) -> f64 {
    offset.distance(chord * (offset.dot(chord) / chord.length_squared()).clamp(0.0, 1.0)) / chord.length()
}

/// Keys with reversals, near reversals, straight runs and sharp changes of pace.
fn awkward(rng: &mut Rng, count: usize, ratio: f64) -> Vec<Point> {
    let mut point = Point { time: 0.0, position: DVec3::ZERO };
    let mut direction = DVec3::X;
    let next = |_| {
        let nudge = random_vector(rng) * 0.1f64.powf(12.0 * rng.f64());
        let choices = [direction, -direction, direction + nudge, nudge - direction, random_vector(rng)];
        direction = choices[rng.usize(..5)].normalize();
        point.time += ratio.powf(-if rng.bool() { rng.f64() } else { rng.f64().round() });
        point.position += direction * ratio.powf(-rng.f64().powi(3));
        point
    };
    (0..count).map(next).collect()
}

fn assert_taut(path: &Path, points: &[Point]) {
    for pair in points.windows(2) {
        let chord = pair[1].position - pair[0].position;
        let rounding = 1e-9 + 1e-14 * pair[0].position.length() / chord.length();
        let mut reached = 0.0;
        for time in times(pair[0].time, pair[1].time, 40) {
            let offset = path.sample(time) - pair[0].position;
            assert_below(astray(offset, chord), 0.29, pair);
            let progress = offset.dot(chord) / chord.length_squared();
            assert!(progress >= reached - rounding, "{pair:?} goes back by {:e}", reached - progress);
            reached = progress;
        }
    }
}

#[test]
fn a_whip_pan_turns_110_degrees() {
    let track = reference("whip_pan").with_method(Method::Taut).unwrap();
    let poses: Vec<_> = times(0.0, 10.0, 10_000).map(|time| track.exact(time)).collect();
    let turned: f64 = poses.windows(2).map(|pair| angle(pair[0].rotation, pair[1].rotation)).sum();
    let travelled: f64 = poses.windows(2).map(|pair| pair[0].position.distance(pair[1].position)).sum();
    assert_below(turned.to_degrees() - 110.0, 1e-7, "degrees");
    assert_below(travelled, 8.0, "distance");
}

/// A random walk whose durations are spread evenly, by their logarithm, over 50 to 1.
fn uneven_walk(rng: &mut Rng) -> Vec<(f64, DVec3, DQuat)> {
    let mut poses = random_poses(rng, 8, 170.0, 1.0);
    for i in 1..poses.len() {
        poses[i].0 = poses[i - 1].0 + 2.0 / 50f64.powf(rng.f64());
        poses[i].1 = poses[i - 1].1 + poses[i].1;
    }
    poses
}

#[test]
fn uneven_keys_stay_near_their_chords_for_little_energy() {
    // The bounded minimum is unique, so these are the figures that the manual gives.
    let [linear, angular] = median_energies(uneven_walk);
    assert_below(linear - 0.595, 0.001, "the position's median energy");
    assert_below(angular - 0.603, 0.001, "the rotation's median energy");
}

/// Keys scattered in a box mostly turn back, so that both methods nearly stop at each.
#[test]
fn scattered_keys_stay_near_their_chords_for_less_energy_than_smooth() {
    assert_below(worst(median_energies(|rng| random_poses(rng, 8, 170.0, 50.0))), 1.0, "median energy");
}

/// Of the position and the rotation, as shares of `Smooth(2)`'s. It checks the bound on the way.
fn median_energies(poses: impl Fn(&mut Rng) -> Vec<(f64, DVec3, DQuat)>) -> [f64; 2] {
    let mut ratios = [Vec::new(), Vec::new()];
    let mut furthest = [0.0; 2];
    for seed in 0..101 {
        let poses = poses(&mut Rng::with_seed(seed));
        let track = Track::from_keys(Method::Taut, keys(&poses)).unwrap();
        assert!(track.warnings().is_empty());
        for pair in poses.windows(2) {
            let [(start, position, rotation), (end, next_position, next_rotation)] = [pair[0], pair[1]];
            let chord = turn(rotation, next_rotation);
            let rail: Vec<DQuat> = times(0.0, 1.0, 60).map(|u| DQuat::from_scaled_axis(chord * u) * rotation).collect();
            for pose in times(start, end, 20).map(|time| track.exact(time)) {
                let off_rail = -worst(rail.iter().map(|&point| -angle(point, pose.rotation)));
                furthest[0] = worst([furthest[0], astray(pose.position - position, next_position - position)]);
                furthest[1] = worst([furthest[1], off_rail / chord.length()]);
            }
        }
        let [ours, smooth] = [track.measures(), track.with_method(Method::Smooth(2)).unwrap().measures()];
        ratios[0].push(ours.linear.energy / smooth.linear.energy);
        ratios[1].push(ours.angular.energy / smooth.angular.energy);
    }
    assert_below(worst(furthest), 0.33, "chords astray");
    let medians = ratios.map(|mut ratios| {
        ratios.sort_by(f64::total_cmp);
        ratios[50]
    });
    println!("{furthest:.3?} chords astray; a median {medians:.3?} of Smooth(2)'s energy");
    medians
}

#[test]
fn round_a_circle_it_is_steady_and_is_natural() {
    let key = |i: u32| SplineKey::new(f64::from(i), DQuat::from_rotation_z(f64::from(i * 45).to_radians()) * DVec3::X);
    let [taut, natural]: [Path; 2] = [Method::Taut, Method::Natural]
        .map(|method| Spline::builder(Euclidean::new(), method).keys((0..8).map(key)).period(8.0).fit().unwrap());
    let speeds = || times(0.0, 8.0, 400).map(|time| taut.velocity(time).length());
    assert_below(worst(speeds()) * worst(speeds().map(f64::recip)) - 1.0, 0.01, "speed");
    assert!(times(0.0, 8.0, 400).all(|time| taut.sample(time) == natural.sample(time)));
}

/// The problem is convex, so a curve is the minimum if no move towards other allowed rates lowers its energy.
#[test]
fn no_other_rates_within_the_bound_cost_less() {
    let mut compared = 0;
    for seed in 0..12 {
        let mut rng = Rng::with_seed(seed);
        let poses = random_poses(&mut rng, 6, 90.0, 20.0);
        let points: Vec<Point> = poses.iter().map(|&(time, position, _)| Point { time, position }).collect();
        let taut = path(Method::Taut, &points);
        let best: Vec<[DVec3; 2]> = points.iter().map(|p| [taut.velocity(p.time), taut.acceleration(p.time)]).collect();
        let is_allowed = |key: usize, [v, a]: [DVec3; 2]| {
            [key.wrapping_sub(1), key + 1].into_iter().filter_map(|other| points.get(other)).all(|other| {
                let h = other.time - points[key].time;
                let centre = (other.position - points[key].position) * 0.3;
                let controls = [v * h / 5.0, v * h * 0.4 + a * h * h / 20.0];
                controls.iter().all(|control| control.distance(centre) <= centre.length() * (1.0 + 1e-12))
            })
        };
        let energy = |rates: &[[DVec3; 2]]| {
            let key = |(point, &[v, a]): (&Point, &[DVec3; 2])| {
                SplineKey::new(point.time, point.position).with_velocity(v).with_acceleration(a)
            };
            let builder = Spline::builder(Euclidean::<DVec3>::new(), Method::Natural);
            builder.keys(points.iter().zip(rates).map(key)).fit().unwrap().energy(taut.start(), taut.end())
        };
        let least = energy(&best);
        for key in 0..points.len() {
            assert!(is_allowed(key, best[key]), "{seed}: key {key}");
            for _ in 0..100 {
                let size = 0.1f64.powf(1.0 + 4.0 * rng.f64());
                let mut rates = best.clone();
                rates[key] = best[key].map(|rate| rate + random_vector(&mut rng) * size * rate.length());
                if is_allowed(key, rates[key]) {
                    assert!(energy(&rates) >= least * (1.0 - 1e-11), "{seed}: key {key}");
                    compared += 1;
                }
            }
        }
    }
    assert!(compared > 1000, "{compared}");
}

/// Played backwards the solver meets the keys in the other order, so only a converged answer is the same.
#[test]
fn awkward_keys_keep_the_bound_and_have_one_answer() {
    for seed in 0..900 {
        let mut points = awkward(&mut Rng::with_seed(seed), 12, [3.0, 100.0, 1e6][seed as usize % 3]);
        if seed % 4 == 0 {
            points.iter_mut().for_each(|point| point.position *= DVec3::X);
            points.dedup_by_key(|point| point.position.x);
        }
        let mirrored: Vec<Point> = points.iter().map(|&point| Point { time: -point.time, ..point }).collect();
        let [forwards, backwards] = [path(Method::Taut, &points), path(Method::Taut, &mirrored)];
        assert_taut(&forwards, &points);
        for pair in points.windows(2) {
            let apart = |time: f64| forwards.sample(time).distance(backwards.sample(-time));
            assert_below(worst(times(pair[0].time, pair[1].time, 5).map(apart)), 1e-8, (seed, pair));
        }
    }
}

#[test]
fn a_long_track_keeps_the_bound() {
    let points = awkward(&mut Rng::with_seed(1), 100_000, 50.0);
    assert_taut(&path(Method::Taut, &points), &points);
}

#[test]
fn scale_and_values_are_the_same_curve_as_a_position_on_a_line() {
    let key = |(time, x): (f64, f64)| {
        format!(
            "(time: {time}, position: ({x}, 0, 0), scale: ({x}, 1, 1), values: {{\"x\": {x}}}, stop: {}),",
            x == 2.0
        )
    };
    let keys = [(0.0, 1.0), (4.0, 2.0), (4.2, 9.0), (9.0, 10.0), (10.0, 10.0), (11.0, 3.0), (15.0, 4.0)];
    let track = track(&format!("(method: Taut, period: 16, keys: [{}])", keys.map(key).concat()));
    for time in times(0.0, 16.0, 800) {
        let pose = track.exact(time);
        assert_below(pose.scale.x - pose.position.x, 1e-10, time);
        assert_below(track.value("x", time).unwrap() - pose.position.x, 1e-10, time);
        assert_below(pose.position.x - 5.5, 4.5 + 1e-12, time);
    }
}

#[test]
fn many_turns_about_one_axis_are_the_scalar_curve() {
    let axis = DVec3::new(1.0, 2.0, -2.0) / 3.0;
    let keys = [(0.0, 0.0), (3.0, 0.2), (3.5, 70.0), (9.0, 71.0), (10.0, 64.0), (10.1, 61.0)];
    let scalar = Spline::builder(Euclidean::<f64>::new(), Method::Taut);
    let scalar = scalar.keys(keys.map(|(time, angle)| SplineKey::new(time, angle))).fit().unwrap();
    let key = |i: usize| {
        let route = axis * (keys[i].1 - keys[i.saturating_sub(1)].1);
        SplineKey::new(keys[i].0, DQuat::from_axis_angle(axis, keys[i].1)).with_route(route)
    };
    let turning = Spline::builder(So3, Method::Taut).keys((0..keys.len()).map(key)).fit().unwrap();
    for time in times(0.0, 10.1, 500) {
        assert_below(angle(turning.sample(time), DQuat::from_axis_angle(axis, scalar.sample(time))), 1e-9, time);
    }
}

#[test]
fn wide_turns_about_changing_axes_stay_near_their_chords() {
    for seed in 0..60 {
        let mut rng = Rng::with_seed(seed);
        let mut keys = vec![(0.0, DQuat::IDENTITY, DVec3::ZERO)];
        for i in 0..5 {
            let chord = random_vector(&mut rng).normalize() * (2.0 + 5.0 * rng.f64());
            keys.push((keys[i].0 + 50f64.powf(rng.f64()), DQuat::from_scaled_axis(chord) * keys[i].1, chord));
        }
        let spline_keys = keys.iter().map(|&(time, rotation, chord)| SplineKey::new(time, rotation).with_route(chord));
        let spline = Spline::builder(So3, Method::Taut).keys(spline_keys).fit().unwrap();
        for pair in keys.windows(2) {
            let [(start, rotation, _), (end, _, chord)] = [pair[0], pair[1]];
            for found in times(start, end, 12).map(|time| spline.sample(time)) {
                let rail = times(0.0, 1.0, 60).map(|u| -angle(DQuat::from_scaled_axis(chord * u) * rotation, found));
                assert_below(worst(rail) / chord.length(), 0.33, (seed, start));
            }
        }
    }
}

#[test]
fn loops_of_one_and_two_keys() {
    let keys = [SplineKey::new(0.0, 0.0), SplineKey::new(0.1, 1.0)];
    let shuttle = Spline::builder(Euclidean::<f64>::new(), Method::Taut).keys(keys).period(5.0).fit().unwrap();
    assert_eq!([shuttle.velocity(0.0), shuttle.velocity(0.1)], [0.0; 2]);
    assert_below(worst(times(0.0, 5.0, 1000).map(|time| (shuttle.sample(time) - 0.5).abs())), 0.5 + 1e-12, "range");

    let key = SplineKey::new(0.0, DQuat::IDENTITY).with_route(DVec3::Y * std::f64::consts::TAU);
    let spin = Spline::builder(So3, Method::Taut).key(key).period(std::f64::consts::TAU).fit().unwrap();
    assert_below(worst(times(0.0, 7.0, 50).map(|time| spin.velocity(time).distance(DVec3::Y))), 1e-9, "spin");
}

#[test]
fn given_rates_win_and_the_bound_holds_away_from_them() {
    for seed in 0..200 {
        let mut rng = Rng::with_seed(seed);
        let mut points = awkward(&mut rng, 9, 50.0);
        if seed % 5 == 0 {
            points[5].position = points[4].position;
        }
        let velocity = (seed % 3 != 0).then(|| random_vector(&mut rng) * 30.0);
        let acceleration = (seed % 3 != 1).then(|| random_vector(&mut rng) * 300.0);
        let mut keys: Vec<_> = points.iter().map(|point| SplineKey::new(point.time, point.position)).collect();
        let key = velocity.into_iter().fold(keys.remove(4), SplineKey::with_velocity);
        keys.push(acceleration.into_iter().fold(key, SplineKey::with_acceleration));
        let path: Path = Spline::builder(Euclidean::new(), Method::Taut).keys(keys).fit().unwrap();
        let found = path.derivatives(points[4].time, Side::Before, 2);
        for (given, found) in [velocity, acceleration].into_iter().zip(found) {
            assert_below(given.map_or(0.0, |given| given.distance(found)), 1e-7, seed);
        }
        assert_taut(&path, &points[..4]);
        assert_taut(&path, &points[5..]);
    }
}

#[test]
fn stops_and_zero_accelerations_keep_the_bound() {
    for seed in 0..200 {
        let mut rng = Rng::with_seed(seed);
        let points = awkward(&mut rng, 9, 50.0);
        let key = |point: &Point| match (SplineKey::new(point.time, point.position), rng.u8(..3)) {
            (key, 0) => key.with_stop(),
            (key, 1) => key.with_acceleration(DVec3::ZERO),
            (key, _) => key,
        };
        let builder = Spline::builder(Euclidean::new(), Method::Taut);
        assert_taut(&builder.keys(points.iter().map(key)).fit().unwrap(), &points);
    }
}

#[test]
fn chords_of_any_size_keep_the_bound() {
    for tiny in [1e-9, 1e-14, 1e-20, 1e-40, 1e-90, 1e-200] {
        let positions = [DVec3::NEG_ONE, DVec3::ZERO, DVec3::X * tiny, DVec3::new(1.0, -2.0, 0.0), DVec3::Y];
        let points: Vec<Point> =
            (0..).zip(positions).map(|(i, position)| Point { time: f64::from(i), position }).collect();
        let path = path(Method::Taut, &points);
        assert_below(worst(times(1.0, 2.0, 20).map(|time| path.sample(time).abs().max_element())), 1.001 * tiny, tiny);
        assert_taut(&path, &points[..2]);
        assert_taut(&path, &points[2..]);
    }
}

#[test]
fn an_aim_along_a_line_faces_forwards_where_the_bound_brings_it_to_rest() {
    let track = track(
        "(method: Taut, aim: Along(), keys: [(time: 0, position: (0, 0, 0)), (time: 4, position: (1, 0, 1)),
            (time: 4.3, position: (9, 0, 9)), (time: 10, position: (10, 0, 10))])",
    );
    let heading = DVec3::new(1.0, 0.0, 1.0).normalize();
    let misses = times(0.0, 10.0, 500).map(|time| (track.exact(time).rotation * DVec3::NEG_Z).distance(heading));
    assert_below(worst(misses), 1e-4, "heading");
}
