//! The least of a quadratic in a velocity and an acceleration, within up to four balls.
//!
//! With a multiplier for each ball the minimum is a weighted least-squares fit of two unknowns, the
//! same for every coordinate. So the search is among the multipliers, and every step raises the dual.

use super::ball::Ball;
use super::rates::Rates;
use crate::space::Vector;
use glam::DVec2;
use std::array::from_fn;

const BOUNDS: usize = 4;
/// The energy is two more terms of the fit.
const TERMS: usize = BOUNDS + 2;
/// Close to a reversal a first search takes about 30. Later ones start from its multipliers, and take one or two.
const MOST_STEPS: usize = 100;
const MOST_HALVINGS: i32 = 12;
/// The relative error of a sum of terms.
const ROUNDING: f64 = 16.0 * f64::EPSILON;
/// Keeps Newton's step finite where bounds say the same thing, as they do along a line.
const DAMPING: f64 = 1e-13;

pub(super) type Multipliers = [f64; BOUNDS];

/// `by_velocity v² + 2 mixed v·a + by_acceleration a² - 2 pull·(v, a)`.
pub(super) struct Energy {
    pub by_velocity: f64,
    pub mixed: f64,
    pub by_acceleration: f64,
    pub pull: Rates,
}

impl Energy {
    pub fn zero(dimension: usize) -> Self {
        let pull = Rates { velocity: Vector::zeros(dimension), acceleration: Vector::zeros(dimension) };
        Self { by_velocity: 0.0, mixed: 0.0, by_acceleration: 0.0, pull }
    }
}

/// `velocity + lead * acceleration` lies in the ball.
pub(super) struct Bound {
    pub lead: f64,
    pub ball: Ball,
}

/// A sum of weighted squares of `row·(v, a) - target`: first the bounds', and last the energy's two.
struct Problem<'a> {
    bounds: &'a [Bound],
    rows: [DVec2; TERMS],
    targets: [&'a [f64]; TERMS],
    target_sizes: [f64; TERMS],
    energy_weights: [f64; 2],
}

/// The minimum for some multipliers.
struct Trial {
    multipliers: Multipliers,
    /// How far each term's target moves the velocity and acceleration, for a unit weight.
    gains: [DVec2; TERMS],
    rates: Rates,
    /// The dot products of the offsets from the balls' centres.
    products: [[f64; BOUNDS]; BOUNDS],
    /// The bound that is furthest from holding, or from being touched though it pushes.
    worst: Option<usize>,
}

/// The bounds must have an interior in common. `multipliers` are a first guess, and receive the last.
pub(super) fn minimise(energy: &Energy, bounds: &[Bound], multipliers: &mut Multipliers) -> Rates {
    let slope = energy.mixed / energy.by_acceleration;
    let weight = energy.by_velocity - energy.mixed * slope;
    let first = &(&energy.pull.velocity - &(&energy.pull.acceleration * slope)) * weight.recip();
    let second = &energy.pull.acceleration * energy.by_acceleration.recip();
    let mut problem = Problem {
        bounds,
        rows: [DVec2::X; TERMS],
        targets: [&first[..]; TERMS],
        target_sizes: [first.norm(); TERMS],
        energy_weights: [weight, energy.by_acceleration],
    };
    problem.rows[TERMS - 1] = DVec2::new(slope, 1.0);
    problem.targets[TERMS - 1] = &second;
    problem.target_sizes[TERMS - 1] = second.norm();
    for (i, bound) in bounds.iter().enumerate() {
        problem.rows[i].y = bound.lead;
        problem.targets[i] = &bound.ball.centre;
        problem.target_sizes[i] = bound.ball.radius;
    }

    let mut trial = problem.trial(*multipliers);
    for _ in 0..MOST_STEPS {
        let Some(worst) = trial.worst else { break };
        trial = problem.meet(&trial, worst);
        // A step that ends by letting go of a bound is followed by one without it.
        while trial.worst.is_some() && trial.pushing() > 1 {
            let pushing = trial.pushing();
            let Some(better) = problem.newton_step(&trial) else { break };
            trial = better;
            if trial.pushing() == pushing {
                break;
            }
        }
    }
    *multipliers = trial.multipliers;
    trial.rates
}

impl Trial {
    fn pushing(&self) -> usize {
        self.multipliers.iter().filter(|&&multiplier| multiplier > 0.0).count()
    }
}

