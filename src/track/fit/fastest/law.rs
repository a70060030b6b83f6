//! The timing of one run: its limits as rows on a spline, the solution checked between the rows, and each step's rate.

use super::barrier::{Block, Form, Problem, Row};
use super::checks::Trouble;
use super::grid::Grid;
use super::machine::Machine;
use super::rest::Rest;
use super::runs::Run;
use super::step::{Demand, Step, control_point};
use crate::spline::numeric::hermite::Hermite;
use crate::track::exact::Rate;
use crate::track::time_range::TimeRange;
use glam::{DMat3, DVec3};
use std::array::from_fn;
use std::sync::LazyLock;

/// The share of the time that the solver may leave ungained.
const GAP: f64 = 4e-4;
/// The share by which a limit may be passed between its rows.
const SLACK: f64 = 4e-4;
const MOST_ROUNDS: usize = 4;
/// A limit has this many rows in each step: the Bézier coefficients of what it bounds.
const ROWS: usize = 3;
const PROBES: usize = 17;

/// The weights of five evenly spaced samples in the quartic through them, at each probe.
static QUARTIC: LazyLock<[[f64; 5]; PROBES]> = LazyLock::new(|| {
    let weight = |at: f64, own: usize| {
        (0..5).filter(|&other| other != own).map(|other| (at - other as f64) / (own as f64 - other as f64)).product()
    };
    from_fn(|probe| from_fn(|own| weight(4.0 * probe as f64 / (PROBES - 1) as f64, own)))
});

/// A cell and its warp, which do not know yet when they play.
pub(super) struct Timed {
    pub keys: TimeRange,
    pub seconds: f64,
    pub progress: Option<Hermite>,
    pub rate: Rate,
}

/// The squared speed along a run.
struct Law {
    grid: Grid,
    /// For each step, from its unknowns to the Bézier coefficients of x.
    maps: Vec<DMat3>,
    problem: Problem,
}

pub(super) fn time(machine: &Machine, run: &Run, grid: Grid) -> Result<Vec<Timed>, Trouble> {
    let seconds = grid.seconds();
    let mut law = Law::new(machine, grid, run.is_ring());
    law.problem.shrink(0.5);
    // A rough solution shows where the rows miss a peak, so that a fine one is seldom needed twice.
    law.problem.solve(seconds, 0.3, 0.012);
    law.tighten();
    for round in 1..=MOST_ROUNDS {
        law.problem.shrink(0.999);
        law.problem.solve(seconds, 0.01, GAP);
        let slowing = law.tighten();
        if slowing <= 1.0 + SLACK || round == MOST_ROUNDS {
            law.problem.z.iter_mut().for_each(|z| *z /= slowing * slowing);
            break;
        }
    }
    law.check_given(machine)?;
    Ok(law.into_timed())
}

impl Law {
    fn new(machine: &Machine, grid: Grid, is_ring: bool) -> Self {
        let is_smooth = machine.order() == 3;
        let (unknowns, maps): (Vec<[usize; 3]>, Vec<DMat3>) = (0..grid.steps.len())
            .map(|index| if is_smooth { smooth_basis(&grid, index, is_ring) } else { basis(&grid, index, is_ring) })
            .unzip();
        let count = unknowns.as_flattened().iter().fold(0, |count, index| count.max(index + 1));
        let mut problem =
            Problem { blocks: Vec::new(), weights: vec![0.0; count], urgent: Vec::new(), z: vec![0.0; count] };
        for (((step, map), unknowns), x) in grid.steps.iter().zip(&maps).zip(unknowns).zip(grid.estimate.windows(2)) {
            for (column, guess) in [x[0], x[0].midpoint(x[1]), x[1]].into_iter().enumerate() {
                problem.weights[unknowns[column]] += step.length * map.col(column).element_sum() / 3.0;
                let z = &mut problem.z[unknowns[column]];
                *z = if *z == 0.0 || column == 1 || !is_smooth { guess } else { *z };
            }
            let rows = step.demands.iter().flat_map(|demand| rows(step, demand, map)).map(Row::from).collect();
            problem.blocks.push(Block { unknowns, rows });
        }
        let ends = [(0, 0, &grid.start), (maps.len() - 1, 2, &grid.end)];
        for ((index, corner, rest), given) in ends.into_iter().zip(grid.given) {
            let Some(ceiling) = rest.as_ref().map(|rest| rest.ceiling(machine)).or(given) else { continue };
            let block = &mut problem.blocks[index];
            block.rows.push(Form::Speed { weights: maps[index].row(corner) / ceiling }.into());
            problem.urgent.extend(given.map(|_| block.unknowns[corner]));
        }
        Self { grid, maps, problem }
    }

    fn coefficients(&self, index: usize) -> DVec3 {
        self.maps[index] * self.problem.blocks[index].of(&self.problem.z)
    }

    /// Makes each limit's rows as strict as its true peak in their step. It gives the factor by which the whole would
    /// have to slow down for every peak to be within its limit.
    fn tighten(&mut self) -> f64 {
        let mut slowing: f64 = 1.0;
        for (index, step) in self.grid.steps.iter().enumerate() {
            let coefficients = self.coefficients(index);
            let states: [DVec3; 5] = from_fn(|at| step.state(at) * coefficients);
            let block = &mut self.problem.blocks[index];
            let z = block.of(&self.problem.z);
            for (demand, rows) in step.demands.iter().zip(block.rows.chunks_mut(ROWS)) {
                let peak = squared_peak(demand, &states);
                let seen = rows.iter().map(|row| row.form.used(z)).fold(0.0, f64::max);
                if peak > seen && seen > 0.0 {
                    rows.iter_mut().for_each(|row| row.form.scale(peak / seen));
                }
                if peak > 1.0 {
                    slowing = slowing.max(peak.powf(0.5 / demand.order as f64));
                }
            }
        }
        slowing
    }

