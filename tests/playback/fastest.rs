//! What `TrackKinematics` reports under `pace: Fastest`, against finite differences of what is played.

use crate::common::*;
use crate::stage::{Stage, rate_vectors};
use bevy_manifold_track::prelude::*;
use bevy_manifold_track::{DPose, Kinematics};

const KEYS: &str = "keys: [(time: 0, position: (0, 0, 0), rotation: Euler()),
    (time: 1, position: (9, 1, 0), rotation: Euler(yaw: 80, pitch: 20)),
    (time: 2, position: (10, 1, 2), rotation: Euler(yaw: 120, roll: 70)),
    (time: 3, position: (3, 4, 3), rotation: Euler(yaw: 30, pitch: -40))]";
const LIMITS: &str = "speed: 3, acceleration: 2.5, angular_speed: 60, torque: 20, inertia: (10, 20, 28)";
const JERKS: &str = "jerk: 6, angular_jerk: 200";

const INSTANT: f64 = 1e-5;
const MOMENTS: u32 = 60;

struct Frame {
    pose: DPose,
    rates: Kinematics,
}

/// Plays for so many laps, and compares the rates with the change over a frame on each side.
fn assert_true_rates(settings: &str, jerks: &str, playback: Playback, laps: f64) {
    let fields = format!("pace: Fastest, {settings} limits: ({LIMITS}, {jerks}), {KEYS}");
    let pace = playback.speed().abs();
    let duration = track(&format!("({fields})")).duration();
    let playback = if playback.speed() < 0.0 { playback.with_time(duration) } else { playback };
    let mut stage = Stage::new();
    let entity = stage.play(&fields, (playback, PrecisePose::default(), TrackKinematics::default()));
    stage.step(0.0);
    let mut speeds = Vec::new();
    for moment in 0..MOMENTS {
        let stride = laps * duration / pace / f64::from(MOMENTS + 1);
        let [before, now, after] = [stride, INSTANT, INSTANT].map(|seconds| {
            stage.step(seconds);
            Frame {
                pose: stage.get::<PrecisePose>(entity).get().unwrap(),
                rates: stage.get::<TrackKinematics>(entity).0,
            }
        });
        let changes = [
            after.pose.position - before.pose.position,
            turn(before.pose.rotation, after.pose.rotation),
            after.rates.velocity - before.rates.velocity,
            after.rates.angular_velocity - before.rates.angular_velocity,
        ];
        for (index, (rate, change)) in rate_vectors(now.rates).into_iter().zip(changes).enumerate() {
            assert_below(rate.distance(change / (2.0 * INSTANT)), 1e-4, (settings, jerks, moment, index));
        }
        speeds.push(now.rates.velocity.length());
    }
    assert_below(worst(speeds) / (3.0 * pace) - 1.0, 0.01, "the top speed");
}

#[test]
fn the_rates_are_true_from_rest_to_rest() {
    for jerks in ["", JERKS] {
        assert_true_rates("", jerks, Playback::once(), 1.0);
    }
}

#[test]
fn the_rates_are_true_lap_after_lap() {
    for jerks in ["", JERKS] {
        assert_true_rates("period: 4,", jerks, Playback::looping(), 2.5);
    }
}

#[test]
fn the_rates_are_true_in_reverse() {
    assert_true_rates("", JERKS, Playback::once().with_speed(-1.0), 1.0);
    assert_true_rates("", JERKS, Playback::ping_pong(), 2.7);
    assert_true_rates("period: 4,", "", Playback::looping().with_speed(-2.0), 2.5);
}

#[test]
fn a_loop_crosses_its_seam_without_a_jolt_either_way() {
    let fields = format!("pace: Fastest, period: 4, limits: ({LIMITS}, {JERKS}), {KEYS}");
    let duration = track(&format!("({fields})")).duration();
    for (speed, time) in [(1.0, duration - INSTANT), (-1.0, INSTANT)] {
        let mut stage = Stage::new();
        let playback = Playback::looping().with_speed(speed).with_time(time);
        let entity = stage.play(&fields, (playback, TrackKinematics::default()));
        let [before, after] = [0.0, 2.0 * INSTANT].map(|seconds| {
            stage.step(seconds);
            stage.get::<TrackKinematics>(entity).0
        });
        assert_eq!(stage.get::<Playback>(entity).laps(), 1);
        assert!(before.velocity.length() > 0.5, "{before:?}");
        assert_below(before.velocity.distance(after.velocity) / (2.0 * INSTANT), 2.5 * 1.001, speed);
        assert_below(before.acceleration.distance(after.acceleration) / (2.0 * INSTANT), 6.0 * 1.001, speed);
    }
}
