//! Truncated Taylor series: derivatives of any order, exact to rounding.
//!
//! Dual-number crates stop at the third derivative; `Smooth(16)` has sixteen.

use super::real::{Real, sealed::Sealed};
use std::array::from_fn;
use std::ops::{Add, Div, Mul, Neg, Sub};

/// The first `N` Taylor coefficients of a function of one variable.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Jet<const N: usize>(pub [f64; N]);

/// `n!`
#[inline(always)]
pub(crate) fn factorial(n: usize) -> f64 {
    (2..=n).map(|i| i as f64).product()
}

impl<const N: usize> Jet<N> {
    /// The line `value + rate * x`.
    #[inline(always)]
    pub fn line(value: f64, rate: f64) -> Self {
        Self(from_fn(|i| [value, rate].get(i).copied().unwrap_or(0.0)))
    }

    #[inline(always)]
    pub fn derivative(self, order: usize) -> f64 {
        self.0[order] * factorial(order)
    }

    /// The derivative as a series. Its last coefficient is unknown and left at zero.
    #[inline(always)]
    pub fn differentiated(self) -> Self {
        Self(from_fn(|i| if i + 1 < N { self.0[i + 1] * (i + 1) as f64 } else { 0.0 }))
    }

    #[inline(always)]
    pub fn integrated(self, constant: f64) -> Self {
        Self(from_fn(|i| if i == 0 { constant } else { self.0[i - 1] / i as f64 }))
    }

    /// `f(self)`, where `outer` is the series of `f` about `self.value()`.
    #[inline(always)]
    pub fn substituted_into(mut self, outer: Self) -> Self {
        self.0[0] = 0.0;
        outer.0[..N - 1].iter().rev().fold(Self::from(outer.0[N - 1]), |sum, &c| sum * self + c)
    }
}

impl<const N: usize> From<f64> for Jet<N> {
    #[inline(always)]
    fn from(value: f64) -> Self {
        Self::line(value, 0.0)
    }
}

impl<const N: usize> Neg for Jet<N> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        self * -1.0
    }
}

impl<const N: usize> Add for Jet<N> {
    type Output = Self;
    #[inline(always)]
    fn add(mut self, other: Self) -> Self {
        self.0.iter_mut().zip(&other.0).for_each(|(a, b)| *a += b);
        self
    }
}

impl<const N: usize> Sub for Jet<N> {
    type Output = Self;
    #[inline(always)]
    fn sub(mut self, other: Self) -> Self {
        self.0.iter_mut().zip(&other.0).for_each(|(a, b)| *a -= b);
        self
    }
}

impl<const N: usize> Mul for Jet<N> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let mut product = other * self.0[0];
        for i in 1..N {
            for j in 0..N - i {
                product.0[i + j] += self.0[i] * other.0[j];
            }
        }
        product
    }
}

impl<const N: usize> Div for Jet<N> {
    type Output = Self;
    #[inline(always)]
    fn div(mut self, other: Self) -> Self {
        let inverse = other.0[0].recip();
        for i in 0..N {
            for j in 0..i {
                self.0[i] -= self.0[j] * other.0[i - j];
            }
            self.0[i] *= inverse;
        }
        self
    }
}

impl<const N: usize> Add<f64> for Jet<N> {
    type Output = Self;
    #[inline(always)]
    fn add(mut self, other: f64) -> Self {
        self.0[0] += other;
        self
    }
}

impl<const N: usize> Sub<f64> for Jet<N> {
    type Output = Self;
    #[inline(always)]
    fn sub(mut self, other: f64) -> Self {
        self.0[0] -= other;
        self
    }
}

impl<const N: usize> Mul<f64> for Jet<N> {
    type Output = Self;
    #[inline(always)]
    fn mul(mut self, other: f64) -> Self {
        self.0.iter_mut().for_each(|a| *a *= other);
        self
    }
}

impl<const N: usize> Sealed for Jet<N> {
    const TERMS: usize = N;
}

impl<const N: usize> Real for Jet<N> {
    #[inline(always)]
    fn value(self) -> f64 {
        self.0[0]
    }

    #[inline(always)]
    fn sqrt(mut self) -> Self {
        self.0[0] = self.0[0].sqrt();
        let inverse = 0.5 / self.0[0];
        for i in 1..N {
            for j in 1..i {
                self.0[i] -= self.0[j] * self.0[i - j];
            }
            self.0[i] *= inverse;
        }
        self
    }

    #[inline(always)]
    fn sin_cos(self) -> (Self, Self) {
        let (sin, cos) = self.0[0].sin_cos();
        let mut sin = Self::from(sin);
        let mut cos = Self::from(cos);
        for i in 1..N {
            for j in 1..=i {
                let rate = self.0[j] * j as f64 / i as f64;
                sin.0[i] += rate * cos.0[i - j];
                cos.0[i] -= rate * sin.0[i - j];
            }
        }
        (sin, cos)
    }

    #[inline(always)]
    fn atan2(self, x: Self) -> Self {
        let rate = (x * self.differentiated() - self * x.differentiated()) / (x * x + self * self);
        rate.integrated(self.0[0].atan2(x.0[0]))
    }

    fn exp(self) -> Self {
        self.substituted_into(Self(from_fn(|i| self.0[0].exp() / factorial(i))))
    }

    fn ln(self) -> Self {
        (self.differentiated() / self).integrated(self.0[0].ln())
    }

    #[inline(always)]
    fn polynomial(self, coefficients: &[f64]) -> Self {
        // Shifting the polynomial to the value first needs no products of series.
        let mut shifted = [0.0; N];
        for &coefficient in coefficients.iter().rev() {
            for i in (1..N).rev() {
                shifted[i] = shifted[i] * self.0[0] + shifted[i - 1];
            }
            shifted[0] = shifted[0] * self.0[0] + coefficient;
        }
        self.substituted_into(Self(shifted))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_series(got: Jet<6>, want: [f64; 6]) {
        assert!(got.0.iter().zip(want).all(|(a, b)| (a - b).abs() < 1e-14), "{got:?} is not {want:?}");
    }

    #[test]
    fn elementary_functions_have_their_textbook_series() {
        let x = Jet::<6>::line(0.0, 1.0);
        assert_series(x.sin_cos().0, [0.0, 1.0, 0.0, -1.0 / 6.0, 0.0, 1.0 / 120.0]);
        assert_series(x.atan2(1.0.into()), [0.0, 1.0, 0.0, -1.0 / 3.0, 0.0, 0.2]);
        assert_series(x.exp(), [1.0, 1.0, 0.5, 1.0 / 6.0, 1.0 / 24.0, 1.0 / 120.0]);
        assert_series((x + 1.0).ln(), [0.0, 1.0, -0.5, 1.0 / 3.0, -0.25, 0.2]);
        assert_series((x + 1.0).sqrt(), [1.0, 0.5, -0.125, 0.0625, -5.0 / 128.0, 7.0 / 256.0]);
        assert_series(Jet::from(1.0) / (x + 1.0), [1.0, -1.0, 1.0, -1.0, 1.0, -1.0]);
    }

    #[test]
    fn series_and_closed_forms_agree_on_both_sides_of_the_switch() {
        for angle in [0.9, 3.1, 3.2, 20.0] {
            let x = Jet::<6>::line(angle, 1.0);
            let (cos, sinc) = (x * x).cos_sinc_of_square();
            assert_series(cos, x.sin_cos().1.0);
            assert_series(sinc * x, x.sin_cos().0.0);
        }
    }
}
