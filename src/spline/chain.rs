//! Keys as given, to keys in order with a link between each pair.

use super::key::Node;
use super::{Method, SplineError};
use crate::space::{Manifold, Vector};

/// Seconds. Derivatives over a shorter interval overflow.
pub(crate) const SHORTEST_INTERVAL: f64 = 1e-9;
/// Products of larger numbers overflow `f32`.
pub(crate) const LARGEST_NUMBER: f64 = 1e18;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum LinkKind {
    /// Stays on the first key, then jumps.
    Step,
    /// Stays on the first key, and its neighbours come to rest.
    Hold,
    Line,
    Curve,
}

/// The geodesic under a segment.
#[derive(Clone, Debug)]
pub(super) struct Leg {
    pub duration: f64,
    /// Its tangent at the first key, for unit time.
    pub chord: Vector,
    /// The same tangent at the second key.
    pub arrival: Vector,
}

#[derive(Debug)]
pub(super) struct Link {
    pub kind: LinkKind,
    pub method: Method,
    pub leg: Leg,
}

/// Link `i` leaves node `i`. A loop has as many links as nodes.
pub(super) struct Chain {
    pub nodes: Vec<Node>,
    pub links: Vec<Link>,
}

impl Chain {
    pub fn new<M: Manifold>(
        space: &M,
        mut nodes: Vec<Node>,
        method: Method,
        period: Option<f64>,
    ) -> Result<Self, SplineError> {
        let dimension = nodes.first().ok_or_else(|| SplineError::new("there are no keys; add one"))?.point.len();
        method.check().map_err(SplineError::new)?;
        for (index, node) in nodes.iter_mut().enumerate() {
            node.index = index;
            admit(space, node, dimension).map_err(|cause| SplineError::at([index], cause))?;
        }
        let mut nodes = in_order(space, nodes)?;
        if let Some(period) = period {
            close(space, &mut nodes, period)?;
        }
        let links = link(space, &mut nodes, method, period)?;
        let chain = Self { nodes, links };
        chain.check_derivatives(in_space(space, method))?;
        Ok(chain)
    }

    pub fn link_before(&self, node: usize) -> Option<&Link> {
        self.links.get((node + self.nodes.len() - 1) % self.nodes.len())
    }

    fn check_derivatives(&self, method: Method) -> Result<(), SplineError> {
        for (i, node) in self.nodes.iter().enumerate() {
            let order = node.derivatives.len().max(node.velocity_in.iter().len());
            let before = self.link_before(i).map(|link| link.method);
            let after = self.links.get(i).map(|link| link.method).or(before).or(node.method).unwrap_or(method);
            if order > 0 && !after.honours(order) && !before.is_some_and(|before| before.honours(order)) {
                let (what, cure) = match order {
                    1 => ("velocity".into(), "Natural, Bezier or Smooth(k)".into()),
                    2 => ("acceleration".into(), "Natural or Smooth(2)".into()),
                    _ => (format!("derivative of order {order}"), format!("Smooth({order})")),
                };
                let cause = format!("{after} cannot honour a given {what}; remove it, or use {cure}");
                return Err(SplineError::at([node.index], cause));
            }
        }
        Ok(())
    }
}

pub(super) fn check_numbers(numbers: &[f64], what: &str) -> Result<(), String> {
    match numbers.iter().find(|x| x.is_nan() || x.abs() > LARGEST_NUMBER) {
        Some(x) => Err(format!("the {what} holds {x:e}; numbers must be finite and within ±{LARGEST_NUMBER:e}")),
        None => Ok(()),
    }
}

pub(super) fn admit_point<M: Manifold>(space: &M, point: Vector, dimension: usize) -> Result<Vector, String> {
    check_numbers(&point, "value")?;
    if point.is_empty() {
        return Err("it has no coordinates; a matrix must be square".into());
    } else if point.len() != dimension {
        return Err(format!("it has {} coordinates and the first key has {dimension}", point.len()));
    }
    space.admit(point)
}

pub(super) fn admit_tangent<M: Manifold>(space: &M, point: &Vector, tangent: Vector) -> Result<Vector, String> {
    check_numbers(&tangent, "derivative")?;
    let dimension = zero_tangent(space, point).len();
    if tangent.len() != dimension {
        return Err(format!("a tangent has {} coordinates and needs {dimension}", tangent.len()));
    }
    Ok(space.project(point, tangent))
}

