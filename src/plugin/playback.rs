//! The playhead, and how it moves.

use crate::TrackCursor;
use crate::track::Compiled;
use bevy::prelude::*;
use serde::{Deserialize, Serialize};

/// Where and how an entity plays its track. The default plays once, at speed 1.
///
/// The plugin moves the playhead without marking this component changed, so `Changed<Playback>`
/// means that your code changed it.
///
/// ```
/// # use bevy_manifold_track::Playback;
/// let there_and_back_twice = Playback::ping_pong().with_laps(4).with_speed(0.5).with_delay(1.0);
/// ```
#[derive(Component, Clone, Debug, PartialEq, Reflect, Serialize, Deserialize)]
#[reflect(Component, Default, Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[must_use]
#[type_path = "bevy_manifold_track::plugin::playback"]
pub struct Playback {
    time: f64,
    speed: f64,
    /// What `phase` says it is: the delay left, or where a scrub began.
    pending: f64,
    laps: u32,
    /// 0 for no limit.
    lap_limit: u32,
    #[serde(skip)]
    #[reflect(ignore, clone)]
    pub(super) cursor: TrackCursor,
    /// The revision of the track that the entity was last put to rest on.
    #[serde(skip)]
    #[reflect(ignore, clone)]
    revision: u32,
    phase: Phase,
    paused: bool,
    bounces: bool,
    /// On the way back of a ping-pong.
    returning: bool,
    /// The last frame left the entity alone.
    #[serde(skip)]
    #[reflect(ignore, clone)]
    resting: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Reflect, Serialize, Deserialize)]
#[type_path = "bevy_manifold_track::plugin::playback"]
enum Phase {
    Running,
    /// Not begun, and will begin at whichever end of the track it leaves from.
    Unplaced,
    /// Not begun, and will begin at `time`.
    Placed,
    Scrubbed,
    Finished,
}

/// What the playhead passes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Passed {
    Marker(usize),
    /// With the number of laps now complete.
    Lap(u32),
    Finish,
}

impl Default for Playback {
    fn default() -> Self {
        Self::once()
    }
}

impl Playback {
    /// A frame that spans more laps than this reports the events of the last ones only.
    pub const MAX_LAPS_REPORTED: u32 = 64;

    /// Plays to the end and stays there.
    pub fn once() -> Self {
        Self {
            time: 0.0,
            speed: 1.0,
            pending: 0.0,
            laps: 0,
            lap_limit: 1,
            cursor: TrackCursor::default(),
            revision: 0,
            phase: Phase::Unplaced,
            paused: false,
            bounces: false,
            returning: false,
            resting: false,
        }
    }

    /// Starts over at every end. Give the track a `period` to make that smooth.
    pub fn looping() -> Self {
        Self { lap_limit: 0, ..Self::once() }
    }

    /// Turns round at every end.
    pub fn ping_pong() -> Self {
        Self { bounces: true, ..Self::looping() }
    }

    /// Finishes after this many laps, at least one. Each way of a ping-pong is a lap.
    pub fn with_laps(self, laps: u32) -> Self {
        Self { lap_limit: laps.max(1), ..self }
    }

    /// Sets the speed, as [`set_speed`](Self::set_speed). At a negative one play begins at the end.
    pub fn with_speed(mut self, speed: f64) -> Self {
        self.set_speed(speed);
        self
    }

    /// Begins at this time of the track, in seconds. NaN is ignored.
    pub fn with_time(self, time: f64) -> Self {
        if time.is_nan() { self } else { Self { time: time.clamp(f64::MIN, f64::MAX), phase: Phase::Placed, ..self } }
    }

    /// Waits in the first pose for this many seconds of the schedule's clock, once the track has loaded.
    pub fn with_delay(self, seconds: f64) -> Self {
        Self { pending: if seconds > 0.0 { seconds.min(f64::MAX) } else { 0.0 }, ..self }
    }

    /// Begins paused.
    pub fn paused(self) -> Self {
        Self { paused: true, ..self }
    }

    /// The playhead, in seconds of the track.
    pub fn time(&self) -> f64 {
        self.time
    }

