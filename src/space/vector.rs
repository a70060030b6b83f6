//! Coordinates of any length.

use super::real::Real;
use smallvec::SmallVec;
use std::ops::{Add, Deref, DerefMut, Mul, Neg, Sub};

/// The coordinates of a point or tangent. Up to four are stored without allocating.
///
/// It dereferences to a slice, and references to it add, subtract, negate and scale.
#[derive(Debug, Default, PartialEq)]
pub struct Vector<S = f64>(SmallVec<[S; 4]>);

impl<S: Copy> Clone for Vector<S> {
    #[inline]
    fn clone(&self) -> Self {
        Self::from(&self[..])
    }
}

impl<S: Real> Vector<S> {
    /// The vector whose coordinate `i` is `coordinate(i)`.
    #[inline]
    pub fn from_fn(len: usize, mut coordinate: impl FnMut(usize) -> S) -> Self {
        if len > 4 {
            return Self((0..len).map(coordinate).collect());
        }
        let inline = std::array::from_fn(|i| if i < len { coordinate(i) } else { S::from(0.0) });
        Self(SmallVec::from_buf_and_len(inline, len))
    }

    /// The zero vector.
    #[inline]
    pub fn zeros(len: usize) -> Self {
        Self::from_fn(len, |_| S::from(0.0))
    }

    /// The Euclidean inner product.
    #[inline]
    pub fn dot(&self, other: &Self) -> S {
        self.iter().zip(other.iter()).fold(S::from(0.0), |sum, (&a, &b)| sum + a * b)
    }

    /// The coordinates without their derivatives.
    #[inline]
    pub fn value(&self) -> Vector {
        Vector::from_fn(self.len(), |i| self[i].value())
    }

    #[inline]
    pub(crate) fn array<const N: usize>(&self) -> [S; N] {
        std::array::from_fn(|i| self[i])
    }
}

impl Vector {
    /// The Euclidean length.
    #[inline]
    pub fn norm(&self) -> f64 {
        self.dot(self).sqrt()
    }

    /// The same coordinates as constants of another number type.
    #[inline]
    pub fn lift<S: Real>(&self) -> Vector<S> {
        Vector::from_fn(self.len(), |i| S::from(self[i]))
    }

    #[inline]
    pub(crate) fn times<S: Real>(&self, factor: S) -> Vector<S> {
        Vector::from_fn(self.len(), |i| factor * self[i])
    }

    pub(crate) fn unit_or_zero(&self) -> Self {
        let norm = self.norm();
        self * if norm > 0.0 { norm.recip() } else { 0.0 }
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.iter().all(|&x| x == 0.0)
    }

    pub(crate) fn is_finite(&self) -> bool {
        self.iter().all(|x| x.is_finite())
    }
}

impl<S> Deref for Vector<S> {
    type Target = [S];
    #[inline]
    fn deref(&self) -> &[S] {
        &self.0
    }
}

impl<S> DerefMut for Vector<S> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [S] {
        &mut self.0
    }
}

impl<S> FromIterator<S> for Vector<S> {
    fn from_iter<I: IntoIterator<Item = S>>(coordinates: I) -> Self {
        Self(coordinates.into_iter().collect())
    }
}

impl<S: Real, const N: usize> From<[S; N]> for Vector<S> {
    #[inline]
    fn from(coordinates: [S; N]) -> Self {
        Self::from_fn(N, |i| coordinates[i])
    }
}

impl<S: Copy> From<&[S]> for Vector<S> {
    #[inline]
    fn from(coordinates: &[S]) -> Self {
        Self(SmallVec::from_slice(coordinates))
    }
}

impl<S: Real> Add for &Vector<S> {
    type Output = Vector<S>;
    #[inline]
    fn add(self, other: Self) -> Vector<S> {
        Vector::from_fn(self.len(), |i| self[i] + other[i])
    }
}

impl<S: Real> Sub for &Vector<S> {
    type Output = Vector<S>;
    #[inline]
    fn sub(self, other: Self) -> Vector<S> {
        Vector::from_fn(self.len(), |i| self[i] - other[i])
    }
}

impl<S: Real> Mul<S> for &Vector<S> {
    type Output = Vector<S>;
    #[inline]
    fn mul(self, factor: S) -> Vector<S> {
        Vector::from_fn(self.len(), |i| self[i] * factor)
    }
}

impl<S: Real> Neg for &Vector<S> {
    type Output = Vector<S>;
    #[inline]
    fn neg(self) -> Vector<S> {
        Vector::from_fn(self.len(), |i| -self[i])
    }
}