pub(super) fn zero_tangent<M: Manifold>(space: &M, point: &Vector) -> Vector {
    Vector::zeros(space.log(point, point, None).map_or(point.len(), |tangent| tangent.len()))
}

fn admit<M: Manifold>(space: &M, node: &mut Node, dimension: usize) -> Result<(), String> {
    check_numbers(&[node.time], "time")?;
    node.time += 0.0; // Minus zero would sort apart from zero.
    node.point = admit_point(space, std::mem::take(&mut node.point), dimension)?;
    node.method.map(Method::check).transpose()?;
    for tangent in node.derivatives.iter_mut().flatten().chain(&mut node.velocity_in) {
        *tangent = admit_tangent(space, &node.point, std::mem::take(tangent))?;
    }
    if node.stop && node.velocity().is_some_and(|velocity| !velocity.is_zero()) {
        return Err("it has both `stop` and a velocity; remove one".into());
    }
    Ok(())
}

/// Equal up to the rounding of a conversion between ways to write a rotation.
fn is_negligible<M: Manifold>(space: &M, tangent: &Vector) -> bool {
    tangent.is_zero() || (space.curvature() != Some(0.0) && tangent.norm() < 1e-12)
}

fn in_order<M: Manifold>(space: &M, mut nodes: Vec<Node>) -> Result<Vec<Node>, SplineError> {
    if nodes.windows(2).all(|pair| pair[0].time < pair[1].time) {
        return Ok(nodes);
    }
    nodes.sort_by(|a, b| a.time.total_cmp(&b.time).then(a.cut.cmp(&b.cut)));
    let mut merged: Vec<Node> = Vec::with_capacity(nodes.len());
    for node in nodes {
        match merged.last_mut() {
            Some(last) if last.time == node.time && last.cut == node.cut => {
                let cause = "two different values at one time; move one, or give only the later one `cut: true`";
                merge(space, last, node, cause)?;
            }
            _ => merged.push(node),
        }
    }
    Ok(merged)
}

fn merge<M: Manifold>(space: &M, kept: &mut Node, repeat: Node, cause: &str) -> Result<(), SplineError> {
    fn agree<T: PartialEq>(kept: &mut Option<T>, repeat: Option<T>) -> bool {
        let agreed = kept.is_none() || repeat.is_none() || *kept == repeat;
        *kept = kept.take().or(repeat);
        agreed
    }
    let keys = [kept.index, repeat.index];
    let apart = space.log(&kept.point, &repeat.point, None).map_or(f64::INFINITY, |tangent| tangent.norm());
    if apart > 1e-9 * kept.point.norm().max(1.0) {
        return Err(SplineError::at(keys, cause));
    }
    let mut agreed = agree(&mut kept.velocity_in, repeat.velocity_in);
    for (j, derivative) in repeat.derivatives.into_iter().enumerate() {
        agreed &= agree(kept.derivative_mut(j + 1), derivative);
    }
    kept.method = kept.method.or(repeat.method);
    kept.route = kept.route.take().or(repeat.route);
    kept.stop |= repeat.stop;
    kept.cut |= repeat.cut;
    kept.gap |= repeat.gap;
    if !agreed || (kept.stop && kept.velocity().is_some_and(|velocity| !velocity.is_zero())) {
        return Err(SplineError::at(keys, "the same key has two different rates; for a corner use `velocity_in`"));
    }
    Ok(())
}

/// Folds a last key that repeats the first into it.
fn close<M: Manifold>(space: &M, nodes: &mut Vec<Node>, period: f64) -> Result<(), SplineError> {
    if !(SHORTEST_INTERVAL..=LARGEST_NUMBER).contains(&period) {
        return Err(SplineError::new(format!("the period is {period}; it must be a positive number of seconds")));
    }
    let end = nodes[0].time + period;
    let rounding = 4.0 * f64::EPSILON * end.abs().max(period);
    for node in nodes.iter_mut().skip(1).rev().take_while(|node| node.time >= end - rounding) {
        if node.time > end + rounding {
            let cause = format!("it lies beyond the loop, which ends at {end}; lengthen `period`");
            return Err(SplineError::at([node.index], cause));
        }
        node.time = end;
    }
    let (first_is_cut, count) = (nodes[0].cut, nodes.len());
    if let Some(last) = nodes.pop_if(|last| count > 1 && last.time == end && (last.cut || !first_is_cut)) {
        let cause = "a key one period after the first must repeat it; lengthen `period`, or give the first `cut: true`";
        nodes[0].route = None;
        merge(space, &mut nodes[0], last, cause)?;
    }
    Ok(())
}

