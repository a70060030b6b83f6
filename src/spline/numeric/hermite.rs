//! Polynomials given by their Taylor coefficients at 0 and at 1.

use crate::space::jet::Jet;
use crate::space::{Real, Vector};
use glam::DVec3;
use std::array::from_fn;

/// Up to degree 9.
const MOST_TERMS: usize = 5;

/// `(1 - u)ⁿ a(u) + uⁿ b(1 - u)`, where `a` and `b` have `n` vector coefficients each.
///
/// In powers of `u` alone, a wide swing would leave its rounding error at the far key.
#[derive(Clone, Debug)]
pub(crate) struct Hermite {
    terms: usize,
    /// For each coordinate, those of `a` and then of `b`.
    coefficients: Box<[f64]>,
}

/// The factors that turn Taylor coefficients by time into ones by a parameter whose unit is `duration`.
#[inline]
pub(crate) fn powers<const N: usize>(duration: f64) -> [f64; N] {
    from_fn(|j| duration.powi(j as i32))
}

impl Hermite {
    /// `taylor(end, j, axis)` is a coordinate of Taylor coefficient `j`, up to `order`, at `end`.
    #[inline]
    pub fn new(dimension: usize, order: usize, taylor: impl Fn(usize, usize, usize) -> f64) -> Self {
        let terms = order + 1;
        let mut coefficients = vec![0.0; dimension * 2 * terms].into_boxed_slice();
        for (i, series) in coefficients.chunks_exact_mut(terms).enumerate() {
            let axis = i / 2;
            let end = i % 2;
            for (j, term) in series.iter_mut().enumerate() {
                *term = taylor(end, j, axis) * if end * j % 2 == 1 { -1.0 } else { 1.0 };
            }
            // A running sum divides a series by `1 - u`.
            for _ in 0..terms {
                for j in 1..terms {
                    series[j] += series[j - 1];
                }
            }
        }
        Self { terms, coefficients }
    }

    /// The scalar polynomial with Taylor coefficient `j` equal to 1 at `end`, and all others 0.
    pub fn basis(order: usize, end: usize, j: usize) -> Self {
        Self::new(1, order, |at, term, _| f64::from((at, term) == (end, j)))
    }

    /// The series along `u` of every basis polynomial of order `N - 1`, by end and coefficient.
    pub fn basis_series<const N: usize, const TERMS: usize>(u: Jet<TERMS>) -> [[Jet<TERMS>; N]; 2] {
        from_fn(|end| from_fn(|j| Self::basis(N - 1, end, j).at(u)[0]))
    }

    #[inline]
    pub fn at<S: Real>(&self, u: S) -> Vector<S> {
        match self.terms {
            1 => self.with_terms::<S, 1>(u),
            2 => self.with_terms::<S, 2>(u),
            3 => self.with_terms::<S, 3>(u),
            4 => self.with_terms::<S, 4>(u),
            _ => self.with_terms::<S, MOST_TERMS>(u),
        }
    }

    /// The value and first two derivatives along `u`, in three dimensions.
    #[inline]
    pub fn derivatives(&self, u: Jet<3>) -> [DVec3; 3] {
        let [x, y, z] = match self.coefficients.as_chunks::<3>() {
            // The quintic is by far the most common, and this way it needs no `Vector`.
            ([xa, xb, ya, yb, za, zb], _) if self.terms == 3 => {
                let basis = Basis::new(u);
                [basis.sum(xa, xb), basis.sum(ya, yb), basis.sum(za, zb)]
            }
            _ => self.at(u).array(),
        };
        let derivative = |order: usize| DVec3::new(x.derivative(order), y.derivative(order), z.derivative(order));
        [derivative(0), derivative(1), derivative(2)]
    }

    #[inline]
    fn with_terms<S: Real, const N: usize>(&self, u: S) -> Vector<S> {
        let basis = Basis::new(u);
        let (series, _) = self.coefficients.as_chunks::<N>();
        Vector::from_fn(series.len() / 2, |axis| basis.sum(&series[2 * axis], &series[2 * axis + 1]))
    }
}

/// What multiplies each coefficient of `a`, and of `b`.
struct Basis<S, const N: usize> {
    first: [S; N],
    second: [S; N],
}

impl<S: Real, const N: usize> Basis<S, N> {
    #[inline(always)]
    fn new(u: S) -> Self {
        Self { first: Self::of_end(u, -u + 1.0), second: Self::of_end(-u + 1.0, u) }
    }

    #[inline(always)]
    fn of_end(near: S, far: S) -> [S; N] {
        let mut basis = [(1..N).fold(far, |power, _| power * far); N];
        for j in 1..N {
            basis[j] = basis[j - 1] * near;
        }
        basis
    }

    #[inline(always)]
    fn sum(&self, a: &[f64; N], b: &[f64; N]) -> S {
        let mut sum = self.first[0] * a[0] + self.second[0] * b[0];
        for j in 1..N {
            sum = sum + self.first[j] * a[j] + self.second[j] * b[j];
        }
        sum
    }
}
