//! What a key may hold, what is refused, and what is kept.

use crate::common::*;
use crate::link::flight;
use crate::session::*;
use bevy_manifold_track::glam::{DQuat, DVec3};
use bevy_manifold_track::stream::{PoseStream, PushError};
use bevy_manifold_track::{Channels, Key, Rotation, Track, TrackSource};

#[test]
fn given_velocities_are_met_and_bring_it_nearer() {
    let with_rates = |time: f64| {
        let [(from, turned_from), (to, turned_to)] = [time - 1e-6, time + 1e-6].map(flight);
        flown(time).with_velocity((to - from) / 2e-6).with_angular_velocity(turn(turned_from, turned_to) / 2e-6)
    };
    let keys: [&dyn Fn(f64) -> Key; 2] = [&flown, &with_rates];
    let [without, with] = keys.map(|key| {
        let shown = play(&mut PoseStream::with_delay(0.5), sent(0.0, 8.0, key).into_iter().step_by(5).collect(), 8.0);
        miss(during(&shown, 2.0, 8.0), 0.0)
    });
    assert_below(with, without / 5.0, "miss");
}

#[test]
fn a_given_angular_velocity_counts_whole_turns() {
    let spun = |time: f64| DQuat::from_rotation_y(100.0 * time);
    let key = |time: f64| Key::at(time).with_rotation(spun(time)).with_angular_velocity(DVec3::Y * 100.0);
    let shown = play(&mut PoseStream::with_delay(0.2), sent(0.0, 3.0, key), 3.0);
    assert_below(worst(during(&shown, 1.0, 3.0).map(|at| angle(at.pose.rotation, spun(at.time)))), 1e-9, "angle");
}

#[test]
fn a_cut_teleports_at_its_time_or_as_soon_as_it_comes() {
    let x = |time: f64| time + if time > 2.01 { 100.0 } else { 0.0 };
    for (lateness, delay) in [(0.0, 0.2), (0.1, 0.3), (0.0, 0.0)] {
        let mut arrivals = sent(0.0, 4.0, |time| on_x(time, x(time)));
        arrivals[41] = (2.05 + lateness, arrivals[41].1.clone().with_cut());
        let shown = play(&mut PoseStream::with_delay(delay), arrivals, 4.0);
        let error = |at: &Shown| (at.pose.position.x - at.time - if at.time > 2.05 - 1e-9 { 100.0 } else { 0.0 }).abs();
        let judged =
            during(&shown, 1.5, 4.0).filter(|at| (at.time - 2.05).abs() > 1e-6 && (delay > 0.0 || at.time > 2.05));
        assert_below(worst(judged.map(error)), if delay > 0.0 { 1e-9 } else { 0.1 }, (lateness, delay));
    }
    let mut arrivals = sent(0.0, 4.0, |time| on_x(time, x(time)));
    arrivals[41] = (2.3, arrivals[41].1.clone().with_cut());
    let shown = play(&mut PoseStream::with_delay(0.2), arrivals, 4.0);
    assert_below(worst(during(&shown, 2.3, 4.0).map(|at| (at.pose.position.x - x(at.time)).abs())), 1e-9, "late");
}

#[test]
fn each_channel_may_have_its_own_stamps() {
    let positions = sent(0.0, 8.0, |time| Key::at(time).with_position(flight(time).0)).into_iter().step_by(2);
    let rotations = times(0.003, 8.003, 800).map(|time| (time, Key::at(time).with_rotation(flight(time).1)));
    let mut stream = PoseStream::default();
    let shown = play(&mut stream, positions.chain(rotations).collect(), 8.0);
    assert_below(miss(during(&shown, 2.0, 8.0), 0.0), 5e-3, "miss");
    assert_eq!(stream.channels(), Channels::POSITION | Channels::ROTATION);

    let mut stream = PoseStream::default();
    let shown = play(&mut stream, sent(0.0, 2.0, |time| Key::at(time).with_scale(DVec3::splat(1.0 + time))), 2.0);
    assert_below(worst(during(&shown, 1.0, 2.0).map(|at| (at.pose.scale.y - 1.0 - at.time).abs())), 1e-9, "scale");
    assert_eq!(stream.channels(), Channels::SCALE);
}

#[test]
fn the_first_pose_shows_at_once() {
    let mut stream = PoseStream::default();
    stream.advance(FRAME);
    assert_eq!((stream.time(), stream.channels(), stream.is_starved()), (None, Channels::NONE, false));
    stream.push(on_x(7.0, 3.0)).unwrap();
    stream.advance(FRAME);
    assert_eq!((stream.time(), stream.pose().position.x), (Some(7.0 - stream.delay()), 3.0));
}