fn in_space<M: Manifold>(space: &M, method: Method) -> Method {
    if space.curvature() == Some(0.0) { method.in_flat_space() } else { method }
}

fn link<M: Manifold>(
    space: &M,
    nodes: &mut [Node],
    mut current: Method,
    period: Option<f64>,
) -> Result<Vec<Link>, SplineError> {
    let mut links = Vec::with_capacity(nodes.len());
    for i in 0..nodes.len() - usize::from(period.is_none()) {
        let (from, to) = (&nodes[i], &nodes[(i + 1) % nodes.len()]);
        let end = to.time + period.filter(|_| i + 1 == nodes.len()).unwrap_or(0.0);
        let fail = |cause: &str| SplineError::at([from.index, to.index], cause);
        current = from.method.unwrap_or(current);
        let duration = end - from.time;
        if duration < SHORTEST_INTERVAL && !(duration == 0.0 && to.cut) {
            return Err(fail("they are under a nanosecond apart; remove one, or use `cut: true` for a jump"));
        }
        let mut method = in_space(space, current);
        if to.gap && method.is_smooth() && !matches!(method, Method::Smooth(_)) {
            method = Method::Smooth(method.continuity().unwrap_or(2).max(2));
        }
        let chord = if to.cut || method == Method::Step {
            zero_tangent(space, &from.point)
        } else {
            chord(space, &from.point, &to.point, to.route.as_ref()).map_err(|cause| fail(&cause))?
        };
        let is_still = [from.velocity(), to.arriving_velocity()].into_iter().flatten().all(Vector::is_zero);
        let kind = match method {
            Method::Step => LinkKind::Step,
            _ if to.cut && (duration == 0.0 || method == Method::Linear) => LinkKind::Step,
            _ if to.cut || (is_still && is_negligible(space, &chord)) => LinkKind::Hold,
            Method::Linear => LinkKind::Line,
            _ => LinkKind::Curve,
        };
        let landing = (kind != LinkKind::Step && !to.cut).then(|| space.exp(&from.point, &chord));
        links.push(Link { kind, method, leg: Leg::new(space, &from.point, chord, duration) });
        if let (Some(landing), Some(next)) = (landing, nodes.get_mut(i + 1)) {
            continue_signs(&mut next.point, &landing);
        }
    }
    Ok(links)
}

/// Gives a key's quaternion the sign that the curve lands with. Other coordinates agree already.
fn continue_signs(point: &mut Vector, landing: &Vector) {
    let is_opposed = |(x, landed): (&f64, &f64)| x * landed < 0.0 && (x + landed).abs() < 1e-9;
    if point.iter().zip(landing.iter()).any(|pair| is_opposed(pair) && pair.0.abs() > 0.1) {
        point.iter_mut().zip(landing.iter()).for_each(|(x, landed)| *x = x.copysign(*landed));
    }
}

pub(super) fn chord<M: Manifold>(
    space: &M,
    from: &Vector,
    to: &Vector,
    route: Option<&Vector>,
) -> Result<Vector, String> {
    let route = route.map(|route| admit_tangent(space, from, route.clone())).transpose()?;
    // Near whole turns a log's direction is rounding noise, so a route that arrives is kept as it is.
    let arrives = |route: &&Vector| {
        let miss = space.log(&space.exp(from, route), to, None);
        space.bend(route) > 1.0 && miss.is_some_and(|miss| miss.norm() < 1e-12 + 4.0 * f64::EPSILON * route.norm())
    };
    route.as_ref().filter(arrives).cloned().or_else(|| space.log(from, to, route.as_ref())).ok_or_else(|| {
        "they are antipodal, so no one path joins them; add a key between them, or give a route".to_string()
    })
}

impl Leg {
    pub fn new<M: Manifold>(space: &M, from: &Vector, chord: Vector, duration: f64) -> Self {
        Self { duration, arrival: space.carry(from, &chord, &chord), chord }
    }
}
