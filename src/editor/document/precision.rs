//! How finely edits are told apart and written.

use crate::Key;
use glam::DVec3;

/// Seconds. Recording this close to a key replaces its pose.
pub(super) const SAME_KEY: f64 = 0.02;

/// The nearest key, if it is [near enough](SAME_KEY). Of two at one time it is the last.
pub(super) fn key_near(keys: &[Key], time: f64) -> Option<usize> {
    let distance = |index: &usize| (keys[*index].time - time).abs();
    (0..keys.len()).rev().filter(|index| distance(index) < SAME_KEY).min_by(|a, b| distance(a).total_cmp(&distance(b)))
}

pub(super) fn rounded(x: f64, decimals: usize) -> f64 {
    format!("{x:.decimals$}").parse().unwrap_or(x) + 0.0
}

/// Poses come from `f32`, so more digits would only clutter the file.
pub(super) fn tidy_position(position: DVec3) -> DVec3 {
    position.map(|x| rounded(x, (5.0 - position.length().log10()).clamp(4.0, 12.0) as usize))
}
