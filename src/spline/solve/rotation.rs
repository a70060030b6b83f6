//! The minimum on rotations: Gauss-Newton steps from the flat solution, each of which lowers the energy.

use super::cost::Cost;
use super::flat::Solution;
use super::leg::{Node, nodes};
use super::mesh::{Mesh, State, chord_near};
use crate::spline::banded::{Banded, offsets};
use crate::spline::run::Run;
use crate::spline::segment::Segment;
use glam::{DMat3, DQuat, DVec3};

/// The bound on the solver's work, in passes over the track.
const MOST_PASSES: usize = 200;
/// The search ends when a full step promises less than this share of the energy.
const SETTLED: f64 = 1e-7;
/// A search that runs out of work this close to the minimum is not worth a warning.
const CLOSE_ENOUGH: f64 = 1e-4;
/// The matrix is made afresh when a step promises more than this share of the last promise, or of the energy.
const SLOW: f64 = 0.15;
/// Radians. A free knot may not stretch a leg closer than this to the chart's singularity.
const LONGEST_CHORD: f64 = 5.0;

struct Solver<const N: usize> {
    mesh: Mesh<N>,
    cost: Cost,
    nodes: Vec<Node<N>>,
    /// Where each knot's unknowns begin.
    starts: Vec<usize>,
    matrix: Banded,
    descent: Vec<f64>,
}

/// One segment a leg, and whether the minimum was reached.
pub(super) fn fit<const N: usize>(run: &Run, flat: &Solution<N>, cost: Cost) -> (Vec<Segment>, bool) {
    let (mesh, mut state) = Mesh::new(run, flat, cost);
    let mut solver = Solver::new(mesh, cost);
    let converged = solver.minimise(&mut state, MOST_PASSES);
    (solver.mesh.segments(&state, run, flat), converged)
}

impl<const N: usize> Solver<N> {
    fn new(mesh: Mesh<N>, cost: Cost) -> Self {
        let starts = offsets(mesh.free.iter().map(|free| 3 * free.iter().filter(|&&is_free| is_free).count()));
        let matrix = Banded::for_chain(&starts, mesh.is_closed());
        Self { descent: vec![0.0; matrix.size()], mesh, cost, nodes: nodes(), starts, matrix }
    }

    fn minimise(&mut self, state: &mut State<N>, most_passes: usize) -> bool {
        let rounding = self.rounding(state);
        let (mut trial, mut passes) = (state.clone(), 1);
        let mut energy = self.assemble(state, true);
        // The factors are kept for as long as they bring fast progress: a pass without them is far cheaper.
        let (mut is_fresh, mut last_promise) = (true, f64::INFINITY);
        while energy > rounding {
            if is_fresh && !self.matrix.factor(0.0) {
                return false;
            }
            let mut step = self.descent.clone();
            self.matrix.solve(&mut step);
            let promised: f64 = step.iter().zip(&self.descent).map(|(a, b)| a * b).sum();
            if promised <= SETTLED * energy + rounding {
                break;
            }
            is_fresh = promised > SLOW * last_promise.min(energy);
            let mut length = 1.0;
            energy = loop {
                if passes >= most_passes || length < 1e-4 {
                    return promised <= CLOSE_ENOUGH * energy;
                }
                passes += 1;
                let reached = if self.apply(state, &step, length, &mut trial) {
                    self.assemble(&trial, is_fresh)
                } else {
                    f64::NAN
                };
                if reached <= energy - 0.5 * length * promised {
                    break reached;
                }
                (length, is_fresh) = (length * 0.5, true);
            };
            last_promise = promised;
            std::mem::swap(state, &mut trial);
        }
        energy.is_finite()
    }

    /// An energy that is only rounding error.
    fn rounding(&self, state: &State<N>) -> f64 {
        let power = 1 - 2 * self.cost.order() as i32;
        let legs = self.mesh.durations.iter().zip(&state.chords);
        legs.filter_map(|(duration, chord)| Some(1e-24 * (1.0 + chord.length_squared()) * (*duration)?.powi(power)))
            .sum()
    }

    /// A knot's free Taylor coefficients, each with its first unknown.
    fn unknowns(&self, knot: usize) -> impl Iterator<Item = (usize, usize)> + use<N> {
        let free = self.mesh.free[knot];
        (0..N).filter(move |&j| free[j]).zip((self.starts[knot]..).step_by(3))
    }

