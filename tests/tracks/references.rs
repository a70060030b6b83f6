//! Against an independent implementation, and against finite differences.

use crate::common::*;
use bevy_manifold_track::glam::{DQuat, DVec3};
use bevy_manifold_track::{DPose, Method, Tolerance, Track, TrackCursor};

const NAMES: [&str; 5] = ["smooth1", "smooth2", "smooth3", "smooth5", "bezier"];

#[test]
fn exact_curves_and_pieces_match_the_reference() {
    for name in NAMES {
        let (track, mut cursor) = (reference(name), TrackCursor::default());
        for row in expected(name) {
            let (position, rotation) = (DVec3::from_slice(&row[1..]), DQuat::from_slice(&row[4..]));
            let (exact, baked) = (track.exact(row[0]), DPose::from(track.sample_with(row[0], &mut cursor)));
            assert_below(exact.position.distance(position), 1e-9, (name, row[0]));
            assert_below(angle(exact.rotation, rotation), 1e-9, (name, row[0]));
            assert_below(angle(baked.rotation, rotation), 1e-5, (name, row[0]));
            assert_below(baked.position.distance(position), 2e-4, (name, row[0]));
        }
    }
}

#[test]
fn rates_match_finite_differences_in_both_frames() {
    let step = 1e-5;
    for track in NAMES.into_iter().chain(["energy1", "tumble"]).map(reference) {
        for time in times(track.start() + 0.0123, track.end() - 0.0123, 40) {
            let [before, now, after] = [-step, 0.0, step].map(|offset| track.exact(time + offset));
            let [earlier, rates, later] = [-step, 0.0, step].map(|offset| track.kinematics(time + offset));
            let agree = |exact: DVec3, change: DVec3| {
                assert_below(exact.distance(change / (2.0 * step)), 1e-5 * (1.0 + exact.length()), time)
            };
            agree(rates.velocity, after.position - before.position);
            agree(rates.acceleration, later.velocity - earlier.velocity);
            agree(rates.angular_velocity, turn(before.rotation, after.rotation));
            agree(rates.angular_acceleration, later.angular_velocity - earlier.angular_velocity);
            let in_body = turn(before.rotation.inverse(), after.rotation.inverse());
            agree(rates.in_body_frame(now.rotation).angular_velocity, -in_body);
        }
    }
}

#[test]
fn pieces_keep_any_tolerance_that_is_set() {
    let source = reference("smooth3").source().clone();
    let counts = [1e-2, 1e-3, 1e-4, 1e-5].map(|bound| {
        let tolerance = Tolerance::default().with_angle(bound).with_distance(bound);
        let track = Track::new(source.clone().with_tolerance(tolerance)).unwrap();
        for time in times(track.start(), track.end(), 5000) {
            let (exact, baked) = (track.exact(time), DPose::from(track.sample(time)));
            assert_below(angle(exact.rotation, baked.rotation), bound, time);
            assert_below(exact.position.distance(baked.position), bound, time);
        }
        track.piece_count()
    });
    assert!(counts.is_sorted() && counts[0] < counts[3], "{counts:?}");
}

#[test]
fn pieces_share_the_exact_curves_velocity_on_both_sides_of_a_key() {
    let track = reference("smooth3").with_method(Method::Natural).unwrap();
    for time in track.source().keys[1..4].iter().map(|key| key.time) {
        for step in [-4e-3, 4e-3] {
            let error = |time: f64| DPose::from(track.sample(time)).position - track.exact(time).position;
            assert_below((error(time + step) - error(time)).length() / step, 1e-3, time);
        }
    }
}

#[test]
fn any_cursor_gives_the_same_pose() {
    let (tracks, mut rng) = (NAMES.map(reference), fastrand::Rng::with_seed(1));
    let mut cursor = TrackCursor::default();
    for _ in 0..2000 {
        let (track, time) = (&tracks[rng.usize(..5)], rng.f64() * 12.0 - 2.0);
        assert_eq!(track.sample_with(time, &mut cursor), track.sample(time));
    }
    assert_eq!(tracks[0].sample(f64::NAN), tracks[0].sample(f64::NEG_INFINITY));
    assert_eq!(tracks[0].sample(f64::INFINITY), tracks[0].sample(tracks[0].end()));
}

#[test]
fn pieces_are_as_good_at_unix_times_and_give_unit_quaternions() {
    let mut source = reference("smooth3").source().clone();
    source.keys.iter_mut().for_each(|key| key.time = 1.7e9 + key.time / 100.0);
    let track = Track::new(source).unwrap();
    for time in times(1.7e9, track.end(), 3000) {
        let baked = track.sample(time).rotation.as_dquat();
        assert_below(angle(track.exact(time).rotation, baked), 1e-5, time);
        assert_below(baked.length() - 1.0, 3e-7, time);
    }
}
