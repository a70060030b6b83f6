//! Where a pose or a rate jumps, which passes any limit on its derivatives.

use super::peaks::SAMPLES;
use crate::space::quaternion::turn_between;
use crate::track::exact::{Motion, Rates, Stretch};
use crate::track::pose::{Channels, DPose};
use crate::track::source::{Key, TrackSource};
use crate::track::time_range::TimeRange;
use glam::DVec3;
use std::array::from_fn;

/// A smaller share of the rate nearby is what a solver left over: for a step of the pose, a velocity, an acceleration.
const LEFT_OVER: [f64; 3] = [1e-6, 1e-5, 1e-3];

/// Seconds within which two times differ only by rounding.
pub(super) fn resolution(range: TimeRange) -> f64 {
    1e-10 * range.duration() + 8.0 * f64::EPSILON * range.start.abs().max(range.end.abs())
}

#[derive(Clone, Copy)]
pub(super) struct Jump {
    pub time: f64,
    /// 0 for the pose, 1 for the velocity, 2 for the acceleration.
    pub order: usize,
    /// With angles in radians.
    pub size: f64,
}

#[derive(Clone, Copy)]
struct Edge {
    pose: DPose,
    rates: [DVec3; 3],
}

/// One channel, from a break to the next.
#[derive(Clone, Copy)]
pub(super) struct Passage {
    range: TimeRange,
    start: Edge,
    end: Edge,
    /// About the greatest speed, acceleration and jerk.
    greatest: [f64; 3],
}

impl Passage {
    pub fn new(stretch: &Stretch, range: TimeRange, samples: &[Rates; SAMPLES], channel: Channels) -> Self {
        let rates = samples.map(|rates| if channel.rotation { rates.angular } else { rates.linear });
        Self {
            range,
            start: Edge { pose: stretch.at(range.start).pose(), rates: rates[0] },
            end: Edge { pose: stretch.at(range.end).pose(), rates: rates[SAMPLES - 1] },
            greatest: from_fn(|order| rates.iter().map(|rates| rates[order].length()).fold(0.0, f64::max)),
        }
    }
}

pub(super) struct Jumps<'a> {
    motion: &'a Motion,
    channel: Channels,
    /// In order, in the time of playback.
    cuts: Vec<f64>,
    has_steps: bool,
    first: Option<Passage>,
    latest: Option<Passage>,
    /// Of each order.
    largest: [Option<Jump>; 3],
}

impl<'a> Jumps<'a> {
    pub fn new(motion: &'a Motion, source: &TrackSource, channel: Channels, played: impl Fn(f64) -> f64) -> Self {
        let cuts_channel = |key: &&Key| {
            let moves = key.position.is_some();
            let turns = key.rotation.is_some() || key.roll.is_some();
            let is_set = match channel.rotation {
                true => turns || (moves && source.aim.is_some()),
                false => moves || (turns && source.pivot.is_some()),
            };
            key.cut && is_set
        };
        let mut cuts: Vec<f64> = source.keys.iter().filter(cuts_channel).map(|key| played(key.time)).collect();
        cuts.sort_by(f64::total_cmp);
        let has_steps = motion.continuity().is_none();
        Self { motion, channel, cuts, has_steps, first: None, latest: None, largest: [None; 3] }
    }

    /// Takes the passages in order.
    pub fn enter(&mut self, passage: Passage) {
        self.first.get_or_insert(passage);
        if let Some(before) = self.latest.replace(passage) {
            self.compare(&before, &passage);
        }
    }

    /// The largest jump of each order. What comes before and after an open track is not known, so its ends have none.
    pub fn finish(mut self) -> [Option<Jump>; 3] {
        let (Some(first), Some(last)) = (self.first, self.latest) else { return self.largest };
        if self.motion.period.is_some() {
            self.compare(&last, &first);
        } else {
            // A last `Step` comes at the very end.
            let end = self.motion.range.end;
            let start = Edge { pose: self.motion.at(end).pose(), ..last.end };
            self.compare(&last, &Passage { range: TimeRange { start: end, end }, start, ..last });
        }
        self.largest
    }

    fn compare(&mut self, before: &Passage, after: &Passage) {
        let instant = 4.0 * resolution(self.motion.range);
        if [before.range.end, after.range.start].into_iter().any(|time| self.is_cut(time, instant)) {
            return;
        }
        let (from, to) = (before.end, after.start);
        let (step, rounding) = match self.channel.rotation {
            true => (turn_between(from.pose.rotation, to.pose.rotation, None).length(), 1e-10),
            false => (from.pose.position.distance(to.pose.position), 1e-13 * to.pose.position.length()),
        };
        let sizes = [step, from.rates[0].distance(to.rates[0]), from.rates[1].distance(to.rates[1])];
        let greatest: [f64; 3] = from_fn(|order| before.greatest[order].max(after.greatest[order]));
        let seconds = before.range.duration().max(after.range.duration());
        let scales = [greatest[0] * seconds, greatest[0], greatest[1] + 1e-3 * greatest[0] / seconds];
        let slack = |order: usize| {
            LEFT_OVER[order] * scales[order] + rounding / seconds.powi(order as i32) + greatest[order] * instant
        };
        let Some(order) = (0..3).find(|&order| sizes[order] > slack(order)) else { return };
        // Without steps it can only be a cut, such as one that a waypoint's wait has put off.
        if order == 0 && !self.has_steps {
            return;
        }
        if self.largest[order].is_none_or(|largest| sizes[order] > largest.size * (1.0 + 1e-9)) {
            self.largest[order] = Some(Jump { time: after.range.start, order, size: sizes[order] });
        }
    }

    fn is_cut(&self, time: f64, instant: f64) -> bool {
        let next = self.cuts.partition_point(|&cut| cut < time - instant);
        self.cuts.get(next).is_some_and(|&cut| cut <= time + instant)
    }
}
