//! What playback tells observers.

use super::playback::Passed;
use crate::track::Compiled;
use bevy::prelude::*;
use std::sync::{Mutex, PoisonError};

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

enum Queued {
    Marker(TrackMarkerReached),
    Lap(TrackLooped),
    Finish(TrackFinished),
}

/// Gathers a frame's events from every thread. Few frames have any, so a lock is cheap.
#[derive(Resource, Default)]
pub(super) struct EventQueue(Mutex<Vec<(Entity, Queued)>>);

impl EventQueue {
    pub fn push(&self, entity: Entity, track: &Compiled, passed: Passed) {
        let event = match passed {
            Passed::Marker(index) => {
                let marker = &track.markers[index];
                Queued::Marker(TrackMarkerReached { entity, name: marker.name.clone(), time: marker.time })
            }
            Passed::Lap(laps) => Queued::Lap(TrackLooped { entity, laps }),
            Passed::Finish => Queued::Finish(TrackFinished { entity }),
        };
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push((entity, event));
    }
}

pub(super) fn any_queued(queue: Res<EventQueue>) -> bool {
    queue.0.lock().map_or(true, |events| !events.is_empty())
}

pub(super) fn trigger_events(mut queue: ResMut<EventQueue>, mut commands: Commands) {
    let events = queue.0.get_mut().unwrap_or_else(PoisonError::into_inner);
    // Stable, so each entity's events keep their order whichever thread came first.
    events.sort_by_key(|(entity, _)| entity.index());
    for (_, event) in events.drain(..) {
        match event {
            Queued::Marker(event) => commands.trigger(event),
            Queued::Lap(event) => commands.trigger(event),
            Queued::Finish(event) => commands.trigger(event),
        }
    }
}
