//! Shares of many turns at once.
//!
//! One at a time, each step would wait for the one before. Series take the place of `atan2` and `sin_cos`, so that
//! the whole batch is plain arithmetic that the compiler does four lanes at a time.

use super::sampler::BATCH;
use bevy::prelude::*;

/// `atan(x) / x`, in powers of `x²`.
const ARCTANGENT: [f32; 8] = [1.0, -1.0 / 3.0, 1.0 / 5.0, -1.0 / 7.0, 1.0 / 9.0, -1.0 / 11.0, 1.0 / 13.0, -1.0 / 15.0];
/// `cos(x)` and `sin(x) / x`, likewise.
const COSINE: [f32; 8] = series_by_factorials(0);
const SINC: [f32; 8] = series_by_factorials(1);

/// A row that is not set turns nothing.
pub(super) struct PartTurns {
    turns: [Quat; BATCH],
    sines_squared: [f32; BATCH],
    cosines: [f32; BATCH],
    shares: [f32; BATCH],
}

impl Default for PartTurns {
    fn default() -> Self {
        Self {
            turns: [Quat::IDENTITY; BATCH],
            sines_squared: [0.0; BATCH],
            cosines: [1.0; BATCH],
            shares: [0.0; BATCH],
        }
    }
}

impl PartTurns {
    /// `turn` is under a whole one, and goes the way round that its sign says.
    #[inline(always)]
    pub fn set(&mut self, row: usize, turn: Quat, share: f32) {
        self.turns[row] = turn;
        self.sines_squared[row] = turn.xyz().length_squared();
        self.cosines[row] = turn.w;
        self.shares[row] = share;
    }

    /// Each row's share of its turn.
    #[inline]
    pub fn parts(&self) -> impl Iterator<Item = Quat> {
        let mut factors = [0.0; BATCH];
        let mut ws = [0.0; BATCH];
        for row in 0..BATCH {
            let sine_squared = self.sines_squared[row];
            // Adding a quaternion's length to its `w` halves its angle.
            let halved = |w: f32| w + (w * w + sine_squared).sqrt();
            let over_w = halved(halved(halved(self.cosines[row]))).max(1e-6).recip();
            let angle_over_sine = 8.0 * over_w * polynomial(sine_squared * over_w * over_w, ARCTANGENT);
            // Half of the part is within the reach of the series, and its square is the part.
            let factor = angle_over_sine * self.shares[row] / 2.0;
            let angle_squared = factor * factor * sine_squared;
            let cos = polynomial(angle_squared, COSINE);
            let sin_over_sine = polynomial(angle_squared, SINC) * factor;
            factors[row] = 2.0 * cos * sin_over_sine;
            ws[row] = cos * cos - sin_over_sine * sin_over_sine * sine_squared;
        }
        (0..BATCH).map(move |row| Quat::from_vec4((Vec4::from(self.turns[row]) * factors[row]).with_w(ws[row])))
    }
}

/// Term `n` is `(-1)ⁿ / (2n + first)!`, for a `first` of 0 or 1.
const fn series_by_factorials(first: usize) -> [f32; 8] {
    let mut terms = [1.0; 8];
    let mut n = 1;
    while n < 8 {
        terms[n] = -terms[n - 1] / ((2 * n + first) * (2 * n + first - 1)) as f32;
        n += 1;
    }
    terms
}

#[inline(always)]
fn polynomial(x: f32, [a, b, c, d, e, f, g, h]: [f32; 8]) -> f32 {
    let square = x * x;
    (a + b * x) + (c + d * x) * square + ((e + f * x) + (g + h * x) * square) * (square * square)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_part_of_a_turn_has_that_share_of_its_angle() {
        let axis = Vec3::new(2.0, -3.0, 6.0) / 7.0;
        for degrees in [0.0, 1e-3, 1.0, 45.0, 179.0, 181.0, 270.0, 340.0f32] {
            for share in [0.0, 0.1, 0.5, 0.9, 1.0] {
                let mut turns = PartTurns::default();
                turns.set(0, Quat::from_axis_angle(axis, degrees.to_radians()), share);
                assert!(turns.parts().skip(1).all(|part| part == Quat::IDENTITY));
                let part = turns.parts().next().unwrap();
                let expected = Quat::from_axis_angle(axis, share * degrees.to_radians());
                assert!(part.abs_diff_eq(expected, 2e-6), "{share} of {degrees} degrees is {part}, not {expected}");
            }
        }
    }
}
