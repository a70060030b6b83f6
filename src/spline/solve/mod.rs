//! `Natural`, `MinJerk` and `MinTorque`: the curves of least energy.
//!
//! A segment is a Hermite polynomial in the exponential chart of its first knot, and the unknowns
//! are the derivatives at the knots. So the curve has its full continuity at every step of the
//! search, and the linear systems are banded.

mod cost;
mod flat;
mod leg;
mod mesh;
mod rotation;

use super::run::Run;
use super::segment::Segment;
use super::{Method, SplineError};
use crate::space::{Manifold, So3};
use cost::Cost;
use std::any::Any;

/// One segment a leg, and whether the minimum was reached.
pub(super) fn fit<M: Manifold>(space: &M, run: &Run) -> Result<(Vec<Segment>, bool), SplineError> {
    match run.method {
        Method::MinJerk => fit_with::<M, 5>(space, run, Cost::Jerk),
        Method::MinTorque { inertia } => fit_with::<M, 3>(space, run, Cost::Torque(inertia / inertia.max_element())),
        _ => fit_with::<M, 3>(space, run, Cost::Acceleration),
    }
}

/// Knots carry `N` Taylor coefficients, the value among them.
fn fit_with<M: Manifold, const N: usize>(
    space: &M,
    run: &Run,
    cost: Cost,
) -> Result<(Vec<Segment>, bool), SplineError> {
    let is_flat = space.curvature() == Some(0.0);
    if !is_flat && !(space as &dyn Any).is::<So3>() {
        let cause = format!("{} needs flat space or So3; use Smooth(k), Bezier or NearGeodesic", run.method);
        return Err(SplineError::new(cause));
    }
    // Two free keys leave the jerk nothing to choose by.
    if run.legs.len() == 1 && !run.is_closed() && run.is_unconstrained() && !matches!(cost, Cost::Torque(_)) {
        return Ok((vec![Segment::geodesic(&run.knots[0].point, &run.legs[0].chord)], true));
    }
    let flat = flat::Solution::<N>::new(run, cost.order()).ok_or_else(|| {
        let cause = format!("the key times are too uneven for {}; use Smooth(k)", run.method);
        SplineError::at([run.knots[0].index], cause)
    })?;
    Ok(if is_flat { (flat.segments(run), true) } else { rotation::fit(run, &flat, cost) })
}
