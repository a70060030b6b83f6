//! One rotation polynomial: its energy, and how that changes with the knots at its ends.
//!
//! The curve is `exp(x(u)) q`. Its angular velocity is `J(x) x'`, and a change `δx` turns it by
//! `η = J(x) δx`, where `J` is the derivative of exp. So the Taylor series of `J` along the curve
//! gives both the residual and its exact Jacobian.

use super::cost::{Cost, Residual};
use super::series::{divide, exp_derivative, jets};
use crate::space::jet::Jet;
use crate::space::quaternion;
use crate::spline::numeric::hermite::{Hermite, powers};
use crate::spline::numeric::quadrature::{GAUSS_6, GAUSS_10};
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

/// A leg's energy, and how that changes with its knots.
pub(super) struct Linearised<const N: usize> {
    pub energy: f64,
    /// Halved, by end and coefficient. Coefficient 0 stands for turning the knot.
    pub gradient: [[DVec3; N]; 2],
}

impl<const N: usize> Leg<N> {
    #[inline]
    pub fn new(start: &Knot<N>, end: &Knot<N>, chord: DVec3, duration: f64) -> Self {
        let powers = powers::<N>(duration);
        let own: [DVec3; N] = from_fn(|j| end.taylor[j] * powers[j]);
        let turn = quaternion::multiply(quaternion::exp(jets(&own)), quaternion::exp(chord.to_array()).map(Jet::from));
        let far = quaternion::log(turn, Some(&chord.to_array()));
        let far = from_fn(|j| if j == 0 { chord } else { DVec3::from_array(far.map(|axis| axis.0[j])) });
        Self { base: start.rotation, powers, ends: [from_fn(|j| start.taylor[j] * powers[j]), far], own }
    }

    pub fn polynomial(&self) -> Hermite {
        Hermite::new(3, N - 1, |end, j, axis| self.ends[end][j][axis])
    }

    /// The energy and its gradient, whose coefficient 0 is only filled in if `knots_turn`.
    ///
    /// `visit`, which costs more than the rest, gets the weighted residual's Jacobian at each node.
    #[inline]
    pub fn linearise(
        &self,
        cost: Cost,
        nodes: &[Node<N>],
        knots_turn: bool,
        mut visit: Option<impl FnMut(&[[DMat3; N]; 2])>,
    ) -> Linearised<N> {
        let chart = self.chart(knots_turn);
        let scale = self.powers[1].powi(1 - 2 * Sample::<N>::ORDER as i32);
        let mut energy = 0.0;
        let mut by_ends = [[DVec3::ZERO; N]; 2];
        for node in nodes {
            let sample = self.sample(cost, node);
            let weight = node.weight * scale;
            energy += weight * sample.residual.value.length_squared();
            spread(node, &sample.gradient(weight), &mut by_ends);
            if let Some(visit) = &mut visit {
                let mut jacobian = [[DMat3::ZERO; N]; 2];
                spread(node, &sample.jacobian(weight), &mut jacobian);
                visit(&chart.by_knots(jacobian, |column, change| *column * *change));
            }
        }
        let gradient = chart.by_knots(by_ends, |gradient, change| change.mul_transpose_vec3(*gradient));
        Linearised { energy, gradient }
    }

    #[inline]
    fn chart(&self, knots_turn: bool) -> Chart<N> {
        let at_far_end = exp_derivative(&self.ends[1]);
        let mut identity = [DMat3::ZERO; N];
        identity[0] = DMat3::IDENTITY;
        Chart {
            powers: self.powers,
            change: divide(&at_far_end, exp_derivative(&self.own)),
            turning: knots_turn.then(|| divide(&at_far_end, identity)),
        }
    }

    #[inline(always)]
    fn sample(&self, cost: Cost, node: &Node<N>) -> Sample<N> {
        let mut x = [DVec3::ZERO; N];
        // The first coefficient is the chart's origin.
        for (coefficient, basis) in self.ends.as_flattened().iter().zip(node.basis.as_flattened()).skip(1) {
            for (term, weight) in x.iter_mut().zip(basis) {
                *term += *coefficient * *weight;
            }
        }
        let derivative = exp_derivative(&x);
        let mut spin = [DVec3::ZERO; N];
        for n in 0..Sample::<N>::ORDER {
            for i in 0..n + 1 {
                spin[n] += derivative[n - i] * (x[i + 1] * (i + 1) as f64);
            }
        }
        let residual = cost.residual(&spin, || DQuat::from_scaled_axis(x[0]) * self.base);
        Sample { derivative, residual }
    }
}

/// A leg at one quadrature node.
struct Sample<const N: usize> {
    /// The series of `J`.
    derivative: [DMat3; N],
    residual: Residual,
}

impl<const N: usize> Sample<N> {
    /// [`Cost::order`], as a constant so that the loops unroll.
    const ORDER: usize = N.div_ceil(2);

    /// Half the gradient of the weighted squared residual, by the series of `x`.
    #[inline(always)]
    fn gradient(&self, weight: f64) -> [DVec3; N] {
        let mut by_x = [DVec3::ZERO; N];
        for n in 1..Self::ORDER + 1 {
            let pulled = self.residual.by_variation[n - 1].mul_transpose_vec3(self.residual.value * weight);
            for (k, sum) in by_x[..n + 1].iter_mut().enumerate() {
                *sum += self.derivative[n - k].mul_transpose_vec3(pulled);
            }
        }
        by_x
    }

    /// The Jacobian of the residual times the root of `weight`, by the series of `x`.
    #[inline(always)]
    fn jacobian(&self, weight: f64) -> [DMat3; N] {
        let mut by_x = [DMat3::ZERO; N];
        for n in 1..Self::ORDER + 1 {
            let weighted = self.residual.by_variation[n - 1] * weight.sqrt();
            for (k, sum) in by_x[..n + 1].iter_mut().enumerate() {
                *sum += weighted * self.derivative[n - k];
            }
        }
        by_x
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
        for k in 0..Sample::<N>::ORDER + 1 {
            *sum += by_x[k] * basis[k];
        }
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
        let mut by_knots = by_ends;
        let far = &by_ends[1];
        let convolved = |series: &[DMat3; N], first: usize| {
            let mut sum = through(&far[first], &series[0]);
            for n in first + 1..N {
                sum += through(&far[n], &series[n - first]);
            }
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
