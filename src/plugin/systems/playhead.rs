//! How a playhead moves through laps, delays and markers.

use crate::plugin::components::loop_range::Span;
use crate::plugin::components::playback::{Phase, Playback};
use crate::spline::numeric::wrap;
use crate::track::Compiled;

/// What the playhead passes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Passed {
    Marker(usize),
    /// With the number of laps now complete.
    Lap(u32),
    /// With the seconds that are left of the frame.
    Finish(f64),
}

impl Playback {
    #[inline]
    pub(super) fn heading(&self) -> f64 {
        if self.returning { -self.speed } else { self.speed }
    }

    /// Seconds of the track per second, right now.
    #[inline]
    pub(super) fn rate(&self) -> f64 {
        if self.phase == Phase::Running && !self.paused { self.heading() } else { 0.0 }
    }

    /// The rate that it will have once this frame has set it going, `late_by` seconds in.
    pub(super) fn rate_once_begun(&self, late_by: f64) -> f64 {
        let is_due = matches!(self.phase, Phase::Unplaced | Phase::Placed) && self.pending <= late_by;
        if is_due && !self.paused { self.heading() } else { self.rate() }
    }

    /// Whether a fade stands still with the playhead.
    #[inline]
    pub(super) fn halts_fade(&self) -> bool {
        self.paused & !self.fades_while_paused.0
    }

    /// Moves the playhead on by a frame, and notes in `shown` whether the entity needs its pose written.
    #[inline(always)]
    pub(super) fn advance(
        &mut self,
        track: &Compiled,
        range: Option<Span>,
        seconds: f64,
        mut report: impl FnMut(Passed),
    ) {
        let is_due = self.glide(track, range, seconds) || self.step(track, range, seconds, &mut report);
        self.show(track, is_due);
    }

    /// As [`advance`](Self::advance), for a playhead that the clock does not move.
    #[inline(never)]
    pub(super) fn stand(&mut self, track: &Compiled) {
        self.place(track);
        self.show(track, self.differs_from_shown(track));
    }

    /// Puts the playhead where a dolly is, ready to play on from there.
    pub(super) fn guide_to(&mut self, time: f64) {
        self.time = time;
        self.pending = 0.0;
        self.phase = if self.is_finished() { self.reopen() } else { Phase::Running };
    }

    #[inline]
    fn differs_from_shown(&self, track: &Compiled) -> bool {
        self.time != self.shown.time || track.revision != self.shown.revision
    }

    #[inline(always)]
    fn show(&mut self, track: &Compiled, is_due: bool) {
        self.shown.is_resting = !is_due;
        self.shown.time = self.time;
        self.shown.revision = track.revision;
    }

    /// The common frame: moves the playhead if it meets no end and no marker, and says whether it did.
    #[inline(always)]
    fn glide(&mut self, track: &Compiled, range: Option<Span>, seconds: f64) -> bool {
        let (from, to) = (self.time, self.time + seconds * self.heading());
        let is_running = (self.phase == Phase::Running) & !self.paused & (to != from);
        let (early, late) = if to < from { (to, from) } else { (from, to) };
        let Span { start, end } = range.unwrap_or(Span { start: track.start, end: track.end });
        let is_clear =
            is_running & (start < early) & (late < end) && !(track.has_markers && meets_marker(track, early, late));
        if is_clear {
            self.time = to;
        }
        is_clear
    }