    fn check_given(&self, machine: &Machine) -> Result<(), Trouble> {
        let last = self.maps.len() - 1;
        let steps = &self.grid.steps;
        let ends = [
            (self.coefficients(0).x, steps[0].path.keys.start),
            (self.coefficients(last).z, steps[last].path.keys.end),
        ];
        for ((x, given_at), given) in ends.into_iter().zip(self.grid.given) {
            let Some(share) = given.map(|given| (x / given).sqrt()).filter(|&share| share < 0.999) else { continue };
            let mut hardest = (0.0, machine.bounds[0].name, given_at);
            for (step, block) in steps.iter().zip(&self.problem.blocks) {
                for (bound, rows) in machine.bounds.iter().zip(block.rows.chunks(ROWS)) {
                    let force: f64 = rows.iter().map(|row| row.dual).sum();
                    if force > hardest.0 {
                        hardest = (force, bound.name, step.path.keys.middle());
                    }
                }
            }
            let (_, limit, limited_at) = hardest;
            return Err(Trouble::TooFast { given_at, limit, limited_at, share });
        }
        Ok(())
    }

    fn into_timed(self) -> Vec<Timed> {
        let all: Vec<DVec3> = (0..self.maps.len()).map(|index| self.coefficients(index)).collect();
        let resting = |rest: Rest, x: f64| Timed {
            keys: rest.path.keys,
            seconds: rest.seconds(x),
            progress: None,
            rate: rest.rate(),
        };
        let start = self.grid.start.map(|rest| resting(rest, all[0].x));
        let end = self.grid.end.map(|rest| resting(rest, all[all.len() - 1].z));
        let moving = self.grid.steps.into_iter().zip(&all).map(|(step, &x)| {
            let (seconds, rate) = Rate::with_squared_speed((x / (step.length * step.length)).to_array());
            Timed { keys: step.path.keys, seconds, progress: Some(step.progress), rate }
        });
        start.into_iter().chain(moving).chain(end).collect()
    }
}

/// Each Bézier coefficient is an unknown, so the acceleration may jump from step to step.
fn basis(grid: &Grid, index: usize, is_ring: bool) -> ([usize; 3], DMat3) {
    let count = 2 * grid.steps.len() + usize::from(!is_ring);
    ([0, 1, 2].map(|offset| (2 * index + offset) % count), DMat3::IDENTITY)
}

/// Only the middle coefficients are unknowns, and each end lies on the line between two, or on the curve of a rest.
fn smooth_basis(grid: &Grid, index: usize, is_ring: bool) -> ([usize; 3], DMat3) {
    let count = grid.steps.len();
    let length = grid.steps[index].length;
    let own = index + usize::from(grid.given[0].is_some());
    // The other unknown at one end, and the weights of that and of the step's own.
    let side = |neighbour: usize, is_end: bool, rest: &Option<Rest>, beside: usize| match rest {
        Some(rest) if is_end => (own, 0.0, (1.0 + rest.growth() * length / 2.0).max(1.0).recip()),
        _ if is_end && !is_ring => (beside, 1.0, 0.0),
        _ => {
            let other = grid.steps[neighbour].length;
            (if is_ring { neighbour } else { beside }, length / (length + other), other / (length + other))
        }
    };
    let (before, before_weight, first) =
        side((index + count - 1) % count, index == 0, &grid.start, own.saturating_sub(1));
    let (after, after_weight, last) = side((index + 1) % count, index == count - 1, &grid.end, own + 1);
    let map = DMat3::from_cols(DVec3::X * before_weight, DVec3::new(first, 1.0, last), DVec3::Z * after_weight);
    ([before, own, after], map)
}

/// A quadratic stays within a ball if its Bézier coefficients do.
fn rows(step: &Step, demand: &Demand, map: &DMat3) -> [Form; ROWS] {
    let [first, middle, last] = [0, 2, 4].map(|at| demand.terms[at] * step.state(at) * *map);
    let matrices = [first, control_point(first, middle, last, step.shares[2]), last];
    from_fn(|corner| match demand.order {
        1 => Form::Speed { weights: matrices[corner].row(0) },
        2 => Form::Acceleration { matrix: matrices[corner] },
        _ => Form::Jerk { matrix: matrices[corner], weights: map.row(corner) },
    })
}

/// The greatest squared share of a limit in a step, or 0 if that is far from 1.
fn squared_peak(demand: &Demand, states: &[DVec3; 5]) -> f64 {
    let vectors: [DVec3; 5] =
        from_fn(|at| demand.terms[at] * states[at] * if demand.order == 3 { states[at].x.sqrt() } else { 1.0 });
    let squared = |vector: DVec3| if demand.order == 1 { vector.x } else { vector.length_squared() };
    if vectors.iter().all(|&vector| squared(vector) < 0.5) {
        return 0.0;
    }
    let between =
        |weights: &[f64; 5]| squared(vectors.iter().zip(weights).map(|(vector, weight)| vector * weight).sum());
    QUARTIC.iter().map(between).fold(0.0, f64::max)
}
