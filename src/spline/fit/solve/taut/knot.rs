//! One knot's bound, and its best rates while its neighbours keep theirs.

use super::ball::{Ball, Goal, nearest_in_all};
use super::bounded::{Bound, Energy, Multipliers, minimise};
use super::rates::Rates;
use crate::space::Vector;
use crate::spline::fit::solve::flat::Solution;
use crate::spline::keys::run::Run;

/// Radians. Chords this near to opposite are a reversal, where the velocity is zero.
const REVERSAL: f64 = 1e-5;
/// A rate under this share of the slower chord's is rounding error, which must not give a heading.
const NEGLIGIBLE: f64 = 1e-12;
/// The square of a slower speed would underflow.
const SLOWEST: f64 = 1e-100;
/// The radii of the balls of the first and second control points, as multiples of the chord's speed.
const RADII: [f64; 2] = [1.5, 0.75];

/// A leg, seen from one of its knots.
struct Side {
    neighbour: usize,
    /// Seconds to the neighbour: negative for the earlier one.
    time: f64,
    /// The chord's own velocity.
    velocity: Vector,
    speed: f64,
}

impl Side {
    fn new(run: &Run, leg: usize, end: usize) -> Self {
        let duration = run.legs[leg].duration;
        let velocity = &run.legs[leg].chord * duration.recip();
        let time = if end == 0 { duration } else { -duration };
        Self { neighbour: run.ends(leg)[1 - end], time, speed: velocity.norm(), velocity }
    }

    /// The bound on control point 0 or 1, counted from the knot.
    fn bound(&self, point: usize) -> Bound {
        let ball = Ball { centre: &self.velocity * RADII[point], radius: self.speed * RADII[point] };
        Bound { lead: self.lead(point), ball }
    }

    fn lead(&self, point: usize) -> f64 {
        point as f64 * self.time / 8.0
    }

    fn admits(&self, rates: &Rates) -> bool {
        [0, 1].into_iter().all(|point| {
            let lead = self.lead(point);
            let coordinates = rates.velocity.iter().zip(rates.acceleration.iter()).zip(self.velocity.iter());
            let excess = |((v, a), chord): ((&f64, &f64), &f64)| {
                let reach = v + lead * a;
                reach * (reach - 2.0 * RADII[point] * chord)
            };
            coordinates.map(excess).sum::<f64>() <= 0.0
        })
    }

    /// Adds the integral of the quintic's squared acceleration, times 35.
    fn add_energy(&self, energy: &mut Energy, far: &Rates) {
        let duration = self.time.abs();
        let sign = self.time.signum();
        energy.by_velocity += 192.0 / duration;
        energy.mixed += 11.0 * sign;
        energy.by_acceleration += 3.0 * duration;
        for (axis, chord) in self.velocity.iter().enumerate() {
            let excess = far.velocity[axis] - chord;
            let bend = far.acceleration[axis] * self.time;
            energy.pull.velocity[axis] += (192.0 * chord - 108.0 * excess + 4.0 * bend) / duration;
            energy.pull.acceleration[axis] += (11.0 * chord - 4.0 * excess - 0.5 * bend) * sign;
        }
    }
}

/// A knot with the legs on either side of it.
pub(super) struct Surroundings<'a> {
    run: &'a Run,
    knot: usize,
    sides: [Option<Side>; 2],
}

impl<'a> Surroundings<'a> {
    pub fn new(run: &'a Run, knot: usize) -> Self {
        let before = knot.checked_sub(1).unwrap_or(run.knots.len() - 1);
        let side = |leg: usize, end: usize| (leg < run.legs.len()).then(|| Side::new(run, leg, end));
        Self { run, knot, sides: [side(before, 1), side(knot, 0)] }
    }

    fn sides(&self) -> impl Iterator<Item = &Side> {
        self.sides.iter().flatten()
    }

    pub fn neighbours(&self) -> impl Iterator<Item = usize> {
        self.sides().map(|side| side.neighbour)
    }

    pub fn admits(&self, rates: &Rates) -> bool {
        self.sides().all(|side| side.admits(rates)) && !self.is_reversal()
    }

