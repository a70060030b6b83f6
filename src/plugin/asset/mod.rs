//! Tracks as Bevy assets, curves and clips.

#[cfg(feature = "animation")]
mod clip;
pub(super) mod curves;
pub(super) mod labels;
pub(super) mod loader;
mod reading;
