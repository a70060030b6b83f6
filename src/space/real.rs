//! The numbers that spaces compute with, and functions that stay smooth at a zero angle.

use std::fmt::Debug;
use std::ops::{Add, Div, Mul, Neg, Sub};

pub(crate) mod sealed {
    pub trait Sealed {
        /// How many Taylor coefficients the number carries.
        const TERMS: usize;
    }
}

/// An `f64`, or an `f64` with its derivatives along a curve. It cannot be implemented elsewhere.
pub trait Real:
    sealed::Sealed
    + Copy
    + Debug
    + From<f64>
    + Neg<Output = Self>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Add<f64, Output = Self>
    + Sub<f64, Output = Self>
    + Mul<f64, Output = Self>
{
    /// The number without its derivatives.
    fn value(self) -> f64;
    /// The square root. Its derivatives are infinite at zero.
    #[must_use]
    fn sqrt(self) -> Self;
    /// The sine and cosine of an angle in radians.
    fn sin_cos(self) -> (Self, Self);
    /// The angle of the point (`x`, `self`), in radians.
    #[must_use]
    fn atan2(self, x: Self) -> Self;
    /// The exponential.
    #[must_use]
    fn exp(self) -> Self;
    /// The natural logarithm.
    #[must_use]
    fn ln(self) -> Self;
    /// The polynomial with these coefficients, constant term first.
    #[must_use]
    fn polynomial(self, coefficients: &[f64]) -> Self;

    /// `cos(x)` and `sin(x) / x` where `self` is `x²`: smooth at zero, where `sqrt` is not.
    #[inline]
    fn cos_sinc_of_square(self) -> (Self, Self) {
        if self.value() < SERIES_LIMIT {
            return (self.polynomial(&STUMPFF[0]), self.polynomial(&STUMPFF[1]));
        }
        let angle = self.sqrt();
        let (sin, cos) = angle.sin_cos();
        (cos, sin / angle)
    }
}

impl sealed::Sealed for f64 {
    const TERMS: usize = 1;
}

impl Real for f64 {
    #[inline]
    fn value(self) -> f64 {
        self
    }
    #[inline]
    fn sqrt(self) -> Self {
        f64::sqrt(self)
    }
    #[inline]
    fn sin_cos(self) -> (Self, Self) {
        f64::sin_cos(self)
    }
    #[inline]
    fn atan2(self, x: Self) -> Self {
        f64::atan2(self, x)
    }
    #[inline]
    fn exp(self) -> Self {
        f64::exp(self)
    }
    #[inline]
    fn ln(self) -> Self {
        f64::ln(self)
    }
    #[inline]
    fn polynomial(self, coefficients: &[f64]) -> Self {
        coefficients.iter().rev().fold(0.0, |sum, c| sum * self + c)
    }
}

/// Below this squared angle the series are exact to rounding.
const SERIES_LIMIT: f64 = 10.0;

/// Series of the Stumpff functions: row `k` holds `(-1)^n / (2n + k)!`.
const STUMPFF: [[f64; 15]; 4] = {
    let mut table = [[0.0; 15]; 4];
    let mut factorial = 1.0;
    let mut degree = 0;
    while degree < 32 {
        let mut k = degree % 2;
        while k < 4 && k <= degree {
            let n = (degree - k) / 2;
            if n < 15 {
                table[k][n] = if n % 2 == 0 { 1.0 } else { -1.0 } / factorial;
            }
            k += 2;
        }
        degree += 1;
        factorial *= degree as f64;
    }
    table
};

/// `(1 - cos x) / x²` and `(x - sin x) / x³`, from `x²`.
#[inline]
pub(crate) fn cos_sin_remainders<S: Real>(square: S) -> (S, S) {
    if square.value() < SERIES_LIMIT {
        return (square.polynomial(&STUMPFF[2]), square.polynomial(&STUMPFF[3]));
    }
    let (cos, sinc) = square.cos_sinc_of_square();
    ((-cos + 1.0) / square, (-sinc + 1.0) / square)
}

/// `atan2(y, x) / y` from `y²`. It has a pole at `y = 0` for negative `x`.
#[inline]
pub(crate) fn angle_over_sine<S: Real>(y_squared: S, x: S) -> S {
    const SERIES: [f64; 14] = {
        let mut series = [0.0; 14];
        let mut n = 0;
        while n < 14 {
            series[n] = if n % 2 == 0 { 1.0 } else { -1.0 } / (2 * n + 1) as f64;
            n += 1;
        }
        series
    };
    if x.value() > 0.0 && y_squared.value() < 0.02 * x.value() * x.value() {
        return (y_squared / (x * x)).polynomial(&SERIES) / x;
    }
    let y = y_squared.sqrt();
    y.atan2(x) / y
}

/// The log on the branch nearest `hint`, in a space whose geodesics close after a length of 2π.
#[inline]
pub(crate) fn wind_towards<S: Real>(log: &mut [S], hint: &[f64]) {
    use std::f64::consts::TAU;
    let length = log.iter().map(|x| x.value() * x.value()).sum::<f64>().sqrt();
    if length < 1e-10 {
        // After whole turns every direction arrives, so the hint supplies it.
        let wanted = hint.iter().map(|x| x * x).sum::<f64>().sqrt();
        let turns = (wanted / TAU).round();
        if turns != 0.0 {
            log.iter_mut().zip(hint).for_each(|(x, h)| *x = S::from(h * turns * TAU / wanted));
        }
        return;
    }
    let along = log.iter().zip(hint).map(|(x, h)| x.value() * h).sum::<f64>() / length;
    let turns = ((along - length) / TAU).round();
    if turns != 0.0 {
        let length = log.iter().fold(S::from(0.0), |sum, &x| sum + x * x).sqrt();
        let stretch = S::from(turns * TAU) / length + 1.0;
        log.iter_mut().for_each(|x| *x = *x * stretch);
    }
}
