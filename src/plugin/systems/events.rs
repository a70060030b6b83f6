//! Gathers a frame's events, and triggers them once every entity is in place.

use super::playhead::Passed;
use crate::track::Compiled;
use crate::{TrackFinished, TrackLooped, TrackMarkerReached};
use bevy::prelude::*;
use std::sync::{Mutex, PoisonError};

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
