//! A segment of `Smooth(k)`: a blend of a curve that leaves the first key, the chord, and a curve
//! that arrives at the second key.

use super::branches::{Blender, Branches};
use super::rolled::Rail;
use crate::space::jet::factorial;
use crate::space::{Manifold, Real, Vector};
use smallvec::SmallVec;

#[derive(Clone, Debug)]
pub(crate) struct Blend {
    pub k: u32,
    pub rail: Rail,
    /// Taylor polynomials in the charts of the two keys, each zero at its own key.
    pub leaving: Taylor,
    pub arriving: Taylor,
    /// `None` where the blends would whip, and the flat curve is rolled instead.
    pub branches: Option<Branches>,
}

/// The coefficients of a polynomial from its first power up.
#[derive(Clone, Debug)]
pub(crate) struct Taylor(SmallVec<[Vector; 1]>);

impl Taylor {
    /// From derivatives by time, where one unit of the parameter is `duration`.
    pub fn new(derivatives: &[Vector], duration: f64) -> Self {
        Self(derivatives.iter().zip(1..).map(|(rate, j)| rate * (duration.powi(j as i32) / factorial(j))).collect())
    }

    pub fn coefficients(&self) -> &[Vector] {
        &self.0
    }

    fn at<S: Real>(&self, u: S) -> Vector<S> {
        Vector::from_fn(self.0[0].len(), |axis| {
            self.0.iter().rev().fold(S::from(0.0), |sum, term| (sum + term[axis]) * u)
        })
    }
}

/// The polynomial of degree `2k - 1` from 0 to 1 with `k - 1` zero derivatives at both ends.
/// Its terms are all positive; in powers of `u` they would cancel badly for a large `k`.
fn smoothing<S: Real>(k: u32, u: S) -> S {
    let rest = -u + 1.0;
    if u.value() > 0.5 {
        // By symmetry, so that the derivatives are as exact at 1 as at 0.
        return -smoothing(k, rest) + 1.0;
    }
    let mut sum = S::from(1.0);
    let mut power = u;
    for i in (1..k).rev() {
        sum = sum * rest * (f64::from(k - 1 + i) / f64::from(i)) + 1.0;
        power = power * u;
    }
    sum * power
}

impl Blend {
    /// The points on the leaving curve, the chord and the arriving curve.
    pub fn components<M: Manifold, S: Real>(&self, space: &M, u: S) -> [Vector<S>; 3] {
        let start = self.rail.start.lift();
        [
            space.exp(&start, &self.leaving.at(u)),
            space.exp(&start, &self.rail.chord.times(u)),
            space.exp(&self.rail.end.lift(), &self.arriving.at(u - 1.0)),
        ]
    }

    pub fn blended<M: Manifold, S: Real>(&self, space: &M, u: S, blender: &mut Blender) -> Vector<S> {
        let [leaving, chord, arriving] = self.components(space, u);
        let share = smoothing(self.k, u);
        let first = blender.blend(space, &leaving, &chord, share);
        let second = blender.blend(space, &chord, &arriving, share);
        blender.blend(space, &first, &second, share)
    }

    pub fn at<M: Manifold, S: Real>(&self, space: &M, u: S) -> Vector<S> {
        // Without curvature both forms are the same curve, and the rolled one is cheaper.
        if let Some(branches) = self.branches.as_ref().filter(|_| space.curvature() != Some(0.0)) {
            return self.blended(space, u, &mut branches.blender(u.value()));
        }
        let share = smoothing(self.k, u);
        let first = (share - 1.0) * (share - 1.0);
        let second = share * share;
        let progress = u - first * u - second * (u - 1.0);
        self.rail.roll(space, progress, &(&self.leaving.at(u) * first), &(&self.arriving.at(u - 1.0) * second))
    }
}
