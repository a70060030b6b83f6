//! The minimum on rotations: Gauss-Newton steps from the flat solution, each of which lowers the energy.

use super::cost::Cost;
use super::flat::Solution;
use super::leg::{Linearised, Node, nodes};
use super::mesh::{Mesh, State};
use super::unknowns::{Unknown, Unknowns};
use crate::space::quaternion::turn_between;
use crate::spline::fit::fitted::Fitted;
use crate::spline::keys::run::Run;
use crate::spline::numeric::banded::Banded;
use crate::spline::numeric::threads;
use glam::{DMat3, DQuat, DVec3};
use std::ops::Range;

/// The bound on the solver's work, in passes over the track.
const MOST_PASSES: usize = 200;
/// The search ends when a full step promises less than this share of the energy.
const SETTLED: f64 = 1e-7;
/// A search that runs out of work this close to the minimum is not worth a warning.
const CLOSE_ENOUGH: f64 = 1e-4;
/// Radians. Short legs can hold nearly all the energy, so a search has also stopped short if a step
/// would still move the curve this far.
const STILL_MOVING: f64 = 0.01;
/// The matrix is made afresh when a step promises more than this share of the last promise, or of the energy.
const SLOW: f64 = 0.15;
/// Radians. A free knot may not stretch a leg closer than this to the chart's singularity.
const LONGEST_CHORD: f64 = 5.0;

struct Solver<const N: usize> {
    mesh: Mesh<N>,
    cost: Cost,
    nodes: Vec<Node<N>>,
    unknowns: Unknowns<N, 3>,
    matrix: Banded,
    descent: Vec<f64>,
}

/// A free Taylor coefficient at one end of a leg.
struct Slot {
    end: usize,
    order: usize,
    row: usize,
}

/// What some legs add to the normal equations.
struct Terms<const N: usize> {
    /// Each with its index.
    legs: Vec<(usize, Linearised<N>)>,
    /// Those of [`accumulate`], for one leg after another.
    blocks: Vec<DMat3>,
}

pub(super) fn fit<const N: usize>(run: &Run, flat: &Solution<N>, cost: Cost) -> Fitted {
    let (mesh, mut state) = Mesh::new(run, flat, cost);
    let mut solver = Solver::new(mesh, cost);
    let converged = solver.minimise(&mut state, MOST_PASSES);
    Fitted { stopped_short: !converged, ..Fitted::exact(solver.mesh.segments(&state, run, flat)) }
}

impl<const N: usize> Solver<N> {
    fn new(mesh: Mesh<N>, cost: Cost) -> Self {
        let unknowns = Unknowns::new(mesh.free.clone());
        let matrix = unknowns.zero_matrix(mesh.is_closed());
        Self { descent: vec![0.0; matrix.size()], mesh, cost, nodes: nodes(), unknowns, matrix }
    }

