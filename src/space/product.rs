//! Two spaces side by side.

use super::coordinates::split_point;
use super::{Manifold, Real, Vector};

/// The product of two spaces, such as `Product(So3, S2::new())`. Its points and tangents are pairs.
///
/// Nest products for more factors. At most one factor may have a size chosen at run time.
#[derive(Clone, Copy, Debug, Default)]
pub struct Product<A, B>(pub A, pub B);

fn halves<S: Real>(whole: &Vector<S>, first: usize) -> (Vector<S>, Vector<S>) {
    (whole[..first].into(), whole[first..].into())
}

fn joined<S: Real>(first: &Vector<S>, second: &Vector<S>) -> Vector<S> {
    first.iter().chain(second.iter()).copied().collect()
}

impl<A: Manifold, B: Manifold> Product<A, B> {
    fn points<S: Real>(point: &Vector<S>) -> (Vector<S>, Vector<S>) {
        halves(point, split_point::<A::Point, B::Point>(point.len()))
    }

    fn tangents<S: Real>(tangent: &Vector<S>) -> (Vector<S>, Vector<S>) {
        halves(tangent, split_point::<A::Tangent, B::Tangent>(tangent.len()))
    }
}

impl<A: Manifold, B: Manifold> Manifold for Product<A, B> {
    type Point = (A::Point, B::Point);
    type Tangent = (A::Tangent, B::Tangent);

    fn exp<S: Real>(&self, point: &Vector<S>, tangent: &Vector<S>) -> Vector<S> {
        let (point, tangent) = (Self::points(point), Self::tangents(tangent));
        joined(&self.0.exp(&point.0, &tangent.0), &self.1.exp(&point.1, &tangent.1))
    }

    fn log<S: Real>(&self, from: &Vector<S>, to: &Vector<S>, hint: Option<&Vector>) -> Option<Vector<S>> {
        let (from, to, hint) = (Self::points(from), Self::points(to), hint.map(Self::tangents).unzip());
        Some(joined(&self.0.log(&from.0, &to.0, hint.0.as_ref())?, &self.1.log(&from.1, &to.1, hint.1.as_ref())?))
    }

    fn transport<S: Real>(&self, point: &Vector<S>, along: &Vector<S>, tangent: &Vector<S>) -> Vector<S> {
        let (point, along, tangent) = (Self::points(point), Self::tangents(along), Self::tangents(tangent));
        joined(&self.0.transport(&point.0, &along.0, &tangent.0), &self.1.transport(&point.1, &along.1, &tangent.1))
    }

    fn curvature(&self) -> Option<f64> {
        (self.0.curvature() == Some(0.0) && self.1.curvature() == Some(0.0)).then_some(0.0)
    }

    fn bend(&self, tangent: &Vector) -> f64 {
        let tangent = Self::tangents(tangent);
        self.0.bend(&tangent.0).max(self.1.bend(&tangent.1))
    }

    fn carry<S: Real>(&self, point: &Vector<S>, along: &Vector<S>, tangent: &Vector<S>) -> Vector<S> {
        let (point, along, tangent) = (Self::points(point), Self::tangents(along), Self::tangents(tangent));
        joined(&self.0.carry(&point.0, &along.0, &tangent.0), &self.1.carry(&point.1, &along.1, &tangent.1))
    }

    fn admit(&self, point: Vector) -> Result<Vector, String> {
        let point = Self::points(&point);
        Ok(joined(&self.0.admit(point.0)?, &self.1.admit(point.1)?))
    }

    fn project(&self, point: &Vector, tangent: Vector) -> Vector {
        let (point, tangent) = (Self::points(point), Self::tangents(&tangent));
        joined(&self.0.project(&point.0, tangent.0), &self.1.project(&point.1, tangent.1))
    }
}
