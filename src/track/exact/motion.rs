//! The exact curve: every channel's spline, joined into one motion.

use super::clock::{Clock, ClockCell};
use super::level::Level;
use super::placement::Placement;
use super::stretch::Stretch;
use crate::space::{Euclidean, Real, So3};
use crate::spline::{Side, Spline};
use crate::track::pose::Channels;
use crate::track::time_range::TimeRange;
use glam::DVec3;
use std::collections::BTreeMap;

pub(crate) type Path = Spline<Euclidean<DVec3>>;
pub(crate) type Scalar = Spline<Euclidean<f64>>;

#[derive(Debug)]
pub(crate) struct Motion {
    /// Of the pivot, if there is one, or else the origin.
    pub position: Option<Path>,
    pub rotation: Option<Spline<So3>>,
    /// In place of `rotation`, under `horizon: Level`.
    pub level: Option<Level>,
    /// Radians about the body's Z, after the rotation.
    pub roll: Option<Scalar>,
    pub scale: Option<[Scalar; 3]>,
    pub values: BTreeMap<String, Scalar>,
    pub pivot: Option<DVec3>,
    pub clock: Option<Clock>,
    /// From the first key to the last, or one lap of a loop, in the time of playback.
    pub range: TimeRange,
    pub period: Option<f64>,
    /// The same in the time of the keys. It starts with `range`, and only a clock makes it end elsewhere.
    pub key_range: TimeRange,
    pub key_period: Option<f64>,
}

/// Where a time of playback falls among the keys.
struct Location<'a> {
    clock: Option<ClockCell<'a>>,
    /// A time of the keys, and a side of it, by which to find each channel's segment.
    key_time: f64,
    side: Option<Side>,
}

impl Motion {
    /// Plays the keys through `clock` from now on.
    pub fn set_clock(&mut self, clock: Clock) {
        if clock.range != self.range {
            self.range = clock.range;
            self.period = self.period.map(|_| clock.range.duration());
        }
        self.clock = Some(clock);
    }

    /// When a time of the keys is played.
    pub fn playback_time(&self, key_time: f64) -> f64 {
        match &self.clock {
            Some(_) if key_time >= self.key_range.end && self.range != self.key_range => {
                self.range.end + (key_time - self.key_range.end)
            }
            Some(clock) => clock.playback_time(key_time),
            None => key_time,
        }
    }

    pub fn channels(&self) -> Channels {
        let rotation = self.rotation.is_some() || self.level.is_some() || self.roll.is_some();
        Channels { position: self.position.is_some(), rotation, scale: self.scale.is_some() }
    }

    pub fn continuity(&self) -> Option<u32> {
        let scalars = self.scale.iter().flatten().chain(self.values.values()).chain(&self.roll).map(Spline::continuity);
        let level = self.level.iter().map(|level| level.view.continuity());
        let rigid = self.position.iter().map(Spline::continuity).chain(self.rotation.iter().map(Spline::continuity));
        rigid.chain(level).chain(scalars).min().flatten()
    }

    /// The times, in order and with both ends of the range, between which these channels are analytic.
    pub fn breaks(&self, channels: Channels) -> Vec<f64> {
        if let Some(clock) = &self.clock {
            let mut times = clock.times.clone();
            times.dedup();
            return times;
        }
        let channels = self.needed_for(channels);
        let position = self.position.iter().filter(|_| channels.position).map(Spline::breaks);
        let rotation = self.rotation.iter().filter(|_| channels.rotation).map(Spline::breaks);
        let scale = self.scale.iter().filter(|_| channels.scale).map(|axes| axes[0].breaks());
        let angles = self.level.iter().flat_map(Level::breaks).chain(self.roll.iter().map(Spline::breaks));
        self.merge(position.chain(rotation).chain(angles.filter(|_| channels.rotation)).chain(scale))
    }

    /// The breaks of every channel and value, in the time of the keys.
    pub fn all_breaks(&self) -> Vec<f64> {
        let rigid = self.breaks(Channels::ALL);
        self.merge(self.values.values().map(Spline::breaks).chain([&rigid[..]]))
    }

