//! Integrates the exact velocity over a range of time, and fits a leg to it.

use super::leg::{Leg, TERMS, polynomial};
use crate::space::jet::Jet;
use crate::spline::numeric::quadrature::GAUSS_10;
use crate::track::exact::Stretch;
use crate::track::time_range::TimeRange;
use glam::{DVec3, DVec4};
use std::array::from_fn;
use std::f64::consts::PI;
use std::sync::LazyLock;

/// A leg passes through every other one, and is checked at the rest.
const NODES: usize = 2 * TERMS - 1;

/// Chebyshev's nodes on the unit interval, and the weights that integrate from 0 to each.
struct Rule {
    shares: [f64; NODES],
    weights: [[f64; NODES]; NODES],
}

static RULE: LazyLock<Rule> = LazyLock::new(|| {
    let shares: [f64; NODES] = from_fn(|i| (1.0 - (PI * i as f64 / (NODES - 1) as f64).cos()) / 2.0);
    let lagrange = |node: usize, share: f64| {
        let others = (0..NODES).filter(|&other| other != node);
        others.map(|other| (share - shares[other]) / (shares[node] - shares[other])).product::<f64>()
    };
    let integral =
        |node: usize, end: f64| GAUSS_10.iter().map(|(u, weight)| weight * end * lagrange(node, u * end)).sum::<f64>();
    Rule { shares, weights: shares.map(|end| from_fn(|node| integral(node, end))) }
});

pub(super) fn velocity(stretch: &Stretch, time: f64) -> DVec3 {
    DVec3::from(stretch.at(Jet::<2>::line(time, 1.0)).position.map(|axis| axis.0[1]))
}

pub(super) struct Survey {
    pub times: TimeRange,
    pub origin: DVec3,
    pub top_speed: f64,
    /// The offset from the origin at each node, and the distance travelled. Differences of positions would be mostly
    /// rounding beside a stop, or far from zero.
    travelled: [DVec4; NODES],
}

impl Survey {
    pub fn new(stretch: &Stretch, times: TimeRange) -> Self {
        let rates = RULE.shares.map(|share| {
            let velocity = velocity(stretch, times.at(share));
            velocity.extend(velocity.length())
        });
        let integral = |weights: &[f64; NODES]| {
            weights.iter().zip(&rates).map(|(&weight, &rate)| rate * weight).sum::<DVec4>() * times.duration()
        };
        Self {
            times,
            origin: stretch.at(times.start).position.into(),
            top_speed: rates.iter().map(|rate| rate.w).fold(0.0, f64::max),
            travelled: RULE.weights.each_ref().map(integral),
        }
    }

    pub fn length(&self) -> f64 {
        self.travelled[NODES - 1].w
    }

    /// How far it goes from its origin.
    pub fn extent(&self) -> f64 {
        self.travelled.iter().map(|node| node.truncate().length_squared()).fold(0.0, f64::max).sqrt()
    }

    pub fn speck(&self) -> Leg {
        Leg::speck(self.times, self.length(), self.origin, self.travelled[NODES - 1].truncate())
    }

    /// `None` if its position, or that at its time, would be off by more than `tolerance`.
    pub fn leg(&self, tolerance: f64) -> Option<Leg> {
        let x = |node: usize| 2.0 * self.travelled[node].w / self.length() - 1.0;
        let state = |node: usize| self.travelled[node].with_w(RULE.shares[node] * self.times.duration());
        let coefficients = interpolate(from_fn(|i| x(2 * i)), from_fn(|i| state(2 * i)));
        let follows = (1..NODES).step_by(2).all(|node| {
            let error = polynomial(&coefficients, x(node)) - state(node);
            error.truncate().length() <= tolerance && error.w.abs() * self.top_speed <= tolerance
        });
        let mut position = coefficients.map(DVec4::truncate);
        position[0] += self.origin;
        follows.then(|| Leg::new(self.times, self.length(), coefficients.map(|term| term.w), position))
    }
}

/// The polynomial through these values, constant term first.
fn interpolate(places: [f64; TERMS], mut values: [DVec4; TERMS]) -> [DVec4; TERMS] {
    // Newton's divided differences, which are then multiplied out.
    for order in 1..TERMS {
        for i in (order..TERMS).rev() {
            values[i] = (values[i] - values[i - 1]) * (places[i] - places[i - order]).recip();
        }
    }
    for order in (0..TERMS - 1).rev() {
        for i in order..TERMS - 1 {
            values[i] -= values[i + 1] * places[order];
        }
    }
    values
}
