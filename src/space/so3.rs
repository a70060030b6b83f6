//! Rotations of three-dimensional space.

use super::manifold::Manifold;
use super::quaternion;
use super::real::Real;
use super::vector::Vector;
use glam::{DQuat, DVec3};

/// The rotation group SO(3).
///
/// A point is a quaternion, whose sign and length never matter. A tangent is an angular velocity in
/// the parent's frame, in radians.
#[derive(Clone, Copy, Debug, Default)]
pub struct So3;

impl Manifold for So3 {
    type Point = DQuat;
    type Tangent = DVec3;

    #[inline]
    fn exp<S: Real>(&self, point: &Vector<S>, tangent: &Vector<S>) -> Vector<S> {
        quaternion::multiply(quaternion::exp(tangent.array()), point.array()).into()
    }

    #[inline]
    fn log<S: Real>(&self, from: &Vector<S>, to: &Vector<S>, hint: Option<&Vector>) -> Option<Vector<S>> {
        let turn = quaternion::multiply(to.array(), quaternion::conjugate(from.array()));
        Some(quaternion::log(turn, hint.map(|hint| &hint[..])).into())
    }

    fn transport<S: Real>(&self, _: &Vector<S>, along: &Vector<S>, tangent: &Vector<S>) -> Vector<S> {
        let half_way = quaternion::exp(along.array().map(|x| x * 0.5));
        quaternion::rotate(half_way, tangent.array()).into()
    }

    fn curvature(&self) -> Option<f64> {
        Some(0.25)
    }

    #[inline]
    fn carry<S: Real>(&self, _: &Vector<S>, _: &Vector<S>, tangent: &Vector<S>) -> Vector<S> {
        tangent.clone()
    }

    fn admit(&self, point: Vector) -> Result<Vector, String> {
        let norm = point.norm();
        if !norm.is_normal() {
            return Err("the quaternion is zero; the identity is (0, 0, 0, 1)".into());
        }
        Ok(&point * norm.recip())
    }
}
