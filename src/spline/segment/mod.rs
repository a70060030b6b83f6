//! The curve between two keys, over a parameter from 0 to 1. Nothing here fits one.

pub(super) mod blend;
pub(super) mod branches;
pub(super) mod chart;
pub(super) mod deviation;
pub(super) mod polygon;
pub(super) mod rolled;

use crate::space::{Manifold, Real, Vector};
use crate::spline::numeric::hermite::Hermite;
use blend::Blend;
use deviation::Deviation;
use polygon::Polygon;
use rolled::RolledHermite;

#[derive(Clone, Debug)]
pub(crate) enum Segment {
    Still(Vector),
    /// A polynomial in the exponential chart of a point.
    Chart(Vector, Hermite),
    Blend(Box<Blend>),
    Polygon(Box<Polygon>),
    Rolled(Box<RolledHermite>),
    Deviation(Box<Deviation>),
    /// A segment at a parameter that is this cubic of its own, constant term first.
    Warped(Box<Segment>, [f64; 4]),
    /// Equal shares of the interval, with inner knots between them.
    Split(Vec<Segment>),
}

impl Segment {
    pub fn geodesic(from: &Vector, chord: &Vector) -> Self {
        Self::Chart(from.clone(), Hermite::new(chord.len(), 0, |end, _, axis| end as f64 * chord[axis]))
    }

    #[inline]
    pub fn at<M: Manifold, S: Real>(&self, space: &M, u: S) -> Vector<S> {
        match self {
            Self::Still(point) => point.lift(),
            Self::Chart(base, polynomial) => space.exp(&base.lift(), &polynomial.at(u)),
            Self::Blend(blend) => blend.at(space, u),
            Self::Polygon(polygon) => polygon.at(space, u),
            Self::Rolled(rolled) => rolled.at(space, u),
            Self::Deviation(deviation) => deviation.at(space, u),
            Self::Warped(segment, cubic) => segment.at(space, u.polynomial(cubic)),
            Self::Split(_) => unreachable!("a spline stores the shares of a split segment"),
        }
    }
}
