//! From a run to its segments, with a file for each method.

mod bezier;
pub(super) mod fitted;
pub(super) mod geodesic;
mod near_geodesic;
pub(super) mod polygon;
mod smooth;
mod solve;
mod strays;
pub(super) mod walk;

use super::error::SplineError;
use super::keys::run::Run;
use super::method::Method;
use crate::space::Manifold;
use fitted::Fitted;
use geodesic::Geodesic;

/// Hands a run that begins at `start` seconds to its method. `geodesic` is the user's, for `NearGeodesic`.
pub(super) fn fit_run<M: Manifold>(
    space: &M,
    run: &Run,
    geodesic: Option<&Geodesic>,
    start: f64,
) -> Result<Fitted, SplineError> {
    match run.method {
        Method::Step | Method::Linear => unreachable!("only curved links make a run"),
        Method::Bezier => bezier::fit(space, run),
        Method::Smooth(k) => Ok(Fitted::exact(smooth::fit(space, run, k))),
        Method::NearGeodesic => near_geodesic::fit(space, run, geodesic, start).map(Fitted::exact),
        Method::Natural => solve::natural(space, run),
        Method::MinJerk => solve::min_jerk(space, run),
        Method::MinTorque { inertia } => solve::min_torque(space, run, inertia),
        Method::Taut => solve::taut(space, run),
    }
}
