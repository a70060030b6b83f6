//! The sender's clock: its origin, its drift, its resets and its strays.

use crate::common::*;
use crate::session::*;
use bevy_manifold_track::stream::{PoseStream, PushError};

fn restamped(from: f64, to: f64, offset: f64) -> Vec<Arrival> {
    sent(from, to, |time| stamped(time + offset, flown(time)))
}

#[test]
fn the_delay_counts_from_the_quickest_arrivals_at_any_origin() {
    for offset in [0.0, -500.0, 1.8e9] {
        let mut rng = fastrand::Rng::with_seed(2);
        let jittered = |(now, key): Arrival| (now + 0.5 + if rng.f64() < 0.3 { 0.0 } else { 0.1 * rng.f64() }, key);
        let shown = play(
            &mut PoseStream::with_delay(0.25),
            restamped(0.0, 20.0, offset).into_iter().map(jittered).collect(),
            20.0,
        );
        assert_below(
            worst(during(&shown, 8.0, 20.0).map(|at| (at.now - (at.time - offset) - 0.75).abs())),
            0.01,
            offset,
        );
        assert_below(miss(during(&shown, 2.0, 20.0), offset), 1e-3, offset);
    }
}

#[test]
fn it_follows_a_drifting_clock_smoothly() {
    for rate in [0.98, 0.9999, 1.005, 1.02] {
        let arrivals = sent(0.0, 62.0, flown).into_iter().map(|(time, key)| (time / rate, key)).collect();
        let shown = play(&mut PoseStream::with_delay(0.2), arrivals, 60.0);
        assert_below(worst(during(&shown, 30.0, 60.0).map(|at| (at.now * rate - at.time - 0.2).abs())), 0.025, rate);
        assert_below(miss(during(&shown, 1.0, 60.0), 0.0), 2e-3, rate);
        assert_below(worst_excess(&shown), 0.0401, rate);
        let bend = |three: &[Shown]| (three[0].time - 2.0 * three[1].time + three[2].time).abs() / (FRAME * FRAME);
        assert_below(worst(shown.windows(3).map(bend)), 0.1, rate);
    }
}

#[test]
fn it_locks_on_again_after_a_reset() {
    for offset in [-5.0, -1.0, -1.7e9, 0.7, 30.0, 1.7e9] {
        for mut stream in [PoseStream::default(), PoseStream::with_delay(0.2)] {
            let shown = play(&mut stream, [restamped(0.0, 5.0, 0.0), restamped(5.05, 9.0, offset)].concat(), 9.0);
            assert_below(miss(during(&shown, 6.0, 9.0), offset), 2e-3, offset);
            assert_below(worst(during(&shown, 1.0, 9.0).map(|at| at.rates.acceleration.length())), 100.0, offset);
        }
    }
}

#[test]
fn it_follows_a_change_of_route() {
    for (before, after) in [(0.0, 0.15), (0.0, 0.8), (0.0, 3.0), (0.3, 0.0), (2.0, 0.0)] {
        let routed = |(time, key): Arrival| (time + if time < 5.0 { before } else { after }, key);
        let shown =
            play(&mut PoseStream::with_delay(0.2), sent(0.0, 30.0, flown).into_iter().map(routed).collect(), 30.0);
        assert_below(miss(during(&shown, 12.0, 30.0), 0.0), 2e-3, (before, after));
        assert_below(
            worst(during(&shown, 25.0, 30.0).map(|at| (at.now - at.time - after - 0.2).abs())),
            0.03,
            (before, after),
        );
    }
}

#[test]
fn a_stray_stamp_is_ignored() {
    let clean = play(&mut PoseStream::default(), sent(0.0, 6.0, flown), 6.0);
    for stamp in [0.0, -1e9, 3.3, 4.0, 1e3, 1e20] {
        let strays = [3.01, 3.03, 3.2].map(|now| (now, on_x(stamp + if now > 3.1 { 0.2 } else { 0.0 }, 99.0)));
        assert_eq!(
            play(&mut PoseStream::default(), [sent(0.0, 6.0, flown), strays.into()].concat(), 6.0),
            clean,
            "{stamp}"
        );
    }
}

#[test]
fn a_stray_first_stamp_is_soon_left_behind() {
    for stamp in [-1e9, 1e9] {
        let arrivals = [vec![(0.0, stamped(stamp, flown(0.0)))], sent(0.05, 3.0, flown)].concat();
        assert_below(miss(during(&play(&mut PoseStream::default(), arrivals, 3.0), 1.2, 3.0), 0.0), 2e-3, stamp);
    }
}

#[test]
fn stamps_in_milliseconds_are_named() {
    let mut stream = PoseStream::default();
    play(&mut stream, sent(0.0, 1.0, |time| on_x(1e3 * time, time)), 1.0);
    assert_eq!(stream.push(on_x(1050.0, 1.05)), Err(PushError::OffPace));
}

#[test]
fn unix_time_in_an_f32_is_named() {
    let key = |time: f64| on_x(f64::from((1.7e9 + time) as f32), time);
    let mut stream = PoseStream::default();
    play(&mut stream, sent(0.0, 10.0, key), 10.0);
    assert_mentions(stream.push(key(10.05)).unwrap_err(), &["`f32`"]);
}

#[test]
fn odd_frames_and_settings_do_no_harm() {
    for odd in [f64::NAN, f64::INFINITY, -1.0, 0.0, 1e300] {
        let mut stream = PoseStream::with_delay(odd).with_tolerance(odd, odd).with_history(odd);
        play(&mut stream, sent(0.0, 1.0, flown), 1.0);
        stream.advance(odd);
        let last = *play(&mut stream, Vec::new(), 2.0).last().unwrap();
        assert!(
            last.time.is_finite() && last.pose.position.length() < 5.0 && last.pose.rotation.is_normalized(),
            "{odd}"
        );
    }
}
