//! A Bézier segment, by De Casteljau's construction with geodesics.

use super::branches::{Blender, Branches};
use crate::space::{Manifold, Real, Vector};
use smallvec::SmallVec;

/// Control points, and the geodesic leg that leaves each but the last.
#[derive(Clone, Debug)]
pub(crate) struct Polygon {
    pub points: Vec<Vector>,
    pub legs: Vec<Vector>,
    pub branches: Branches,
}

impl Polygon {
    pub fn blended<M: Manifold, S: Real>(&self, space: &M, u: S, blender: &mut Blender) -> Vector<S> {
        let on_leg = |(point, leg): (&Vector, &Vector)| space.exp(&point.lift(), &leg.times(u));
        let mut level: SmallVec<[Vector<S>; 3]> = self.points.iter().zip(&self.legs).map(on_leg).collect();
        for count in (1..level.len()).rev() {
            for i in 0..count {
                level[i] = blender.blend(space, &level[i], &level[i + 1], u);
            }
        }
        level.swap_remove(0)
    }

    pub fn at<M: Manifold, S: Real>(&self, space: &M, u: S) -> Vector<S> {
        self.blended(space, u, &mut self.branches.blender(u.value()))
    }
}
