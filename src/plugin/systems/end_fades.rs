//! Clears away fades that are over, or cancelled.

use crate::plugin::components::fading::Fading;
use crate::{Crossfade, ManifoldTrack, Playback};
use bevy::ecs::world::DeferredWorld;
use bevy::prelude::*;

pub(super) fn end(mut fades: Query<(Entity, &mut Fading, Option<&Crossfade>)>, mut commands: Commands) {
    fades.iter_mut().for_each(|(entity, mut fading, request)| {
        if fading.running().is_some_and(|fade| !fade.is_over()) {
            return;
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
    });
}

/// A fade needs all three. It takes the world, since a query would pass over a disabled entity.
pub(super) fn cancel(removed: On<Remove, (Crossfade, ManifoldTrack, Playback)>, mut world: DeferredWorld) {
    let fading = world.get_mut::<Fading>(removed.entity);
    if let Some(mut fading) = fading.filter(|fading| fading.running().is_some()) {
        *fading = Fading::Cancelled;
    }
}
