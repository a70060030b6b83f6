//! One rotation polynomial: its energy, and how that changes with the knots at its ends.
//!
//! The curve is `exp(x(u)) q`. Its angular velocity is `J(x) x'`, and a change `δx` turns it by
//! `η = J(x) δx`, where `J` is the derivative of exp. So the Taylor series of `J` along the curve
//! gives both the residual and its exact Jacobian.

use super::cost::{Cost, skew};
use crate::space::jet::Jet;
use crate::space::quaternion;
use crate::space::real::cos_sin_remainders;
use crate::spline::hermite::Hermite;
use crate::spline::quadrature::{GAUSS_6, GAUSS_10};
use glam::{DMat3, DQuat, DVec3};
use std::array::from_fn;

/// A knot: its rotation, and Taylor coefficients by time in its own chart, of which the first is zero.
#[derive(Clone, Copy, Debug)]
pub(super) struct Knot<const N: usize> {
    pub rotation: DQuat,
    pub taylor: [DVec3; N],
}

/// A quadrature weight, and the series of each basis function at its node, by end and coefficient.
pub(super) struct Node<const N: usize> {
    weight: f64,
    basis: [[[f64; N]; N]; 2],
}

pub(super) fn nodes<const N: usize>() -> Vec<Node<N>> {
    let rule: &[(f64, f64)] = if N == 3 { &*GAUSS_6 } else { &*GAUSS_10 };
    let basis = |u: f64| Hermite::basis_series(Jet::line(u, 1.0)).map(|end| end.map(|basis| basis.0));
    rule.iter().map(|&(u, weight)| Node { weight, basis: basis(u) }).collect()
}

/// A leg in the chart of its first knot, by a parameter from 0 to 1.
pub(super) struct Leg<const N: usize> {
    base: DQuat,
    powers: [f64; N],
    /// The Taylor coefficients at both ends.
    ends: [[DVec3; N]; 2],
    /// Those at the far end, in that knot's own chart.
    own: [DVec3; N],
}

#[inline]
fn jets<const N: usize>(series: &[DVec3; N]) -> [Jet<N>; 3] {
    from_fn(|axis| Jet(from_fn(|j| series[j][axis])))
}

/// The series of the derivative of exp along the series `x`.
#[inline]
fn exp_derivative<const N: usize>(series: &[DVec3; N]) -> [DMat3; N] {
    let [x, y, z] = jets(series);
    let (xx, yy, zz) = (x * x, y * y, z * z);
    let (a, b) = cos_sin_remainders(xx + yy + zz);
    let (bx, by) = (b * x, b * y);
    let [bxx, byy, bzz, bxy, bxz, byz, ax, ay, az] =
        [bx * x, by * y, b * zz, bx * y, bx * z, by * z, a * x, a * y, a * z];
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
fn divide<const N: usize>(divisor: &[DMat3; N], mut series: [DMat3; N]) -> [DMat3; N] {
    let inverse = divisor[0].inverse();
    for n in 0..N {
        series[n] = inverse * (1..=n).fold(series[n], |rest, i| rest - divisor[i] * series[n - i]);
    }
    series
}

impl<const N: usize> Leg<N> {
    #[inline]
    pub fn new(start: &Knot<N>, end: &Knot<N>, chord: DVec3, duration: f64) -> Self {
        let powers: [f64; N] = from_fn(|j| duration.powi(j as i32));
        let own: [DVec3; N] = from_fn(|j| end.taylor[j] * powers[j]);
        let turn = quaternion::multiply(quaternion::exp(jets(&own)), quaternion::exp(chord.to_array()).map(Jet::from));
        let far = quaternion::log(turn, Some(&chord.to_array()));
        let far = from_fn(|j| if j == 0 { chord } else { DVec3::from_array(far.map(|axis| axis.0[j])) });
        Self { base: start.rotation, powers, ends: [from_fn(|j| start.taylor[j] * powers[j]), far], own }
    }

    pub fn polynomial(&self) -> Hermite {
        Hermite::new(3, N - 1, |end, j, axis| self.ends[end][j][axis])
    }

    /// Calls `visit` at each node with the weighted residual and its derivatives by the coefficients
    /// of both knots. Coefficient 0 stands for turning the knot, and is only filled in if `knots_turn`.
    #[inline]
    pub fn linearise(
        &self,
        cost: Cost,
        nodes: &[Node<N>],
        knots_turn: bool,
        mut visit: impl FnMut(DVec3, &[[DMat3; N]; 2]),
    ) {
        // Written from `N`, so that the loops unroll.
        let order = N.div_ceil(2);
        let at_far_end = exp_derivative(&self.ends[1]);
        let change_of_chart = divide(&at_far_end, exp_derivative(&self.own));
        let identity = from_fn(|j| if j == 0 { DMat3::IDENTITY } else { DMat3::ZERO });
        let turning = knots_turn.then(|| divide(&at_far_end, identity));
        let scale = self.powers[1].powi(1 - 2 * order as i32);
        for node in nodes {
            let x: [DVec3; N] = from_fn(|k| {
                let start = (1..N).map(|j| self.ends[0][j] * node.basis[0][j][k]).sum::<DVec3>();
                start + (0..N).map(|j| self.ends[1][j] * node.basis[1][j][k]).sum::<DVec3>()
            });
            let derivative = exp_derivative(&x);
            let spin: [DVec3; N] = from_fn(|n| match n < order {
                true => (0..=n).map(|i| derivative[n - i] * (x[i + 1] * (i + 1) as f64)).sum(),
                false => DVec3::ZERO,
            });
            let (residual, by_variation) = cost.residual(&spin, || DQuat::from_scaled_axis(x[0]) * self.base);
            let by_x: [DMat3; N] =
                from_fn(|k| (k.max(1)..=order).map(|n| by_variation[n - 1] * derivative[n - k]).sum());
            let weight = (node.weight * scale).sqrt();
            let by_end = |end: usize, j: usize| (0..=order).map(|k| by_x[k] * (node.basis[end][j][k] * weight)).sum();
            let by_far: [DMat3; N] = from_fn(|j| if j > 0 || knots_turn { by_end(1, j) } else { DMat3::ZERO });
            let mut columns = [[DMat3::ZERO; N]; 2];
            for j in 1..N {
                columns[0][j] = by_end(0, j) * self.powers[j];
                columns[1][j] = (j..N).map(|n| by_far[n] * change_of_chart[n - j]).sum::<DMat3>() * self.powers[j];
            }
            if let Some(turning) = &turning {
                // Turning both knots together changes nothing.
                columns[1][0] = (0..N).map(|n| by_far[n] * turning[n]).sum();
                columns[0][0] = -columns[1][0];
            }
            visit(residual * weight, &columns);
        }
    }
}
