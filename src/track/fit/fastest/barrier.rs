//! Minimises a sum of `weight / √z` under rows that each touch three unknowns, by a primal-dual barrier method.
//!
//! Every iterate keeps every row, so stopping early costs only time.

use crate::spline::numeric::banded::Banded;
use glam::{DMat3, DVec3};

const MOST_ITERATIONS: usize = 300;
/// Of its slack, the least that a row keeps in one iteration.
const KEPT: f64 = 0.05;
/// The weight of the barrier that keeps each unknown above zero, against that of a row.
const FLOOR: f64 = 2.0;

/// The squared share of a limit that three unknowns use. It must stay under 1.
#[derive(Clone, Copy)]
pub(super) enum Form {
    /// `weights · z`
    Speed { weights: DVec3 },
    /// `|matrix z|²`
    Acceleration { matrix: DMat3 },
    /// `|matrix z|² (weights · z)`
    Jerk { matrix: DMat3, weights: DVec3 },
}

impl Form {
    #[inline]
    pub fn used(&self, z: DVec3) -> f64 {
        match *self {
            Self::Speed { weights } => weights.dot(z),
            Self::Acceleration { matrix } => (matrix * z).length_squared(),
            Self::Jerk { matrix, weights } => (matrix * z).length_squared() * weights.dot(z),
        }
    }

    /// The power of the unknowns by which it grows.
    fn degree(&self) -> f64 {
        match self {
            Self::Speed { .. } => 1.0,
            Self::Acceleration { .. } => 2.0,
            Self::Jerk { .. } => 3.0,
        }
    }

    pub fn scale(&mut self, factor: f64) {
        match self {
            Self::Speed { weights } | Self::Jerk { weights, .. } => *weights *= factor,
            Self::Acceleration { matrix } => *matrix *= factor.sqrt(),
        }
    }

    /// Its gradient. It adds `dual` times the convex part of its curvature to `curvature`.
    #[inline]
    fn slope(&self, z: DVec3, dual: f64, curvature: &mut DMat3) -> DVec3 {
        match *self {
            Self::Speed { weights } => weights,
            Self::Acceleration { matrix } => {
                *curvature += matrix.transpose() * matrix * (2.0 * dual);
                matrix.transpose() * (matrix * z) * 2.0
            }
            Self::Jerk { matrix, weights } => {
                let twice_x = 2.0 * weights.dot(z);
                let vector = matrix * z;
                *curvature += matrix.transpose() * matrix * (twice_x * dual);
                matrix.transpose() * vector * twice_x + weights * vector.length_squared()
            }
        }
    }
}

pub(super) struct Row {
    pub form: Form,
    /// How hard it holds the unknowns back.
    pub dual: f64,
    slack: f64,
    slope: DVec3,
}

impl From<Form> for Row {
    fn from(form: Form) -> Self {
        Self { form, dual: 0.0, slack: 1.0, slope: DVec3::ZERO }
    }
}

/// The rows on three unknowns.
pub(super) struct Block {
    pub unknowns: [usize; 3],
    pub rows: Vec<Row>,
}

impl Block {
    #[inline]
    pub fn of(&self, all: &[f64]) -> DVec3 {
        self.unknowns.map(|index| all[index]).into()
    }
}

pub(super) struct Problem {
    pub blocks: Vec<Block>,
    pub weights: Vec<f64>,
    /// Unknowns that must reach their own row, whatever that costs the others.
    pub urgent: Vec<usize>,
    pub z: Vec<f64>,
}

impl Problem {
    fn cost(&self) -> f64 {
        self.weights.iter().zip(&self.z).map(|(weight, z)| weight / z.sqrt()).sum()
    }

    /// Scales the unknowns, if need be, so that no row uses more than `most`.
    pub fn shrink(&mut self, most: f64) {
        let mut factor: f64 = 1.0;
        for block in &self.blocks {
            for row in &block.rows {
                let used = row.form.used(block.of(&self.z));
                if used > most {
                    factor = factor.min((most / used).powf(row.form.degree().recip()));
                }
            }
        }
        self.z.iter_mut().for_each(|z| *z *= factor);
    }

