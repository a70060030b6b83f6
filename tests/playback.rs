//! The plugin, on a headless app with a manual clock.

#[path = "playback/assets.rs"]
mod assets;
#[path = "playback/cameras.rs"]
mod cameras;
#[path = "playback/clock.rs"]
mod clock;
mod common;
#[path = "playback/crossfades.rs"]
mod crossfades;
#[path = "playback/events.rs"]
mod events;
#[cfg(feature = "gizmos")]
#[path = "playback/gizmos.rs"]
mod gizmos;
#[path = "playback/hazards.rs"]
mod hazards;
#[path = "playback/poses.rs"]
mod poses;
#[path = "playback/stage.rs"]
mod stage;
