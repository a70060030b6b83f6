//! Two spaces side by side.

use super::coordinates::split_point;
use super::manifold::Manifold;
use super::real::Real;
use super::vector::Vector;

/// The product of two spaces, such as `Product(So3, S2::new())`. Its points and tangents are pairs.
///
/// Nest products for more factors. At most one factor may have a size chosen at run time.
#[derive(Clone, Copy, Debug, Default)]
pub struct Product<A, B>(pub A, pub B);

/// The coordinates that belong to each factor.
struct Halves<S> {
    first: Vector<S>,
    second: Vector<S>,
}

impl<S: Real> Halves<S> {
    fn split_at(whole: &Vector<S>, middle: usize) -> Self {
        Self { first: whole[..middle].into(), second: whole[middle..].into() }
    }
}

fn joined<S: Real>(first: &Vector<S>, second: &Vector<S>) -> Vector<S> {
    first.iter().chain(second.iter()).copied().collect()
}

impl<A: Manifold, B: Manifold> Product<A, B> {
    fn points<S: Real>(point: &Vector<S>) -> Halves<S> {
        Halves::split_at(point, split_point::<A::Point, B::Point>(point.len()))
    }

    fn tangents<S: Real>(tangent: &Vector<S>) -> Halves<S> {
        Halves::split_at(tangent, split_point::<A::Tangent, B::Tangent>(tangent.len()))
    }
}

impl<A: Manifold, B: Manifold> Manifold for Product<A, B> {
    type Point = (A::Point, B::Point);
    type Tangent = (A::Tangent, B::Tangent);

    fn exp<S: Real>(&self, point: &Vector<S>, tangent: &Vector<S>) -> Vector<S> {
        let point = Self::points(point);
        let tangent = Self::tangents(tangent);
        joined(&self.0.exp(&point.first, &tangent.first), &self.1.exp(&point.second, &tangent.second))
    }

    fn log<S: Real>(&self, from: &Vector<S>, to: &Vector<S>, hint: Option<&Vector>) -> Option<Vector<S>> {
        let from = Self::points(from);
        let to = Self::points(to);
        let hint = hint.map(Self::tangents);
        let first = self.0.log(&from.first, &to.first, hint.as_ref().map(|hint| &hint.first))?;
        let second = self.1.log(&from.second, &to.second, hint.as_ref().map(|hint| &hint.second))?;
        Some(joined(&first, &second))
    }

    fn transport<S: Real>(&self, point: &Vector<S>, along: &Vector<S>, tangent: &Vector<S>) -> Vector<S> {
        let point = Self::points(point);
        let along = Self::tangents(along);
        let tangent = Self::tangents(tangent);
        joined(
            &self.0.transport(&point.first, &along.first, &tangent.first),
            &self.1.transport(&point.second, &along.second, &tangent.second),
        )
    }

    fn curvature(&self) -> Option<f64> {
        (self.0.curvature() == Some(0.0) && self.1.curvature() == Some(0.0)).then_some(0.0)
    }

    fn bend(&self, tangent: &Vector) -> f64 {
        let tangent = Self::tangents(tangent);
        self.0.bend(&tangent.first).max(self.1.bend(&tangent.second))
    }

    fn carry<S: Real>(&self, point: &Vector<S>, along: &Vector<S>, tangent: &Vector<S>) -> Vector<S> {
        let point = Self::points(point);
        let along = Self::tangents(along);
        let tangent = Self::tangents(tangent);
        joined(
            &self.0.carry(&point.first, &along.first, &tangent.first),
            &self.1.carry(&point.second, &along.second, &tangent.second),
        )
    }

    fn admit(&self, point: Vector) -> Result<Vector, String> {
        let point = Self::points(&point);
        Ok(joined(&self.0.admit(point.first)?, &self.1.admit(point.second)?))
    }

    fn project(&self, point: &Vector, tangent: Vector) -> Vector {
        let point = Self::points(point);
        let tangent = Self::tangents(&tangent);
        joined(&self.0.project(&point.first, tangent.first), &self.1.project(&point.second, tangent.second))
    }
}