    /// Says whether it reached the minimum.
    fn minimise(&mut self, state: &mut State<N>, most_passes: usize) -> bool {
        let rounding = self.rounding(state);
        let mut trial = state.clone();
        let mut passes = 1;
        let mut energy = self.assemble(state, true);
        // The factors are kept for as long as they bring fast progress: a pass without them is far cheaper.
        let mut is_fresh = true;
        let mut last_promise = f64::INFINITY;
        while energy > rounding {
            if is_fresh && !self.matrix.factor(0.0) {
                return false;
            }
            let mut step = self.descent.clone();
            self.matrix.solve(&mut step);
            let promised: f64 = step.iter().zip(&self.descent).map(|(a, b)| a * b).sum();
            if promised <= SETTLED * energy + rounding {
                return energy.is_finite() && self.reach(&step) < STILL_MOVING;
            }
            is_fresh = promised > SLOW * last_promise.min(energy);
            let mut length = 1.0;
            energy = loop {
                if passes >= most_passes || length < 1e-4 {
                    return promised <= CLOSE_ENOUGH * energy && self.reach(&step) < STILL_MOVING;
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
                length *= 0.5;
                is_fresh = true;
            };
            last_promise = promised;
            std::mem::swap(state, &mut trial);
        }
        energy.is_finite()
    }

    /// About how far a step moves the curve, in radians.
    fn reach(&self, step: &[f64]) -> f64 {
        let mut reach = 0f64;
        for (leg, duration) in self.mesh.durations.iter().enumerate() {
            // The basis function of order j peaks near 0.2ʲ.
            let lever = 0.2 * duration.unwrap_or(0.0);
            for Unknown { order, row } in self.mesh.ends(leg).into_iter().flat_map(|knot| self.unknowns.of(knot)) {
                reach = reach.max(DVec3::from_slice(&step[row..]).length() * lever.powi(order as i32));
            }
        }
        reach
    }

    /// An energy that is only rounding error.
    fn rounding(&self, state: &State<N>) -> f64 {
        let power = 1 - 2 * self.cost.order() as i32;
        let legs = self.mesh.durations.iter().zip(&state.chords);
        legs.filter_map(|(duration, chord)| Some(1e-24 * (1.0 + chord.length_squared()) * (*duration)?.powi(power)))
            .sum()
    }

    /// Fills the right-hand side of the normal equations, and their matrix if asked. Returns the energy.
    fn assemble(&mut self, state: &State<N>, with_matrix: bool) -> f64 {
        if with_matrix {
            self.matrix.clear();
        }
        self.descent.fill(0.0);
        let Self { mesh, cost, nodes, unknowns, matrix, descent } = self;
        let (mesh, cost, nodes, unknowns) = (&*mesh, *cost, &nodes[..], &*unknowns);
        let block_count = |slots: &[Slot]| if with_matrix { slots.len() * (slots.len() + 1) / 2 } else { 0 };
        let linearise = |chunk: Range<usize>| {
            let mut terms = Terms { legs: Vec::with_capacity(chunk.len()), blocks: Vec::new() };
            let mut slots = Vec::with_capacity(2 * N);
            for index in chunk {
                let Some(leg) = mesh.leg(state, index) else { continue };
                list_slots(mesh, unknowns, index, &mut slots);
                let first = terms.blocks.len();
                terms.blocks.resize(first + block_count(&slots), DMat3::ZERO);
                let blocks = &mut terms.blocks[first..];
                let visit = with_matrix.then_some(|jacobian: &[[DMat3; N]; 2]| accumulate(blocks, &slots, jacobian));
                terms.legs.push((index, leg.linearise(cost, nodes, mesh.knots_turn(index), visit)));
            }
            terms
        };
        let mut energy = 0.0;
        let mut slots = Vec::with_capacity(2 * N);
        threads::in_chunks(state.chords.len(), linearise, |terms: Terms<N>| {
            let mut blocks = &terms.blocks[..];
            for (index, linearised) in &terms.legs {
                list_slots(mesh, unknowns, *index, &mut slots);
                energy += linearised.energy;
                for slot in &slots {
                    let descent = &mut descent[slot.row..slot.row + 3];
                    (DVec3::from_slice(descent) - linearised.gradient[slot.end][slot.order]).write_to_slice(descent);
                }
                let (own, rest) = blocks.split_at(block_count(&slots));
                add_blocks(matrix, &slots, own);
                blocks = rest;
            }
        });
        energy
    }

    /// Writes `state` moved by `length` times `step` to `moved`, and says whether it is usable.
    fn apply(&self, state: &State<N>, step: &[f64], length: f64, moved: &mut State<N>) -> bool {
        moved.knots.copy_from_slice(&state.knots);
        for (index, knot) in moved.knots.iter_mut().enumerate() {
            for Unknown { order, row } in self.unknowns.of(index) {
                knot.taylor[order] += DVec3::from_slice(&step[row..]) * length;
            }
            if self.mesh.free[index][0] {
                let turn = DQuat::from_scaled_axis(std::mem::take(&mut knot.taylor[0]));
                knot.rotation = (turn * knot.rotation).normalize();
                knot.taylor = knot.taylor.map(|coefficient| turn * coefficient);
            }
        }
        for leg in (0..state.chords.len()).filter(|&leg| self.mesh.knots_turn(leg)) {
            let [start, end] = self.mesh.ends(leg).map(|knot| moved.knots[knot].rotation);
            moved.chords[leg] = turn_between(start, end, Some(state.chords[leg]));
            let is_usable = moved.chords[leg].length() < LONGEST_CHORD;
            if !is_usable {
                return false;
            }
        }
        true
    }
}

/// Replaces `slots` with the free coefficients at both ends of a leg.
#[inline]
fn list_slots<const N: usize>(mesh: &Mesh<N>, unknowns: &Unknowns<N, 3>, leg: usize, slots: &mut Vec<Slot>) {
    slots.clear();
    for (end, knot) in mesh.ends(leg).into_iter().enumerate() {
        slots.extend(unknowns.of(knot).map(|Unknown { order, row }| Slot { end, order, row }));
    }
}

/// Adds one node's `jacobianᵀ jacobian` to `blocks`, which are the lower triangle over `slots`, row by row.
#[inline]
fn accumulate<const N: usize>(blocks: &mut [DMat3], slots: &[Slot], jacobian: &[[DMat3; N]; 2]) {
    let mut blocks = blocks.iter_mut();
    for (a, slot) in slots.iter().enumerate() {
        let transposed = jacobian[slot.end][slot.order].transpose();
        for (other, block) in slots[..=a].iter().zip(&mut blocks) {
            *block += transposed * jacobian[other.end][other.order];
        }
    }
}

/// Adds the blocks that [`accumulate`] summed to the matrix.
#[inline]
fn add_blocks(matrix: &mut Banded, slots: &[Slot], blocks: &[DMat3]) {
    let pairs = (0..slots.len()).flat_map(|a| (0..=a).map(move |b| (a, b)));
    for ((a, b), block) in pairs.zip(blocks) {
        for (entry, value) in block.to_cols_array().into_iter().enumerate() {
            let row = slots[a].row + entry % 3;
            let column = slots[b].row + entry / 3;
            matrix.add(row, column, value);
            if a != b {
                matrix.add(column, row, value);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::space::So3;
    use crate::spline::keys::chain::Chain;
    use crate::spline::keys::key::SplineKey;
    use crate::spline::method::Method;

    #[derive(Debug)]
    struct Outcome {
        converged: bool,
        energy: f64,
    }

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
            let converged = solver.minimise(&mut state, passes);
            Outcome { converged, energy: solver.assemble(&state, false) }
        };
        let outcomes: Vec<Outcome> = (1..30).map(outcome).collect();
        assert!(outcomes.windows(2).all(|pair| pair[1].energy <= pair[0].energy));
        assert!(
            !outcomes[0].converged && outcomes[28].converged && outcomes[28].energy < 0.99 * outcomes[0].energy,
            "{outcomes:?}"
        );
    }
}
