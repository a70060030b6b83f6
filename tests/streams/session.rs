//! Plays timed arrivals into a stream, and keeps what it shows.

use crate::common::*;
use crate::link::flight;
use bevy_manifold_track::glam::DVec3;
use bevy_manifold_track::stream::PoseStream;
use bevy_manifold_track::{DPose, Key, Kinematics};

pub const FRAME: f64 = 1.0 / 60.0;

/// When a key arrives, on the receiver's clock.
pub type Arrival = (f64, Key);

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shown {
    pub now: f64,
    pub time: f64,
    pub pose: DPose,
    pub rates: Kinematics,
    pub is_starved: bool,
}

pub fn flown(time: f64) -> Key {
    let (position, rotation) = flight(time);
    Key::at(time).with_position(position).with_rotation(rotation)
}

pub fn stamped(time: f64, mut key: Key) -> Key {
    key.time = time;
    key
}

pub fn on_x(time: f64, x: f64) -> Key {
    Key::at(time).with_position(DVec3::X * x)
}

/// Twenty keys a second, from `from` to `to` inclusive, each arriving at once.
pub fn sent(from: f64, to: f64, key: impl Fn(f64) -> Key) -> Vec<Arrival> {
    times(from, to, ((to - from) * 20.0).round() as usize).map(|time| (time, key(time))).collect()
}

pub fn play(stream: &mut PoseStream, arrivals: Vec<Arrival>, seconds: f64) -> Vec<Shown> {
    play_frames(stream, arrivals, times(0.0, seconds, (seconds / FRAME).round() as usize))
}

pub fn play_frames(
    stream: &mut PoseStream,
    mut arrivals: Vec<Arrival>,
    frames: impl Iterator<Item = f64>,
) -> Vec<Shown> {
    arrivals.sort_by(|one, other| one.0.total_cmp(&other.0));
    let (mut arrivals, mut last) = (arrivals.into_iter().peekable(), 0.0);
    let show = |now: f64| {
        while let Some((_, key)) = arrivals.next_if(|(arrival, _)| *arrival <= now + 1e-9) {
            _ = stream.push(key);
        }
        stream.advance(now - std::mem::replace(&mut last, now));
        let (pose, rates, is_starved) = (stream.pose(), stream.kinematics(), stream.is_starved());
        Some(Shown { now, time: stream.time()?, pose, rates, is_starved })
    };
    frames.filter_map(show).collect()
}

pub fn during(shown: &[Shown], from: f64, to: f64) -> impl Iterator<Item = &Shown> {
    shown.iter().filter(move |frame| (from..=to).contains(&frame.now))
}

/// The worst distance or angle from the flight, which the sender stamps `offset` late.
pub fn miss<'a>(shown: impl Iterator<Item = &'a Shown>, offset: f64) -> f64 {
    worst(shown.flat_map(|frame| {
        let (position, rotation) = flight(frame.time - offset);
        [position.distance(frame.pose.position), angle(rotation, frame.pose.rotation)]
    }))
}

/// The most by which the playhead's rate differs from one.
pub fn worst_excess(shown: &[Shown]) -> f64 {
    worst(shown.windows(2).map(|two| ((two[1].time - two[0].time) / (two[1].now - two[0].now) - 1.0).abs()))
}
