//! The nearest point in one ball, or in two.

use crate::space::Vector;

pub(super) struct Ball {
    pub centre: Vector,
    pub radius: f64,
}

impl Ball {
    /// The same bound on `x`, where this one is on `offset + factor x`.
    pub fn solved_for(&self, offset: &Vector, factor: f64) -> Self {
        Self { centre: &(&self.centre - offset) * factor.recip(), radius: self.radius / factor.abs() }
    }

    fn contains(&self, point: &Vector) -> bool {
        (point - &self.centre).norm() <= self.radius + 1e-14 * (self.radius + self.centre.norm())
    }

    fn nearest(&self, point: &Vector) -> Vector {
        let offset = point - &self.centre;
        let distance = offset.norm();
        if distance <= self.radius { point.clone() } else { &self.centre + &(&offset * (self.radius / distance)) }
    }
}

/// A ball, and how much it matters to miss it.
pub(super) struct Goal {
    pub ball: Ball,
    pub weight: f64,
}

/// The point nearest `point` in every ball, of which there are at most two. If they have none in
/// common, the point between them that misses both by the same weighted distance.
pub(super) fn nearest_in_all(mut goals: impl Iterator<Item = Goal>, point: &Vector) -> Vector {
    match (goals.next(), goals.next()) {
        (Some(a), Some(b)) if a.ball.radius <= b.ball.radius => nearest_in_both(&a, &b, point),
        (Some(a), Some(b)) => nearest_in_both(&b, &a, point),
        (Some(only), None) => only.ball.nearest(point),
        (None, _) => point.clone(),
    }
}

fn nearest_in_both(smaller: &Goal, larger: &Goal, point: &Vector) -> Vector {
    let [small, large] = [&smaller.ball, &larger.ball];
    let between = &large.centre - &small.centre;
    let distance = between.norm();
    let axis = between.unit_or_zero();
    let gap = distance - small.radius - large.radius;
    // Where balls touch, the rim below would be as wide as the square root of the rounding error.
    if gap >= -1e-14 * distance {
        let miss = gap * larger.weight / (smaller.weight + larger.weight);
        return &small.centre + &(&axis * (small.radius + miss));
    }
    let on_small = small.nearest(point);
    if distance + small.radius <= large.radius || large.contains(&on_small) {
        return on_small;
    }
    let on_large = large.nearest(point);
    if small.contains(&on_large) {
        return on_large;
    }
    let along = ((distance - large.radius) * (distance + large.radius) + small.radius.powi(2)) / (2.0 * distance);
    let along = along.max(-small.radius).min(small.radius);
    let rim = ((small.radius - along) * (small.radius + along)).sqrt();
    let offset = point - &small.centre;
    let across = (&offset - &(&axis * offset.dot(&axis))).unit_or_zero();
    &(&small.centre + &(&axis * along)) + &(&across * rim)
}
