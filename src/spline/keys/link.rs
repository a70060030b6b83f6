//! What happens between two neighbouring keys: a step, a hold, a line or a curve.

use super::admit::{SHORTEST_INTERVAL, zero_tangent};
use super::key::Node;
use super::leg::{Leg, chord};
use crate::space::{Manifold, Vector};
use crate::spline::error::SplineError;
use crate::spline::method::Method;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum LinkKind {
    /// Stays on the first key, then jumps.
    Step,
    /// Stays on the first key, and its neighbours come to rest.
    Hold,
    Line,
    Curve,
}

#[derive(Debug)]
pub(crate) struct Link {
    pub kind: LinkKind,
    pub method: Method,
    pub leg: Leg,
}

impl Link {
    fn new<M: Manifold>(space: &M, from: &Node, to: &Node, method: Method, duration: f64) -> Result<Self, String> {
        if duration < SHORTEST_INTERVAL && !(duration == 0.0 && to.cut) {
            return Err("they are under a nanosecond apart; remove one, or use `cut: true` for a jump".into());
        }
        let mut method = in_space(space, method);
        if to.gap && method.is_smooth() && !matches!(method, Method::Smooth(_)) {
            method = Method::Smooth(method.continuity().unwrap_or(2).max(2));
        }
        let chord = if to.cut || method == Method::Step {
            zero_tangent(space, &from.point)
        } else {
            chord(space, &from.point, &to.point, to.route.as_ref())?
        };
        let is_still = [from.velocity(), to.arriving_velocity()].into_iter().flatten().all(Vector::is_zero);
        let kind = if method == Method::Step || (to.cut && (duration == 0.0 || method == Method::Linear)) {
            LinkKind::Step
        } else if to.cut || (is_still && is_negligible(space, &chord)) {
            LinkKind::Hold
        } else if method.is_smooth() {
            LinkKind::Curve
        } else {
            LinkKind::Line
        };
        Ok(Self { kind, method, leg: Leg::new(space, &from.point, chord, duration) })
    }
}

/// The link that leaves each of the sorted `nodes`, but for the last of an open chain.
pub(super) fn link_all<M: Manifold>(
    space: &M,
    nodes: &mut [Node],
    mut method: Method,
    period: Option<f64>,
) -> Result<Vec<Link>, SplineError> {
    let mut links = Vec::with_capacity(nodes.len());
    for i in 0..nodes.len() - usize::from(period.is_none()) {
        let is_seam = i + 1 == nodes.len();
        let from = &nodes[i];
        let to = &nodes[(i + 1) % nodes.len()];
        let end = to.time + period.filter(|_| is_seam).unwrap_or(0.0);
        method = from.method.unwrap_or(method);
        let link = Link::new(space, from, to, method, end - from.time)
            .map_err(|cause| SplineError::at([from.index, to.index], cause))?;
        if link.kind != LinkKind::Step && !to.cut && !is_seam {
            let landing = space.exp(&from.point, &link.leg.chord);
            continue_signs(&mut nodes[i + 1].point, &landing);
        }
        links.push(link);
    }
    Ok(links)
}

pub(super) fn in_space<M: Manifold>(space: &M, method: Method) -> Method {
    if space.curvature() == Some(0.0) { method.in_flat_space() } else { method }
}

/// Equal up to the rounding of a conversion between ways to write a rotation.
fn is_negligible<M: Manifold>(space: &M, tangent: &Vector) -> bool {
    tangent.is_zero() || (space.curvature() != Some(0.0) && tangent.norm() < 1e-12)
}

/// Gives a key's quaternion the sign that the curve lands with. Other coordinates agree already.
fn continue_signs(point: &mut Vector, landing: &Vector) {
    let is_opposed = |(x, landed): (&f64, &f64)| x.abs() > 0.1 && x * landed < 0.0 && (x + landed).abs() < 1e-9;
    if point.iter().zip(landing.iter()).any(is_opposed) {
        for (x, landed) in point.iter_mut().zip(landing.iter()) {
            *x = x.copysign(*landed);
        }
    }
}
