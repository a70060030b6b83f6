//! One channel's poses in order of time, and what their spacing says about the sender.

use super::chart::Chart;
use glam::DVec3;
use std::ops::Deref;

/// Stamps nearer than this are one pose, sent twice.
pub(super) const SAME_TIME: f64 = 1e-6;
/// Assumed until there are two poses.
const USUAL_INTERVAL: f64 = 0.05;
/// How many of the newest poses the interval is taken from.
const RECENT: usize = 6;
const MOST_WAITING: usize = 4096;
const MOST_KEPT: usize = 1 << 20;

/// How a sample follows the one before.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Joint {
    Smooth,
    Cut,
    /// The sender's clock was reset between them.
    Splice,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Sample<C> {
    pub time: f64,
    pub value: C,
    /// From the sample before, once measured.
    pub step: DVec3,
    pub stop: bool,
    pub joint: Joint,
}

#[derive(Clone, Debug)]
pub(super) struct Samples<C> {
    list: Vec<Sample<C>>,
    /// One for each sample, or none until one is given. Most senders give none, and memory is what a crowd waits for.
    velocities: Vec<Option<DVec3>>,
    /// The last sample's time. With it, and with steps left for later, a push reads nothing from the list.
    newest: f64,
    /// How many samples have their steps.
    measured: usize,
    /// How many were behind the playhead when it last let go of some.
    passed: usize,
    /// The sender's seconds from pose to pose, when none is lost.
    pub interval: f64,
    has_moved_steadily: bool,
    /// The next sample is the first of a new clock.
    awaits_splice: bool,
}

impl<C> Default for Samples<C> {
    fn default() -> Self {
        Self {
            list: Vec::new(),
            velocities: Vec::new(),
            newest: f64::NEG_INFINITY,
            measured: 0,
            passed: 0,
            interval: USUAL_INTERVAL,
            has_moved_steadily: false,
            awaits_splice: false,
        }
    }
}

impl<C> Deref for Samples<C> {
    type Target = [Sample<C>];

    #[inline]
    fn deref(&self) -> &[Sample<C>] {
        &self.list
    }
}

impl<C: Chart> Samples<C> {
    pub fn is_full(&self) -> bool {
        self.len() >= self.passed + MOST_WAITING
    }

    /// The index of the first sample after `time`.
    #[inline]
    pub fn after(&self, time: f64) -> usize {
        self.partition_point(|sample| sample.time <= time)
    }

    #[inline]
    pub fn velocity(&self, index: usize) -> Option<DVec3> {
        *self.velocities.get(index)?
    }

    /// Returns whether it is new.
    #[inline]
    pub fn insert(&mut self, mut sample: Sample<C>, velocity: Option<DVec3>) -> bool {
        let index =
            if self.newest + SAME_TIME < sample.time { self.len() } else { self.after(sample.time - SAME_TIME) };
        if self.get(index).is_some_and(|other| other.time <= sample.time + SAME_TIME) {
            return false;
        }
        if self.list.capacity() == 0 {
            // Enough that a usual link never makes it grow.
            self.list.reserve_exact(16);
        }
        if index == self.len() && std::mem::take(&mut self.awaits_splice) && sample.joint == Joint::Smooth {
            sample.joint = Joint::Splice;
        }
        if velocity.is_some() || !self.velocities.is_empty() {
            self.velocities.reserve(self.list.capacity() - self.velocities.len());
            self.velocities.resize(self.len(), None);
            self.velocities.insert(index, velocity);
        }
        self.list.insert(index, sample);
        (self.newest, self.measured) = (self.newest.max(sample.time), self.measured.min(index));
        true
    }

    /// Finds the steps that insertions have left open.
    #[inline]
    pub fn measure(&mut self) {
        for index in self.measured.max(1)..self.len() {
            self.list[index].step = self[index - 1].value.step_to(self[index].value, self.expected_step(index));
        }
        self.measured = self.len();
    }

    /// Asks memory for the newest samples, which are those that a plan reads.
    #[cfg(feature = "bevy")]
    #[inline]
    pub fn prefetch(&self) {
        for index in self.len().saturating_sub(RECENT + 2)..self.len() {
            prefetch_index::prefetch_index(&self.list, index);
        }
    }

