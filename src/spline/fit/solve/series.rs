//! Taylor series of vectors and matrices, for the derivative of exp on rotations.

use super::cost::skew;
use crate::space::jet::Jet;
use crate::space::real::cos_sin_remainders;
use glam::{DMat3, DVec3};
use std::array::from_fn;

/// A series of vectors, as one series for each coordinate.
#[inline]
pub(super) fn jets<const N: usize>(series: &[DVec3; N]) -> [Jet<N>; 3] {
    from_fn(|axis| Jet(from_fn(|j| series[j][axis])))
}

/// The series of the derivative of exp along the series `x`.
#[inline]
pub(super) fn exp_derivative<const N: usize>(series: &[DVec3; N]) -> [DMat3; N] {
    let [x, y, z] = jets(series);
    // It is `1 + a K + b K²`, where `K` is the skew matrix of the vector.
    let zz = z * z;
    let (a, b) = cos_sin_remainders(x * x + y * y + zz);
    let ax = a * x;
    let ay = a * y;
    let az = a * z;
    let bx = b * x;
    let by = b * y;
    let bxx = bx * x;
    let byy = by * y;
    let bzz = b * zz;
    let bxy = bx * y;
    let bxz = bx * z;
    let byz = by * z;
    from_fn(|j| {
        let one = if j == 0 { 1.0 } else { 0.0 };
        let symmetric = DMat3::from_cols(
            DVec3::new(one - byy.0[j] - bzz.0[j], bxy.0[j], bxz.0[j]),
            DVec3::new(bxy.0[j], one - bxx.0[j] - bzz.0[j], byz.0[j]),
            DVec3::new(bxz.0[j], byz.0[j], one - bxx.0[j] - byy.0[j]),
        );
        symmetric + skew(DVec3::new(ax.0[j], ay.0[j], az.0[j]))
    })
}

/// The series `divisor⁻¹ series`.
#[inline]
pub(super) fn divide<const N: usize>(divisor: &[DMat3; N], mut series: [DMat3; N]) -> [DMat3; N] {
    let inverse = divisor[0].inverse();
    for n in 0..N {
        series[n] = inverse * (1..=n).fold(series[n], |rest, i| rest - divisor[i] * series[n - i]);
    }
    series
}