    /// Seconds of the track per second of the schedule's clock, as set.
    pub fn speed(&self) -> f64 {
        self.speed
    }

    /// How many laps are complete.
    pub fn laps(&self) -> u32 {
        self.laps
    }

    /// Whether it is paused.
    pub fn is_paused(&self) -> bool {
        self.paused
    }

    /// Whether the last lap is complete. Seeking, or reversing the speed, plays on from there.
    pub fn is_finished(&self) -> bool {
        self.phase == Phase::Finished
    }

    /// Sets the speed; a negative one plays backwards. One that is not finite is ignored.
    pub fn set_speed(&mut self, speed: f64) {
        if speed.is_finite() {
            self.speed = speed;
        }
    }

    /// Stops the playhead.
    pub fn pause(&mut self) {
        self.paused = true;
    }

    /// Moves on after a pause.
    pub fn resume(&mut self) {
        self.paused = false;
    }

    /// Jumps to a time of the track and fires no marker. A loop wraps the time, and other modes clamp
    /// it. NaN is ignored.
    pub fn seek(&mut self, time: f64) {
        if time.is_nan() {
            return;
        }
        self.time = time.clamp(f64::MIN, f64::MAX);
        self.phase = match self.phase {
            Phase::Unplaced | Phase::Placed if self.pending > 0.0 => Phase::Placed,
            Phase::Finished => self.reopen(),
            _ => Phase::Running,
        };
    }

    /// As [`seek`](Self::seek), but fires the markers between the two times, and ends any delay.
    pub fn scrub(&mut self, time: f64) {
        if time.is_nan() {
            return;
        }
        let from = if self.phase == Phase::Scrubbed { self.pending } else { self.time };
        self.seek(time);
        (self.phase, self.pending) = (Phase::Scrubbed, from);
    }

    /// Plays again from the beginning, at the same speed and with no delay.
    pub fn restart(&mut self) {
        *self = Self { speed: self.speed, lap_limit: self.lap_limit, bounces: self.bounces, ..Self::once() };
    }

    fn reopen(&mut self) -> Phase {
        self.laps = self.laps.saturating_sub(1);
        Phase::Running
    }

    #[inline]
    fn heading(&self) -> f64 {
        if self.returning { -self.speed } else { self.speed }
    }

    /// Seconds of the track per second, right now.
    pub(super) fn rate(&self) -> f64 {
        if self.phase == Phase::Running && !self.paused { self.heading() } else { 0.0 }
    }

    /// The same playhead as it will be once it moves, for its rate.
    pub(super) fn as_if_begun(&self) -> Self {
        let is_due = matches!(self.phase, Phase::Unplaced | Phase::Placed) && self.pending == 0.0;
        Self { phase: if is_due { Phase::Running } else { self.phase }, ..self.clone() }
    }

    #[cfg(feature = "camera")]
    pub(super) fn is_resting(&self) -> bool {
        self.resting
    }

    /// The common frame: moves the playhead if it meets no end and no marker, and says whether it did.
    #[inline]
    pub(super) fn glide(&mut self, track: &Compiled, seconds: f64) -> bool {
        let time = self.time + seconds * self.heading();
        let is_clear = (self.phase == Phase::Running) & !self.paused & !self.resting & !track.has_markers;
        let is_inside = (track.start < time) & (time < track.end) & (time != self.time);
        if is_clear & is_inside {
            self.time = time;
        }
        is_clear & is_inside
    }

    /// Any frame. Returns whether the entity needs its pose written.
    pub(super) fn advance(
        &mut self,
        track: &Compiled,
        seconds: f64,
        was_edited: bool,
        report: &mut dyn FnMut(Passed),
    ) -> bool {
        let before = self.time;
        self.place(track);
        if self.phase == Phase::Scrubbed {
            pass_markers(track, self.pending, self.time, false, report);
            (self.phase, self.pending) = (Phase::Running, 0.0);
        }
        let mut has_moved = false;
        if !self.paused && self.speed != 0.0 {
            has_moved = self.run(track, seconds, report);
        }
        self.resting = !(has_moved || was_edited || self.time != before || self.revision != track.revision);
        self.revision = track.revision;
        !self.resting
    }

