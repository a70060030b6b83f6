//! Bounds on what a track is given, and the words for passing them.

use super::error::TrackError;

/// In one segment.
pub(super) const MOST_TURNS: f64 = 100_000.0;

pub(super) fn too_many_turns() -> String {
    format!("a segment turns over {MOST_TURNS} times; add keys within it, or check its rates and times")
}

/// `value`, if it is finite and above zero. The error calls it `name`.
pub(crate) fn positive(name: &str, value: f64) -> Result<f64, TrackError> {
    if value.is_finite() && value > 0.0 {
        Ok(value)
    } else {
        Err(TrackError::new(format!("{name} is {value}; it must be a positive number")))
    }
}
