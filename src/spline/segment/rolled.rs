//! A flat curve rolled onto the space, for segments too wide for blends or a single chart.
//!
//! A flat segment is a sum of three parts: progress along the chord, an offset that belongs to the
//! first key and one that belongs to the second. Taking them as three exponentials in turn needs
//! no log, so nothing can flip. It keeps the flat curve's derivatives at both keys, and about one
//! axis it is the flat curve.

use crate::space::jet::factorial;
use crate::space::{Manifold, Real, Vector};
use crate::spline::keys::leg::Leg;
use crate::spline::numeric::hermite::Hermite;

/// The geodesic that a curve is rolled along.
#[derive(Clone, Debug)]
pub(crate) struct Rail {
    pub start: Vector,
    pub end: Vector,
    pub chord: Vector,
    arrival: Vector,
}

impl Rail {
    pub fn new<M: Manifold>(space: &M, start: &Vector, leg: &Leg) -> Self {
        // Not the next key itself, whose quaternion is negated at the seam of some loops.
        let end = space.exp(start, &leg.chord);
        Self { start: start.clone(), end, chord: leg.chord.clone(), arrival: leg.arrival.clone() }
    }

    /// `first` is a tangent at the start and `second` a tangent at the end.
    pub fn roll<M: Manifold, S: Real>(
        &self,
        space: &M,
        progress: S,
        first: &Vector<S>,
        second: &Vector<S>,
    ) -> Vector<S> {
        let start = self.start.lift();
        let along = self.chord.times(progress);
        let on_rail = space.exp(&start, &along);
        let first = space.carry(&start, &along, first);
        let second = space.carry(&self.end.lift(), &self.arrival.times(progress - 1.0), second);
        space.exp(&space.exp(&on_rail, &first), &space.carry(&on_rail, &first, &second))
    }
}

/// The rolled Hermite polynomial with the same number of derivatives at each key.
#[derive(Clone, Debug)]
pub(crate) struct RolledHermite {
    rail: Rail,
    progress: Hermite,
    offsets: [Hermite; 2],
}

impl RolledHermite {
    /// `derivatives` are by time, velocity first, at each end.
    pub fn new(rail: Rail, duration: f64, derivatives: [&[Vector]; 2]) -> Self {
        let order = derivatives[0].len();
        let offsets = [0, 1].map(|own| {
            Hermite::new(rail.chord.len(), order, |end, j, i| {
                if end != own || j == 0 {
                    return 0.0;
                }
                derivatives[end][j - 1][i] * duration.powi(j as i32) / factorial(j)
            })
        });
        Self { rail, progress: Hermite::basis(order, 1, 0), offsets }
    }

    pub fn at<M: Manifold, S: Real>(&self, space: &M, u: S) -> Vector<S> {
        self.rail.roll(space, self.progress.at(u)[0], &self.offsets[0].at(u), &self.offsets[1].at(u))
    }
}
