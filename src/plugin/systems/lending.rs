//! Lends entities' playback to the editor, and gives it back as it was.

use super::events::Muted;
use super::following::Follower;
use super::shared_clocks::Readings;
use crate::plugin::components::fading::Fading;
use crate::{Crossfade, Dolly, LoopRange, ManifoldTrack, PlayOnClock, PlayOnRealTime, Playback, PrecisePose};
use crate::{RelativeTo, SharedClock, ShowTrackGizmo, Track, TrackSequence};
use bevy::ecs::entity::EntityHashMap;
use bevy::prelude::*;

type Restore = Box<dyn FnOnce(&mut EntityWorldMut) + Send + Sync>;

#[derive(Default)]
pub(crate) struct Loans {
    restores: EntityHashMap<Vec<Restore>>,
    /// Of the entities whose sequences are put aside.
    tracks: EntityHashMap<Vec<Handle<Track>>>,
}

fn saved<C: Component + Clone>(entity: &EntityWorldMut) -> Restore {
    let component = entity.get::<C>().cloned();
    Box::new(|entity| match component {
        Some(component) => _ = entity.insert(component),
        None => _ = entity.remove::<C>(),
    })
}

impl Loans {
    /// Pauses the entity, or the whole cast of its clock. They trigger no events until they are given back.
    pub fn take(&mut self, world: &mut World, entity: Entity) {
        let Some(clock) = clock_of(world, entity) else { return self.take_player(world, entity, false) };
        let mut links = world.query_filtered::<(Entity, &PlayOnClock), With<ManifoldTrack>>();
        let cast: Vec<Entity> = links.iter(world).filter(|(_, link)| link.clock() == clock).map(|it| it.0).collect();
        let mut holder = world.entity_mut(clock);
        if let Some(mut kept) = holder.get::<SharedClock>().filter(|_| !holder.contains::<LentClock>()).cloned() {
            // Otherwise the cast would fire the markers on the way back.
            kept.seek(kept.time());
            let restores = [saved::<PlayOnRealTime>(&holder), Box::new(|it| _ = it.insert(kept).remove::<LentClock>())];
            holder.insert((PlayOnRealTime, LentClock));
            set_paused(world, entity, true);
            cast.iter().for_each(|&member| self.take_player(world, member, true));
            self.restores.entry(clock).or_default().extend(restores);
        }
        self.take_player(world, entity, true);
    }

    fn take_player(&mut self, world: &mut World, id: Entity, is_on_clock: bool) {
        let tracks = self.tracks_of(world, id);
        let Some(mut entity) = world.get_entity_mut(id).ok().filter(|entity| !entity.contains::<Muted>()) else {
            return;
        };
        let playing = [
            saved::<Transform>,
            saved::<PrecisePose>,
            saved::<RelativeTo>,
            saved::<TrackSequence>,
            saved::<LoopRange>,
            saved::<PlayOnClock>,
            saved::<Dolly>,
            saved::<ManifoldTrack>,
            saved::<Playback>,
            saved::<Crossfade>,
            saved::<Fading>,
        ]
        .map(|save| save(&entity));
        let restores = self.restores.entry(id).or_default();
        restores.extend([saved::<Muted>, saved::<PlayOnRealTime>, saved::<ShowTrackGizmo>].map(|save| save(&entity)));
        // The game may have taken the entity off its track since.
        restores.push(Box::new(|entity| {
            if entity.contains::<ManifoldTrack>() {
                playing.into_iter().for_each(|restore| restore(entity));
            }
        }));
        entity.remove::<(Crossfade, Dolly)>().insert((Muted, PlayOnRealTime));
        if !is_on_clock {
            let time = entity.get::<Playback>().map_or(0.0, Playback::time);
            entity
                .remove::<(TrackSequence, LoopRange, PlayOnClock)>()
                .insert(Playback::looping().with_time(time).paused());
            self.tracks.insert(id, tracks);
        }
    }

    pub fn give_back(&mut self, world: &mut World) {
        for (entity, restores) in std::mem::take(self).restores {
            if let Ok(mut entity) = world.get_entity_mut(entity) {
                restores.into_iter().for_each(|restore| restore(&mut entity));
            }
        }
    }

