//! Keeps the geodesic blends inside a segment on one side.
//!
//! A shortest-path blend changes sides when its ends drift half a turn apart, and the curve jumps.
//! So a wide segment is walked once when it is fitted, each log following the one before, and
//! those logs are the hints when it is sampled.

use crate::space::{Manifold, Real, Vector};
use std::f64::consts::PI;

/// Below this bend the shortest path is the continuous one.
pub(super) const SHORT_BEND: f64 = 0.49 * PI;
/// 270 degrees of rotation. Beyond it a blend whips round.
pub(super) const CALM_BEND: f64 = 0.75 * PI;
/// A segment whose chord and handles bend more than this in all moves too fast to be walked.
pub(super) const WALKABLE_BEND: f64 = 4.0 * PI;

const STEPS: usize = 64;
const STEPS_PER_ROW: usize = 4;

/// Rows of hints at even steps of the parameter, one hint a blend. Empty if none is needed.
#[derive(Clone, Debug, Default)]
pub(super) struct Branches(Vec<Vec<Vector>>);

/// Performs a segment's blends, in the same order at every parameter.
pub(super) struct Blender<'a> {
    hints: std::slice::Iter<'a, Vector>,
    logs: Option<&'a mut Vec<Vector>>,
}

impl Blender<'_> {
    /// The point `share` of the way from `from` to `to`.
    pub fn blend<M: Manifold, S: Real>(&mut self, space: &M, from: &Vector<S>, to: &Vector<S>, share: S) -> Vector<S> {
        let Some(log) = space.log(from, to, self.hints.next()) else {
            return from.clone();
        };
        if let Some(logs) = &mut self.logs {
            logs.push(log.value());
        }
        if share.value() <= 0.5 {
            return space.exp(from, &(&log * share));
        }
        // From the nearer end, so that both keys are met equally exactly.
        space.exp(to, &(&space.carry(from, &log, &log) * (share - 1.0)))
    }
}

impl Branches {
    /// Follows the blends of `curve` from their logs at 0 to their logs at 1, which it also returns.
    /// `None` if one bends by `limit` or cannot be followed.
    pub fn walk<M: Manifold>(
        space: &M,
        mut hints: Vec<Vector>,
        limit: f64,
        curve: impl Fn(f64, &mut Blender) -> Vector,
    ) -> Option<(Self, Vec<Vector>)> {
        let mut rows = Vec::new();
        let mut widest: f64 = 0.0;
        for step in 0..=STEPS {
            let mut logs = Vec::with_capacity(hints.len());
            curve(step as f64 / STEPS as f64, &mut Blender { hints: hints.iter(), logs: Some(&mut logs) });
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
        Some((Self(if widest < 0.9 * SHORT_BEND { Vec::new() } else { rows }), hints))
    }

    pub fn blender(&self, u: f64) -> Blender<'_> {
        let row = (u.clamp(0.0, 1.0) * (STEPS / STEPS_PER_ROW) as f64).round() as usize;
        Blender { hints: self.0.get(row).map_or(&[][..], Vec::as_slice).iter(), logs: None }
    }
}
