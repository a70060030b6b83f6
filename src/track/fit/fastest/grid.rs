//! Divides a run into steps: short ones where the path bends or the speed must change fast.

use super::checks::Trouble;
use super::machine::Machine;
use super::rest::Rest;
use super::runs::{End, Run};
use super::step::{Sampled, Step};
use crate::track::time_range::TimeRange;

/// See [`Step::misfit`]. At most half of it is lost as time.
const MISFIT: f64 = 0.008;
/// By how much x may grow over a step.
const GROWTH: f64 = 2.3;
/// The share of a run's time that may be lost at a rest.
const LOSS_AT_REST: f64 = 1e-3;
const FEWEST_SECTIONS: usize = 8;
/// Each takes about 3 kB until its run is timed.
const MOST_STEPS: usize = 500_000;
/// A thousand times the top speed by which distance is counted, squared.
const UNBOUNDED: f64 = 1e6;

/// Boxed, since they are large and each round of halving moves them all.
type Steps = Vec<Box<Step>>;

pub(super) struct Grid {
    pub start: Option<Rest>,
    pub steps: Steps,
    pub end: Option<Rest>,
    /// An estimate of x at the start of each step, and at the end of the last.
    pub estimate: Vec<f64>,
    /// The x that the keys give at each end.
    pub given: [Option<f64>; 2],
}

impl Grid {
    pub fn new(machine: &Machine, run: &Run) -> Result<Self, Trouble> {
        let mut sections = run.sections.clone();
        while sections.len() < FEWEST_SECTIONS {
            sections = sections.into_iter().flat_map(TimeRange::halves).collect();
        }
        let mut paths = sections.iter().map(|&keys| Sampled::new(machine, keys));
        let start = paths.by_ref().take(usize::from(run.start == End::Rest)).next();
        let end = if run.end == End::Rest { paths.next_back() } else { None };
        let given = |end: End, keys: TimeRange, time: f64| {
            (end == End::Given).then(|| machine.sample(&machine.stretch(keys), time).speed[0].powi(2))
        };
        let mut grid = Self {
            start: start.map(|path| Rest::new(machine, path, true)),
            end: end.map(|path| Rest::new(machine, path, false)),
            steps: Vec::new(),
            estimate: Vec::new(),
            given: [given(run.start, run.first(), run.first().start), given(run.end, run.last(), run.last().end)],
        };
        for path in paths {
            push_even(machine, path, &mut grid.steps)?;
        }
        loop {
            grid.make_estimate(run.is_ring())?;
            let count = grid.steps.len();
            // In a long run, a rest is still brief beside the keys near it.
            let seconds = grid.seconds() * FEWEST_SECTIONS as f64 / sections.len() as f64;
            grid.refine(machine, LOSS_AT_REST * seconds)?;
            if grid.steps.len() == count {
                return Ok(grid);
            }
        }
    }

    /// How long the steps take, by the estimate.
    pub fn seconds(&self) -> f64 {
        let seconds = |(step, x): (&Step, &[f64])| 2.0 * step.length / (x[0].sqrt() + x[1].sqrt());
        self.steps.iter().map(Box::as_ref).zip(self.estimate.windows(2)).map(seconds).sum()
    }

    /// Keeps x under each step's ceiling, and lets it grow from there, forwards and then backwards.
    fn make_estimate(&mut self, is_ring: bool) -> Result<(), Trouble> {
        let last = self.steps.len();
        let mut x = vec![UNBOUNDED; last + 1];
        for (index, step) in self.steps.iter().enumerate() {
            x[index] = x[index].min(step.room.ceiling);
            x[index + 1] = x[index + 1].min(step.room.ceiling);
        }
        for ((node, rest), given) in [0, last].into_iter().zip([&self.start, &self.end]).zip(self.given) {
            let from_rest = rest.as_ref().map(|rest| rest.room.grown(0.0, rest.length).min(rest.room.ceiling));
            x[node] = x[node].min(from_rest.or(given).unwrap_or(UNBOUNDED));
        }
        for _ in 0..1 + usize::from(is_ring) {
            for (index, step) in self.steps.iter().enumerate() {
                x[index + 1] = x[index + 1].min(step.room.grown(x[index], step.length));
            }
            for (index, step) in self.steps.iter().enumerate().rev() {
                x[index] = x[index].min(step.room.grown(x[index + 1], step.length));
            }
            if is_ring {
                x[0] = x[0].min(x[last]);
                x[last] = x[0];
            }
        }
        self.estimate = x;
        if self.estimate.iter().all(|&x| x >= UNBOUNDED) { Err(Trouble::Unbounded) } else { Ok(()) }
    }

    /// Halves each step that is too long, and each rest that would lose over `loss` seconds.
    fn refine(&mut self, machine: &Machine, loss: f64) -> Result<(), Trouble> {
        let old = std::mem::take(&mut self.steps);
        halve_rest(machine, &mut self.start, self.estimate[0], loss, &mut self.steps)?;
        for (step, x) in old.into_iter().zip(self.estimate.windows(2)) {
            let is_coarse = is_steep(&step, x[0].min(x[1]), loss) || step.misfit(x[0].max(x[1])) > MISFIT;
            if is_coarse && can_halve(step.path.keys) {
                step.path.halves(machine).into_iter().try_for_each(|half| push_even(machine, half, &mut self.steps))?;
            } else {
                self.steps.push(step);
            }
        }
        halve_rest(machine, &mut self.end, self.estimate[self.estimate.len() - 1], loss, &mut self.steps)
    }
}

/// Whether x could rise from `slowest` so early in a step that a quadratic cannot follow it.
fn is_steep(step: &Step, slowest: f64, loss: f64) -> bool {
    let grown = step.room.grown(slowest, step.length);
    let fastest = grown.min(step.room.ceiling).min(UNBOUNDED);
    let lost = step.length * (slowest.sqrt().recip() - fastest.sqrt().recip()) / 3.0;
    grown > GROWTH * slowest && (lost > loss || (fastest > GROWTH * slowest && grown.is_finite()))
}

/// Whether rounding of the time leaves the halves their shape.
fn can_halve(keys: TimeRange) -> bool {
    keys.duration() > 1e5 * f64::EPSILON * keys.start.abs().max(keys.end.abs()).max(1e-6)
}

fn halve_rest(machine: &Machine, rest: &mut Option<Rest>, x: f64, loss: f64, steps: &mut Steps) -> Result<(), Trouble> {
    let Some(rest) = rest else { return Ok(()) };
    // With the right power it is all but the fastest way from rest, until it meets a ceiling.
    let is_free = rest.room.grown(0.0, rest.length) < 0.5 * rest.room.ceiling;
    let waste = if is_free { (1.0 - machine.order() as f64 / rest.exponent()).abs().max(0.1) } else { 1.0 };
    if (waste * rest.seconds(x) <= loss && rest.growth() > 0.0) || !can_halve(rest.path.keys) {
        return Ok(());
    }
    let (resting, moving) = rest.halved(machine);
    *rest = resting;
    push_even(machine, moving, steps)
}

/// Adds a path as steps whose lengths follow it.
fn push_even(machine: &Machine, path: Sampled, steps: &mut Steps) -> Result<(), Trouble> {
    let step = Box::new(Step::new(machine, path));
    if steps.len() >= MOST_STEPS || !(step.is_even || can_halve(step.path.keys)) {
        return Err(Trouble::TooRough { time: step.path.keys.start });
    } else if step.is_even {
        steps.push(step);
        return Ok(());
    }
    step.path.halves(machine).into_iter().try_for_each(|half| push_even(machine, half, steps))
}
