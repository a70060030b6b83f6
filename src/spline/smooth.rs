//! `Smooth(k)`, after Rodrigues, Silva Leite and Jakubiak, "A new geometric algorithm to generate
//! smooth interpolating curves on Riemannian manifolds".
//!
//! A segment blends three curves: one that leaves the first key, the chord, and one that arrives at
//! the second key.

use super::branches::{Blender, Branches, CALM_BEND, SHORT_BEND, WALKABLE_BEND};
use super::chain::Leg;
use super::rolled::Rail;
use super::run::Run;
use super::segment::Segment;
use crate::space::jet::factorial;
use crate::space::{Manifold, Real, Vector};
use smallvec::SmallVec;

#[derive(Clone, Debug)]
pub(crate) struct Blend {
    k: u32,
    rail: Rail,
    /// Taylor polynomials in the charts of the two keys, each zero at its own key.
    leaving: Taylor,
    arriving: Taylor,
    /// `None` where the blends would whip, and the flat curve is rolled instead.
    branches: Option<Branches>,
}

/// The coefficients of a polynomial from its first power up.
#[derive(Clone, Debug)]
struct Taylor(SmallVec<[Vector; 1]>);

impl Taylor {
    /// From derivatives by time, where one unit of the parameter is `duration`.
    fn new(derivatives: &[Vector], duration: f64) -> Self {
        Self(derivatives.iter().zip(1..).map(|(rate, j)| rate * (duration.powi(j as i32) / factorial(j))).collect())
    }

    fn at<S: Real>(&self, u: S) -> Vector<S> {
        Vector::from_fn(self.0[0].len(), |axis| {
            self.0.iter().rev().fold(S::from(0.0), |sum, term| (sum + term[axis]) * u)
        })
    }
}

pub(super) fn fit<M: Manifold>(space: &M, run: &Run, k: u32) -> Vec<Segment> {
    let derivatives: Vec<Vec<Vector>> = (0..run.knots.len()).map(|knot| derivatives(run, knot, k)).collect();
    let segment = |(i, leg): (usize, &Leg)| {
        let mut blend = Blend {
            k,
            rail: Rail::new(space, &run.knots[i].point, leg),
            leaving: Taylor::new(&derivatives[i], leg.duration),
            arriving: Taylor::new(&derivatives[run.next(i)], leg.duration),
            branches: None,
        };
        blend.branches = blend.find_branches(space, leg);
        Segment::Blend(Box::new(blend))
    };
    run.legs.iter().enumerate().map(segment).collect()
}

fn derivatives(run: &Run, knot: usize, k: u32) -> Vec<Vector> {
    let automatic = || match (run.leg_before(knot), run.legs.get(knot)) {
        (Some(before), Some(after)) => velocity_between(before, after, k),
        (Some(before), None) => &before.arrival * before.duration.recip(),
        (None, _) => &run.legs[0].chord * run.legs[0].duration.recip(),
    };
    let higher = (2..=run.knots[knot].given.len().min(k as usize))
        .map(|order| run.fixed(knot, order).unwrap_or_else(|| Vector::zeros(run.dimension())));
    std::iter::once(run.fixed(knot, 1).unwrap_or_else(automatic)).chain(higher).collect()
}

/// The harmonic mean of two chords' speeds, along the mean of their directions. The cap keeps a
/// segment of `Smooth(k)` monotone.
pub(super) fn velocity_between(before: &Leg, after: &Leg, k: u32) -> Vector {
    let (a, b) = (before.arrival.norm() / before.duration, after.chord.norm() / after.duration);
    if a == 0.0 || b == 0.0 {
        return Vector::zeros(after.chord.len());
    }
    let speed = (2.0 * a * b / (a + b)).min((1.0 + 2.0 / f64::from(k)) * a.min(b));
    &(&before.arrival.unit_or_zero() + &after.chord.unit_or_zero()) * (speed / 2.0)
}

/// The polynomial of degree `2k - 1` from 0 to 1 with `k - 1` zero derivatives at both ends.
/// Its terms are all positive; in powers of `u` they would cancel badly for a large `k`.
fn smoothing<S: Real>(k: u32, u: S) -> S {
    let rest = -u + 1.0;
    if u.value() > 0.5 {
        // By symmetry, so that the derivatives are as exact at 1 as at 0.
        return -smoothing(k, rest) + 1.0;
    }
    let (mut sum, mut power) = (S::from(1.0), u);
    for i in (1..k).rev() {
        sum = sum * rest * (f64::from(k - 1 + i) / f64::from(i)) + 1.0;
        power = power * u;
    }
    sum * power
}

impl Blend {
    fn find_branches<M: Manifold>(&self, space: &M, leg: &Leg) -> Option<Branches> {
        let reach = |taylor: &Taylor, less: &Vector| {
            let higher: f64 = taylor.0[1..].iter().map(|term| space.bend(term)).sum();
            space.bend(&(&taylor.0[0] - less)) + higher
        };
        // Geodesics spread no faster than in flat space, so this bounds every blend.
        if reach(&self.leaving, &leg.chord).max(reach(&self.arriving, &leg.arrival)) < SHORT_BEND {
            return Some(Branches::default());
        }
        let zero = Vector::zeros(leg.chord.len());
        if space.bend(&leg.chord) + reach(&self.leaving, &zero) + reach(&self.arriving, &zero) > WALKABLE_BEND {
            return None;
        }
        // The blend towards the arriving curve is zero at the far end, so that is where its walk begins.
        let backwards = |s: f64, blender: &mut Blender| {
            let [_, chord, arriving] = self.components(space, 1.0 - s);
            blender.blend(space, &chord, &arriving, 0.0)
        };
        let (_, at_start) = Branches::walk(space, vec![zero.clone()], CALM_BEND, backwards)?;
        let hints = vec![zero.clone(), at_start.into_iter().next()?, zero];
        Some(Branches::walk(space, hints, CALM_BEND, |u, blender| self.blended(space, u, blender))?.0)
    }

    fn components<M: Manifold, S: Real>(&self, space: &M, u: S) -> [Vector<S>; 3] {
        let start = self.rail.start.lift();
        [
            space.exp(&start, &self.leaving.at(u)),
            space.exp(&start, &self.rail.chord.times(u)),
            space.exp(&self.rail.end.lift(), &self.arriving.at(u - 1.0)),
        ]
    }

    fn blended<M: Manifold, S: Real>(&self, space: &M, u: S, blender: &mut Blender) -> Vector<S> {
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
        let (first, second) = ((share - 1.0) * (share - 1.0), share * share);
        let progress = u - first * u - second * (u - 1.0);
        self.rail.roll(space, progress, &(&self.leaving.at(u) * first), &(&self.arriving.at(u - 1.0) * second))
    }
}
