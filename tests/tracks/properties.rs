//! Seeded random tracks with wide, uneven keys. A failure shrinks towards small, even steps.

use crate::common::*;
use bevy_manifold_track::glam::{DQuat, DVec3};
use bevy_manifold_track::{DPose, Method, Track, TrackSource};
use proptest::prelude::*;

const KEY_COUNT: usize = 6;

/// A key's position, and the way from it to the next key.
#[derive(Clone, Debug)]
struct Step {
    position: DVec3,
    /// A rotation vector.
    turn: DVec3,
    /// From 0 for the longest interval to 1 for the shortest.
    haste: f64,
}

/// All that decides a track.
#[derive(Clone, Debug)]
struct Case {
    method: Method,
    /// The longest interval over the shortest.
    ratio: f64,
    loops: bool,
    first_rotation: DQuat,
    steps: [Step; KEY_COUNT],
}

impl Case {
    fn poses(&self) -> Vec<(f64, DVec3, DQuat)> {
        let (mut time, mut rotation) = (0.0, self.first_rotation);
        let pose = |step: &Step| {
            let pose = (time, step.position, rotation);
            time += 2.0 / self.ratio.powf(step.haste);
            rotation = DQuat::from_scaled_axis(step.turn) * rotation;
            pose
        };
        self.steps.iter().map(pose).collect()
    }

    fn build(&self, poses: &[(f64, DVec3, DQuat)]) -> Track {
        let mut source = TrackSource::new(self.method, keys(poses));
        source.period = self.loops.then_some(poses[KEY_COUNT - 1].0 + 1.0);
        Track::new(source).unwrap()
    }
}

fn any_vector(size: f64) -> impl Strategy<Value = DVec3> {
    prop::array::uniform3(-size..size).prop_map(DVec3::from_array)
}

fn any_rotation() -> impl Strategy<Value = DQuat> {
    any_vector(3.0).prop_map(DQuat::from_scaled_axis)
}

/// Rotation vectors of 18 to 179 degrees, most of them wide.
fn any_turn() -> impl Strategy<Value = DVec3> {
    (any_vector(1.0), 0.0..1.0).prop_map(|(axis, width): (DVec3, f64)| {
        let degrees = 179.0 * (1.0 - 0.9 * (1.0 - width).powi(2));
        axis.normalize_or(DVec3::Y) * degrees.to_radians()
    })
}

fn any_step() -> impl Strategy<Value = Step> {
    let haste = prop_oneof![1 => Just(0.0), 1 => Just(1.0), 2 => 0.0..1.0];
    (any_vector(5.0), any_turn(), haste).prop_map(|(position, turn, haste)| Step { position, turn, haste })
}

/// Checks `count` tracks of every method and ratio, open and looping, each with an input of the property's own.
fn for_random_tracks<S: Strategy>(seed: u64, count: u32, extra: S, check: impl Fn(&Case, S::Value)) {
    let local =
        [Method::Linear, Method::Bezier, Method::Smooth(1), Method::Smooth(2), Method::Smooth(3), Method::Smooth(16)];
    let mut seeds = fastrand::Rng::with_seed(seed);
    for method in local.into_iter().chain(SOLVED).chain([Method::Taut]) {
        for ratio in [1.0, 10.0, 1000.0] {
            for loops in [false, true] {
                let cases = (any_rotation(), prop::array::uniform(any_step()))
                    .prop_map(|(first_rotation, steps)| Case { method, ratio, loops, first_rotation, steps });
                for_all(seeds.u64(..), count, (cases, &extra), |(case, extra)| check(&case, extra));
            }
        }
    }
}

#[test]
fn tracks_pass_their_keys_never_jump_and_are_baked_within_tolerance() {
    for_random_tracks(5, 2, Just(()), |case, ()| {
        let poses = case.poses();
        let track = case.build(&poses);
        for (from, to) in poses.iter().zip(&poses[1..]) {
            let slack = 1e-9 * (1.0 + track.kinematics(to.0).acceleration.length());
            for pose in [track.exact(to.0), track.exact(to.0.next_down())] {
                assert_below(angle(pose.rotation, to.2), 1e-9, ("a key's rotation", to.0));
                assert_below(pose.position.distance(to.1), slack, ("a key's position", to.0));
            }
            let extent = worst(times(from.0, to.0, 50).map(|time| track.exact(time).position.distance(from.1)));
            let step = (to.0 - from.0) / 300.0;
            for time in times(from.0, to.0 - step, 299) {
                let (exact, baked) = (track.exact(time), DPose::from(track.sample(time)));
                let allowed = 1e-5 * extent + 3e-7 * exact.position.length();
                assert_below(angle(exact.rotation, baked.rotation), 1e-5, ("the baked rotation", time));
                assert_below(exact.position.distance(baked.position), allowed, ("the baked position", time));
                // A jump is a step that the speeds around it cannot account for.
                let speeds = times(time, time + step, 2).map(|time| track.kinematics(time).angular_velocity.length());
                let turned = angle(exact.rotation, track.exact(time + step).rotation);
                assert_below(turned, 1.2 * worst(speeds) * step + 1e-6, ("a jump", time));
            }
        }
    });
}

#[test]
fn a_keys_sign_never_matters() {
    for_random_tracks(6, 1, any::<[bool; KEY_COUNT]>(), |case, flips| {
        let poses = case.poses();
        let mut flipped = poses.clone();
        for (pose, _) in flipped.iter_mut().zip(flips).filter(|&(_, flips)| flips) {
            pose.2 = -pose.2;
        }
        let track = case.build(&flipped);
        assert_same_motion(&case.build(&poses), &track, 1e-9);
        let is_unbroken = |time: f64| track.sample(time.next_down()).rotation.dot(track.sample(time).rotation) > 0.0;
        assert!(poses[1..].iter().all(|pose| is_unbroken(pose.0)), "the quaternion changes sign at a key");
    });
}

#[test]
fn rotating_all_keys_rotates_the_motion() {
    for_random_tracks(7, 1, any_rotation(), |case, frame| {
        let poses = case.poses();
        let turned: Vec<_> = poses.iter().map(|&(time, position, q)| (time, frame * position, frame * q)).collect();
        let (track, rotated) = (case.build(&poses), case.build(&turned));
        for time in times(0.0, track.end(), 200) {
            let (pose, rotated) = (track.exact(time), rotated.exact(time));
            assert_below(angle(frame * pose.rotation, rotated.rotation), 1e-6, (time, track.warnings()));
            let allowed = 1e-6 * (1.0 + pose.position.length());
            assert_below((frame * pose.position).distance(rotated.position), allowed, time);
        }
    });
}

#[test]
fn smooth_stays_calm_where_its_blends_would_whip() {
    let inputs = (any_rotation(), any_turn(), [any_vector(2.5), any_vector(2.5)]);
    for_all(8, 60, inputs, |(first, turn, rates)| {
        let poses = [(0.0, DVec3::ZERO, first), (2.0, DVec3::X, DQuat::from_scaled_axis(turn) * first)];
        let keys = keys(&poses).into_iter().zip(rates).map(|(key, rate)| key.with_angular_velocity(rate));
        let peak = Track::from_keys(Method::Smooth(2), keys).unwrap().measures().angular.peak_speed;
        assert_below(peak, 3.0 * (rates[0].length() + rates[1].length() + 1.6), "the peak speed");
    });
}
