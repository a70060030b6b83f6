//! Keeps the geodesic blends inside a segment on one side.
//!
//! A shortest-path blend changes sides when its ends drift half a turn apart, and the curve jumps.
//! So a wide segment is walked once when it is fitted, each log following the one before, and
//! those logs are the hints when it is sampled.

use crate::space::{Manifold, Real, Vector};

/// The steps of the parameter between the first row of hints and the last.
pub(crate) const ROW_STEPS: usize = 16;

/// Rows of hints at even steps of the parameter, one hint a blend. Empty if none is needed.
#[derive(Clone, Debug, Default)]
pub(crate) struct Branches(Vec<Vec<Vector>>);

/// Performs a segment's blends, in the same order at every parameter.
pub(crate) struct Blender<'a> {
    hints: std::slice::Iter<'a, Vector>,
    logs: Option<&'a mut Vec<Vector>>,
}

impl<'a> Blender<'a> {
    /// Follows `hints`, and appends the log of each blend to `logs`.
    pub fn recording(hints: &'a [Vector], logs: &'a mut Vec<Vector>) -> Self {
        Self { hints: hints.iter(), logs: Some(logs) }
    }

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
    /// From `ROW_STEPS + 1` rows.
    pub fn new(rows: Vec<Vec<Vector>>) -> Self {
        Self(rows)
    }

    pub fn blender(&self, u: f64) -> Blender<'_> {
        let row = (u.clamp(0.0, 1.0) * ROW_STEPS as f64).round() as usize;
        Blender { hints: self.0.get(row).map_or(&[][..], Vec::as_slice).iter(), logs: None }
    }
}
