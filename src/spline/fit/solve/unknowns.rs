//! Which Taylor coefficients a solver chooses, and their places in its linear system.

use crate::spline::keys::run::Run;
use crate::spline::numeric::banded::{Banded, offsets};
use std::array::from_fn;

/// Which of a knot's Taylor coefficients the solver chooses.
pub(super) fn free_orders<const N: usize>(run: &Run, knot: usize) -> [bool; N] {
    from_fn(|order| order > 0 && (run.knots[knot].is_free() || run.fixed(knot, order).is_none()))
}

/// A free Taylor coefficient.
#[derive(Clone, Copy)]
pub(super) struct Unknown {
    pub order: usize,
    /// The first of its rows.
    pub row: usize,
}

/// The free coefficients of all knots, each of which takes `ROWS` rows.
pub(super) struct Unknowns<const N: usize, const ROWS: usize> {
    free: Vec<[bool; N]>,
    /// Where each knot's rows begin.
    starts: Vec<usize>,
}

impl<const N: usize, const ROWS: usize> Unknowns<N, ROWS> {
    pub fn new(free: Vec<[bool; N]>) -> Self {
        let starts = offsets(free.iter().map(|free| ROWS * free.iter().filter(|&&is_free| is_free).count()));
        Self { free, starts }
    }

    pub fn of(&self, knot: usize) -> impl Iterator<Item = Unknown> + use<N, ROWS> {
        let free = self.free[knot];
        let orders = (0..N).filter(move |&order| free[order]);
        let rows = (self.starts[knot]..).step_by(ROWS);
        orders.zip(rows).map(|(order, row)| Unknown { order, row })
    }

    /// The orders of a knot's derivatives that are not free.
    pub fn fixed_orders(&self, knot: usize) -> impl Iterator<Item = usize> + use<N, ROWS> {
        let free = self.free[knot];
        (1..N).filter(move |&order| !free[order])
    }

    pub fn zero_matrix(&self, is_closed: bool) -> Banded {
        Banded::for_chain(&self.starts, is_closed)
    }
}