    /// Brings the playhead onto the track, whatever a seek, a reload or reflection did to it.
    pub(super) fn place(&mut self, track: &Compiled) {
        let (start, end) = (track.start, track.end);
        if !self.speed.is_finite() {
            self.speed = 0.0;
        }
        if self.phase == Phase::Unplaced || self.time.is_nan() {
            self.time = if self.heading() < 0.0 { end } else { start };
        } else if !(start..=end).contains(&self.time) {
            let wrapped = start + (self.time - start).rem_euclid(end - start);
            let wraps = self.lap_limit != 1 && !self.bounces && self.phase != Phase::Finished && wrapped.is_finite();
            self.time = if wraps { wrapped } else { self.time }.clamp(start, end);
        }
    }

    fn run(&mut self, track: &Compiled, mut seconds: f64, report: &mut dyn FnMut(Passed)) -> bool {
        let far_end = |heading: f64| if heading < 0.0 { track.start } else { track.end };
        let is_beginning = matches!(self.phase, Phase::Unplaced | Phase::Placed);
        if is_beginning && self.pending > seconds {
            self.pending -= seconds;
            return false;
        } else if is_beginning {
            seconds -= std::mem::take(&mut self.pending).max(0.0);
        } else if self.phase == Phase::Finished {
            if self.time == far_end(self.heading()) {
                return false;
            }
            self.reopen();
        }
        self.phase = Phase::Running;
        let duration = track.end - track.start;
        let (mut left, mut includes_start) = ((seconds * self.speed.abs()).min(f64::MAX), is_beginning);
        loop {
            let (from, goal) = (self.time, far_end(self.heading()));
            let reached = from + left.copysign(self.heading());
            let arrives = if self.heading() < 0.0 { reached <= goal } else { reached >= goal };
            self.time = if arrives { goal } else { reached };
            pass_markers(track, from, self.time, includes_start, report);
            if !arrives || (duration == 0.0 && self.lap_limit == 0) {
                return seconds > 0.0 && duration > 0.0;
            }
            self.laps = if duration == 0.0 { self.lap_limit } else { self.laps.saturating_add(1) };
            if self.lap_limit != 0 && self.laps >= self.lap_limit {
                self.phase = Phase::Finished;
                report(Passed::Finish);
                return true;
            }
            report(Passed::Lap(self.laps));
            left = self.skip_laps((reached - goal).abs().min(f64::MAX), duration);
            // A bounce leaves from the markers that it has just fired.
            includes_start = !self.bounces;
            self.returning ^= self.bounces;
            self.time = far_end(-self.heading());
        }
    }

    /// Counts the laps of a very long frame without playing them, and returns the time left.
    fn skip_laps(&mut self, left: f64, duration: f64) -> f64 {
        let reported = f64::from(Self::MAX_LAPS_REPORTED - 1);
        let allowed = if self.lap_limit == 0 { f64::INFINITY } else { f64::from(self.lap_limit - self.laps) };
        let whole = (left / duration).floor().min(allowed).min(f64::MAX);
        if whole <= reported {
            return left;
        }
        // An even number, so that a ping-pong keeps its direction.
        let kept = reported - (whole - reported) % 2.0;
        self.laps = self.laps.saturating_add((whole - kept) as u32);
        kept * duration + if whole == allowed { duration / 2.0 } else { left % duration }
    }
}

/// Reports the markers after `from`, up to and including `to`, in either direction.
fn pass_markers(track: &Compiled, from: f64, to: f64, includes_from: bool, report: &mut dyn FnMut(Passed)) {
    let first = track.markers.partition_point(|marker| marker.time < from.min(to));
    let last = track.markers.partition_point(|marker| marker.time <= from.max(to));
    let passed = (first..last).filter(|&index| includes_from || track.markers[index].time != from).map(Passed::Marker);
    if to < from { passed.rev().for_each(report) } else { passed.for_each(report) }
}
