//! From the legs of a control polygon to a Bézier segment.

use super::walk::{SHORT_BEND, walk};
use crate::space::{Manifold, Vector};
use crate::spline::segment::Segment;
use crate::spline::segment::branches::Branches;
use crate::spline::segment::polygon::Polygon;

/// `None` if a blend would bend by `limit`, or pass a point where it has no direction.
pub(crate) fn from_legs<M: Manifold>(space: &M, start: &Vector, legs: Vec<Vector>, limit: f64) -> Option<Segment> {
    // Walking the legs gives each quaternion the sign that continues the one before.
    let mut points = vec![start.clone()];
    for i in 1..legs.len() {
        points.push(space.exp(&points[i - 1], &legs[i - 1]));
    }
    let mut polygon = Polygon { points, legs, branches: Branches::default() };
    // No blend is longer than the longest leg.
    if polygon.legs.iter().any(|leg| space.bend(leg) >= SHORT_BEND) {
        let hints = (1..polygon.legs.len()).rev().flat_map(|count| polygon.legs[..count].to_vec()).collect();
        polygon.branches = walk(space, hints, limit, |u, blender| polygon.blended(space, u, blender))?.branches;
    }
    Some(Segment::Polygon(Box::new(polygon)))
}
