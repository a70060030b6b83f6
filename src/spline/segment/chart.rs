//! Derivatives of a curve, as tangents.

use crate::space::{Manifold, Real, Vector};

/// The Taylor coefficients of a curve in the exponential chart of its own value. The first is zero.
pub(crate) fn in_own_chart<M: Manifold, S: Real>(space: &M, curve: &Vector<S>) -> Vector<S> {
    space.log(&curve.value().lift(), curve, None).unwrap_or_else(|| Vector::zeros(curve.len()))
}
