//! Easing a time, undoing that, and wrapping it.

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

/// Where in `within` a rising function reaches `goal`, by halving. It needs no slope, which an ease lacks at its ends.
pub(crate) fn solve_rising(function: impl Fn(f64) -> f64, goal: f64, mut within: std::ops::Range<f64>) -> f64 {
    for _ in 0..64 {
        let middle = within.start.midpoint(within.end);
        if function(middle) < goal {
            within.start = middle;
        } else {
            within.end = middle;
        }
    }
    within.end
}
