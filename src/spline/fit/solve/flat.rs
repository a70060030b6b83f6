//! The minimum in flat space: one linear solve, shared by all coordinates.

use super::unknowns::{Unknown, Unknowns, free_orders};
use crate::space::Vector;
use crate::space::jet::{Jet, factorial};
use crate::spline::keys::run::Run;
use crate::spline::numeric::banded::Banded;
use crate::spline::numeric::hermite::{Hermite, powers};
use crate::spline::numeric::quadrature::GAUSS_10;
use crate::spline::segment::Segment;
use std::array::from_fn;

/// The first `N` Taylor coefficients by time at every knot, relative to the knot itself.
pub(super) struct Solution<const N: usize> {
    /// Indexed by coordinate, then knot.
    taylor: Vec<Vec<[f64; N]>>,
}

/// The integrals of products of the basis functions' derivatives, indexed by end and coefficient.
fn stiffness<const N: usize>(order: usize) -> [[[[f64; N]; 2]; N]; 2] {
    let samples = GAUSS_10.map(|(u, weight)| {
        Hermite::basis_series::<N, N>(Jet::line(u, 1.0))
            .map(|end| end.map(|basis| basis.derivative(order) * weight.sqrt()))
    });
    from_fn(|a| from_fn(|i| from_fn(|b| from_fn(|j| samples.iter().map(|at| at[a][i] * at[b][j]).sum()))))
}

/// The conditions for a minimum: one matrix, and a right-hand side for each coordinate.
struct Equations {
    matrix: Banded,
    sides: Vec<Vec<f64>>,
}

impl Equations {
    /// `given` holds the coefficients that are not among the `unknowns`.
    fn new<const N: usize>(run: &Run, order: usize, unknowns: &Unknowns<N, 1>, given: &Solution<N>) -> Self {
        let stiffness = stiffness::<N>(order);
        let mut matrix = unknowns.zero_matrix(run.is_closed());
        let mut sides = vec![vec![0.0; matrix.size()]; run.dimension()];
        for (index, leg) in run.legs.iter().enumerate() {
            let knots = run.ends(index);
            let powers = powers::<N>(leg.duration);
            let weight = leg.duration.powi(1 - 2 * order as i32);
            for (own_end, &own_knot) in knots.iter().enumerate() {
                for Unknown { order: i, row } in unknowns.of(own_knot) {
                    let coupling =
                        |end: usize, j: usize| stiffness[own_end][i][end][j] * powers[i] * powers[j] * weight;
                    for (end, &knot) in knots.iter().enumerate() {
                        for other in unknowns.of(knot) {
                            matrix.add(row, other.row, coupling(end, other.order));
                        }
                        for j in unknowns.fixed_orders(knot) {
                            for (side, taylor) in sides.iter_mut().zip(&given.taylor) {
                                side[row] -= coupling(end, j) * taylor[knot][j];
                            }
                        }
                    }
                    // The value is zero at the first knot, and the chord at the second.
                    for (side, chord) in sides.iter_mut().zip(leg.chord.iter()) {
                        side[row] -= coupling(1, 0) * chord;
                    }
                }
            }
        }
        Self { matrix, sides }
    }
}

impl<const N: usize> Solution<N> {
    /// Minimises the integral of the squared derivative of this order. `None` if the system is singular.
    pub fn new(run: &Run, order: usize) -> Option<Self> {
        let unknowns = Unknowns::new((0..run.knots.len()).map(|knot| free_orders(run, knot)).collect());
        let mut solution = Self::given(run, &unknowns)?;
        let Equations { mut matrix, mut sides } = Equations::new(run, order, &unknowns, &solution);
        if !matrix.factor(1e-14) {
            return None;
        }
        for (side, axis) in sides.iter_mut().zip(&mut solution.taylor) {
            matrix.solve(side);
            for (knot, taylor) in axis.iter_mut().enumerate() {
                for unknown in unknowns.of(knot) {
                    taylor[unknown.order] = side[unknown.row];
                }
            }
        }
        Some(solution)
    }

    /// The coefficients that the keys fix, with zero for the others.
    fn given(run: &Run, unknowns: &Unknowns<N, 1>) -> Option<Self> {
        let mut taylor = vec![vec![[0.0; N]; run.knots.len()]; run.dimension()];
        for knot in 0..run.knots.len() {
            for order in unknowns.fixed_orders(knot) {
                let derivative = run.fixed(knot, order)?;
                for (axis, x) in taylor.iter_mut().zip(derivative.iter()) {
                    axis[knot][order] = x / factorial(order);
                }
            }
        }
        Some(Self { taylor })
    }

    pub fn coefficient(&self, knot: usize, order: usize) -> Vector {
        Vector::from_fn(self.taylor.len(), |axis| self.taylor[axis][knot][order])
    }

    pub fn set_coefficient(&mut self, knot: usize, order: usize, coefficient: &Vector) {
        for (axis, &x) in self.taylor.iter_mut().zip(coefficient.iter()) {
            axis[knot][order] = x;
        }
    }

    pub fn polynomial(&self, run: &Run, knot: usize) -> Hermite {
        let ends = run.ends(knot);
        let leg = &run.legs[knot];
        let powers = powers::<N>(leg.duration);
        Hermite::new(run.dimension(), N - 1, |end, j, axis| match (end, j) {
            (1, 0) => leg.chord[axis],
            _ => self.taylor[axis][ends[end]][j] * powers[j],
        })
    }

    pub fn segments(&self, run: &Run) -> Vec<Segment> {
        (0..run.legs.len()).map(|i| Segment::Chart(run.knots[i].point.clone(), self.polynomial(run, i))).collect()
    }
}
