//! Directions in any number of dimensions.

use super::coordinates::Coordinates;
use super::manifold::Manifold;
use super::real::{Real, angle_over_sine, cos_sin_remainders, wind_towards};
use super::vector::Vector;
use glam::DVec3;
use std::f64::consts::PI;
use std::marker::PhantomData;

/// The sphere Sⁿ of unit vectors of type `V`, which has n + 1 coordinates.
///
/// A point is normalised when it is given. A tangent is perpendicular to its point, in radians, and
/// is projected when it is given.
#[derive(Clone, Copy, Debug)]
pub struct UnitSphere<V>(PhantomData<V>);

/// Directions in three dimensions.
pub type S2 = UnitSphere<DVec3>;

impl<V> UnitSphere<V> {
    /// The sphere of `V`.
    pub const fn new() -> Self {
        Self(PhantomData)
    }
}

impl<V> Default for UnitSphere<V> {
    fn default() -> Self {
        Self::new()
    }
}

impl<V: Coordinates> Manifold for UnitSphere<V> {
    type Point = V;
    type Tangent = V;

    fn exp<S: Real>(&self, point: &Vector<S>, tangent: &Vector<S>) -> Vector<S> {
        let (cos, sinc) = tangent.dot(tangent).cos_sinc_of_square();
        &(point * cos) + &(tangent * sinc)
    }

    fn log<S: Real>(&self, from: &Vector<S>, to: &Vector<S>, hint: Option<&Vector>) -> Option<Vector<S>> {
        let hint = hint.map(|hint| self.project(&from.value(), hint.clone()));
        let cos = from.dot(to) / from.dot(from);
        let across = to - &(from * cos);
        let sin_squared = across.dot(&across);
        let mut log = if cos.value() < 0.0 && sin_squared.value() < 1e-18 {
            // Between poles, only the hint can give a direction.
            let direction = hint.as_ref().filter(|hint| hint.norm() > 1e-9)?.unit_or_zero();
            (&direction * PI).lift()
        } else {
            &across * angle_over_sine(sin_squared, cos)
        };
        if let Some(hint) = hint {
            wind_towards(&mut log, &hint);
        }
        Some(log)
    }

    fn transport<S: Real>(&self, point: &Vector<S>, along: &Vector<S>, tangent: &Vector<S>) -> Vector<S> {
        let square = along.dot(along);
        let (cos_remainder, _) = cos_sin_remainders(square);
        let (_, sinc) = square.cos_sinc_of_square();
        let bend = &(along * cos_remainder) + &(point * sinc);
        tangent - &(&bend * tangent.dot(along))
    }

    fn curvature(&self) -> Option<f64> {
        Some(1.0)
    }

    fn admit(&self, point: Vector) -> Result<Vector, String> {
        if point.norm().is_normal() {
            Ok(point.unit_or_zero())
        } else {
            Err("the direction is zero; give one of any other length".into())
        }
    }

    fn project(&self, point: &Vector, tangent: Vector) -> Vector {
        &tangent - &(point * point.dot(&tangent))
    }
}
