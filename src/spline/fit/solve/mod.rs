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
mod series;
mod unknowns;

use super::fitted::Fitted;
use crate::space::{Manifold, So3};
use crate::spline::error::SplineError;
use crate::spline::keys::run::Run;
use crate::spline::segment::Segment;
use cost::Cost;
use glam::DVec3;
use std::any::Any;

pub(super) fn natural<M: Manifold>(space: &M, run: &Run) -> Result<Fitted, SplineError> {
    minimise::<M, 3>(space, run, Cost::Acceleration)
}

pub(super) fn min_jerk<M: Manifold>(space: &M, run: &Run) -> Result<Fitted, SplineError> {
    minimise::<M, 5>(space, run, Cost::Jerk)
}

pub(super) fn min_torque<M: Manifold>(space: &M, run: &Run, inertia: DVec3) -> Result<Fitted, SplineError> {
    minimise::<M, 3>(space, run, Cost::Torque(inertia / inertia.max_element()))
}

/// Knots carry `N` Taylor coefficients, the value among them.
fn minimise<M: Manifold, const N: usize>(space: &M, run: &Run, cost: Cost) -> Result<Fitted, SplineError> {
    let is_flat = space.curvature() == Some(0.0);
    if !is_flat && !(space as &dyn Any).is::<So3>() {
        let cause = format!("{} needs flat space or So3; use Smooth(k), Bezier or NearGeodesic", run.method);
        return Err(SplineError::new(cause));
    }
    // Two free keys leave the jerk nothing to choose by.
    if run.legs.len() == 1 && !run.is_closed() && run.is_unconstrained() && !matches!(cost, Cost::Torque(_)) {
        return Ok(Fitted::exact(vec![Segment::geodesic(&run.knots[0].point, &run.legs[0].chord)]));
    }
    let flat = flat::Solution::<N>::new(run, cost.order()).ok_or_else(|| {
        let cause = format!("the key times are too uneven for {}; use Smooth(k)", run.method);
        SplineError::at([run.knots[0].index], cause)
    })?;
    Ok(if is_flat { Fitted::exact(flat.segments(run)) } else { rotation::fit(run, &flat, cost) })
}
