//! A sequence that follows a shared clock, which may go back or jump.

use super::player::{Context, Joint, Load, PlayerItem};
use crate::plugin::systems::following::Follower;
use crate::plugin::systems::shared_clocks::Reading;
use crate::{Crossfade, SharedClock, Track};
use bevy::prelude::*;

/// Makes current the track that the clock's time falls in. Returns the fade into it, if one is to begin.
pub(super) fn advance(context: &Context, player: &mut PlayerItem, clock: &Reading) -> Option<Crossfade> {
    go_back(context, player, clock);
    let has_jumped = player.link.as_ref()?.state.0.jumps.is_some_and(|jumps| jumps != clock.jumps);
    let mut fade = None;
    loop {
        let (track, end) = match context.load(&player.handle.0) {
            Load::Underway => return fade,
            Load::Failed => {
                player.drop_failed();
                (None, player.link.as_ref()?.joint)
            }
            Load::Done(track) => {
                let end = follower(player, track, clock)?.end();
                if clock.time < end {
                    player.sequence.bypass_change_detection().is_finished = false;
                    return fade;
                }
                (Some(track), Some(end))
            }
        };
        let owed_from = player.link.as_mut()?.bypass_change_detection().owed_from(clock);
        // If it had finished already, the next was not ready, and has fired nothing yet.
        let has_waited = track.is_some() && player.playback.is_finished() && !has_jumped;
        if let Some(track) = track.filter(|_| !player.playback.is_finished()) {
            play_out(context, player, track, clock);
        }
        let next = match player.next(context) {
            Load::Done(next) => next,
            Load::Underway => return None,
            Load::Failed => {
                player.finish(context);
                return None;
            }
        };
        let joint = match end {
            _ if has_jumped || clock.speed <= 0.0 || clock.is_paused => Joint::Jump,
            Some(end) if end >= clock.before => {
                Joint::Moving { used: (end - clock.before) / clock.speed, pace: clock.speed }
            }
            _ if has_waited => Joint::Resting,
            _ => Joint::Jump,
        };
        fade = track.and_then(|track| player.leave(context, track, next, joint));
        player.start_next(end);
        owe(player, end.filter(|_| has_waited).unwrap_or(owed_from), clock);
    }
}

fn go_back(context: &Context, player: &mut PlayerItem, clock: &Reading) {
    while let [.., _, present] = &player.sequence.begun[..]
        && present.joint.is_some_and(|joint| clock.time < joint)
    {
        let Some(owed_from) = player.link.as_mut().map(|link| link.owed_from(clock)) else { return };
        if let Load::Done(track) = context.load(&player.handle.0) {
            play_out(context, player, track, clock);
        }
        player.end_fade();
        let sequence = &mut *player.sequence;
        let Some((present, earlier)) = sequence.begun.pop().zip(sequence.begun.pop()) else { return };
        sequence.queued.push_front(present);
        if let Some((relative, anchor)) = player.relative.as_mut().zip(earlier.anchor) {
            relative.pose = Some(anchor);
        }
        player.start(earlier);
        owe(player, owed_from, clock);
    }
}

/// Fires the events of a track that the clock has left.
fn play_out(context: &Context, player: &mut PlayerItem, track: &Track, clock: &Reading) {
    let entity = player.entity;
    if let Some(mut follower) = follower(player, track, clock) {
        follower.follow(&mut |passed| context.events.push(entity, &track.0, passed));
        follower.playback.shown.revision = 0;
    }
}

/// The track that has just begun owes its events from this time of the clock.
fn owe(player: &mut PlayerItem, from: f64, clock: &Reading) {
    if let Some(link) = &mut player.link {
        link.state.0.seen = Some((from, clock.seeks));
    }
}

/// Takes the clock to where the last track ends, once they have all loaded.
pub(super) fn skip(context: &Context, player: &mut PlayerItem, reading: &Reading, mut clock: Mut<SharedClock>) {
    let Some(fires_markers) = player.sequence.skip else { return };
    let Some(&(mut link)) = player.link.as_deref() else { return };
    let is_loading = |track: &Handle<Track>| matches!(context.load(track), Load::Underway);
    if is_loading(&player.handle.0) || player.sequence.queued.iter().any(|entry| is_loading(&entry.track)) {
        return;
    }
    let sequence = &mut *player.sequence;
    sequence.skip = None;
    let queued = sequence.queued.iter_mut().map(|entry| (&entry.track, &mut entry.playback));
    for (handle, playback) in [(&player.handle.0, &mut *player.playback)].into_iter().chain(queued) {
        playback.is_leaving |= playback.lap_limit == 0;
        if let Load::Done(track) = context.load(handle) {
            let range = player.range.as_ref().and_then(|range| range.find(&track.0).ok());
            let playback = &mut playback.clone();
            link.joint = Some(Follower { link: &mut link, playback, track, range, clock: reading }.end());
            link.last_lap = None;
        }
    }
    match link.joint.filter(|&end| end > reading.time && end.is_finite()) {
        Some(end) if fires_markers => clock.scrub(end),
        Some(end) => clock.seek(end),
        None => {}
    }
}

fn follower<'a>(player: &'a mut PlayerItem, track: &'a Track, clock: &'a Reading) -> Option<Follower<'a>> {
    let range = player.span(track);
    let link = player.link.as_mut()?.bypass_change_detection();
    Some(Follower { link, playback: player.playback.bypass_change_detection(), track, range, clock })
}
