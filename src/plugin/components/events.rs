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

/// A [`LiveTrack`](crate::LiveTrack) has passed its newest pose, and coasts or rests.
#[derive(EntityEvent, Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TrackStarved {
    /// The entity with the live track.
    pub entity: Entity,
}

/// A starved [`LiveTrack`](crate::LiveTrack) has a pose ahead of it again.
#[derive(EntityEvent, Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TrackRecovered {
    /// The entity with the live track.
    pub entity: Entity,
}

/// The last track of a [`TrackSequence`](crate::TrackSequence) finished, or was skipped.
#[derive(EntityEvent, Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SequenceFinished {
    /// The entity with the sequence.
    pub entity: Entity,
}