impl Problem<'_> {
    fn weights(&self, [a, b, c, d]: Multipliers) -> [f64; TERMS] {
        [a, b, c, d, self.energy_weights[0], self.energy_weights[1]]
    }

    fn trial(&self, multipliers: Multipliers) -> Trial {
        let weights = self.weights(multipliers);
        // Cramer's rule, summed over pairs of terms, so that a huge weight never cancels against itself.
        let mut gains = [DVec2::ZERO; TERMS];
        let mut determinant = 0.0;
        for j in (0..TERMS).filter(|&j| weights[j] > 0.0) {
            let normal = self.rows[j].perp();
            for (k, gain) in gains.iter_mut().enumerate() {
                let cross = normal.dot(self.rows[k]);
                *gain += normal * (weights[j] * cross);
                determinant += 0.5 * weights[j] * weights[k] * cross * cross;
            }
        }
        let scale = determinant.recip();
        let gains = gains.map(|gain| gain * scale);
        let shares: [DVec2; TERMS] = from_fn(|k| gains[k] * weights[k]);
        let size: DVec2 = shares.iter().zip(self.target_sizes).map(|(share, size)| share.abs() * size).sum();

        let dimension = self.targets[0].len();
        let mut rates = Rates { velocity: Vector::zeros(dimension), acceleration: Vector::zeros(dimension) };
        let mut products = [[0.0; BOUNDS]; BOUNDS];
        for axis in 0..dimension {
            let mut both = DVec2::ZERO;
            for (share, target) in shares.iter().zip(&self.targets) {
                both += *share * target[axis];
            }
            rates.velocity[axis] = both.x;
            rates.acceleration[axis] = both.y;
            let offsets: [f64; BOUNDS] = from_fn(|i| self.rows[i].dot(both) - self.targets[i][axis]);
            for (row, offset) in products.iter_mut().zip(offsets) {
                for (product, other) in row.iter_mut().zip(offsets) {
                    *product += offset * other;
                }
            }
        }

        let mut worst = None;
        let mut greatest = 1.0;
        for (i, bound) in self.bounds.iter().enumerate() {
            let outside = products[i][i].sqrt() - bound.ball.radius;
            let miss = if multipliers[i] > 0.0 { outside.abs() } else { outside };
            let errors = miss / (ROUNDING * (self.rows[i].abs().dot(size) + bound.ball.radius));
            if errors > greatest {
                greatest = errors;
                worst = Some(i);
            }
        }
        Trial { multipliers, gains, rates, products, worst }
    }

    /// The best value of one multiplier, which has a closed form.
    fn meet(&self, from: &Trial, bound: usize) -> Trial {
        let excess = from.products[bound][bound].sqrt() / self.bounds[bound].ball.radius - 1.0;
        let mut multipliers = from.multipliers;
        multipliers[bound] = (multipliers[bound] + excess / self.rows[bound].dot(from.gains[bound])).max(0.0);
        self.trial(multipliers)
    }

    /// The dual's derivative by each multiplier.
    fn slopes(&self, at: &Trial) -> [f64; BOUNDS] {
        from_fn(|i| self.bounds.get(i).map_or(0.0, |bound| at.products[i][i] - bound.ball.radius.powi(2)))
    }

    /// Moves the multipliers that push, until one of them reaches zero. `None` if nothing is gained.
    fn newton_step(&self, from: &Trial) -> Option<Trial> {
        let step = self.newton_direction(from);
        let room: [f64; BOUNDS] = from_fn(|i| if step[i] < 0.0 { -from.multipliers[i] / step[i] } else { f64::MAX });
        let longest = room.into_iter().fold(1.0, f64::min);
        (0..MOST_HALVINGS).find_map(|halvings| {
            let length = longest * 0.5f64.powi(halvings);
            let moved = |i: usize| if length >= room[i] { 0.0 } else { from.multipliers[i] + length * step[i] };
            let trial = self.trial(from_fn(moved));
            (self.gain(from, &trial) > 0.0).then_some(trial)
        })
    }

    fn newton_direction(&self, from: &Trial) -> [f64; BOUNDS] {
        let pushes = from.multipliers.map(|multiplier| multiplier > 0.0);
        let mut step = self.slopes(from);
        // The lower triangle, which becomes L·D·Lᵀ.
        let mut matrix = [[0.0; BOUNDS]; BOUNDS];
        for i in 0..BOUNDS {
            if !pushes[i] {
                matrix[i][i] = 1.0;
                step[i] = 0.0;
                continue;
            }
            let entry = |j: usize| 2.0 * self.rows[i].dot(from.gains[j]) * from.products[i][j];
            let mut pivot = entry(i);
            for j in (0..i).filter(|&j| pushes[j]) {
                let shared: f64 = (0..j).map(|k| matrix[i][k] * matrix[j][k] * matrix[k][k]).sum();
                matrix[i][j] = (entry(j) - shared) / matrix[j][j];
                pivot -= matrix[i][j].powi(2) * matrix[j][j];
                step[i] -= matrix[i][j] * step[j];
            }
            matrix[i][i] = pivot.max(DAMPING * entry(i));
        }
        for i in (0..BOUNDS).rev() {
            step[i] = step[i] / matrix[i][i] - (i + 1..BOUNDS).map(|j| matrix[j][i] * step[j]).sum::<f64>();
        }
        step
    }

    /// How much the dual rises. Its two values would differ only in digits that they lack.
    fn gain(&self, from: &Trial, to: &Trial) -> f64 {
        let slopes = self.slopes(from);
        let weights = self.weights(to.multipliers);
        let mut gain: f64 = (0..BOUNDS).map(|i| (to.multipliers[i] - from.multipliers[i]) * slopes[i]).sum();
        for axis in 0..from.rates.velocity.len() {
            let both = |trial: &Trial| DVec2::new(trial.rates.velocity[axis], trial.rates.acceleration[axis]);
            let moved = both(to) - both(from);
            gain -= self.rows.iter().zip(weights).map(|(row, weight)| weight * row.dot(moved).powi(2)).sum::<f64>();
        }
        gain
    }
}
