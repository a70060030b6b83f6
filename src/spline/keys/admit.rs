//! Checks a user's numbers, points and tangents, and puts them on the space.

use super::key::Node;
use crate::space::{Manifold, Vector};
use crate::spline::method::Method;

/// Seconds. Derivatives over a shorter interval overflow.
pub(crate) const SHORTEST_INTERVAL: f64 = 1e-9;
/// Products of larger numbers overflow `f32`.
pub(crate) const LARGEST_NUMBER: f64 = 1e18;

pub(crate) fn check_numbers(numbers: &[f64], what: &str) -> Result<(), String> {
    match numbers.iter().find(|x| x.is_nan() || x.abs() > LARGEST_NUMBER) {
        Some(x) => Err(format!("the {what} holds {x:e}; numbers must be finite and within ±{LARGEST_NUMBER:e}")),
        None => Ok(()),
    }
}

pub(crate) fn admit_point<M: Manifold>(space: &M, point: Vector, dimension: usize) -> Result<Vector, String> {
    check_numbers(&point, "value")?;
    if point.is_empty() {
        return Err("it has no coordinates; a matrix must be square".into());
    } else if point.len() != dimension {
        return Err(format!("it has {} coordinates and the first key has {dimension}", point.len()));
    }
    space.admit(point)
}

pub(crate) fn admit_tangent<M: Manifold>(space: &M, point: &Vector, tangent: Vector) -> Result<Vector, String> {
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

pub(super) fn admit_node<M: Manifold>(space: &M, node: &mut Node, dimension: usize) -> Result<(), String> {
    check_numbers(&[node.time], "time")?;
    node.time += 0.0; // Minus zero would sort apart from zero.
    node.point = admit_point(space, std::mem::take(&mut node.point), dimension)?;
    node.method.map(Method::check).transpose()?;
    for tangent in node.derivatives.iter_mut().flatten().chain(&mut node.velocity_in) {
        *tangent = admit_tangent(space, &node.point, std::mem::take(tangent))?;
    }
    if node.stops_while_moving() {
        return Err("it has both `stop` and a velocity; remove one".into());
    }
    Ok(())
}