    /// Starts from unknowns that keep the rows, and `seconds` as an estimate of the cost. It lowers the share of the
    /// cost that is still to gain from about `gap` to `goal`.
    pub fn solve(&mut self, seconds: f64, mut gap: f64, goal: f64) {
        let mut firsts: Vec<usize> = (0..self.z.len()).collect();
        for block in &self.blocks {
            let lowest = block.unknowns.into_iter().fold(usize::MAX, usize::min);
            block.unknowns.iter().for_each(|&index| firsts[index] = firsts[index].min(lowest));
        }
        let mut matrix = Banded::new(firsts);
        let count = self.z.len() as f64;
        for block in &mut self.blocks {
            let z = block.of(&self.z);
            for row in &mut block.rows {
                row.slack = 1.0 - row.form.used(z);
                row.dual = gap * seconds / count / row.slack;
            }
        }
        for _ in 0..MOST_ITERATIONS {
            let seconds = seconds.min(self.cost());
            let barrier = gap * seconds / count;
            let Some((direction, gain)) = self.direction(&mut matrix, barrier, 0.3 * seconds / gap) else { return };
            let share = self.advance(&direction, barrier);
            if gain < gap * seconds && share > 0.3 {
                if gap <= goal {
                    return;
                }
                gap = (0.2 * gap).max(goal);
            }
        }
    }

    /// Newton's step, and the gain that it promises.
    fn direction(&mut self, matrix: &mut Banded, barrier: f64, urgency: f64) -> Option<(Vec<f64>, f64)> {
        matrix.clear();
        let mut pull = Vec::with_capacity(self.z.len());
        for (index, (&z, weight)) in self.z.iter().zip(&self.weights).enumerate() {
            let cost = weight / z.sqrt();
            let floor = FLOOR * barrier + if self.urgent.contains(&index) { urgency } else { 0.0 };
            pull.push((0.5 * cost + floor) / z);
            matrix.add(index, index, (0.75 * cost + floor) / (z * z));
        }
        for block in &mut self.blocks {
            let z = block.of(&self.z);
            let mut curvature = DMat3::ZERO;
            let mut push = DVec3::ZERO;
            for row in &mut block.rows {
                row.slope = row.form.slope(z, row.dual, &mut curvature);
                let nearness = row.slope * row.slack.recip();
                let stiff = row.slope * row.dual;
                curvature += DMat3::from_cols(stiff * nearness.x, stiff * nearness.y, stiff * nearness.z);
                push += nearness;
            }
            for (i, &row) in block.unknowns.iter().enumerate() {
                pull[row] -= barrier * push[i];
                // A little more on the diagonal outweighs rounding, where steps differ greatly in length.
                matrix.add(row, row, 1e-14 * curvature.col(i)[i]);
                for (j, &column) in block.unknowns.iter().enumerate() {
                    matrix.add(row, column, curvature.col(i)[j]);
                }
            }
        }
        let mut direction = pull.clone();
        matrix.factor(0.0).then(|| matrix.solve(&mut direction))?;
        let gain: f64 = pull.iter().zip(&direction).map(|(pull, step)| pull * step).sum();
        gain.is_finite().then_some((direction, gain))
    }

    /// Goes as much of a step as keeps the rows, and says how much that was.
    fn advance(&mut self, direction: &[f64], barrier: f64) -> f64 {
        let falls = self.z.iter().zip(direction).map(|(z, step)| -step / z);
        let mut share = (0.8 / falls.fold(0.0, f64::max)).min(1.0);
        // A jerk's rows are not convex, so a shorter step might break one that a longer one kept.
        let mut is_settled = false;
        while !is_settled {
            is_settled = true;
            for block in &self.blocks {
                let (z, step) = (block.of(&self.z), block.of(direction));
                for row in &block.rows {
                    while 1.0 - row.form.used(z + step * share) < KEPT * row.slack && share > 0.0 {
                        share = if share > 1e-12 { 0.8 * share } else { 0.0 };
                        is_settled &= !matches!(row.form, Form::Jerk { .. });
                    }
                }
            }
        }
        for block in &mut self.blocks {
            let step = block.of(direction);
            let z = block.of(&self.z) + step * share;
            for row in &mut block.rows {
                let dual = (barrier + row.dual * row.slope.dot(step)) / row.slack;
                row.slack = (1.0 - row.form.used(z)).max(f64::EPSILON);
                let central = barrier / row.slack;
                row.dual = dual.max(0.1 * central).min(100.0 * central);
            }
        }
        self.z.iter_mut().zip(direction).for_each(|(z, step)| *z += share * step);
        share
    }
}