#[test]
fn what_cannot_be_played_is_refused_with_the_reason() {
    let refused = [
        (on_x(f64::NAN, 0.0), "time"),
        (on_x(f64::INFINITY, 0.0), "time"),
        (on_x(0.0, f64::NAN), "position"),
        (on_x(0.0, 1e300), "position"),
        (on_x(0.0, 0.0).with_velocity(DVec3::NAN), "velocity"),
        (on_x(0.0, 0.0).with_rotation(DQuat::NAN), "rotation"),
        (on_x(0.0, 0.0).with_rotation(Rotation::Quat(0.0, 0.0, 0.0, 0.0)), "zero"),
        (on_x(0.0, 0.0).with_rotation(Rotation::turn(DVec3::Y, 1.0)), "`Turn`"),
        (on_x(0.0, 0.0).with_value("fov", 40.0), "`values`"),
        (Key::waypoint(DVec3::ZERO), "no time"),
        (Key::at(0.0), "no position"),
    ];
    let mut stream = PoseStream::default();
    for (key, word) in refused {
        assert_mentions(stream.push(key).unwrap_err(), &[word]);
    }
    stream.advance(FRAME);
    assert_eq!(stream.time(), None);
}

#[test]
fn a_flood_is_refused_and_passes() {
    for spacing in [2e-6, 1.0] {
        let mut stream = PoseStream::with_delay(0.2);
        play(&mut stream, sent(0.0, 1.0, flown), 1.0);
        let mut last = Ok(());
        let flood = || (1..40_000).for_each(|i| last = stream.push(flown(1.0 + f64::from(i) * spacing)));
        assert!(allocation_counter::measure(flood).bytes_max < 4 << 20);
        assert_eq!(last, Err(PushError::Flood));
        let later = sent(0.05, 3.0, |time| flown(1.0 + time));
        assert_below(miss(during(&play(&mut stream, later, 3.0), 1.5, 3.0), 0.0), 2e-3, spacing);
    }
}

#[test]
fn a_running_stream_allocates_nothing() {
    for mut stream in [PoseStream::default(), PoseStream::with_delay(0.2).with_tolerance(0.01, 0.01)] {
        let mut rng = fastrand::Rng::with_seed(3);
        let mut run = |frames: std::ops::Range<u32>| {
            for frame in frames {
                if frame % 3 == 0 && rng.f64() > 0.1 {
                    _ = stream.push(flown(f64::from(frame) * FRAME - 0.06 * rng.f64()));
                }
                stream.advance(FRAME);
            }
        };
        run(0..300);
        assert_eq!(allocation_counter::measure(|| run(300..6000)).count_total, 0);
    }
}

#[test]
fn its_history_replays_the_motion() {
    let mut stream = PoseStream::with_delay(0.2).with_history(4.0);
    play(&mut stream, sent(0.0, 10.0, |time| stamped(1.7e9 + time, flown(time))), 10.0);
    let source = TrackSource::from_ron(&stream.history().unwrap().to_ron().unwrap()).unwrap();
    assert!((84..=86).contains(&source.keys.len()), "{}", source.keys.len());
    let replay = Track::new(source).unwrap();
    let misses = times(6.0, 9.8, 200).map(|time| {
        let (pose, (position, rotation)) = (replay.exact(1.7e9 + time), flight(time));
        pose.position.distance(position).max(angle(pose.rotation, rotation))
    });
    assert_below(worst(misses), 1e-3, "miss");
    assert_eq!(PoseStream::default().history(), None);
}

#[test]
fn its_history_keeps_rests_and_cuts_and_runs_on_through_a_reset() {
    let walk = |time: f64| on_x(time, time.min(1.0) + (time - 3.95).max(0.0) + if time > 5.01 { 50.0 } else { 0.0 });
    let mut arrivals = [sent(0.0, 1.0, walk), sent(4.0, 6.0, walk)].concat();
    arrivals[42].1.cut = true;
    arrivals.extend(sent(6.05, 8.0, |time| stamped(time - 100.0, walk(time))));
    let mut stream = PoseStream::default().with_history(f64::INFINITY);
    play(&mut stream, arrivals, 8.0);
    let replay = Track::new(stream.history().unwrap()).unwrap();
    for time in [0.5, 1.5, 3.0, 3.9, 4.5, 4.99, 5.06, 6.0, 7.5] {
        assert_below(replay.exact(time - 100.0).position.distance(walk(time).position.unwrap()), 0.02, time);
    }
}

#[test]
fn its_history_breaks_every_channel_at_a_reset() {
    let stamp = |time: f64| time - if time > 3.01 { 100.0 } else { 0.0 };
    let positions = sent(0.0, 6.0, |time| Key::at(stamp(time)).with_position(flight(time).0));
    let rotations = sent(0.02, 6.02, |time| Key::at(stamp(time)).with_rotation(flight(time).1));
    let mut stream = PoseStream::with_delay(0.2).with_history(f64::INFINITY);
    play(&mut stream, [positions, rotations].concat(), 6.0);
    let source = stream.history().unwrap();
    let gaps: Vec<_> = source.keys.iter().filter(|key| key.gap).map(Key::channels).collect();
    assert_eq!(gaps, [Channels::ROTATION, Channels::POSITION]);
    let replay = Track::new(source).unwrap();
    let misses = times(3.3, 5.7, 100).map(|time| {
        let (pose, (position, rotation)) = (replay.exact(time - 100.0), flight(time));
        pose.position.distance(position).max(angle(pose.rotation, rotation))
    });
    assert_below(worst(misses), 1e-3, "miss");
}
