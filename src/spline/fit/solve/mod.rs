//! `Natural`, `Taut`, `MinJerk` and `MinTorque`: the curves of least energy.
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
mod taut;
mod unknowns;

use super::fitted::Fitted;
use super::strays;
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

/// On rotations the rates are those of the flat problem, so that the answer is unique there too.
pub(super) fn taut<M: Manifold>(space: &M, run: &Run) -> Result<Fitted, SplineError> {
    let is_flat = is_flat(space, run)?;
    if let Some(geodesic) = lone_geodesic(run) {
        return Ok(geodesic);
    }
    let mut flat = flat_minimum::<3>(run, Cost::Acceleration)?;
    taut::tighten(run, &mut flat);
    Ok(Fitted::exact(if is_flat { flat.segments(run) } else { mesh::carried(run, &flat) }))
}

/// Knots carry `N` Taylor coefficients, the value among them.
fn minimise<M: Manifold, const N: usize>(space: &M, run: &Run, cost: Cost) -> Result<Fitted, SplineError> {
    let is_flat = is_flat(space, run)?;
    if let Some(geodesic) = lone_geodesic(run).filter(|_| !matches!(cost, Cost::Torque(_))) {
        return Ok(geodesic);
    }
    let flat = flat_minimum::<N>(run, cost)?;
    let fitted = if is_flat { Fitted::exact(flat.segments(run)) } else { rotation::fit(run, &flat, cost) };
    let strays = strays::find(run, |leg| run.ends(leg).map(|knot| flat.coefficient(knot, 1)));
    Ok(Fitted { strays, ..fitted })
}

/// Whether the space is flat. If not it is `So3`, or an error.
fn is_flat<M: Manifold>(space: &M, run: &Run) -> Result<bool, SplineError> {
    let is_flat = space.curvature() == Some(0.0);
    if !is_flat && !(space as &dyn Any).is::<So3>() {
        let cause = format!("{} needs flat space or So3; use Smooth(k), Bezier or NearGeodesic", run.method);
        return Err(SplineError::new(cause));
    }
    Ok(is_flat)
}

/// Two free keys leave the jerk nothing to choose by.
fn lone_geodesic(run: &Run) -> Option<Fitted> {
    let is_lone = run.legs.len() == 1 && !run.is_closed() && run.is_unconstrained();
    is_lone.then(|| Fitted::exact(vec![Segment::geodesic(&run.knots[0].point, &run.legs[0].chord)]))
}

fn flat_minimum<const N: usize>(run: &Run, cost: Cost) -> Result<flat::Solution<N>, SplineError> {
    flat::Solution::new(run, cost.order()).ok_or_else(|| {
        let cause = format!("the key times are too uneven for {}; use Smooth(k)", run.method);
        SplineError::at([run.knots[0].index], cause)
    })
}
