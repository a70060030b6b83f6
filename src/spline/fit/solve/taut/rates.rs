//! What is chosen at a knot.

use crate::space::Vector;
use crate::spline::fit::solve::flat::Solution;

pub(super) struct Rates {
    pub velocity: Vector,
    pub acceleration: Vector,
}

impl Rates {
    pub fn of(flat: &Solution<3>, knot: usize) -> Self {
        Self { velocity: flat.coefficient(knot, 1), acceleration: &flat.coefficient(knot, 2) * 2.0 }
    }
}
