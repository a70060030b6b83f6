//! Seeded random tracks with wide, uneven keys.

use crate::common::*;
use bevy_manifold_track::glam::{DQuat, DVec3};
use bevy_manifold_track::{DPose, Method, Track, TrackSource};
use fastrand::Rng;

type Poses = Vec<(f64, DVec3, DQuat)>;

fn for_random_tracks(seed: u64, rounds: usize, mut check: impl FnMut(&Poses, &dyn Fn(&Poses) -> Track, &mut Rng)) {
    let mut rng = Rng::with_seed(seed);
    let local =
        [Method::Linear, Method::Bezier, Method::Smooth(1), Method::Smooth(2), Method::Smooth(3), Method::Smooth(16)];
    for method in local.into_iter().chain(SOLVED) {
        for round in 0..rounds {
            let poses = random_poses(&mut rng, 6, 179.0, [1.0, 10.0, 1000.0][round % 3]);
            let build = |poses: &Poses| {
                let mut source = TrackSource::new(method, keys(poses));
                source.period = (round % 2 == 1).then_some(poses[5].0 + 1.0);
                Track::new(source).unwrap_or_else(|error| panic!("{method}, round {round}: {error}"))
            };
            check(&poses, &build, &mut rng);
        }
    }
}

#[test]
fn tracks_pass_their_keys_never_jump_and_are_baked_within_tolerance() {
    for_random_tracks(5, 12, |poses, build, _| {
        let track = build(poses);
        let method = track.source().method;
        for (from, to) in poses.iter().zip(&poses[1..]) {
            for pose in [track.exact(to.0), track.exact(to.0.next_down())] {
                assert_below(angle(pose.rotation, to.2), 1e-9, method);
                assert_below(
                    pose.position.distance(to.1),
                    1e-9 * (1.0 + track.kinematics(to.0).acceleration.length()),
                    method,
                );
            }
            let extent =
                times(from.0, to.0, 50).map(|time| track.exact(time).position.distance(from.1)).fold(0.0, f64::max);
            let step = (to.0 - from.0) / 300.0;
            for time in times(from.0, to.0 - step, 299) {
                let (exact, baked) = (track.exact(time), DPose::from(track.sample(time)));
                assert_below(angle(exact.rotation, baked.rotation), 1e-5, (method, time));
                assert_below(
                    exact.position.distance(baked.position),
                    1e-5 * extent + 3e-7 * exact.position.length(),
                    (method, time),
                );
                // A jump is a step that the speeds around it cannot account for.
                let speed = times(time, time + step, 2)
                    .map(|time| track.kinematics(time).angular_velocity.length())
                    .fold(0.0, f64::max);
                assert_below(
                    angle(exact.rotation, track.exact(time + step).rotation),
                    1.2 * speed * step + 1e-6,
                    (method, time),
                );
            }
        }
    });
}

#[test]
fn a_keys_sign_never_matters() {
    for_random_tracks(6, 6, |poses, build, rng| {
        let flipped =
            poses.iter().map(|&(time, position, q)| (time, position, if rng.bool() { -q } else { q })).collect();
        let track = build(&flipped);
        assert_same_motion(&build(poses), &track, 1e-9);
        let is_unbroken = |time: f64| track.sample(time.next_down()).rotation.dot(track.sample(time).rotation) > 0.0;
        assert!(poses[1..].iter().all(|pose| is_unbroken(pose.0)), "the quaternion changes sign at a key");
    });
}

#[test]
fn rotating_all_keys_rotates_the_motion() {
    for_random_tracks(7, 6, |poses, build, rng| {
        let (frame, track) = (random_rotation(rng), build(poses));
        let rotated = build(&poses.iter().map(|&(time, position, q)| (time, frame * position, frame * q)).collect());
        for time in times(0.0, track.end(), 200) {
            let (pose, rotated) = (track.exact(time), rotated.exact(time));
            assert_below(
                angle(frame * pose.rotation, rotated.rotation),
                1e-6,
                (track.source().method, track.warnings()),
            );
            assert_below(
                (frame * pose.position).distance(rotated.position),
                1e-6 * (1.0 + pose.position.length()),
                time,
            );
        }
    });
}

#[test]
fn smooth_stays_calm_where_its_blends_would_whip() {
    let mut rng = Rng::with_seed(8);
    for _ in 0..60 {
        let poses = random_poses(&mut rng, 2, 179.0, 1.0);
        let rates = [random_vector(&mut rng) * 2.5, random_vector(&mut rng) * 2.5];
        let keys = keys(&poses).into_iter().zip(rates).map(|(key, rate)| key.with_angular_velocity(rate));
        let peak = Track::from_keys(Method::Smooth(2), keys).unwrap().measures().angular.peak_speed;
        assert_below(peak, 3.0 * (rates[0].length() + rates[1].length() + 1.6), &poses);
    }
}
