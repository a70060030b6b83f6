//! Which entity and track are edited.

use crate::editor::document::{Document, Subject};
use crate::editor::session::Session;
use crate::plugin::lending;
use crate::{ManifoldTrack, Playback, PrecisePose, ShowTrackGizmo, Track};
use bevy::prelude::*;

pub(in crate::editor) fn pick(world: &mut World, session: &mut Session, entity: Entity, track: Option<Handle<Track>>) {
    if world.get::<ManifoldTrack>(entity).is_none() {
        return;
    }
    if let Some(mut last) = session.entity.and_then(|last| world.get_entity_mut(last).ok()) {
        last.remove::<ShowTrackGizmo>();
    }
    session.loans.take(world, entity);
    (session.entity, session.wanted, session.subject) = (Some(entity), track, Subject::Track);
    follow(world, session);
}

pub(super) fn pick_next(world: &mut World, session: &mut Session, is_later: bool) {
    let mut rows: Vec<_> = session.cast.rows(world, &session.loans, 0).collect();
    if !is_later {
        rows.reverse();
    }
    let place =
        rows.iter().position(|(entity, track)| (Some(*entity), Some(track.id())) == (session.entity, session.asset));
    if let Some((entity, track)) = place.and_then(|place| rows.get(place + 1)).or(rows.first()).cloned() {
        pick(world, session, entity, Some(track));
    }
}

pub(super) fn new_track(world: &mut World, session: &mut Session) {
    let Some(folder) = session.desk.folder.clone() else {
        return session.notice = Err("This game has no folder of assets to put a new track in.".into());
    };
    let handle = session.desk.add(world, Document::new_in(&folder), None);
    let entity = spawn_player(world, handle);
    pick(world, session, entity, None);
    session.is_through_camera = false;
}

/// An entity for a track that none of the game's plays.
pub(in crate::editor) fn spawn_player(world: &mut World, track: Handle<Track>) -> Entity {
    let playing = (ManifoldTrack(track), Playback::looping().paused(), PrecisePose::default());
    world.spawn((Name::new("new track"), playing, Visibility::default())).id()
}

/// Keeps to whatever the entity plays now, which a sequence or the game may change.
pub(in crate::editor) fn follow(world: &mut World, session: &mut Session) {
    let handle = session.entity.and_then(|entity| world.get::<ManifoldTrack>(entity)).map(|track| track.0.clone());
    if session.asset != handle.as_ref().map(Handle::id) {
        session.paper_mut().into_iter().for_each(|paper| paper.end_trial());
        (session.asset, session.subject) = (handle.as_ref().map(Handle::id), Subject::Track);
        session.notice = Ok(String::new());
    }
    let Some((entity, handle)) = session.entity.zip(handle) else { return session.entity = None };
    if session.desk.open(world, &handle) {
        session.subject = Subject::Track;
    }
    if session.wanted.as_ref().is_some_and(|wanted| !lending::go_to_track(world, entity, wanted)) {
        session.wanted = None;
    }
    lending::loop_clock(world, entity);
}

/// Draws the picked entity's path, except from inside it.
pub(in crate::editor) fn show_path(world: &mut World, session: &Session) {
    let Some(mut entity) = session.entity.and_then(|entity| world.get_entity_mut(entity).ok()) else { return };
    match (entity.contains::<ShowTrackGizmo>(), session.is_through_camera) {
        (false, false) => _ = entity.insert(ShowTrackGizmo),
        (true, true) => _ = entity.remove::<ShowTrackGizmo>(),
        _ => {}
    }
}
