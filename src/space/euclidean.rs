//! Flat space.

use super::coordinates::Coordinates;
use super::manifold::Manifold;
use super::real::Real;
use super::vector::Vector;
use std::marker::PhantomData;

/// Flat space Rⁿ, with points and tangents of type `V`: `f64`, `DVec3`, `[f64; N]` or `Vec<f64>`.
#[derive(Clone, Copy, Debug)]
pub struct Euclidean<V>(PhantomData<V>);

impl<V> Euclidean<V> {
    /// The space of `V`.
    pub const fn new() -> Self {
        Self(PhantomData)
    }
}

impl<V> Default for Euclidean<V> {
    fn default() -> Self {
        Self::new()
    }
}

impl<V: Coordinates> Manifold for Euclidean<V> {
    type Point = V;
    type Tangent = V;

    #[inline]
    fn exp<S: Real>(&self, point: &Vector<S>, tangent: &Vector<S>) -> Vector<S> {
        point + tangent
    }

    #[inline]
    fn log<S: Real>(&self, from: &Vector<S>, to: &Vector<S>, _: Option<&Vector>) -> Option<Vector<S>> {
        Some(to - from)
    }

    #[inline]
    fn transport<S: Real>(&self, _: &Vector<S>, _: &Vector<S>, tangent: &Vector<S>) -> Vector<S> {
        tangent.clone()
    }

    fn curvature(&self) -> Option<f64> {
        Some(0.0)
    }
}
