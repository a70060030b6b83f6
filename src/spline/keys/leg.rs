//! The geodesic from one key to the next.

use super::admit::admit_tangent;
use crate::space::{Manifold, Vector};

/// The geodesic under a segment.
#[derive(Clone, Debug)]
pub(crate) struct Leg {
    pub duration: f64,
    /// Its tangent at the first key, for unit time.
    pub chord: Vector,
    /// The same tangent at the second key.
    pub arrival: Vector,
}

impl Leg {
    pub fn new<M: Manifold>(space: &M, from: &Vector, chord: Vector, duration: f64) -> Self {
        Self { duration, arrival: space.carry(from, &chord, &chord), chord }
    }
}

/// The tangent at `from` that reaches `to`: the shortest, or the one nearest `route`.
pub(crate) fn chord<M: Manifold>(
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
    if let Some(route) = route.as_ref().filter(arrives) {
        return Ok(route.clone());
    }
    let antipodal = "they are antipodal, so no one path joins them; add a key between them, or give a route";
    space.log(from, to, route.as_ref()).ok_or_else(|| antipodal.into())
}

/// The harmonic mean of two chords' speeds, along the mean of their directions. The cap keeps a
/// segment of `Smooth(k)` monotone.
pub(crate) fn velocity_between(before: &Leg, after: &Leg, k: u32) -> Vector {
    let a = before.arrival.norm() / before.duration;
    let b = after.chord.norm() / after.duration;
    if a == 0.0 || b == 0.0 {
        return Vector::zeros(after.chord.len());
    }
    let speed = (2.0 * a * b / (a + b)).min((1.0 + 2.0 / f64::from(k)) * a.min(b));
    &(&before.arrival.unit_or_zero() + &after.chord.unit_or_zero()) * (speed / 2.0)
}
