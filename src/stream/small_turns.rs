//! The quaternion's `exp`, its rates and `log` for the small turns between poses, where short series are exact to rounding.

use glam::{DQuat, DVec3};

/// The squared angle up to which they are.
const SMALL: f64 = 0.1;

#[inline]
pub(super) fn exp(step: DVec3) -> Option<DQuat> {
    const COS: [f64; 6] = factorials(0);
    const SINC: [f64; 6] = factorials(1);
    let square = step.length_squared();
    (square < SMALL).then(|| {
        let vector = step * (0.5 * series(SINC, 0.25 * square));
        DQuat::from_xyzw(vector.x, vector.y, vector.z, series(COS, 0.25 * square))
    })
}

/// The angular velocity and acceleration of `exp`, from a step and its derivatives.
#[inline]
pub(super) fn rates([step, rate, bend]: [DVec3; 3]) -> Option<[DVec3; 2]> {
    const SERIES: [[f64; 6]; 4] = [factorials(2), factorials(3), slopes(factorials(2)), slopes(factorials(3))];
    let square = step.length_squared();
    (square < SMALL).then(|| {
        let [a, b, a_slope, b_slope] = SERIES.map(|terms| series(terms, square));
        let (once, once_rate) = (step.cross(rate), step.cross(bend));
        let (twice, twice_rate) = (step.cross(once), rate.cross(once) + step.cross(once_rate));
        let from_growth = (a_slope * once + b_slope * twice) * (2.0 * step.dot(rate));
        [rate + a * once + b * twice, bend + from_growth + a * once_rate + b * twice_rate]
    })
}

/// The shortest step of a unit quaternion.
#[inline]
pub(super) fn log(turn: DQuat) -> Option<DVec3> {
    const ARCTANGENT: [f64; 6] = [1.0, -1.0 / 3.0, 1.0 / 5.0, -1.0 / 7.0, 1.0 / 9.0, -1.0 / 11.0];
    // Its length is the tangent of a quarter of the angle.
    let quarter = turn.xyz() * (turn.w + 1f64.copysign(turn.w)).recip();
    let square = quarter.length_squared();
    // This series falls off more slowly than the others.
    (square < SMALL / 32.0).then(|| quarter * (4.0 * series(ARCTANGENT, square)))
}

/// In pairs, which need not wait for each other.
#[inline]
fn series([a, b, c, d, e, f]: [f64; 6], x: f64) -> f64 {
    let square = x * x;
    (a + b * x) + ((c + d * x) + (e + f * x) * square) * square
}

/// Term `n` is `(-1)^n / (2n + first)!`.
const fn factorials(first: usize) -> [f64; 6] {
    let (mut terms, mut n) = ([[1.0, 1.0, 0.5, 1.0 / 6.0][first]; 6], 1);
    while n < 6 {
        terms[n] = -terms[n - 1] / ((2 * n + first) * (2 * n + first - 1)) as f64;
        n += 1;
    }
    terms
}

const fn slopes([_, b, c, d, e, f]: [f64; 6]) -> [f64; 6] {
    [b, 2.0 * c, 3.0 * d, 4.0 * e, 5.0 * f, 0.0]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::space::quaternion;

    #[test]
    fn they_agree_with_the_general_forms_up_to_their_limits() {
        let (rate, bend) = (DVec3::new(0.3, 1.0, -0.7), DVec3::new(-1.0, 0.2, 0.5));
        for angle in [0.0, 1e-9, 0.01, 0.1, 0.22, 0.316] {
            let step = DVec3::new(0.6, 0.0, -0.8) * angle;
            let turn = DQuat::from_scaled_axis(step);
            assert!(exp(step).unwrap().abs_diff_eq(turn, 1e-15), "{angle}");
            let general = quaternion::rates_of_exp([step, rate, bend]);
            for (ours, general) in rates([step, rate, bend]).unwrap().into_iter().zip(general) {
                assert!(ours.abs_diff_eq(general, 1e-14), "{angle}");
            }
            for turn in [turn, -turn] {
                assert!(log(turn).map_or(angle > 0.3, |found| found.abs_diff_eq(step, 1e-15)), "{angle}");
            }
        }
    }
}
