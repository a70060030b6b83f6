//! All the laps of a playback, end to end, so that any moment can be found without playing up to it.

use super::playhead::{Passed, pass_markers};
use crate::Playback;
use crate::plugin::components::loop_range::Span;
use crate::track::Compiled;

/// Distances are seconds of the track, from the end at which it begins.
pub(super) struct Course<'a> {
    track: &'a Compiled,
    is_reversed: bool,
    bounces: bool,
    length: f64,
    /// What loops.
    near: f64,
    far: f64,
    /// The same as times, which a marker must be able to equal.
    edges: [f64; 2],
    /// The index of the last lap, or infinity.
    last: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Spot {
    /// From zero.
    pub lap: f64,
    pub time: f64,
    pub is_returning: bool,
    pub is_finished: bool,
}

impl<'a> Course<'a> {
    #[inline]
    pub fn new(track: &'a Compiled, playback: &Playback, range: Option<Span>, last_lap: Option<u32>) -> Self {
        let (is_reversed, bounces) = (playback.speed < 0.0, playback.bounces);
        let Span { start, end } = range.unwrap_or(Span { start: track.start, end: track.end });
        let (near, far) =
            if is_reversed { (track.end - end, track.end - start) } else { (start - track.start, end - track.start) };
        let limit = playback.lap_limit.checked_sub(1).map_or(f64::INFINITY, f64::from);
        let mut last = last_lap.map_or(limit, |lap| limit.min(lap.into()));
        if range.is_some() && bounces && last % 2.0 == 1.0 {
            // The outro is on the far side.
            last += 1.0;
        }
        if far == near && last.is_finite() {
            last = 0.0;
        }
        Self {
            track,
            is_reversed,
            bounces,
            length: track.end - track.start,
            near,
            far,
            edges: if is_reversed { [end, start] } else { [start, end] },
            last,
        }
    }

    /// The distance at which it finishes.
    #[inline]
    pub fn total(&self) -> f64 {
        if self.last == 0.0 {
            return self.length;
        }
        if self.last.is_infinite() {
            return f64::INFINITY;
        }
        let [from, to] = self.lap(self.last);
        self.far + (self.last - 1.0) * (self.far - self.near) + (to - from).abs()
    }

    #[inline]
    pub fn spot(&self, distance: f64) -> Spot {
        let is_finished = distance >= self.total() && distance > 0.0;
        let (lap, along) = if is_finished {
            (self.last, f64::INFINITY)
        } else if distance < self.far || self.last == 0.0 || self.far == self.near {
            (0.0, distance.max(0.0))
        } else {
            let round = self.far - self.near;
            let lap = (1.0 + ((distance - self.far) / round).floor()).min(self.last).min(f64::MAX);
            (lap, (distance - self.far - (lap - 1.0) * round).max(0.0))
        };
        let [from, to] = self.lap(lap);
        let place = if to < from { (from - along).max(to) } else { (from + along).min(to) };
        Spot { lap, time: self.time(place), is_returning: to < from, is_finished }
    }

    /// Reports the markers and laps after one distance, up to and including another, in either direction.
    pub fn pass(&self, from: f64, to: f64, report: &mut dyn FnMut(Passed)) {
        let total = self.total();
        if from.max(to) <= 0.0 || from == to || (from.min(to) >= total && from > 0.0 && to != total) {
            return;
        }
        let (first, last, is_backward) = (self.spot(from), self.spot(to), to < from);
        let way = if is_backward { -1.0 } else { 1.0 };
        let crossings = (last.lap - first.lap).abs().min(Playback::MAX_LAPS_REPORTED.into());
        let is_whole = crossings == (last.lap - first.lap).abs();
        let ends = |lap: f64| {
            let [start, end] = self.lap(lap).map(|place| self.time(place));
            if is_backward { (end, start) } else { (start, end) }
        };
        let mut time = if is_whole { first.time } else { ends(last.lap - way * crossings).1 };
        let mut includes_start = is_whole && (from <= 0.0 || from > total);
        for left in (1..=crossings as u32).rev() {
            let lap = last.lap - way * f64::from(left);
            pass_markers(self.track, time, ends(lap).1, includes_start, report);
            if !is_backward {
                report(Passed::Lap((lap + 1.0) as u32));
            }
            // A bounce leaves from the markers that it has just fired.
            (time, includes_start) = (ends(lap + way).0, !self.bounces);
        }
        pass_markers(self.track, time, last.time, includes_start, report);
    }

    /// Where a lap starts and ends. The first has the intro, and the last the outro.
    #[inline]
    fn lap(&self, index: f64) -> [f64; 2] {
        if self.bounces && index % 2.0 == 1.0 {
            return [self.far, self.near];
        }
        [if index == 0.0 { 0.0 } else { self.near }, if index == self.last { self.length } else { self.far }]
    }

    #[inline]
    fn time(&self, place: f64) -> f64 {
        let Compiled { start, end, .. } = *self.track;
        match (self.is_reversed, place >= self.length) {
            _ if place == self.near => self.edges[0],
            _ if place == self.far => self.edges[1],
            (false, false) => start + place,
            (true, false) => end - place,
            (false, true) => end,
            (true, true) => start,
        }
    }
}
