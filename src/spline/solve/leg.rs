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
use std::ops::{AddAssign, Mul};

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

    /// The energy, and its gradient, halved, by the coefficients of both knots. Coefficient 0 stands for
    /// turning the knot, and is only filled in if `knots_turn`.
    ///
    /// `visit`, which costs more than the rest, gets the weighted residual's Jacobian at each node.
    #[inline]
    pub fn linearise(
        &self,
        cost: Cost,
        nodes: &[Node<N>],
        knots_turn: bool,
        mut visit: Option<impl FnMut(&[[DMat3; N]; 2])>,
    ) -> (f64, [[DVec3; N]; 2]) {
        // Written from `N`, so that the loops unroll.
        let order = N.div_ceil(2);
        let at_far_end = exp_derivative(&self.ends[1]);
        let mut identity = [DMat3::ZERO; N];
        identity[0] = DMat3::IDENTITY;
        let chart = Chart {
            powers: self.powers,
            change: divide(&at_far_end, exp_derivative(&self.own)),
            turning: knots_turn.then(|| divide(&at_far_end, identity)),
        };
        let scale = self.powers[1].powi(1 - 2 * order as i32);
        let (mut energy, mut gradient) = (0.0, [[DVec3::ZERO; N]; 2]);
        for node in nodes {
            let mut x = [DVec3::ZERO; N];
            for (data, basis) in self.ends.as_flattened().iter().zip(node.basis.as_flattened()).skip(1) {
                x.iter_mut().zip(basis).for_each(|(x, weight)| *x += *data * *weight);
            }
            let (derivative, mut spin) = (exp_derivative(&x), [DVec3::ZERO; N]);
            for n in 0..order {
                (0..=n).for_each(|i| spin[n] += derivative[n - i] * (x[i + 1] * (i + 1) as f64));
            }
            let (residual, by_variation) = cost.residual(&spin, || DQuat::from_scaled_axis(x[0]) * self.base);
            let weight = node.weight * scale;
            energy += weight * residual.length_squared();
            let mut by_x = [DVec3::ZERO; N];
            for n in 1..order + 1 {
                let pulled = by_variation[n - 1].mul_transpose_vec3(residual * weight);
                (0..n + 1).for_each(|k| by_x[k] += derivative[n - k].mul_transpose_vec3(pulled));
            }
            spread(node, &by_x, &mut gradient);
            if let Some(visit) = &mut visit {
                let (mut by_x, mut by_ends) = ([DMat3::ZERO; N], [[DMat3::ZERO; N]; 2]);
                for n in 1..order + 1 {
                    let weighted = by_variation[n - 1] * weight.sqrt();
                    (0..n + 1).for_each(|k| by_x[k] += weighted * derivative[n - k]);
                }
                spread(node, &by_x, &mut by_ends);
                visit(&chart.by_knots(by_ends, |column, change| *column * *change));
            }
        }
        (energy, chart.by_knots(gradient, |gradient, change| change.mul_transpose_vec3(*gradient)))
    }
}

/// Adds derivatives by the series of `x` at a node to those by the Taylor coefficients at the ends.
#[inline]
fn spread<T: Copy + AddAssign + Mul<f64, Output = T>, const N: usize>(
    node: &Node<N>,
    by_x: &[T; N],
    by_ends: &mut [[T; N]; 2],
) {
    for (sum, basis) in by_ends.as_flattened_mut().iter_mut().zip(node.basis.as_flattened()).skip(1) {
        (0..N.div_ceil(2) + 1).for_each(|k| *sum += by_x[k] * basis[k]);
    }
}

/// How the Taylor coefficients at a leg's ends follow those of its knots.
struct Chart<const N: usize> {
    powers: [f64; N],
    /// From the far knot's own chart.
    change: [DMat3; N],
    /// From a turn of the far knot.
    turning: Option<[DMat3; N]>,
}

impl<const N: usize> Chart<N> {
    /// The chain rule, where `through` takes a derivative through one matrix.
    #[inline]
    fn by_knots<T: Copy + AddAssign + Mul<f64, Output = T>>(
        &self,
        by_ends: [[T; N]; 2],
        through: impl Fn(&T, &DMat3) -> T,
    ) -> [[T; N]; 2] {
        let (mut by_knots, far) = (by_ends, &by_ends[1]);
        let convolved = |series: &[DMat3; N], first: usize| {
            let mut sum = through(&far[first], &series[0]);
            (first + 1..N).for_each(|n| sum += through(&far[n], &series[n - first]));
            sum
        };
        for j in 1..N {
            by_knots[0][j] = by_ends[0][j] * self.powers[j];
            by_knots[1][j] = convolved(&self.change, j) * self.powers[j];
        }
        if let Some(turning) = &self.turning {
            // Turning both knots together changes nothing.
            by_knots[1][0] = convolved(turning, 0);
            by_knots[0][0] = by_knots[1][0] * -1.0;
        }
        by_knots
    }
}
