//! Against the truth, and against lerp and slerp of the same packets.

use crate::common::*;
use crate::link::flight;
use crate::session::*;
use crate::trial::{self, Outcome};
use bevy_manifold_track::format::ReadSettings;
use bevy_manifold_track::glam::{DQuat, DVec3};
use bevy_manifold_track::stream::PoseStream;
use bevy_manifold_track::{Key, file};

fn assert_beats_lerp(outcome: &Outcome, times_less_error: f64, most_acceleration: f64) {
    let Outcome { ours, lerp, truth, .. } = outcome;
    for channel in 0..2 {
        assert_below(ours.rms_error[channel], lerp.rms_error[channel] / times_less_error, outcome);
        assert_below(ours.peak_acceleration[channel], truth.peak_acceleration[channel] * most_acceleration, outcome);
    }
}

#[test]
fn a_delay_of_a_fifth_of_a_second_errs_ten_times_less_than_lerp() {
    for seed in 0..8 {
        let outcome = trial::run(PoseStream::with_delay(0.2), &flight, &mut |pose| pose, 60.0, seed);
        assert_beats_lerp(&outcome, 10.0, 2.5);
    }
}

#[test]
fn its_own_delay_is_short_and_errs_four_times_less_than_lerp() {
    for seed in 0..8 {
        let outcome = trial::run(PoseStream::default(), &flight, &mut |pose| pose, 60.0, seed);
        assert_beats_lerp(&outcome, 4.0, 4.0);
        assert_below(outcome.lag, 0.3, seed);
    }
}

#[test]
fn a_tolerance_smooths_noise() {
    let [raw, smoothed] = [0.0, 0.03].map(|tolerance| {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut noisy = |(position, rotation): (DVec3, DQuat)| {
            let [shift, turn] = [(); 2].map(|()| 0.015 * random_vector(&mut rng));
            (position + shift, DQuat::from_scaled_axis(turn) * rotation)
        };
        trial::run(PoseStream::with_delay(0.3).with_tolerance(tolerance, tolerance), &flight, &mut noisy, 30.0, 1)
    });
    for channel in 0..2 {
        assert_below(smoothed.ours.rms_error[channel], 0.85 * raw.ours.rms_error[channel], &smoothed);
        assert_below(smoothed.ours.peak_acceleration[channel], 0.4 * raw.ours.peak_acceleration[channel], &smoothed);
    }
}

#[test]
#[ignore = "needs recordings"]
fn a_real_flight_errs_less_than_under_lerp() {
    let track = file::load(recording("euroc/V102_groundtruth.first8001lines.csv"), &ReadSettings::default()).unwrap();
    let truth = |time: f64| {
        let pose = track.exact(track.start() + time);
        (pose.position, pose.rotation)
    };
    for stream in [PoseStream::with_delay(0.2), PoseStream::default()] {
        let outcome = trial::run(stream, &truth, &mut |pose| pose, track.duration(), 0);
        assert_beats_lerp(&outcome, 1.0, 2.5);
    }
}

#[test]
fn slow_and_fast_senders_are_followed() {
    for (rate, slowed, delay) in [(1.0, 20.0, 2.2), (5.0, 4.0, 0.55), (1000.0, 1.0, 0.06)] {
        let seconds = 12.0 * slowed;
        let key = |time: f64| (time, stamped(time, flown(time / slowed)));
        let mut stream = PoseStream::default();
        let shown = play(&mut stream, times(0.0, seconds, (seconds * rate) as usize).map(key).collect(), seconds);
        let misses =
            during(&shown, seconds / 3.0, seconds).map(|at| flight(at.time / slowed).0.distance(at.pose.position));
        assert_below(worst(misses), 1e-3, rate);
        assert_below(stream.delay(), delay, rate);
    }
}

#[test]
fn a_fast_spin_goes_on_through_lost_poses() {
    let spun = |time: f64| DQuat::from_axis_angle(DVec3::new(0.6, 0.0, 0.8), 40.0 * time);
    let mut arrivals = sent(0.0, 5.0, |time| Key::at(time).with_rotation(spun(time)));
    arrivals.drain(40..42);
    _ = arrivals.remove(60);
    let shown = play(&mut PoseStream::with_delay(0.3), arrivals, 5.0);
    assert_below(worst(during(&shown, 1.5, 5.0).map(|at| angle(at.pose.rotation, spun(at.time)))), 1e-6, "angle");
}
