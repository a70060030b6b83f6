//! Finds a wide segment's [`Branches`], by following its blends in small steps.

use crate::space::{Manifold, Vector};
use crate::spline::segment::branches::{Blender, Branches, ROW_STEPS};
use std::f64::consts::PI;

/// Below this bend the shortest path is the continuous one.
pub(crate) const SHORT_BEND: f64 = 0.49 * PI;
/// 270 degrees of rotation. Beyond it a blend whips round.
pub(crate) const CALM_BEND: f64 = 0.75 * PI;
/// A segment whose chord and handles bend more than this in all moves too fast to be walked.
pub(crate) const WALKABLE_BEND: f64 = 4.0 * PI;

const STEPS_PER_ROW: usize = 4;
const STEPS: usize = ROW_STEPS * STEPS_PER_ROW;

pub(crate) struct Walk {
    pub branches: Branches,
    /// The log of each blend at 1.
    pub last_logs: Vec<Vector>,
}

/// Follows the blends of `curve` from `hints`, their logs at 0. `None` if one bends by `limit` or cannot be followed.
pub(crate) fn walk<M: Manifold>(
    space: &M,
    mut hints: Vec<Vector>,
    limit: f64,
    curve: impl Fn(f64, &mut Blender) -> Vector,
) -> Option<Walk> {
    let mut rows = Vec::new();
    let mut widest: f64 = 0.0;
    for step in 0..=STEPS {
        let mut logs = Vec::with_capacity(hints.len());
        curve(step as f64 / STEPS as f64, &mut Blender::recording(&hints, &mut logs));
        widest = logs.iter().map(|log| space.bend(log)).fold(widest, f64::max);
        let leaps = logs.iter().zip(&hints).any(|(log, hint)| space.bend(&(log - hint)) > SHORT_BEND);
        if leaps || logs.len() < hints.len() || widest >= limit {
            return None;
        }
        hints = logs;
        if step % STEPS_PER_ROW == 0 {
            rows.push(hints.clone());
        }
    }
    // The margin covers a peak between two steps.
    let branches = if widest < 0.9 * SHORT_BEND { Branches::default() } else { Branches::new(rows) };
    Some(Walk { branches, last_logs: hints })
}
