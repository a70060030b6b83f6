//! `pace`, `braking` and `ease`: a clock that maps the time of playback to the time of the keys.

use super::warp::{Warp, Warps};
use crate::space::Real;
use crate::space::jet::Jet;
use crate::spline::numeric::hermite::Hermite;
use crate::track::source::Easing;
use crate::track::time_range::TimeRange;

/// A stretch of key time, and the time that it takes at a constant speed, before easing. A wait has no key time.
#[derive(Debug)]
pub(crate) struct Cell {
    pub keys: TimeRange,
    pub paced: TimeRange,
    /// The share of `paced` that has passed, by the share of `keys`. `None` if they are the same.
    pub progress: Option<Hermite>,
}

/// Playback goes through `ease`, then `warps`, then `cells`.
#[derive(Debug)]
pub(crate) struct Clock {
    /// Of playback.
    pub(super) range: TimeRange,
    ease: Option<Easing>,
    warps: Warps,
    cells: Vec<Cell>,
    slots: Vec<Slot>,
    /// The time of playback at which each slot begins, and the last one ends.
    pub(super) times: Vec<f64>,
}

/// What a cell and a warp have in common, by their indices.
#[derive(Clone, Copy, Debug)]
struct Slot {
    cell: usize,
    warp: usize,
}

impl Clock {
    /// The cells must follow one another from the start of `range`, and the warps play them until its end.
    pub fn new(range: TimeRange, ease: Option<Easing>, warps: Warps, cells: Vec<Cell>) -> Self {
        let mut clock = Self { range, ease, warps, cells, slots: Vec::new(), times: Vec::new() };
        for (cell, Cell { paced, .. }) in clock.cells.iter().enumerate() {
            let first = clock.warps.find(paced.start);
            let later = clock.warps.0.iter().skip(first + 1).map(|warp| warp.paced.start);
            let starts = std::iter::once(paced.start).chain(later.take_while(|&start| start < paced.end));
            for (warp, start) in (first..).zip(starts) {
                clock.times.push(clock.played_time(start));
                clock.slots.push(Slot { cell, warp });
            }
        }
        clock.times.push(range.end);
        clock
    }

    fn played_time(&self, paced: f64) -> f64 {
        let TimeRange { start, end } = self.range;
        let warped = if paced <= start { start } else { self.warps.played_time(paced) };
        match self.ease.filter(|_| start < warped && warped < end) {
            Some(ease) => start + (end - start) * ease.undo((warped - start) / (end - start)),
            None => warped.clamp(start, end),
        }
    }

    /// The cell that plays at `time`. `None` outside the range.
    pub(super) fn cell(&self, time: f64) -> Option<ClockCell<'_>> {
        let passed = self.times.partition_point(|&start| start <= time && start < self.range.end);
        let slot = self.slots.get(passed.checked_sub(1)?)?;
        let cell = ClockCell { clock: self, cell: &self.cells[slot.cell], warp: self.warps.0.get(slot.warp) };
        (time <= self.range.end).then_some(cell)
    }

    /// When a time of the keys is played, after any wait there.
    pub(super) fn playback_time(&self, key_time: f64) -> f64 {
        paced_time(&self.cells, key_time).map_or(key_time, |paced| self.played_time(paced))
    }

    /// When a key's time is reached, before any wait there.
    pub fn arrival_time(&self, key_time: f64) -> f64 {
        match self.cells.get(self.cells.partition_point(|cell| cell.keys.start < key_time)) {
            Some(cell) => self.played_time(cell.paced.start),
            None => self.range.end,
        }
    }
}

/// When a time of the keys comes at a constant speed. `None` outside the cells, and at their end.
pub(crate) fn paced_time(cells: &[Cell], key_time: f64) -> Option<f64> {
    let cell = cells.get(cells.partition_point(|cell| cell.keys.end <= key_time));
    let cell = cell.filter(|cell| cell.keys.start <= key_time)?;
    let share = (key_time - cell.keys.start) / cell.keys.duration();
    Some(cell.paced.at(cell.progress.as_ref().map_or(share, |progress| progress.at(share)[0])))
}

/// The part of a clock that plays at some time.
#[derive(Clone, Copy)]
pub(super) struct ClockCell<'a> {
    clock: &'a Clock,
    cell: &'a Cell,
    warp: Option<&'a Warp>,
}

impl ClockCell<'_> {
    pub fn keys(self) -> TimeRange {
        self.cell.keys
    }

    /// The time of the keys that plays at `time`.
    pub fn key_time<S: Real>(self, mut time: S) -> S {
        let Self { clock, cell, warp } = self;
        if let Some(ease) = clock.ease {
            let share = (time - clock.range.start) * clock.range.duration().recip();
            time = share.polynomial(&ease.cubic()) * clock.range.duration() + clock.range.start;
        }
        let paced = warp.map_or(time, |warp| warp.paced_time(time));
        let goal = (paced - cell.paced.start) * cell.paced.duration().max(f64::MIN_POSITIVE).recip();
        let goal = goal - goal.value() + goal.value().clamp(0.0, 1.0);
        let share = cell.progress.as_ref().map_or(goal, |progress| invert(progress, goal));
        share * cell.keys.duration() + cell.keys.start
    }
}

/// Where a rising polynomial from 0 to 1 reaches `goal`.
fn invert<S: Real>(progress: &Hermite, goal: S) -> S {
    // Newton's method, which falls back on halving the bracket.
    let mut low = 0.0;
    let mut high = 1.0;
    let mut share = goal.value();
    let mut slope = 1.0;
    for _ in 0..60 {
        let Jet([value, rate]) = progress.at(Jet::line(share, 1.0))[0];
        let miss = value - goal.value();
        slope = rate.max(1e-9);
        if miss.abs() < 4.0 * f64::EPSILON {
            break;
        }
        if miss < 0.0 {
            low = share;
        } else {
            high = share;
        }
        let next = share - miss / slope;
        share = if (low..=high).contains(&next) { next } else { low.midpoint(high) };
    }
    // Each further step settles one more derivative.
    (1..S::TERMS).fold(S::from(share), |found, _| {
        let step = (progress.at(found)[0] - goal) * slope.recip();
        found - (step - step.value())
    })
}
