//! What a spline asks of a space.

use super::coordinates::Coordinates;
use super::real::Real;
use super::vector::Vector;

/// A space with geodesics, which is all that a spline needs.
///
/// The length of a tangent is the Euclidean norm of its coordinates. Every method must be smooth in
/// its arguments, at a zero tangent too: branch on [`Real::value`] only between formulas that agree.
pub trait Manifold: Clone + std::fmt::Debug + Send + Sync + 'static {
    /// A point, as users write it.
    type Point: Coordinates;
    /// A velocity or higher derivative, as users write it.
    type Tangent: Coordinates;

    /// Where the geodesic from `point` with velocity `tangent` is after unit time.
    fn exp<S: Real>(&self, point: &Vector<S>, tangent: &Vector<S>) -> Vector<S>;

    /// The tangent at `from` whose [`exp`](Self::exp) is `to`: the shortest, or the one nearest
    /// `hint`. `None` if nothing singles one out, as between the poles of a sphere.
    fn log<S: Real>(&self, from: &Vector<S>, to: &Vector<S>, hint: Option<&Vector>) -> Option<Vector<S>>;

    /// Parallel transport of `tangent` from `point` to `exp(point, along)`.
    fn transport<S: Real>(&self, point: &Vector<S>, along: &Vector<S>, tangent: &Vector<S>) -> Vector<S>;

    /// The sectional curvature, if it is the same everywhere and in every plane. Zero also promises
    /// that transport changes no coordinates.
    fn curvature(&self) -> Option<f64>;

    /// How far round the space a geodesic goes, scaled so that neighbouring geodesics meet again
    /// at π. Up to π/2 it must be the shortest way between its ends.
    fn bend(&self, tangent: &Vector) -> f64 {
        tangent.norm() * self.curvature().unwrap_or(1.0).max(0.0).sqrt()
    }

    /// Like [`transport`](Self::transport), for geodesics of many turns. A group overrides it with
    /// its translation, which does not corkscrew.
    fn carry<S: Real>(&self, point: &Vector<S>, along: &Vector<S>, tangent: &Vector<S>) -> Vector<S> {
        self.transport(point, along, tangent)
    }

    /// Cleans up a user's finite coordinates, say by normalising them.
    ///
    /// # Errors
    /// Why the coordinates are no point of this space.
    fn admit(&self, point: Vector) -> Result<Vector, String> {
        Ok(point)
    }

    /// The part of a user's vector that is tangent at the point.
    fn project(&self, _point: &Vector, tangent: Vector) -> Vector {
        tangent
    }
}
