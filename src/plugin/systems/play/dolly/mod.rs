//! Plays each `Dolly`, at the time of its track that lies nearest to where its target is in this frame.

mod branch;
mod damping;
mod guide;
mod rail;
mod ride;
mod sighting;

use super::batch;
use super::frame::Surroundings;
use super::rows::{self, Player};
use crate::{Crossfade, Dolly};
use bevy::ecs::entity::EntityHashSet;
use bevy::prelude::*;
use sighting::Scene;

type Riders<'w, 's> = Query<'w, 's, (Player, &'static mut Dolly, Option<&'static Crossfade>)>;

/// Each is moved after those that carry it or its target. A circle of them is cut where it closes.
pub(in crate::plugin::systems) fn follow(
    surroundings: Surroundings,
    dollies: Query<Entity, With<Dolly>>,
    mut world: ParamSet<(Scene, Riders)>,
    mut waiting: Local<EntityHashSet>,
    mut stack: Local<Vec<Entity>>,
) {
    let frame = surroundings.frame();
    waiting.extend(&dollies);
    for first in &dollies {
        if waiting.remove(&first) {
            stack.push(first);
        }
        while let Some(&entity) = stack.last() {
            let scene = world.p0();
            if let Some(earlier) = sighting::movers(&scene, entity).find(|mover| waiting.remove(mover)) {
                stack.push(earlier);
                continue;
            }
            stack.pop();
            let target = sighting::target(&scene, entity, frame.origin);
            let mut riders = world.p1();
            let Ok((player, mut dolly, fade)) = riders.get_mut(entity) else { continue };
            let dolly = dolly.bypass_change_detection();
            // It came with a fade to its rail, and what is playing until that loads is no rail.
            let is_early = dolly.ride.0.is_none() && fade.is_some_and(|fade| !fade.has_begun);
            rows::of_entity(player, |rows| {
                let Some(frame) = frame.timed(rows.asked) else { return };
                if is_early { batch::play(&frame, rows) } else { guide::play(&frame, rows, dolly, target) }
            });
        }
    }
}