    /// Lets a fast spin go on through a lost pose, where the shortest turn would go back.
    #[inline]
    fn expected_step(&self, index: usize) -> DVec3 {
        if let (Some(before), Some(after)) = (self.velocity(index - 1), self.velocity(index)) {
            return (before + after) * (0.5 * self.gap(index));
        }
        if index < 3 || self[index - 1].step.length_squared() < 0.1 || self.is_silence(index) {
            return DVec3::ZERO;
        }
        let [earlier, later] = [index - 2, index - 1].map(|index| self[index].step / self.gap(index));
        let is_steady = earlier.distance_squared(later) < 0.06 * later.length_squared();
        if is_steady && !self[index - 1].value.is_at(self[index].value) { later * self.gap(index) } else { DVec3::ZERO }
    }

    /// Seconds from the sample before.
    #[inline]
    pub fn gap(&self, index: usize) -> f64 {
        self[index].time - self[index - 1].time
    }

    /// Whether a sample repeats the value before it.
    #[inline]
    pub fn is_hold(&self, index: usize) -> bool {
        self[index].step == DVec3::ZERO && self[index].joint == Joint::Smooth
    }

    /// Any longer gap is a silence.
    #[inline]
    pub fn longest_gap(&self) -> f64 {
        (4.5 * self.interval).max(0.26)
    }

    #[inline]
    fn is_silence(&self, index: usize) -> bool {
        self.gap(index) > self.longest_gap()
    }

    /// Whether a sample and the one before say nothing of each other's rates.
    #[inline]
    pub fn is_break(&self, index: usize) -> bool {
        index == 0 || index >= self.len() || self[index].joint != Joint::Smooth || self.is_silence(index)
    }

    /// Whether the sender was silent before a sample because it stood still. An outage would hide more motion.
    #[inline]
    pub fn follows_idling(&self, index: usize) -> bool {
        (1..self.len()).contains(&index)
            && self.is_silence(index)
            && self[index].joint == Joint::Smooth
            && self.hides_little(index)
    }

    #[cold]
    fn hides_little(&self, index: usize) -> bool {
        let stride =
            |index: usize| (!self.is_break(index)).then(|| self[index].step.length() * self.interval / self.gap(index));
        let (travel, before) = (self[index].step.length(), stride(index - 1).unwrap_or(0.0));
        match stride(index + 1) {
            Some(after) => travel <= 2.5 * before.max(after),
            None => travel <= 2.5 * before || before == 0.0 || self.gap(index) > 1.0,
        }
    }

    /// Goes by the shortest two gaps in a row, which neither loss nor poses sent in pairs will mislead.
    #[inline]
    pub fn learn_interval(&mut self) {
        let first = self.len().saturating_sub(RECENT);
        let interval = match &self[first..] {
            [] | [_] => return,
            [one, other] => other.time - one.time,
            recent => 0.5 * recent.windows(3).map(|three| three[2].time - three[0].time).fold(f64::INFINITY, f64::min),
        };
        // An idle sender's heartbeat, and the first pose after a silence, say nothing of its pace.
        let is_moving = !(first + 1..self.len()).any(|index| self.is_hold(index));
        let is_proven = self.len() > 3 || interval < 1.5;
        if is_proven && (is_moving || !self.has_moved_steadily || interval < self.interval) {
            self.interval = interval;
            self.has_moved_steadily |= is_moving && self.len() > 3;
        }
    }

    /// Lets go of passed samples, but for the last `needed` and those of the last `history` seconds.
    #[inline]
    pub fn forget(&mut self, passed: usize, needed: usize, history: f64) {
        let mut stale = passed.saturating_sub(needed).min(self.len().saturating_sub(RECENT));
        if history > 0.0 && stale > 0 {
            let too_old = self.after(self[passed - 1].time - history).saturating_sub(1);
            stale = stale.min(too_old.max(passed.saturating_sub(MOST_KEPT)));
        }
        // In batches, since the rest must move up.
        if 3 * stale < self.len() {
            stale = 0;
        } else {
            self.list.drain(..stale);
            self.velocities.drain(..stale.min(self.velocities.len()));
            self.measured -= stale;
        }
        self.passed = passed - stale;
    }

    /// The sender's clock was reset. Drops the old clock's samples after `time`.
    pub fn splice_at(&mut self, time: f64) {
        let kept = self.after(time);
        self.list.truncate(kept);
        self.velocities.truncate(kept);
        self.newest = self.last().map_or(f64::NEG_INFINITY, |last| last.time);
        (self.measured, self.awaits_splice) = (self.measured.min(kept), true);
    }
}
