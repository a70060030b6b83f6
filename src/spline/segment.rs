//! The curve between two keys, over a parameter from 0 to 1.

use super::casteljau::Polygon;
use super::hermite::Hermite;
use super::near_geodesic::Deviation;
use super::rolled::RolledHermite;
use super::smooth::Blend;
use crate::space::{Manifold, Real, Vector};

#[derive(Clone, Debug)]
pub(crate) enum Segment {
    Still(Vector),
    /// A polynomial in the exponential chart of a point.
    Chart(Vector, Hermite),
    Blend(Box<Blend>),
    Polygon(Box<Polygon>),
    Rolled(Box<RolledHermite>),
    Deviation(Box<Deviation>),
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
            Self::Split(_) => unreachable!("a spline stores the shares of a split segment"),
        }
    }
}

/// The Taylor coefficients of a curve in the exponential chart of its own value. The first is zero.
pub(super) fn in_own_chart<M: Manifold, S: Real>(space: &M, curve: &Vector<S>) -> Vector<S> {
    space.log(&curve.value().lift(), curve, None).unwrap_or_else(|| Vector::zeros(curve.len()))
}
