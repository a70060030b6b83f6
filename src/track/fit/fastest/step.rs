//! A short stretch of path, over which the squared speed is a quadratic in the distance.

use super::machine::{Machine, Sample};
use crate::space::jet::Jet;
use crate::spline::numeric::hermite::Hermite;
use crate::track::exact::Rates;
use crate::track::source::{Bound, Bounded};
use crate::track::time_range::TimeRange;
use glam::{DMat3, DVec3};
use std::array::from_fn;

/// A step's length may differ from the true distance, since the limits are taken by that length. But it must rise.
const SPEED_ERROR: f64 = 2e-3;

/// A stretch of key time, with samples at its ends and quarters.
pub(super) struct Sampled {
    pub keys: TimeRange,
    pub samples: [Sample; 5],
}

impl Sampled {
    pub fn new(machine: &Machine, keys: TimeRange) -> Self {
        let stretch = machine.stretch(keys);
        let times = [keys.start, keys.at(0.25), keys.middle(), keys.at(0.75), keys.end];
        Self { keys, samples: times.map(|time| machine.sample(&stretch, time)) }
    }

    pub fn halves(&self, machine: &Machine) -> [Self; 2] {
        let stretch = machine.stretch(self.keys);
        let half = |keys: TimeRange, known: &[Sample]| {
            let [early, late] = [0.25, 0.75].map(|share| machine.sample(&stretch, keys.at(share)));
            Self { keys, samples: [known[0], early, known[1], late, known[2]] }
        };
        let [early, late] = self.keys.halves();
        [half(early, &self.samples[..3]), half(late, &self.samples[2..])]
    }

    /// By Boole's rule, which needs no derivative of the speed.
    pub fn rough_length(&self) -> f64 {
        let weighted = self.samples.iter().zip([7.0, 32.0, 12.0, 32.0, 7.0]).map(|(at, weight)| weight * at.speed[0]);
        weighted.sum::<f64>() * self.keys.duration() / 90.0
    }
}

/// The share of a limit that is used, from x and its first two derivatives by distance: x is the squared speed.
///
/// The product is the squared share for a speed, and the share for an acceleration. For a jerk it lacks a factor √x.
pub(super) fn terms(along: &Rates, bound: &Bound) -> DMat3 {
    let [tangent, curvature, _] = along.of(bound);
    let steady = along.demand(bound);
    let columns = match (bound.order, bound.rate) {
        (1, _) => [DVec3::X * (steady.length_squared() / bound.most), DVec3::ZERO, DVec3::ZERO],
        (_, Bounded::Torque { inertia }) => [steady, along.momentum(inertia) / 2.0, DVec3::ZERO],
        (2, _) => [steady, tangent / 2.0, DVec3::ZERO],
        _ => [steady, curvature * 1.5, tangent / 2.0],
    };
    DMat3::from_cols(columns[0], columns[1], columns[2]) * bound.most.recip()
}

/// Roughly what the limits allow over some path.
#[derive(Clone, Copy)]
pub(super) struct Room {
    /// The greatest steady x.
    pub ceiling: f64,
    /// The greatest slope of x.
    pub slope: f64,
    /// The greatest jerk along the path.
    pub jerk: f64,
}

impl Room {
    pub const ALL: Self = Self { ceiling: f64::INFINITY, slope: f64::INFINITY, jerk: f64::INFINITY };

    pub fn narrow(&mut self, terms: &DMat3, order: usize) {
        let steady = terms.x_axis.length().recip();
        self.ceiling = self.ceiling.min(if order == 3 { (steady * steady).cbrt() } else { steady });
        match order {
            2 => self.slope = self.slope.min(terms.y_axis.length().recip()),
            3 => self.jerk = self.jerk.min(0.5 / terms.z_axis.length()),
            _ => {}
        }
    }

    /// What x can grow to over a distance.
    pub fn grown(&self, x: f64, length: f64) -> f64 {
        let pushed = x + self.slope * length;
        if self.jerk.is_infinite() {
            return pushed;
        }
        let three_quarters = (x * x.sqrt()).sqrt() + (4.5 * self.jerk).sqrt() * length;
        pushed.min(three_quarters * three_quarters.cbrt())
    }
}

/// What one limit asks along a step.
pub(super) struct Demand {
    pub order: usize,
    /// At each sample.
    pub terms: [DMat3; 5],
    /// How far each column of them is from a straight line.
    bend: DVec3,
}