    /// Any frame. Returns whether the pose may differ from the one shown.
    #[inline(never)]
    fn step(&mut self, track: &Compiled, range: Option<Span>, seconds: f64, report: &mut dyn FnMut(Passed)) -> bool {
        if let Some(range) = range {
            // Only the range loops, so a seek past the track's ends does not wrap.
            self.time = self.time.clamp(track.start, track.end);
            self.returning &= (range.start..=range.end).contains(&self.time);
        }
        self.place(track);
        if self.phase == Phase::Scrubbed {
            pass_markers(track, self.pending, self.time, false, report);
            self.phase = Phase::Running;
            self.pending = 0.0;
        }
        let has_moved = !self.paused && self.speed != 0.0 && self.run(track, range, seconds, report);
        has_moved || self.differs_from_shown(track)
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
            let wrapped = wrap(self.time, start, end - start);
            let wraps = self.lap_limit != 1 && !self.bounces && self.phase != Phase::Finished && wrapped.is_finite();
            self.time = if wraps { wrapped } else { self.time }.clamp(start, end);
        }
    }

    fn run(&mut self, track: &Compiled, range: Option<Span>, mut seconds: f64, report: &mut dyn FnMut(Passed)) -> bool {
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
        let looped = range.unwrap_or(Span { start: track.start, end: track.end });
        let duration = looped.end - looped.start;
        let (mut left, mut includes_start) = ((seconds * self.speed.abs()).min(f64::MAX), is_beginning);
        loop {
            let turn = range.and_then(|range| self.turning_point(range));
            let (from, goal) = (self.time, turn.unwrap_or(far_end(self.heading())));
            let reached = from + left.copysign(self.heading());
            let arrives = if self.heading() < 0.0 { reached <= goal } else { reached >= goal };
            self.time = if arrives { goal } else { reached };
            pass_markers(track, from, self.time, includes_start, report);
            if !arrives || (duration == 0.0 && self.lap_limit == 0 && !self.is_leaving) {
                return seconds > 0.0 && duration > 0.0;
            }
            self.laps = if duration == 0.0 { self.lap_limit.max(1) } else { self.laps.saturating_add(1) };
            let is_done = self.is_leaving || (self.lap_limit != 0 && self.laps >= self.lap_limit);
            if range.map_or(is_done, |_| turn.is_none()) {
                self.phase = Phase::Finished;
                report(Passed::Finish(((reached - goal) / self.speed).abs().min(seconds)));
                return true;
            }
            report(Passed::Lap(self.laps));
            left = self.skip_laps((reached - goal).abs().min(f64::MAX), duration);
            // A bounce leaves from the markers that it has just fired.
            includes_start = !self.bounces;
            self.returning ^= self.bounces;
            self.time = if self.heading() < 0.0 { looped.end } else { looped.start };
        }
    }

    /// The edge of the range at which this lap ends, unless it runs on into the outro.
    fn turning_point(&self, range: Span) -> Option<f64> {
        let (edge, is_ahead) = if self.heading() < 0.0 {
            (range.start, self.time >= range.start)
        } else {
            (range.end, self.time <= range.end)
        };
        let has_laps_left = !self.is_leaving && (self.lap_limit == 0 || self.laps.saturating_add(1) < self.lap_limit);
        (is_ahead && (has_laps_left || self.returning)).then_some(edge)
    }

    /// Counts the laps of a very long frame without playing them, and returns the time left.
    fn skip_laps(&mut self, left: f64, duration: f64) -> f64 {
        let reported = f64::from(Self::MAX_LAPS_REPORTED - 1);
        let allowed =
            if self.lap_limit == 0 { f64::INFINITY } else { f64::from(self.lap_limit.saturating_sub(self.laps)) };
        let whole = (left / duration).floor().min(allowed).min(f64::MAX);
        if whole <= reported || self.is_leaving {
            return left;
        }
        // An even number, so that a ping-pong keeps its direction.
        let kept = reported - (whole - reported) % 2.0;
        self.laps = self.laps.saturating_add((whole - kept) as u32);
        // Rounding must not leave the last lap unfinished.
        kept * duration
            + if whole == allowed { (left - whole * duration).max(1e-9 * duration) } else { left % duration }
    }
}

#[inline]
fn meets_marker(track: &Compiled, early: f64, late: f64) -> bool {
    let next = track.markers.partition_point(|marker| marker.time < early);
    track.markers.get(next).is_some_and(|marker| marker.time <= late)
}

/// Reports the markers after `from`, up to and including `to`, in either direction.
pub(super) fn pass_markers(track: &Compiled, from: f64, to: f64, includes_from: bool, report: &mut dyn FnMut(Passed)) {
    let first = track.markers.partition_point(|marker| marker.time < from.min(to));
    let last = track.markers.partition_point(|marker| marker.time <= from.max(to));
    let passed = (first..last).filter(|&index| includes_from || track.markers[index].time != from).map(Passed::Marker);
    if to < from { passed.rev().for_each(report) } else { passed.for_each(report) }
}
