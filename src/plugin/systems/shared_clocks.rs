//! Runs each shared clock, and notes what it reads for those that follow it.

use super::stepping::{Clocks, Timing};
use crate::SharedClock;
use crate::format::Stamp;
use crate::plugin::bevy_version::OnRemove;
use crate::plugin::components::shared_clock::Moves;
use bevy::ecs::entity::EntityHashMap;
use bevy::ecs::world::DeferredWorld;
use bevy::prelude::*;

#[derive(Clone, Copy, Default)]
pub(super) struct Reading {
    pub time: f64,
    /// Before it last ran, but after any seek.
    pub before: f64,
    /// Where the last seek went.
    pub sought: f64,
    pub seeks: u32,
    /// Seeks and scrubs.
    pub jumps: u32,
    pub speed: f64,
    pub is_paused: bool,
    pub is_real: bool,
    pub epoch: Option<Stamp>,
}

#[derive(Resource, Default)]
pub(super) struct Readings {
    by_entity: EntityHashMap<Reading>,
    /// Counts are drawn from this, so that a clock put in another's place does not repeat one.
    count: u32,
}

impl Readings {
    #[inline]
    pub fn get(&self, clock: Entity) -> Option<&Reading> {
        self.by_entity.get(&clock)
    }
}

pub(super) fn run(
    clocks: Clocks,
    mut readings: ResMut<Readings>,
    mut shared: Query<(Entity, &mut SharedClock, Timing)>,
) {
    let (stepping, Readings { by_entity, count }) = (clocks.stepping(), &mut *readings);
    // One that is disabled stands still.
    by_entity
        .iter_mut()
        .filter(|(entity, _)| !shared.contains(**entity))
        .for_each(|(_, reading)| reading.is_paused = true);
    for (entity, mut clock, asked) in &mut shared {
        let Some(seconds) = stepping.seconds(asked) else { continue };
        let was_edited = clock.is_changed();
        let clock = clock.bypass_change_detection();
        let finite = |number: f64| if number.is_finite() { number } else { 0.0 };
        (clock.time, clock.speed) = (finite(clock.time), finite(clock.speed));
        let moves = std::mem::replace(&mut clock.moves.0, Moves { is_new: false, ..default() });
        let is_new = moves.is_new || !by_entity.contains_key(&entity);
        let reading = by_entity.entry(entity).or_default();
        if let Some(sought) = moves.sought.or(is_new.then_some(clock.time)) {
            *count = count.wrapping_add(1);
            (reading.sought, reading.seeks, reading.jumps) = (sought, *count, *count);
        } else if moves.is_scrubbed {
            *count = count.wrapping_add(1);
            reading.jumps = *count;
        }
        if was_edited || is_new {
            reading.epoch = clock.epoch();
        }
        reading.before = clock.time;
        if !clock.is_paused() {
            clock.time = (clock.time + seconds * clock.speed).clamp(f64::MIN, f64::MAX);
        }
        (reading.time, reading.speed, reading.is_paused, reading.is_real) =
            (clock.time, clock.speed, clock.is_paused(), asked.0);
    }
}

pub(super) fn forget(removed: OnRemove<SharedClock>, mut world: DeferredWorld) {
    world.resource_mut::<Readings>().by_entity.remove(&removed.entity);
}
