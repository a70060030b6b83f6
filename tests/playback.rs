//! The plugin, on a headless app with a manual clock.

#[path = "playback/assets.rs"]
mod assets;
#[path = "playback/clock.rs"]
mod clock;
mod common;
#[path = "playback/stage.rs"]
mod stage;