    /// Whether nothing changes between two neighbouring breaks.
    pub fn is_still(&self, range: TimeRange) -> bool {
        let state = |share: f64| {
            let time = range.at(share);
            (self.at(time).pose(), self.values.values().map(|value| value.sample(time)).collect::<Vec<f64>>())
        };
        state(0.25) == state(0.6)
    }

    fn needed_for(&self, channels: Channels) -> Channels {
        if channels.position && self.pivot.is_some() { Channels::ALL } else { channels }
    }

    /// These times of the keys within their range, in order and with both its ends.
    pub fn merge<'a>(&self, lists: impl Iterator<Item = &'a [f64]>) -> Vec<f64> {
        let TimeRange { start, end } = self.key_range;
        let mut breaks = vec![start, end];
        for list in lists {
            match self.key_period {
                Some(period) => {
                    breaks.extend(list[..list.len() - 1].iter().map(|&t| if t > end { t - period } else { t }))
                }
                None => breaks.extend(list),
            }
        }
        breaks.retain(|&time| self.key_range.contains(time));
        breaks.sort_by(f64::total_cmp);
        breaks.dedup();
        breaks
    }

    /// The stretch that plays at `time`. A loop's time must lie within its range.
    pub fn stretch(&self, time: f64, channels: Channels) -> Stretch<'_> {
        let Location { clock, key_time, side } = self.locate(time);
        Stretch { clock, ..self.spans(key_time, side, self.needed_for(channels)) }
    }

    fn locate(&self, time: f64) -> Location<'_> {
        let clock = self.clock.as_ref().and_then(|clock| clock.cell(time));
        // Played once, a loop ends as it arrives, even if its seam is a cut.
        let side = (self.period.is_some() && time == self.range.end).then_some(Side::Before);
        match clock {
            Some(cell) if time < self.range.end => Location { clock, key_time: cell.keys().middle(), side: None },
            _ if time == self.range.end => Location { clock, key_time: self.key_range.end, side },
            _ if time > self.range.end => Location { clock, key_time: time.max(self.key_range.end.next_up()), side },
            _ => Location { clock, key_time: time, side },
        }
    }

    /// Each channel's segment at a time of the keys, without the clock.
    pub fn spans(&self, time: f64, side: Option<Side>, channels: Channels) -> Stretch<'_> {
        Stretch {
            position: self.position.as_ref().filter(|_| channels.position).map(|spline| spline.span(time, side)),
            rotation: self.rotation.as_ref().filter(|_| channels.rotation).map(|spline| spline.span(time, side)),
            level: self.level.as_ref().filter(|_| channels.rotation).map(|level| level.span(time, side)),
            roll: self.roll.as_ref().filter(|_| channels.rotation).map(|spline| spline.span(time, side)),
            scale: self
                .scale
                .as_ref()
                .filter(|_| channels.scale)
                .map(|axes| axes.each_ref().map(|axis| axis.span(time, side))),
            pivot: self.pivot.filter(|_| channels.position),
            clock: None,
        }
    }

    pub fn at<S: Real>(&self, time: S) -> Placement<S> {
        self.stretch(time.value(), Channels::ALL).at(time)
    }

    /// The time of the keys that plays at `time`, within the range and on the right side of any cut.
    #[cfg(feature = "bevy")]
    #[inline]
    pub fn key_time(&self, time: f64) -> f64 {
        let time = time.max(self.range.start).min(self.range.end);
        match self.locate(time).clock.filter(|_| time < self.range.end) {
            Some(cell) => cell.key_time(time).min(cell.keys().end.next_down()).max(cell.keys().start),
            None if time == self.range.end => self.key_range.end,
            None => time,
        }
    }

    pub fn value(&self, name: &str, time: f64) -> Option<f64> {
        let Location { clock, key_time, side } = self.locate(time);
        let span = self.values.get(name)?.span(key_time, side);
        Some(span.at(clock.map_or(time, |cell| cell.key_time(time)))[0])
    }
}
