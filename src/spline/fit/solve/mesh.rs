//! The knots that the rotation solver moves: the keys, and free ones inside wide segments.

use super::cost::Cost;
use super::flat::Solution;
use super::leg::{Knot, Leg};
use super::unknowns::free_orders;
use crate::space::jet::{Jet, factorial};
use crate::space::quaternion::turn_between;
use crate::space::{Coordinates, Real, So3, Vector};
use crate::spline::keys::run::Run;
use crate::spline::numeric::banded::offsets;
use crate::spline::numeric::quadrature::GAUSS_6;
use crate::spline::numeric::threads;
use crate::spline::segment::Segment;
use crate::spline::segment::chart::in_own_chart;
use crate::spline::segment::rolled::{Rail, RolledHermite};
use glam::{DQuat, DVec3};
use std::array::from_fn;

/// Radians. One polynomial serves a segment this long; the chart is singular at 2π.
const LONGEST_WHOLE: f64 = 4.0;
/// Radians in each share of a longer segment, at its fastest.
const LONGEST_SHARE: f64 = 2.5;
/// A system with more free knots in a row is too ill-conditioned to solve.
const MOST_SHARES: usize = 48;
/// A tumbling body's spin axis moves even when no torque acts, which one polynomial cannot follow.
const TORQUE_SHARES: usize = 3;

/// What the solver changes. Leg `i` leaves knot `i`.
#[derive(Clone)]
pub(super) struct State<const N: usize> {
    pub knots: Vec<Knot<N>>,
    pub chords: Vec<DVec3>,
}

/// What stays the same.
pub(super) struct Mesh<const N: usize> {
    pub free: Vec<[bool; N]>,
    /// `None` for a leg of so many turns that it keeps its flat solution.
    pub durations: Vec<Option<f64>>,
    /// How many legs each segment of the run became.
    shares: Vec<usize>,
}

fn rolled<const N: usize>(run: &Run, flat: &Solution<N>, knot: usize) -> RolledHermite {
    let ends = run.ends(knot);
    let leg = &run.legs[knot];
    let derivatives = ends.map(|end| (1..N).map(|j| &flat.coefficient(end, j) * factorial(j)).collect::<Vec<Vector>>());
    let rail = Rail::new(&So3, &run.knots[knot].point, leg);
    RolledHermite::new(rail, leg.duration, [&derivatives[0], &derivatives[1]])
}

fn key_knot<const N: usize>(run: &Run, flat: &Solution<N>, knot: usize) -> Knot<N> {
    let taylor = from_fn(|j| DVec3::from_slice(&flat.coefficient(knot, j)));
    Knot { rotation: DQuat::from_slice(&run.knots[knot].point), taylor }
}

/// The segments on rotations that keep the flat solution's rates at every key.
pub(super) fn carried(run: &Run, flat: &Solution<3>) -> Vec<Segment> {
    let segment = |index: usize| {
        if shares(run, flat, index, Cost::Acceleration) > 1 {
            return Segment::Rolled(Box::new(rolled(run, flat, index)));
        }
        let [start, end] = run.ends(index).map(|knot| key_knot(run, flat, knot));
        let leg = Leg::new(&start, &end, DVec3::from_slice(&run.legs[index].chord), run.legs[index].duration);
        Segment::Chart(run.knots[index].point.clone(), leg.polynomial())
    };
    (0..run.legs.len()).map(segment).collect()
}

/// The knot at `u` on a curve that lasts `duration` seconds.
fn knot_on<const N: usize>(curve: &RolledHermite, u: f64, duration: f64) -> Knot<N> {
    let point = curve.at(&So3, Jet::<N>::line(u, duration.recip()));
    let chart = in_own_chart(&So3, &point);
    let mut taylor = from_fn(|j| DVec3::from_array(from_fn(|axis| chart[axis].0[j])));
    taylor[0] = DVec3::ZERO;
    Knot { rotation: DQuat::from_array(from_fn(|axis| point[axis].value())), taylor }
}

