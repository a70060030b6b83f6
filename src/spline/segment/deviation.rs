//! A segment of `NearGeodesic`: a small deviation from a geodesic.

use crate::space::real::{angle_over_sine, cos_sin_remainders};
use crate::space::{Manifold, Real, Vector};

/// One segment. Its tangents are all at `base`, and per unit of its parameter.
#[derive(Clone, Debug)]
pub(crate) struct Deviation {
    pub base: Vector,
    pub step: Vector,
    pub curvature: f64,
    /// The weights of [`basis`] along the geodesic, where λ is 0, and across it.
    pub weights: [[Vector; 4]; 2],
}

/// Solutions of `(d²/du² + λ²)² y = 0` with `square` for λ², which tend to 1, u, u² and u³/3 as λ vanishes.
pub(crate) fn basis<S: Real>(square: f64, u: S) -> [S; 4] {
    let phase = u * u * square;
    let (cos, sinc) = phase.cos_sinc_of_square();
    let (second, third) = cos_sin_remainders(phase);
    [cos, u * sinc, u * u * sinc, u * u * u * (second - third)]
}

impl Deviation {
    pub fn at<M: Manifold, S: Real>(&self, space: &M, u: S) -> Vector<S> {
        let mut offset = Vector::zeros(self.step.len());
        for (weights, square) in self.weights.iter().zip([0.0, self.curvature * self.step.dot(&self.step)]) {
            for (weight, function) in weights.iter().zip(basis(square, u)) {
                offset = &offset + &weight.times(function);
            }
        }
        // The paper's cheap stand-in for exp: normalising on a sphere, the Cayley map on rotations.
        let offset = &offset * angle_over_sine(offset.dot(&offset) * self.curvature, S::from(1.0));
        let base = self.base.lift();
        let along = self.step.times(u);
        space.exp(&space.exp(&base, &along), &space.transport(&base, &along, &offset))
    }
}
