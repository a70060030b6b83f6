//! `Smooth(k)`, after Rodrigues, Silva Leite and Jakubiak, "A new geometric algorithm to generate
//! smooth interpolating curves on Riemannian manifolds".

use super::walk::{CALM_BEND, SHORT_BEND, WALKABLE_BEND, walk};
use crate::space::{Manifold, Vector};
use crate::spline::keys::leg::{Leg, velocity_between};
use crate::spline::keys::run::Run;
use crate::spline::segment::Segment;
use crate::spline::segment::blend::{Blend, Taylor};
use crate::spline::segment::branches::{Blender, Branches};
use crate::spline::segment::rolled::Rail;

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
        blend.branches = find_branches(space, &blend, leg);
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

/// `None` where the blends would whip.
fn find_branches<M: Manifold>(space: &M, blend: &Blend, leg: &Leg) -> Option<Branches> {
    let reach = |taylor: &Taylor, less: &Vector| {
        let higher: f64 = taylor.coefficients()[1..].iter().map(|term| space.bend(term)).sum();
        space.bend(&(&taylor.coefficients()[0] - less)) + higher
    };
    // Geodesics spread no faster than in flat space, so this bounds every blend.
    if reach(&blend.leaving, &leg.chord).max(reach(&blend.arriving, &leg.arrival)) < SHORT_BEND {
        return Some(Branches::default());
    }
    let zero = Vector::zeros(leg.chord.len());
    if space.bend(&leg.chord) + reach(&blend.leaving, &zero) + reach(&blend.arriving, &zero) > WALKABLE_BEND {
        return None;
    }
    // The blend towards the arriving curve is zero at the far end, so that is where its walk begins.
    let backwards = |s: f64, blender: &mut Blender| {
        let [_, chord, arriving] = blend.components(space, 1.0 - s);
        blender.blend(space, &chord, &arriving, 0.0)
    };
    let at_start = walk(space, vec![zero.clone()], CALM_BEND, backwards)?.last_logs;
    let hints = vec![zero.clone(), at_start.into_iter().next()?, zero];
    Some(walk(space, hints, CALM_BEND, |u, blender| blend.blended(space, u, blender))?.branches)
}
