//! The point of a path that is nearest to a position.

use crate::common::*;
use crate::distance::{NEVER_BACKING_UP, UNIX_TIME, circle, hold_and_cut, random_track, square};
use approx::assert_abs_diff_eq;
use bevy_manifold_track::glam::DVec3;
use bevy_manifold_track::{Key, Method, Pace, PathPoint, Track, TrackSource};
use proptest::strategy::Strategy;
use std::f64::consts::TAU;

#[track_caller]
fn assert_on_path(track: &Track, point: PathPoint, target: DVec3) {
    let bound = 1e-6 * track.length() + 1e-12;
    assert_below(track.exact(point.time).position.distance(point.position), bound, point);
    assert_below(track.distance_at(point.time) - point.distance, bound, point);
    assert_eq!(point.separation, point.position.distance(target));
}

#[test]
fn no_sample_of_the_exact_curve_is_nearer() {
    for_all(2, 40, (0..u64::MAX).no_shrink(), |seed| {
        let track = random_track(seed);
        let samples: Vec<DVec3> = times(0.0, track.end(), 4000).map(|time| track.exact(time).position).collect();
        let mut rng = fastrand::Rng::with_seed(seed);
        for reach in [0.01, 1.0, 5.0, 100.0].repeat(8) {
            let target = samples[rng.usize(..samples.len())] + random_vector(&mut rng) * reach;
            let point = track.nearest(target);
            assert_on_path(&track, point, target);
            let gain = worst(samples.iter().map(|sample| point.separation - sample.distance(target)));
            assert!(gain < 1e-5, "{gain} nearer than {point:?}");
        }
    });
}

#[test]
fn a_hint_leads_downhill_to_a_minimum() {
    for_all(3, 40, (0..u64::MAX).no_shrink(), |seed| {
        let mut source = random_track(seed).source().clone();
        source.keys.iter_mut().for_each(|key| key.cut = false);
        let track = Track::new(source).unwrap();
        let mut rng = fastrand::Rng::with_seed(seed);
        for _ in 0..20 {
            let target = random_vector(&mut rng) * 6.0;
            let hint = rng.f64() * track.length();
            let separation = |distance: f64| track.exact(track.time_at_distance(distance)).position.distance(target);
            let point = track.nearest_from(target, hint);
            assert_on_path(&track, point, target);
            let is_downhill = |end: f64| {
                let way: Vec<f64> = times(hint, end, 100).map(separation).collect();
                way.windows(2).all(|pair| pair[1] < pair[0] + 1e-5)
            };
            let laps: &[f64] = if track.period().is_some() { &[0.0, -1.0, 1.0] } else { &[0.0] };
            assert!(laps.iter().any(|lap| is_downhill(point.distance + lap * track.length())), "{hint}: {point:?}");
            for step in [-1e-4, 1e-4] {
                assert!(separation(point.distance + step) > point.separation - 1e-5, "{hint}: {point:?}");
            }
        }
    });
}

#[test]
fn on_a_circle_it_lies_along_the_radius() {
    for (centre, radius, start) in [(DVec3::ZERO, 2.0, 0.0), (DVec3::X * 1.5e11, 7e6, UNIX_TIME)] {
        let track = circle(centre, radius, start);
        for (share, scale) in times(0.01, 0.99, 98).zip([0.5, 1.0, 3.0].into_iter().cycle()) {
            let target = centre + DVec3::new((share * TAU).cos(), (share * TAU).sin(), 0.2) * radius * scale;
            let hinted = [-0.4, 0.0, 0.4, 7.1].map(|off| track.nearest_from(target, (share + off) * TAU * radius));
            for point in hinted.into_iter().chain([track.nearest(target)]) {
                assert_below(point.distance / (TAU * radius) - share, 1e-5, point);
                assert_below(point.separation / radius - (scale - 1.0).hypot(0.2 * scale), 1e-6, point);
            }
        }
        for point in [track.nearest(centre), track.nearest_from(centre, radius)] {
            assert_below(point.separation / radius - 1.0, 1e-6, point);
        }
    }
}

#[test]
fn a_hint_keeps_its_branch_through_a_crossing() {
    let key = |time: f64| Key::at(time).with_position([8.0 * time.cos(), 4.0 * (2.0 * time).sin(), 0.0]);
    let eight = Track::new(TrackSource::new(Method::Natural, times(0.0, TAU, 24).take(24).map(key)).with_period(TAU));
    let eight = eight.unwrap();
    let mut hint = 0.0;
    let mut jumps = 0;
    for distance in times(0.0, 2.0 * eight.length(), 1000) {
        let time = eight.time_at_distance(distance);
        let target = eight.exact(time).position + eight.kinematics(time).velocity.normalize().cross(DVec3::Z) * 0.3;
        let error = |found: f64| ((found - distance) / eight.length() + 0.5).rem_euclid(1.0) - 0.5;
        hint = eight.nearest_from(target, hint).distance;
        assert_below(error(hint), 1e-5, distance);
        jumps += usize::from(error(eight.nearest(target).distance).abs() > 0.1);
    }
    assert!(jumps > 0);
}

