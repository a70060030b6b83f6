//! The minimum in flat space: one linear solve, shared by all coordinates.

use crate::space::Vector;
use crate::space::jet::{Jet, factorial};
use crate::spline::banded::{Banded, offsets};
use crate::spline::hermite::Hermite;
use crate::spline::quadrature::GAUSS_10;
use crate::spline::run::Run;
use crate::spline::segment::Segment;
use std::array::from_fn;

/// The first `N` Taylor coefficients by time at every knot, relative to the knot itself.
pub(super) struct Solution<const N: usize> {
    /// Indexed by coordinate, then knot.
    taylor: Vec<Vec<[f64; N]>>,
}

/// Which of a knot's Taylor coefficients the solver chooses.
pub(super) fn free_orders<const N: usize>(run: &Run, knot: usize) -> [bool; N] {
    from_fn(|order| order > 0 && (run.knots[knot].is_free() || run.fixed(knot, order).is_none()))
}

/// The integrals of products of the basis functions' derivatives, indexed by end and coefficient.
fn stiffness<const N: usize>(order: usize) -> [[[[f64; N]; 2]; N]; 2] {
    let samples = GAUSS_10.map(|(u, weight)| {
        Hermite::basis_series::<N, N>(Jet::line(u, 1.0))
            .map(|end| end.map(|basis| basis.derivative(order) * weight.sqrt()))
    });
    from_fn(|a| from_fn(|i| from_fn(|b| from_fn(|j| samples.iter().map(|at| at[a][i] * at[b][j]).sum()))))
}

impl<const N: usize> Solution<N> {
    /// Minimises the integral of the squared derivative of this order.
    pub fn new(run: &Run, order: usize) -> Option<Self> {
        let (knots, dimension) = (run.knots.len(), run.dimension());
        let free: Vec<[bool; N]> = (0..knots).map(|knot| free_orders(run, knot)).collect();
        let starts = offsets(free.iter().map(|free| free.iter().filter(|&&is_free| is_free).count()));
        let unknowns = |knot: usize| {
            let free = free[knot];
            (1..N).filter(move |&j| free[j]).zip(starts[knot]..)
        };
        let mut taylor = vec![vec![[0.0; N]; knots]; dimension];
        for (knot, j) in (0..knots).flat_map(|knot| (1..N).map(move |j| (knot, j))).filter(|&(knot, j)| !free[knot][j])
        {
            taylor.iter_mut().zip(run.fixed(knot, j)?.iter()).for_each(|(axis, x)| axis[knot][j] = x / factorial(j));
        }
        let stiffness = stiffness::<N>(order);
        let mut matrix = Banded::for_chain(&starts, run.is_closed());
        let mut sides = vec![vec![0.0; matrix.size()]; dimension];
        for (knot, leg) in run.legs.iter().enumerate() {
            let ends = [knot, run.next(knot)];
            let powers: [f64; N] = from_fn(|j| leg.duration.powi(j as i32));
            let weight = leg.duration.powi(1 - 2 * order as i32);
            for (a, (i, row)) in (0..2).flat_map(|a| unknowns(ends[a]).map(move |unknown| (a, unknown))) {
                let entry = |b: usize, j: usize| stiffness[a][i][b][j] * powers[i] * powers[j] * weight;
                for (b, &end) in ends.iter().enumerate() {
                    unknowns(end).for_each(|(j, column)| matrix.add(row, column, entry(b, j)));
                    for j in (1..N).filter(|&j| !free[end][j]) {
                        sides.iter_mut().zip(&taylor).for_each(|(side, axis)| side[row] -= entry(b, j) * axis[end][j]);
                    }
                }
                sides.iter_mut().zip(leg.chord.iter()).for_each(|(side, chord)| side[row] -= entry(1, 0) * chord);
            }
        }
        matrix.factor(1e-14).then_some(())?;
        for (side, axis) in sides.iter_mut().zip(&mut taylor) {
            matrix.solve(side);
            for (knot, taylor) in axis.iter_mut().enumerate() {
                unknowns(knot).for_each(|(j, row)| taylor[j] = side[row]);
            }
        }
        Some(Self { taylor })
    }

    pub fn coefficient(&self, knot: usize, order: usize) -> Vector {
        Vector::from_fn(self.taylor.len(), |axis| self.taylor[axis][knot][order])
    }

    pub fn polynomial(&self, run: &Run, knot: usize) -> Hermite {
        let (ends, leg) = ([knot, run.next(knot)], &run.legs[knot]);
        let powers: [f64; N] = from_fn(|j| leg.duration.powi(j as i32));
        Hermite::new(run.dimension(), N - 1, |end, j, axis| match (end, j) {
            (1, 0) => leg.chord[axis],
            _ => self.taylor[axis][ends[end]][j] * powers[j],
        })
    }

    pub fn segments(&self, run: &Run) -> Vec<Segment> {
        (0..run.legs.len()).map(|i| Segment::Chart(run.knots[i].point.clone(), self.polynomial(run, i))).collect()
    }
}