pub(super) struct Step {
    pub path: Sampled,
    pub length: f64,
    /// The share of the length by the share of the keys.
    pub progress: Hermite,
    /// The same at each sample.
    pub shares: [f64; 5],
    /// Whether `progress` is near the true distance. If not, there are no demands.
    pub is_even: bool,
    pub demands: Vec<Demand>,
    pub room: Room,
}

impl Step {
    pub fn new(machine: &Machine, path: Sampled) -> Self {
        let width = path.keys.duration();
        let scaled = |[speed, push, jolt]: [f64; 3]| [speed * width, push * width * width, jolt * width.powi(3)];
        let ends @ [first, last] = [0, 4].map(|end| scaled(path.samples[end].speed));
        let length = (first[0] + last[0]) / 2.0 + (first[1] - last[1]) / 10.0 + (first[2] + last[2]) / 120.0;
        let taylor = |end: usize, j: usize, _| match j {
            0 => end as f64,
            _ => ends[end][j - 1] / (length * [1.0, 2.0, 6.0][j - 1]),
        };
        let progress = Hermite::new(1, 3, taylor);
        let mut shares = [0.0, 0.0, 0.0, 0.0, 1.0];
        let mut speeds = path.samples.map(|sample| sample.speed);
        let mut is_even = length > 0.0;
        for inner in 1..4 {
            let series = progress.at(Jet::<4>::line(inner as f64 / 4.0, width.recip()))[0];
            shares[inner] = series.0[0];
            speeds[inner] = [1, 2, 3].map(|order| series.derivative(order) * length);
            let ratio = speeds[inner][0] / path.samples[inner].speed[0];
            is_even &= (ratio - 1.0).abs() < SPEED_ERROR && (shares[inner] - inner as f64 / 4.0).abs() < 0.15;
        }
        let length = if is_even { length } else { path.rough_length() };
        let mut step = Self { path, length, progress, shares, is_even, demands: Vec::new(), room: Room::ALL };
        if is_even {
            let along: [Rates; 5] = from_fn(|at| step.path.samples[at].along(speeds[at]));
            step.demands = machine.bounds.iter().map(|bound| Demand::new(&along, bound, &shares)).collect();
        }
        for demand in &step.demands {
            [0, 2, 4].into_iter().for_each(|at| step.room.narrow(&demand.terms[at], demand.order));
        }
        step
    }

    /// The share of a limit that is lost or risked by taking its demand as a quadratic, at about this x.
    pub fn misfit(&self, x: f64) -> f64 {
        let slope = self.room.slope.min(x / self.length);
        let speed = x.sqrt();
        let state = DVec3::new(x, slope, (2.0 * self.room.jerk / speed).min(slope / self.length));
        // A jerk costs time only by its cube root, and seldom holds the motion back.
        let misfit = |demand: &Demand| demand.bend.dot(state) * if demand.order == 3 { speed / 6.0 } else { 1.0 };
        self.demands.iter().map(misfit).fold(0.0, f64::max)
    }

    /// From the Bézier coefficients of x to its value and first two derivatives, at a sample.
    pub fn state(&self, at: usize) -> DMat3 {
        let share = self.shares[at];
        let left = 1.0 - share;
        let value = DVec3::new(left * left, 2.0 * share * left, share * share);
        let slope = DVec3::new(-left, left - share, share) * (2.0 / self.length);
        let bend = DVec3::new(1.0, -2.0, 1.0) * (2.0 / (self.length * self.length));
        DMat3::from_cols(value, slope, bend).transpose()
    }
}

/// The middle Bézier coefficient of the quadratic through two ends and a value at `share`.
pub(super) fn control_point(first: DMat3, inner: DMat3, last: DMat3, share: f64) -> DMat3 {
    let left = 1.0 - share;
    (inner - first * (left * left) - last * (share * share)) * (2.0 * share * left).recip()
}

impl Demand {
    fn new(along: &[Rates; 5], bound: &Bound, shares: &[f64; 5]) -> Self {
        let terms: [DMat3; 5] = from_fn(|at| terms(&along[at], bound));
        let columns = |matrix: DMat3| DVec3::from([0, 1, 2].map(|column| matrix.col(column).length()));
        let [early, middle, late] = [1, 2, 3].map(|at| control_point(terms[0], terms[at], terms[4], shares[at]));
        let bow = columns(middle - (terms[0] + terms[4]) * 0.5) / 2.0;
        Self { order: bound.order, terms, bend: bow.max(columns(early - middle)).max(columns(late - middle)) }
    }
}
