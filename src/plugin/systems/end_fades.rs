//! Clears away fades that are over, or cancelled.

use crate::plugin::bevy_version::OnRemove;
use crate::plugin::components::fading::Fading;
use crate::{Crossfade, ManifoldTrack, Playback};
use bevy::ecs::world::DeferredWorld;
use bevy::prelude::*;
use std::sync::{Mutex, PoisonError};

/// The playing entities whose fade is not running on. They are noted as they play, which spares a crowd a second pass.
#[derive(Resource, Default)]
pub(super) struct EndedFades(Mutex<Vec<Entity>>);

impl EndedFades {
    #[cold]
    pub fn push(&self, entity: Entity) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push(entity);
    }
}

type Unplayed = (With<Fading>, Or<(Without<ManifoldTrack>, Without<Playback>, Without<Transform>)>);

pub(super) fn end(
    mut ended: ResMut<EndedFades>,
    unplayed: Query<Entity, Unplayed>,
    mut fades: Query<(&mut Fading, Option<&Crossfade>)>,
    mut commands: Commands,
) {
    let ended = ended.0.get_mut().unwrap_or_else(PoisonError::into_inner);
    // So that the order of rows does not depend on the threads.
    ended.sort_unstable();
    for entity in ended.drain(..).chain(&unplayed) {
        let Ok((mut fading, request)) = fades.get_mut(entity) else { continue };
        if fading.running().is_some_and(|fade| !fade.is_over()) {
            continue;
        }
        *fading = Fading::Idle;
        if request.is_none_or(|request| request.has_begun) {
            // By the time this runs, an observer may have asked for the next fade.
            commands.entity(entity).queue_silenced(|mut entity: EntityWorldMut| {
                if entity.get::<Crossfade>().is_none_or(|request| request.has_begun) {
                    entity.remove::<(Crossfade, Fading)>();
                }
            });
        }
    }
}

/// A fade needs all three. It takes the world, since a query would pass over a disabled entity.
pub(super) fn cancel(removed: OnRemove<(Crossfade, ManifoldTrack, Playback)>, mut world: DeferredWorld) {
    let fading = world.get_mut::<Fading>(removed.entity);
    if let Some(mut fading) = fading.filter(|fading| fading.running().is_some()) {
        *fading = Fading::Cancelled;
    }
}
