//! Easing and wrapping a time.

use crate::space::Real;

/// The quintic from 0 to 1 with no slope or curvature at either end. `share` is not clamped.
#[inline]
pub(crate) fn smootherstep<S: Real>(share: S) -> S {
    share.polynomial(&[0.0, 0.0, 0.0, 10.0, -15.0, 6.0])
}

/// The same moment on the lap that begins at `start`. Rounding can give the lap's very end.
#[inline]
pub(crate) fn wrap(time: f64, start: f64, period: f64) -> f64 {
    start + (time - start).rem_euclid(period)
}
