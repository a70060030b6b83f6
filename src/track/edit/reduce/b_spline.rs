//! A cubic B-spline whose knots lie at samples.

use crate::space::Real;
use glam::DVec4;

#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub time: f64,
    pub value: DVec4,
    /// How far the spline may be from it.
    pub bound: f64,
}

impl Sample {
    /// Whether `value` is within the bound, which NaN never is.
    pub fn admits(&self, value: DVec4) -> bool {
        self.value.distance(value) <= self.bound
    }
}

/// A knot at a sample, and the coefficient of the basis function centred there.
#[derive(Clone, Copy)]
pub(super) struct Knot {
    pub sample: usize,
    pub coefficient: DVec4,
    /// The rate that the spline must have at this end, where it must also meet the sample.
    pub pin: Option<DVec4>,
    /// Whether removing it has failed since anything near it last changed.
    pub is_needed: bool,
}

impl Knot {
    pub fn at(samples: &[Sample], sample: usize) -> Self {
        Self { sample, coefficient: samples[sample].value, pin: None, is_needed: false }
    }
}

/// The four basis functions that are not zero between `knots[k]` and the next, from `k - 1` on.
#[inline]
pub(super) fn basis<S: Real>(samples: &[Sample], knots: &[Knot], k: usize) -> impl Fn(S) -> [S; 4] + use<S> {
    let t: [f64; 6] = std::array::from_fn(|i| samples[knots[k + i - 2].sample].time);
    let rates = [(3, 2), (3, 1), (4, 2), (3, 0), (4, 1), (5, 2)].map(|(end, start)| (t[end] - t[start]).recip());
    move |time: S| {
        let mut values = [S::from(1.0); 4];
        let mut rate = 0;
        for degree in 1..4 {
            let mut carried = S::from(0.0);
            for i in 0..degree {
                let share = values[i] * rates[rate];
                values[i] = carried - share * (time - t[3 + i]);
                carried = share * (time - t[3 + i - degree]);
                rate += 1;
            }
            values[degree] = carried;
        }
        values
    }
}

#[inline]
pub(super) fn combine(knots: &[Knot], k: usize, weights: [f64; 4]) -> DVec4 {
    (0..4).map(|i| knots[k - 1 + i].coefficient * weights[i]).sum()
}

/// The samples between `knots[k]` and the next. The last interval has its end too.
pub(super) fn members(samples: &[Sample], knots: &[Knot], k: usize) -> std::ops::Range<usize> {
    let first = knots[k].sample;
    let next = knots[k + 1].sample;
    first..next + usize::from(first < next && next + 1 == samples.len())
}