    /// The entity's track, or all those of its sequence.
    pub fn tracks_of(&self, world: &World, entity: Entity) -> Vec<Handle<Track>> {
        let present = world.get::<ManifoldTrack>(entity).map(|track| &track.0);
        let mut tracks = match (self.tracks.get(&entity), world.get::<TrackSequence>(entity)) {
            (Some(aside), _) => aside.clone(),
            (_, Some(sequence)) => sequence.begun.iter().chain(&sequence.queued).map(|it| it.track.clone()).collect(),
            _ => Vec::new(),
        };
        if let Some(present) = present.filter(|present| !tracks.contains(present)) {
            tracks.insert(0, present.clone());
        }
        tracks
    }
}

#[derive(Component)]
struct LentClock;

fn clock_of(world: &World, entity: Entity) -> Option<Entity> {
    world.get::<PlayOnClock>(entity).map(PlayOnClock::clock).filter(|&clock| world.get::<SharedClock>(clock).is_some())
}

fn clock_mut(world: &mut World, entity: Entity) -> Option<Mut<'_, SharedClock>> {
    world.get_mut(clock_of(world, entity)?)
}

pub(crate) fn is_paused(world: &World, entity: Entity) -> bool {
    match clock_of(world, entity).and_then(|clock| world.get::<SharedClock>(clock)) {
        Some(clock) => clock.is_paused(),
        None => world.get::<Playback>(entity).is_none_or(Playback::is_paused),
    }
}

pub(crate) fn set_paused(world: &mut World, entity: Entity, is_paused: bool) {
    if let Some(mut clock) = clock_mut(world, entity) {
        if is_paused { clock.pause() } else { clock.resume() }
    } else if let Some(mut playback) = world.get_mut::<Playback>(entity) {
        if is_paused { playback.pause() } else { playback.resume() }
    }
}

/// To a time of the entity's track. On a shared clock the whole cast goes along.
pub(crate) fn seek(world: &mut World, entity: Entity, time: f64) {
    if let Some(time) = ask_follower(world, entity, |follower| follower.reaches(time)) {
        clock_mut(world, entity).iter_mut().for_each(|clock| clock.seek(time));
    }
    // On a clock this only lets the time be read back within the frame.
    if let Some(mut playback) = world.get_mut::<Playback>(entity).filter(|playback| !playback.is_finished()) {
        playback.seek(time);
    }
}

/// Starts a cast over, once this member has played out.
pub(crate) fn loop_clock(world: &mut World, entity: Entity) {
    let is_over = match world.get::<TrackSequence>(entity) {
        Some(sequence) => sequence.is_finished(),
        None => world.get::<Playback>(entity).is_some_and(Playback::is_finished),
    };
    if is_over
        && !is_paused(world, entity)
        && let Some(begin) = ask_follower(world, entity, |follower| follower.begin())
    {
        let start = if world.get::<TrackSequence>(entity).is_some() { 0.0 } else { begin };
        clock_mut(world, entity).iter_mut().for_each(|clock| clock.seek(start));
    }
}

/// Heads for one of the entity's tracks. Returns whether more frames are needed to get there.
pub(crate) fn go_to_track(world: &mut World, entity: Entity, track: &Handle<Track>) -> bool {
    if world.get::<ManifoldTrack>(entity).is_none_or(|present| present.0 == *track) {
        return false;
    }
    let Some(sequence) = world.get::<TrackSequence>(entity) else {
        world.entity_mut(entity).insert((ManifoldTrack(track.clone()), Playback::looping().paused()));
        return false;
    };
    // The clock's time of a later track is known only once those before it have been passed.
    let time = match sequence.begun.iter().find(|entry| entry.track == *track) {
        Some(entry) => Some(entry.joint.unwrap_or(0.0)),
        None if sequence.queued.is_empty() => None,
        None => ask_follower(world, entity, |follower| follower.end()).filter(|end| end.is_finite()),
    };
    time.zip(clock_mut(world, entity)).map(|(time, mut clock)| clock.seek(time)).is_some()
}

fn ask_follower<T>(world: &World, entity: Entity, ask: impl FnOnce(&mut Follower) -> T) -> Option<T> {
    let (mut link, mut playback) = (*world.get::<PlayOnClock>(entity)?, world.get::<Playback>(entity)?.clone());
    let track = world.resource::<Assets<Track>>().get(&world.get::<ManifoldTrack>(entity)?.0)?;
    let range = world.get::<LoopRange>(entity).and_then(|range| range.find(&track.0).ok());
    let clock = world.resource::<Readings>().get(link.clock())?;
    Some(ask(&mut Follower { link: &mut link, playback: &mut playback, track, range, clock }))
}
