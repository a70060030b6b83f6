//! What playback tells observers.

use bevy::prelude::*;

/// The playhead passed a marker.
#[derive(EntityEvent, Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TrackMarkerReached {
    /// The entity that plays the track.
    pub entity: Entity,
    /// The marker's name.
    pub name: String,
    /// The marker's time, in seconds of the track.
    pub time: f64,
}

/// A lap ended and another begins. After the last lap [`TrackFinished`] comes instead.
#[derive(EntityEvent, Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TrackLooped {
    /// The entity that plays the track.
    pub entity: Entity,
    /// How many laps are complete.
    pub laps: u32,
}

/// The last lap ended.
#[derive(EntityEvent, Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TrackFinished {
    /// The entity that played the track.
    pub entity: Entity,
}