/// How many legs the segment that leaves `knot` needs.
fn shares<const N: usize>(run: &Run, flat: &Solution<N>, knot: usize, cost: Cost) -> usize {
    let fewest = if matches!(cost, Cost::Torque(_)) { TORQUE_SHARES } else { 1 };
    let polynomial = flat.polynomial(run, knot);
    let mut length = 0.0;
    let mut peak = 0f64;
    for &(u, weight) in GAUSS_6.iter() {
        let speed = polynomial.at(Jet::<2>::line(u, 1.0)).iter().map(|x| x.0[1] * x.0[1]).sum::<f64>().sqrt();
        length += weight * speed;
        peak = peak.max(speed);
    }
    if length <= LONGEST_WHOLE { fewest } else { fewest.max((peak / LONGEST_SHARE).ceil() as usize) }
}

impl<const N: usize> Mesh<N> {
    /// The mesh, with the flat solution as the first guess.
    pub fn new(run: &Run, flat: &Solution<N>, cost: Cost) -> (Self, State<N>) {
        let shares = threads::map(run.legs.len(), |knot| shares(run, flat, knot, cost));
        let is_kept = |leg: Option<&usize>| leg.is_some_and(|&shares| shares > MOST_SHARES);
        let mut knots = Vec::new();
        let mut free = Vec::new();
        let mut durations = Vec::new();
        let mut chords = Vec::new();
        for i in 0..run.knots.len() {
            knots.push(key_knot(run, flat, i));
            let before = shares.get(i.checked_sub(1).unwrap_or(run.knots.len() - 1));
            free.push(if is_kept(before) || is_kept(shares.get(i)) { [false; N] } else { free_orders(run, i) });
            let Some(leg) = run.legs.get(i) else { break };
            if shares[i] == 1 || is_kept(shares.get(i)) {
                durations.push((shares[i] == 1).then_some(leg.duration));
                chords.push(DVec3::from_slice(&leg.chord));
                continue;
            }
            let curve = rolled(run, flat, i);
            for share in 1..=shares[i] {
                let knot = knot_on(&curve, share as f64 / shares[i] as f64, leg.duration);
                let previous = knots[knots.len() - 1];
                chords.push(turn_between(previous.rotation, knot.rotation, Some(DVec3::ZERO)));
                durations.push(Some(leg.duration / shares[i] as f64));
                if share < shares[i] {
                    knots.push(knot);
                    free.push([true; N]);
                }
            }
        }
        (Self { free, durations, shares }, State { knots, chords })
    }

    pub fn is_closed(&self) -> bool {
        self.free.len() == self.durations.len()
    }

    pub fn ends(&self, leg: usize) -> [usize; 2] {
        [leg, if leg + 1 == self.free.len() { 0 } else { leg + 1 }]
    }

    /// Whether the solver may turn a knot at either end of a leg.
    pub fn knots_turn(&self, leg: usize) -> bool {
        self.ends(leg).iter().any(|&knot| self.free[knot][0])
    }

    pub fn leg(&self, state: &State<N>, leg: usize) -> Option<Leg<N>> {
        let [start, end] = self.ends(leg).map(|knot| &state.knots[knot]);
        Some(Leg::new(start, end, state.chords[leg], self.durations[leg]?))
    }

    /// One segment for each leg of the run.
    pub fn segments(&self, state: &State<N>, run: &Run, flat: &Solution<N>) -> Vec<Segment> {
        let chart = |leg: usize| {
            Some(Segment::Chart(state.knots[leg].rotation.to_coordinates(), self.leg(state, leg)?.polynomial()))
        };
        let firsts = offsets(self.shares.iter().map(|&shares| if shares > MOST_SHARES { 1 } else { shares }));
        threads::map(self.shares.len(), |knot| {
            let legs = firsts[knot]..firsts[knot + 1];
            match legs.len() {
                1 => chart(legs.start).unwrap_or_else(|| Segment::Rolled(Box::new(rolled(run, flat, knot)))),
                _ => Segment::Split(legs.filter_map(chart).collect()),
            }
        })
    }
}