    /// Fills the right-hand side of the normal equations, and their matrix if asked. Returns the energy.
    fn assemble(&mut self, state: &State<N>, with_matrix: bool) -> f64 {
        if with_matrix {
            self.matrix.clear();
        }
        self.descent.fill(0.0);
        let mut energy = 0.0;
        let mut slots = Vec::with_capacity(2 * N);
        let mut blocks = Vec::with_capacity(N * (2 * N + 1));
        for index in 0..state.chords.len() {
            let Some(leg) = self.mesh.leg(state, index) else { continue };
            let ends = self.mesh.ends(index);
            slots.clear();
            slots.extend((0..2).flat_map(|end| self.unknowns(ends[end]).map(move |(j, row)| (end, j, row))));
            blocks.clear();
            blocks.resize(if with_matrix { slots.len() * (slots.len() + 1) / 2 } else { 0 }, DMat3::ZERO);
            let knots_turn = ends.iter().any(|&knot| self.mesh.free[knot][0]);
            let accumulate = |columns: &[[DMat3; N]; 2]| {
                let mut blocks = blocks.iter_mut();
                for (a, &(end, j, _)) in slots.iter().enumerate() {
                    let transposed = columns[end][j].transpose();
                    for (&(end, j, _), block) in slots[..=a].iter().zip(&mut blocks) {
                        *block += transposed * columns[end][j];
                    }
                }
            };
            let (own, gradient) = leg.linearise(self.cost, &self.nodes, knots_turn, with_matrix.then_some(accumulate));
            energy += own;
            for &(end, j, row) in &slots {
                let descent = &mut self.descent[row..row + 3];
                (DVec3::from_slice(descent) - gradient[end][j]).write_to_slice(descent);
            }
            let pairs = (0..slots.len()).flat_map(|a| (0..=a).map(move |b| (a, b)));
            for ((a, b), block) in pairs.zip(&blocks) {
                for (entry, value) in block.to_cols_array().into_iter().enumerate() {
                    let (row, column) = (slots[a].2 + entry % 3, slots[b].2 + entry / 3);
                    self.matrix.add(row, column, value);
                    if a != b {
                        self.matrix.add(column, row, value);
                    }
                }
            }
        }
        energy
    }

    /// Writes `state` moved by `length` times `step` to `moved`, and says whether it is usable.
    fn apply(&self, state: &State<N>, step: &[f64], length: f64, moved: &mut State<N>) -> bool {
        moved.knots.copy_from_slice(&state.knots);
        for (index, knot) in moved.knots.iter_mut().enumerate() {
            for (j, row) in self.unknowns(index) {
                knot.taylor[j] += DVec3::from_slice(&step[row..]) * length;
            }
            if self.mesh.free[index][0] {
                let turn = DQuat::from_scaled_axis(std::mem::take(&mut knot.taylor[0]));
                knot.rotation = (turn * knot.rotation).normalize();
                knot.taylor = knot.taylor.map(|coefficient| turn * coefficient);
            }
        }
        (0..state.chords.len()).all(|leg| {
            let [start, end] = self.mesh.ends(leg);
            if !(self.mesh.free[start][0] || self.mesh.free[end][0]) {
                return true;
            }
            moved.chords[leg] = chord_near(moved.knots[start].rotation, moved.knots[end].rotation, state.chords[leg]);
            moved.chords[leg].length() < LONGEST_CHORD
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::space::So3;
    use crate::spline::chain::Chain;
    use crate::spline::{Method, SplineKey};

    #[test]
    fn every_pass_keeps_or_lowers_the_energy_and_a_short_search_says_so() {
        let turns = [DVec3::ZERO, DVec3::X * 2.8, DVec3::new(0.5, 2.0, -1.0), DVec3::Z * -2.0, DVec3::Y];
        let key = |(i, turn)| SplineKey::<So3>::new(i as f64, DQuat::from_scaled_axis(turn)).node;
        let chain = Chain::new(&So3, turns.into_iter().enumerate().map(key).collect(), Method::Natural, None).unwrap();
        let run = &chain.runs()[0];
        let flat = Solution::<3>::new(run, 2).unwrap();
        let outcome = |passes: usize| {
            let (mesh, mut state) = Mesh::new(run, &flat, Cost::Acceleration);
            let mut solver = Solver::new(mesh, Cost::Acceleration);
            (solver.minimise(&mut state, passes), solver.assemble(&state, false))
        };
        let outcomes: Vec<(bool, f64)> = (1..30).map(outcome).collect();
        assert!(outcomes.windows(2).all(|pair| pair[1].1 <= pair[0].1));
        assert!(!outcomes[0].0 && outcomes[28].0 && outcomes[28].1 < 0.99 * outcomes[0].1, "{outcomes:?}");
    }
}