    fn is_reversal(&self) -> bool {
        let [Some(before), Some(after)] = &self.sides else { return false };
        before.velocity.dot(&after.velocity) < 0.0
            && (&(&before.velocity * before.speed.recip()) + &(&after.velocity * after.speed.recip())).norm() < REVERSAL
    }

    fn least_speed(&self) -> f64 {
        self.sides().map(|side| side.speed).fold(f64::INFINITY, f64::min)
    }

    fn longest_time(&self) -> f64 {
        self.sides().map(|side| side.time.abs()).fold(0.0, f64::max)
    }

    /// How far the control points move, as a share of the knot's speed.
    pub fn change(&self, from: &Rates, to: &Rates) -> f64 {
        let bend = (&to.acceleration - &from.acceleration).norm() * self.longest_time() / 8.0;
        ((&to.velocity - &from.velocity).norm() + bend) / (self.least_speed() + to.velocity.norm() + SLOWEST)
    }

    pub fn best_rates(&self, flat: &Solution<3>, multipliers: &mut Multipliers) -> Rates {
        let zero = || Vector::zeros(self.run.dimension());
        let mut energy = Energy::zero(self.run.dimension());
        for side in self.sides() {
            side.add_energy(&mut energy, &Rates::of(flat, side.neighbour));
        }
        match [1, 2].map(|order| self.run.fixed(self.knot, order)) {
            [Some(velocity), Some(acceleration)] => Rates { velocity, acceleration },
            [Some(velocity), None] => self.with_velocity(&energy, velocity),
            [None, Some(acceleration)] => self.with_acceleration(&energy, acceleration),
            [None, None] if self.least_speed() < SLOWEST => Rates { velocity: zero(), acceleration: zero() },
            [None, None] if self.is_reversal() => self.with_velocity(&energy, zero()),
            [None, None] => {
                let first = self.sides().map(|side| side.bound(0));
                let bounds: smallvec::SmallVec<[Bound; 4]> =
                    first.chain(self.sides().map(|side| side.bound(1))).collect();
                self.without_noise(minimise(&energy, &bounds, multipliers))
            }
        }
    }

    fn without_noise(&self, mut rates: Rates) -> Rates {
        let noise = NEGLIGIBLE * self.least_speed();
        if rates.velocity.norm() < noise {
            rates.velocity.fill(0.0);
            if rates.acceleration.norm() * self.longest_time() < 8.0 * noise {
                rates.acceleration.fill(0.0);
            }
        }
        rates
    }

    /// The acceleration keeps the second control points in their balls, or equally near them.
    fn with_velocity(&self, energy: &Energy, velocity: Vector) -> Rates {
        let free = &(&energy.pull.acceleration - &(&velocity * energy.mixed)) * energy.by_acceleration.recip();
        let goals = self.sides().map(|side| {
            let Bound { lead, ball } = side.bound(1);
            Goal { ball: ball.solved_for(&velocity, lead), weight: side.time * side.time }
        });
        let mut acceleration = nearest_in_all(goals, &free);
        if acceleration.norm() * self.longest_time() < 8.0 * NEGLIGIBLE * self.least_speed() {
            acceleration.fill(0.0);
        }
        Rates { velocity, acceleration }
    }

    /// The velocity does the same for the second control points, and then for the first, which win.
    fn with_acceleration(&self, energy: &Energy, acceleration: Vector) -> Rates {
        let free = &(&energy.pull.velocity - &(&acceleration * energy.mixed)) * energy.by_velocity.recip();
        let mut velocity = [1, 0].into_iter().fold(free, |velocity, point| {
            let goals = self.sides().map(|side| {
                let Bound { lead, ball } = side.bound(point);
                Goal { ball: ball.solved_for(&(&acceleration * lead), 1.0), weight: side.time.abs() }
            });
            nearest_in_all(goals, &velocity)
        });
        if self.is_reversal() || velocity.norm() < NEGLIGIBLE * self.least_speed() {
            velocity.fill(0.0);
        }
        Rates { velocity, acceleration }
    }
}
