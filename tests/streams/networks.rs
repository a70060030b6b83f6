//! What a link and a sender may do.

use crate::common::*;
use crate::link::flight;
use crate::session::*;
use bevy_manifold_track::Kinematics;
use bevy_manifold_track::glam::DVec3;
use bevy_manifold_track::stream::{PoseStream, PushError};

/// Loss, jitter, repeats, outages, rests, strays and resets, at random.
fn mayhem(rng: &mut fastrand::Rng, seconds: f64) -> Vec<Arrival> {
    let (mut arrivals, mut now, mut offset, mut paused) = (Vec::new(), 0.0, 1.7e9, 0.0);
    let (interval, jitter) = ([0.01, 0.05, 0.2][rng.usize(..3)], 0.3 * rng.f64().powi(2));
    while now < seconds {
        let gap = interval * (0.5 + rng.f64());
        now += gap;
        match (rng.f64() * 12.0 / interval) as u32 {
            0 | 1 => now += 1.5 * rng.f64(),
            2 => {
                let rest = 2.0 * rng.f64();
                (now, paused) = (now + rest, paused + rest);
            }
            3 => offset += 100.0 * (rng.f64() - 0.5),
            4 => arrivals.push((now, on_x(offset + now + 1e3 * (rng.f64() - 0.5).signum(), 1e6))),
            _ => {}
        }
        for _ in 0..[0, 1, 1, 1, 1, 2][rng.usize(..6)] {
            arrivals.push((now + jitter * rng.f64(), stamped(offset + now, flown(now - paused))));
        }
    }
    arrivals
}

#[test]
fn the_motion_is_c2_and_its_rates_are_true_whatever_happens() {
    for seed in 0..24 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let stream = [PoseStream::default(), PoseStream::with_delay(0.0), PoseStream::with_delay(0.25)];
        let tolerance = if seed % 4 == 0 { 0.01 } else { 0.0 };
        let mut stream = stream[seed as usize % 3].clone().with_tolerance(tolerance, tolerance);
        // Every other step is so short that only a jump can show in it, and plans change at its start.
        let frames = (0..3000).map(|i| f64::from(i / 2) * 0.01 + f64::from(i % 2) * (0.01 - 1e-8));
        let arrivals = mayhem(&mut rng, 12.0).into_iter().map(|(now, key)| ((now * 100.0).ceil() / 100.0, key));
        let shown = play_frames(&mut stream, arrivals.collect(), frames);
        for (one, other) in shown.iter().zip(&shown[1..]) {
            let (seconds, place) = (other.now - one.now, (seed, one.now));
            let mean = |of: fn(&Kinematics) -> DVec3| (of(&one.rates) + of(&other.rates)) * (0.5 * seconds);
            let change = |of: fn(&Kinematics) -> DVec3| of(&other.rates) - of(&one.rates);
            assert!(one.pose.position.length() < 20.0 && one.pose.rotation.dot(other.pose.rotation) > 0.9, "{place:?}");
            if seconds < 1e-6 {
                assert_below((other.pose.position - one.pose.position).distance(mean(|k| k.velocity)), 1e-12, place);
                assert_below(
                    turn(one.pose.rotation, other.pose.rotation).distance(mean(|k| k.angular_velocity)),
                    1e-12,
                    place,
                );
                assert_below(change(|k| k.velocity).distance(mean(|k| k.acceleration)), 1e-10, place);
                assert_below(change(|k| k.angular_velocity).distance(mean(|k| k.angular_acceleration)), 1e-10, place);
                assert_below(change(|k| k.acceleration).length(), 0.01, place);
                assert_below(change(|k| k.angular_acceleration).length(), 0.01, place);
            }
        }
    }
}

#[test]
fn no_step_of_a_fine_clock_hides_a_jump_in_acceleration() {
    // Halving the step halves the greatest change of what is continuous, and leaves a jump as it is.
    for seed in 0..4 {
        let [coarse, fine] = [20_000, 80_000].map(|steps| {
            let arrivals = mayhem(&mut fastrand::Rng::with_seed(seed), 4.0);
            let shown = play_frames(&mut PoseStream::default(), arrivals, times(0.0, 6.0, steps));
            let change = |two: &[Shown]| {
                let [one, other] = [two[0].rates, two[1].rates];
                one.acceleration.distance(other.acceleration)
                    + one.angular_acceleration.distance(other.angular_acceleration)
            };
            worst(shown.windows(2).map(change))
        });
        assert_below(fine, 0.4 * coarse, seed);
    }
}

