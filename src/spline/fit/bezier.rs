//! `Bezier`, with the automatic handles of Gousenbourger, Samir and Absil, "Piecewise-Bézier C¹
//! interpolation on Riemannian manifolds with application to 2D shape morphing".
//!
//! A missing velocity bisects the two chords. The speeds minimise the acceleration that the curve
//! would have in flat space, and a segment with a free end is quadratic.

use super::fitted::Fitted;
use super::walk::{CALM_BEND, SHORT_BEND, WALKABLE_BEND, walk};
use super::{polygon, strays};
use crate::space::{Manifold, Vector};
use crate::spline::error::SplineError;
use crate::spline::keys::leg::Leg;
use crate::spline::keys::run::Run;
use crate::spline::numeric::banded::{Banded, offsets};
use crate::spline::segment::Segment;
use crate::spline::segment::branches::Blender;
use crate::spline::segment::rolled::{Rail, RolledHermite};

enum Handle {
    /// At an open end.
    Free,
    Fixed(Vector),
    /// A unit direction with an unknown speed.
    Along(Vector),
}

pub(super) fn fit<M: Manifold>(space: &M, run: &Run) -> Result<Fitted, SplineError> {
    let velocities = velocities(space, run).ok_or_else(|| {
        SplineError::at([run.knots[0].index], "the key times are too uneven for automatic handles; use Smooth(k)")
    })?;
    let segment = |(i, leg): (usize, &Leg)| {
        let rail = Rail::new(space, &run.knots[i].point, leg);
        segment(space, rail, leg, run.ends(i).map(|knot| velocities[knot].as_ref()))
    };
    let strays = strays::find(run, |i| as_cubic(&run.legs[i], run.ends(i).map(|knot| velocities[knot].as_ref())));
    Ok(Fitted { strays, ..Fitted::exact(run.legs.iter().enumerate().map(segment).collect()) })
}

/// The velocities at both ends of a segment in flat space, where a free end makes it quadratic.
fn as_cubic(leg: &Leg, velocities: [Option<&Vector>; 2]) -> [Vector; 2] {
    [0, 1].map(|end| match (velocities[end], velocities[1 - end]) {
        (Some(own), _) => own.clone(),
        (None, Some(other)) => &(&leg.chord * (2.0 / leg.duration)) - other,
        (None, None) => &leg.chord * leg.duration.recip(),
    })
}

fn handle(run: &Run, knot: usize) -> Handle {
    match (run.fixed(knot, 1), run.leg_before(knot), run.legs.get(knot)) {
        (Some(velocity), ..) => Handle::Fixed(velocity),
        (None, Some(before), Some(after)) => {
            let bisector = &before.arrival.unit_or_zero() + &after.chord.unit_or_zero();
            // A reversal has no bisector, and the curve stops.
            if bisector.norm() < 1e-9 { Handle::Fixed(&bisector * 0.0) } else { Handle::Along(bisector.unit_or_zero()) }
        }
        _ => Handle::Free,
    }
}

fn velocities<M: Manifold>(space: &M, run: &Run) -> Option<Vec<Option<Vector>>> {
    let handles: Vec<Handle> = (0..run.knots.len()).map(|knot| handle(run, knot)).collect();
    let unknown = offsets(handles.iter().map(|handle| usize::from(matches!(handle, Handle::Along(_)))));
    let mut matrix = Banded::for_chain(&unknown, run.is_closed());
    let mut speeds = vec![0.0; matrix.size()];
    for (i, leg) in run.legs.iter().enumerate() {
        let ends = run.ends(i);
        let h = leg.duration;
        let seen_from_start = [0, 1].map(|end| match &handles[ends[end]] {
            Handle::Free => None,
            Handle::Fixed(tangent) | Handle::Along(tangent) if end == 0 => Some(tangent.clone()),
            Handle::Fixed(tangent) | Handle::Along(tangent) => {
                Some(space.transport(&run.knots[ends[1]].point, &-&leg.arrival, tangent))
            }
        });
        for own in 0..2 {
            let other = 1 - own;
            let (Handle::Along(_), Some(direction)) = (&handles[ends[own]], &seen_from_start[own]) else { continue };
            let row = unknown[ends[own]];
            let pull = if seen_from_start[other].is_some() { 3.0 } else { 2.0 };
            matrix.add(row, row, 2.0 / h);
            speeds[row] += pull * leg.chord.dot(direction) / (h * h);
            let coupling = seen_from_start[other].as_ref().map_or(0.0, |tangent| tangent.dot(direction) / h);
            match handles[ends[other]] {
                Handle::Along(_) => matrix.add(row, unknown[ends[other]], coupling),
                Handle::Free | Handle::Fixed(_) => speeds[row] -= coupling,
            }
        }
    }
    if !matrix.factor(1e-14) {
        return None;
    }
    matrix.solve(&mut speeds);
    let velocity = |(handle, &row): (Handle, &usize)| match handle {
        Handle::Free => None,
        Handle::Fixed(velocity) => Some(velocity),
        Handle::Along(direction) => Some(&direction * speeds[row]),
    };
    Some(handles.into_iter().zip(&unknown).map(velocity).collect())
}

fn segment<M: Manifold>(space: &M, rail: Rail, leg: &Leg, velocities: [Option<&Vector>; 2]) -> Segment {
    // A quadratic is the cubic whose two velocities average to the chord's.
    let mirrored = |chord: &Vector, other: Vector| &(chord * (2.0 / leg.duration)) - &other;
    let (start, end) = match velocities {
        [None, None] => return Segment::geodesic(&rail.start, &leg.chord),
        [Some(start), Some(end)] => (start.clone(), end.clone()),
        [Some(start), None] => (start.clone(), mirrored(&leg.arrival, space.carry(&rail.start, &leg.chord, start))),
        [None, Some(end)] => (mirrored(&leg.chord, space.carry(&rail.end, &-&leg.arrival, end)), end.clone()),
    };
    calm_polygon(space, &rail, leg, velocities)
        .unwrap_or_else(|| Segment::Rolled(Box::new(RolledHermite::new(rail, leg.duration, [&[start], &[end]]))))
}

/// `None` if the polygon is too wide to stay calm.
fn calm_polygon<M: Manifold>(space: &M, rail: &Rail, leg: &Leg, velocities: [Option<&Vector>; 2]) -> Option<Segment> {
    let step = leg.duration / (1 + velocities.iter().flatten().count()) as f64;
    let handle = |end: usize, step: f64| velocities[end].map_or_else(|| &leg.chord * 0.0, |velocity| velocity * step);
    let out = handle(0, step);
    let back = handle(1, -step);
    let first = |reach: f64| space.exp(&rail.start, &(&out * reach));
    let last = |reach: f64| space.exp(&rail.end, &(&back * reach));
    let bend = space.bend(&out) + space.bend(&leg.chord) + space.bend(&back);
    let middle = if bend < SHORT_BEND {
        space.log(&first(1.0), &last(1.0), None)?
    } else if bend < WALKABLE_BEND {
        // The middle leg goes the way that the chord does, as the handles grow from nothing.
        let grow = |reach: f64, blender: &mut Blender| blender.blend(space, &first(reach), &last(reach), 0.0);
        walk(space, vec![leg.chord.clone()], CALM_BEND, grow)?.last_logs.pop()?
    } else {
        return None;
    };
    let closing = -&space.transport(&rail.end, &back, &back);
    let legs = [velocities[0].map(|_| out), Some(middle), velocities[1].map(|_| closing)];
    polygon::from_legs(space, &rail.start, legs.into_iter().flatten().collect(), CALM_BEND)
}