#[test]
fn a_hint_passes_stops_and_holds_either_way() {
    for (method, far, start) in
        NEVER_BACKING_UP.into_iter().flat_map(|method| [(method, 0.0, 0.0), (method, 7e6, UNIX_TIME)])
    {
        let place = |along: f64| DVec3::splat(far) + DVec3::new(0.6, 0.8, 0.0) * along;
        let key = |(time, along): (f64, f64)| Key::at(start + time).with_position(place(along)).with_stop();
        let plain = TrackSource::new(method, [(0.0, 0.0), (1.0, 1.0), (2.0, 2.0), (3.0, 2.0), (4.0, 3.0)].map(key));
        let paced = plain.clone().with_pace(Pace::ConstantSpeed);
        for source in [plain, paced.clone().with_braking(0.2), paced] {
            let track = Track::new(source).unwrap();
            for (hint, along) in [(0.0, 2.9), (3.0, 0.1), (2.0, 2.5), (2.0, 1.5), (0.5, 9.0), (2.5, -9.0f64)] {
                let point = track.nearest_from(place(along) + DVec3::Z, hint);
                assert_below(point.distance - along.clamp(0.0, 3.0), 1e-5, (method, far, hint, point));
            }
        }
    }
}

#[test]
fn a_hold_gives_the_time_of_arrival() {
    let track = track(
        "(method: Linear, keys: [(time: 0, position: (0, 0, 0)), (time: 1, position: (1, 0, 0)),
            (time: 3, position: (1, 0, 0)), (time: 4, position: (1, 1, 0))])",
    );
    let outside = [2.0, -1.0, 0.0];
    let hinted = [0.0, 1.0, 2.0].map(|hint| track.nearest_from(outside, hint).time);
    assert_eq!(hinted, [1.0; 3]);
    assert_eq!(track.nearest(outside).time, 1.0);
}

#[test]
fn a_cut_is_no_part_of_the_path_and_is_crossed_only_to_come_nearer() {
    let track = hold_and_cut();
    for (target, place) in [([6.5, 2.0, -0.5], [6.0, 0.0, 0.0]), ([6.5, 3.0, 1.0], [7.0, 5.0, 1.0])] {
        let hinted = [0.0, 6.0, 9.0].map(|hint| track.nearest_from(target, hint));
        for point in hinted.into_iter().chain([track.nearest(target)]) {
            assert_below(point.position.distance(place.into()), 1e-9, point);
            assert_on_path(&track, point, target.into());
        }
    }
    let beside_later_shot = [7.0, 2.0, 3.0];
    assert_abs_diff_eq!(track.nearest(beside_later_shot).distance, 9.0, epsilon = 1e-9);
    assert_abs_diff_eq!(track.nearest_from(beside_later_shot, 1.0).distance, 6.0, epsilon = 1e-9);
}

#[test]
fn steps_and_single_keys_are_points() {
    let keys = [0.0, 5.0, -3.0, 2.0].into_iter().zip(0u8..).map(|(x, time)| Key::at(time.into()).with_position([x; 3]));
    let steps = Track::from_keys(Method::Step, keys).unwrap();
    for (x, time) in [(0.5, 0.0), (9.0, 1.0), (-2.0, 2.0), (3.0, 3.0)] {
        assert_eq!([steps.nearest([x; 3]).time, steps.nearest_from([x; 3], 0.0).time], [time; 2]);
    }
    let single = track("(keys: [(time: 2, position: (1, 2, 3))])").nearest([1.0, 2.0, 7.0]);
    assert_eq!([single.time, single.distance, single.separation], [2.0, 0.0, 4.0]);
    let placeless = track("(keys: [(time: 0, scale: (1, 1, 1)), (time: 3, scale: (2, 2, 2))])").nearest(DVec3::X);
    assert_eq!((placeless.position, placeless.separation), (DVec3::ZERO, 1.0));
}

#[test]
fn what_is_not_finite_has_an_answer() {
    let track = square();
    for lost in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
        let point = track.nearest([lost, 0.0, 0.0]);
        assert!(point.time == 0.0 && point.position.is_finite() && !point.separation.is_finite(), "{point:?}");
        assert_abs_diff_eq!(track.nearest_from([lost, 0.0, 0.0], 11.0).distance, 3.0, epsilon = 1e-9);
        assert_eq!(track.nearest_from([1.0, 1.5, 0.0], lost), track.nearest([1.0, 1.5, 0.0]));
    }
}