#[test]
fn order_repeats_and_signs_make_no_difference() {
    let in_threes = |(time, key): Arrival| (((time + 0.01) / 0.15).ceil() * 0.15, key);
    let plain: Vec<_> = sent(0.0, 4.0, flown).into_iter().map(in_threes).collect();
    let flipped = |(now, key): &Arrival| (*now, key.clone().with_rotation(-flight(key.time).1));
    let again = plain.iter().map(|(now, key)| (now + 0.1, key.clone()));
    let muddled = plain.iter().rev().map(flipped).chain(again).collect();
    let [plain, muddled] = [plain, muddled].map(|arrivals| play(&mut PoseStream::default(), arrivals, 4.0));
    assert_eq!(plain, muddled);
}

#[test]
fn a_pose_behind_the_playhead_is_dropped() {
    let mut stream = PoseStream::with_delay(0.2);
    play(&mut stream, sent(0.0, 2.0, flown), 2.0);
    let mut untouched = stream.clone();
    let Err(PushError::Late { seconds }) = stream.push(on_x(1.77, 50.0)) else { panic!("it was taken") };
    assert_below(seconds - 0.03, 1e-6, "lateness");
    assert_eq!(play(&mut stream, Vec::new(), 1.0), play(&mut untouched, Vec::new(), 1.0));
}

#[test]
fn neither_a_burst_nor_a_long_frame_hurries_it() {
    let stalled = |(time, key): Arrival| (if (3.0..4.0).contains(&time) { 4.0 } else { time }, key);
    let frames = times(0.0, 10.0, 600).filter(|now| !(6.0..7.5).contains(now));
    let shown = play_frames(
        &mut PoseStream::with_delay(0.2),
        sent(0.0, 10.0, flown).into_iter().map(stalled).collect(),
        frames,
    );
    assert_below(worst_excess(&shown), 0.005, "rate");
    assert_below(miss(during(&shown, 4.8, 10.0), 0.0), 1e-3, "miss");
}

#[test]
fn its_own_delay_covers_regular_bursts() {
    let bunched = |(time, key): Arrival| ((time / 0.4).ceil() * 0.4, key);
    let shown = play(&mut PoseStream::default(), sent(0.0, 30.0, flown).into_iter().map(bunched).collect(), 30.0);
    assert_below(miss(during(&shown, 15.0, 30.0), 0.0), 2e-3, "miss");
}

#[test]
fn it_coasts_through_an_outage_and_rejoins() {
    let line = |time: f64| on_x(time, 2.0 * time);
    let shown = play(&mut PoseStream::with_delay(0.2), [sent(0.0, 2.0, line), sent(2.6, 5.0, line)].concat(), 5.0);
    let error = |at: &Shown| (at.pose.position.x - 2.0 * at.time).abs();
    assert_below(worst(during(&shown, 1.0, 2.29).chain(during(&shown, 3.3, 5.0)).map(error)), 1e-9, "error");
    assert!(during(&shown, 1.0, 5.0).all(|at| at.rates.velocity.x > 0.0 && at.rates.velocity.x < 5.0));
    assert!(shown.iter().all(|at| at.is_starved == (2.2..2.59).contains(&at.now) || (at.now - 2.2).abs() < 0.01));
}

#[test]
fn it_rests_at_the_last_pose_when_the_sender_stops() {
    for (delay, lateness) in [(0.2, 0.0), (0.0, 0.0), (0.2, 0.4), (0.2, 3.0), (1.0, 0.0)] {
        let mut arrivals = sent(0.0, 2.0, flown);
        arrivals[40].0 += lateness;
        let shown = play(&mut PoseStream::with_delay(delay), arrivals, 3.5 + delay + lateness);
        let (last, (position, rotation)) = (shown.last().unwrap(), flight(2.0));
        assert_eq!((last.pose.position, last.rates), (position, Kinematics::default()), "{delay} {lateness}");
        assert_below(angle(last.pose.rotation, rotation), 1e-12, "rotation");
    }
}

#[test]
fn a_stop_and_a_repeated_pose_are_not_overshot() {
    let ramp = |time: f64| on_x(time, time.min(2.0));
    let mut stopped = sent(0.0, 2.0, ramp);
    stopped[40].1.stop = true;
    for arrivals in [stopped, sent(0.0, 3.0, ramp)] {
        let shown = play(&mut PoseStream::with_delay(0.2), arrivals, 4.0);
        assert_eq!(worst(shown.iter().map(|at| at.pose.position.x)), 2.0);
    }
}

