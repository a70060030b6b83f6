//! Gathers a frame's events, and triggers them once every entity is in place.

use super::hand_back::trigger_ending;
use super::playhead::Passed;
use crate::track::Compiled;
use crate::{SequenceFinished, TrackFinished, TrackLooped, TrackMarkerReached, TrackRecovered, TrackStarved};
use bevy::prelude::*;
use std::sync::{Mutex, PoisonError};

enum Queued {
    Marker(TrackMarkerReached),
    Lap(TrackLooped),
    Finish(TrackFinished),
    EndOfSequence,
    Starved,
    Recovered,
}

/// Gathers a frame's events from every thread. Few frames have any, so a lock is cheap.
#[derive(Resource, Default)]
pub(super) struct EventQueue(Mutex<Vec<(Entity, usize, Queued)>>);

impl EventQueue {
    pub fn push(&self, entity: Entity, track: &Compiled, passed: Passed) {
        let event = match passed {
            Passed::Marker(index) => {
                let marker = &track.markers[index];
                Queued::Marker(TrackMarkerReached { entity, name: marker.name.clone(), time: marker.time })
            }
            Passed::Lap(laps) => Queued::Lap(TrackLooped { entity, laps }),
            Passed::Finish(_) => Queued::Finish(TrackFinished { entity }),
        };
        self.add(entity, event);
    }

    pub fn push_end_of_sequence(&self, entity: Entity) {
        self.add(entity, Queued::EndOfSequence);
    }

    pub fn push_supply(&self, entity: Entity, is_starved: bool) {
        self.add(entity, if is_starved { Queued::Starved } else { Queued::Recovered });
    }

    fn add(&self, entity: Entity, event: Queued) {
        let mut events = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let order = events.len();
        events.push((entity, order, event));
    }
}

/// The entity triggers no events.
#[derive(Component, Clone)]
#[cfg_attr(not(feature = "editor"), allow(dead_code, reason = "only the editor mutes"))]
pub(super) struct Muted;

pub(super) fn any_queued(queue: Res<EventQueue>) -> bool {
    queue.0.lock().map_or(true, |events| !events.is_empty())
}

pub(super) fn trigger_events(mut queue: ResMut<EventQueue>, muted: Query<(), With<Muted>>, mut commands: Commands) {
    let events = queue.0.get_mut().unwrap_or_else(PoisonError::into_inner);
    // Each entity's events keep their order, whichever thread came first. A stable sort would allocate.
    events.sort_unstable_by_key(|&(entity, order, _)| (entity.index(), order));
    for (entity, _, event) in events.drain(..).filter(|(entity, ..)| !muted.contains(*entity)) {
        match event {
            Queued::Marker(event) => commands.trigger(event),
            Queued::Lap(event) => commands.trigger(event),
            Queued::Finish(event) => {
                commands.queue(move |world: &mut World| trigger_ending(world, entity, |world| world.trigger(event)))
            }
            Queued::EndOfSequence => commands.queue(move |world: &mut World| {
                trigger_ending(world, entity, |world| world.trigger(SequenceFinished { entity }))
            }),
            Queued::Starved => commands.trigger(TrackStarved { entity }),
            Queued::Recovered => commands.trigger(TrackRecovered { entity }),
        }
    }
}
