//! The plugin, on a headless app with a manual clock.

#[path = "playback/agreement.rs"]
mod agreement;
#[path = "playback/assets.rs"]
mod assets;
#[path = "common/bevy_version.rs"]
mod bevy_version;
#[path = "playback/cameras.rs"]
mod cameras;
#[path = "playback/cancelling.rs"]
mod cancelling;
#[path = "playback/clock.rs"]
mod clock;
mod common;
#[path = "playback/copies.rs"]
mod copies;
#[path = "playback/crossfades.rs"]
mod crossfades;
#[path = "playback/crowds.rs"]
mod crowds;
#[path = "playback/cures.rs"]
mod cures;
#[path = "playback/disabling.rs"]
mod disabling;
#[path = "playback/dollies.rs"]
mod dollies;
#[path = "playback/events.rs"]
mod events;
#[path = "playback/fastest.rs"]
mod fastest;
#[cfg(feature = "gizmos")]
#[path = "playback/gizmos.rs"]
mod gizmos;
#[path = "playback/handing_back.rs"]
mod handing_back;
#[path = "playback/hazards.rs"]
mod hazards;
#[path = "playback/importers.rs"]
mod importers;
#[path = "playback/live.rs"]
mod live;
#[path = "playback/log.rs"]
mod log;
#[path = "playback/loop_ranges.rs"]
mod loop_ranges;
#[path = "playback/model/mod.rs"]
mod model;
#[path = "playback/ordering.rs"]
mod ordering;
#[path = "playback/origins.rs"]
mod origins;
#[path = "playback/poses.rs"]
mod poses;
#[path = "playback/resting.rs"]
mod resting;
#[path = "playback/sequences.rs"]
mod sequences;
#[path = "playback/shared_clocks.rs"]
mod shared_clocks;
#[path = "playback/stage.rs"]
mod stage;
#[path = "playback/timing.rs"]
mod timing;