#[test]
fn it_does_not_creep_across_a_silence() {
    let walk = |time: f64| on_x(time, time.min(1.0) + (time - 5.95).max(0.0));
    for stream in
        [PoseStream::default(), PoseStream::with_delay(0.2), PoseStream::with_delay(2.0), PoseStream::with_delay(7.0)]
    {
        for first in [0.0, 1.0] {
            let before = if first == 0.0 { sent(0.0, 1.0, walk) } else { vec![(1.0, walk(1.0))] };
            let shown = play(&mut stream.clone(), [before, sent(6.0, 15.0, walk)].concat(), 15.0);
            let error = |at: &Shown| (at.pose.position - walk(at.time).position.unwrap()).length();
            let within = |from: f64, to: f64| shown.iter().filter(move |at| (from..to).contains(&at.time));
            assert_eq!(worst(within(2.1, 5.94).map(error)), 0.0);
            assert_below(worst(within(5.94, 14.0).map(error)), 0.05, (stream.delay(), first));
            assert_below(worst_excess(&shown), 0.041, "rate");
        }
    }
}

#[test]
fn an_idle_senders_heartbeat_does_not_lengthen_the_delay() {
    let walk = |time: f64| on_x(time, time.min(2.0) + (time - 11.95).max(0.0));
    let beats = times(3.0, 11.0, 8).map(|time| (time, walk(time))).collect();
    let shown = play(&mut PoseStream::default(), [sent(0.0, 2.0, walk), beats, sent(12.0, 14.0, walk)].concat(), 14.0);
    assert_below(worst(shown.iter().map(|at| at.now - at.time)), 0.25, "lag");
    assert_below(
        worst(during(&shown, 4.0, 14.0).map(|at| at.pose.position.x - walk(at.time).position.unwrap().x)),
        0.05,
        "error",
    );
}

#[test]
fn a_long_delay_bridges_an_outage() {
    let shown = play(&mut PoseStream::with_delay(1.0), [sent(0.0, 3.0, flown), sent(3.4, 6.0, flown)].concat(), 6.0);
    assert_below(miss(during(&shown, 2.0, 6.0), 0.0), 0.02, "miss");
}

#[test]
fn a_sender_that_often_halts_and_falls_silent_is_not_driven_backwards_or_waited_for() {
    // Each second it eases through one unit in 0.5 s.
    let x = |time: f64| time.floor() + 0.5 - 0.5 * (std::f64::consts::TAU * time.fract().min(0.5)).cos();
    let dashes = (0..30).flat_map(|second| sent(f64::from(second) + 0.05, f64::from(second) + 0.5, |t| on_x(t, x(t))));
    let shown = play(&mut PoseStream::default(), dashes.collect(), 30.0);
    assert_below(worst(during(&shown, 2.0, 30.0).map(|at| (at.pose.position.x - x(at.time)).abs())), 0.03, "error");
    assert_below(worst(during(&shown, 2.0, 30.0).map(|at| at.now - at.time)), 0.22, "lag");
}

#[test]
fn jitter_with_a_long_tail_is_absorbed_at_any_frame_rate() {
    let exponential = |rng: &mut fastrand::Rng| -(1.0 - rng.f64()).ln();
    let gaussian =
        |rng: &mut fastrand::Rng| (2.0 * exponential(rng)).sqrt() * (std::f64::consts::TAU * rng.f64()).cos();
    let jitters: [&dyn Fn(&mut fastrand::Rng) -> f64; 2] = [&exponential, &gaussian];
    for (kind, jitter) in jitters.into_iter().enumerate() {
        for rate in [30, 144] {
            let mut rng = fastrand::Rng::with_seed(4);
            let held = |(time, key): Arrival| (time + 0.25 + 0.06 * jitter(&mut rng), key);
            let arrivals = sent(0.0, 20.0, flown).into_iter().map(held).collect();
            let shown = play_frames(&mut PoseStream::default(), arrivals, times(0.0, 20.0, 20 * rate));
            assert_below(miss(during(&shown, 4.0, 20.0), 0.0), 5e-3, (kind, rate));
            assert_below(worst_excess(&shown[4 * rate..]), 0.0401, (kind, rate));
        }
    }
}
