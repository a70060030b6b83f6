//! How far a mover leans into its turns.

use super::shot::Shot;
use crate::space::Euclidean;
use crate::spline::{Method, SHORTEST_INTERVAL, Spline, SplineError, SplineKey};
use crate::track::exact::{Path, Scalar};
use glam::DVec3;

/// Units per second squared: at `bank: 1` a path in metres flies coordinated turns.
const GRAVITY: f64 = 9.81;

/// Radians about the body's +Z, for an acceleration to its left.
pub(super) fn lean(bank: f64, leftwards: f64) -> f64 {
    Some((bank * leftwards / GRAVITY).atan()).filter(|angle| angle.is_finite()).unwrap_or(0.0)
}

/// The lean by time, given the `up` at each. It has one key a segment, since the acceleration itself may jump.
/// At the times of `waits`, which are in order, the mover stands upright.
pub(super) fn angles(
    path: &Path,
    shots: &[Shot],
    up: impl Fn(f64) -> DVec3,
    bank: f64,
    steady_speed: Option<f64>,
    waits: Vec<f64>,
) -> Result<Scalar, SplineError> {
    let lean = |time: f64| {
        if waits.binary_search_by(|wait| wait.total_cmp(&time)).is_ok() {
            return 0.0;
        }
        let velocity = path.velocity(time);
        let leftwards = path.acceleration(time).dot(up(time).cross(velocity.normalize_or_zero()));
        let retimed = steady_speed.map_or(1.0, |speed| speed * speed / velocity.length_squared());
        lean(bank, leftwards * retimed)
    };
    let mean_lean = |pair: &[f64]| {
        let mean = (0..8).map(|i| lean(pair[0] + (pair[1] - pair[0]) * (f64::from(i) + 0.5) / 8.0)).sum::<f64>() / 8.0;
        SplineKey::new(pair[0].midpoint(pair[1]), mean)
    };
    let mut builder = Spline::builder(Euclidean::new(), Method::Smooth(2));
    builder = builder
        .keys(path.breaks().windows(2).filter(|pair| pair[1] - pair[0] > 4.0 * SHORTEST_INTERVAL).map(mean_lean));
    builder = builder.keys(waits.iter().map(|&time| SplineKey::new(time, 0.0)));
    // A cut starts afresh, and an open path needs a key even if it has no segment.
    if path.period().is_none() || shots.len() > 1 {
        builder = builder.keys(shots.iter().map(|shot| SplineKey::new(shot.start, lean(shot.start)).with_cut()));
    }
    if let Some(period) = path.period() {
        builder = builder.period(period);
    }
    builder.fit()
}
