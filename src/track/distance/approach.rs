//! Where one leg comes nearest to a target.

use super::leg::{Leg, TERMS};
use super::root::{Tangent, rising_root, tangent_of};
use glam::DVec3;

/// A dip that is narrower than this many halvings of a leg is too shallow to matter.
const MOST_HALVINGS: u32 = 12;

/// The slope of the squared separation along a leg. It rises through zero at each minimum.
pub(super) struct Approach {
    coefficients: [f64; 2 * TERMS - 2],
    /// A bound on its second derivative.
    bend: f64,
}

impl Approach {
    #[inline]
    pub fn new(leg: &Leg, target: DVec3) -> Self {
        let mut offset = leg.position;
        offset[0] -= target;
        let mut coefficients = [0.0; 2 * TERMS - 2];
        for i in 1..TERMS {
            coefficients[2 * i - 1] += offset[i].length_squared() / 2.0;
            for j in 0..i {
                coefficients[i + j - 1] += offset[i].dot(offset[j]);
            }
        }
        let mut bend = 0.0;
        for (power, coefficient) in coefficients.iter_mut().enumerate() {
            let power = power as f64;
            *coefficient *= power + 1.0;
            bend += coefficient.abs() * (power * (power - 1.0));
        }
        Self { coefficients, bend }
    }

    #[inline]
    pub fn at(&self, x: f64) -> Tangent {
        tangent_of(&self.coefficients, x)
    }

    /// Offers `accept` each minimum on the way from one `x` to another, and returns the first that it takes.
    pub fn find_minimum(&self, from: f64, to: f64, accept: &mut impl FnMut(f64) -> bool) -> Option<f64> {
        self.isolate(from, to, MOST_HALVINGS, accept)
    }

    fn isolate(&self, from: f64, to: f64, halvings: u32, accept: &mut impl FnMut(f64) -> bool) -> Option<f64> {
        let middle = (from + to) / 2.0;
        let reach = (to - from).abs() / 2.0;
        let Tangent { value, slope } = self.at(middle);
        let may_vanish = value.abs() < (slope.abs() + self.bend * reach / 2.0) * reach;
        if !may_vanish {
            return None;
        }
        if slope.abs() <= self.bend * reach && halvings > 0 {
            let first = self.isolate(from, middle, halvings - 1, accept);
            return first.or_else(|| self.isolate(middle, to, halvings - 1, accept));
        }
        let low = from.min(to);
        let high = from.max(to);
        let rises = slope > 0.0 && if value < 0.0 { self.at(high).value >= 0.0 } else { self.at(low).value <= 0.0 };
        rises.then(|| rising_root(|x| self.at(x), low, high, middle - value / slope)).filter(|&x| accept(x))
    }
}
