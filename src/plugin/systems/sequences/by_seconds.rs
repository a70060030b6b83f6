//! A sequence that runs by the frame's seconds.

use super::player::{Context, Joint, Load, PlayerItem};
use crate::plugin::systems::playhead::Passed;
use crate::{Crossfade, Track};
use bevy::prelude::*;

/// Plays out each track that finishes within the frame. The one that is then current is left for `play`, delayed by the
/// seconds that those used. Returns the fade into it, if one is to begin.
pub(super) fn advance(context: &Context, player: &mut PlayerItem, seconds: f64) -> Option<Crossfade> {
    let (mut fade, mut used) = (None, 0.0);
    loop {
        let track = match context.load(&player.handle.0) {
            Load::Underway => return fade,
            Load::Failed => None,
            Load::Done(track) => Some(track),
        };
        let mut joint = Joint::Moving { used, pace: 1.0 };
        match track {
            None => player.drop_failed(),
            Some(track) if player.sequence.skip.is_some() => {
                skip(context, player, track);
                joint = Joint::Jump;
            }
            Some(track) => match play_out(context, player, track, seconds) {
                Ending::NotYet => {
                    if player.sequence.is_finished {
                        player.sequence.is_finished = false;
                    }
                    return fade;
                }
                Ending::Earlier => joint = Joint::Resting,
                Ending::After(seconds) => (used, joint) = (seconds, Joint::Moving { used: seconds, pace: 1.0 }),
            },
        }
        let next = match player.next(context) {
            Load::Done(next) => next,
            Load::Underway => return None,
            Load::Failed => {
                player.sequence.bypass_change_detection().skip = None;
                player.finish(context);
                return None;
            }
        };
        fade = track.and_then(|track| player.leave(context, track, next, joint));
        player.start_next(None);
        player.playback.pending += used;
    }
}

enum Ending {
    NotYet,
    Earlier,
    /// Seconds into the frame.
    After(f64),
}

fn play_out(context: &Context, player: &mut PlayerItem, track: &Track, seconds: f64) -> Ending {
    let (range, entity) = (player.span(track), player.entity);
    let (mut trial, mut left) = (player.playback.clone(), None);
    trial.advance(&track.0, range, seconds, |passed| {
        if let Passed::Finish(seconds) = passed {
            left = Some(seconds);
        }
    });
    let Some(left) = left else {
        return if trial.is_finished() && !trial.is_paused() { Ending::Earlier } else { Ending::NotYet };
    };
    let playback = player.playback.bypass_change_detection();
    playback.advance(&track.0, range, seconds, |passed| context.events.push(entity, &track.0, passed));
    playback.shown.revision = 0;
    Ending::After(seconds - left)
}

fn skip(context: &Context, player: &mut PlayerItem, track: &Track) {
    let (range, entity, fires_markers) = (player.span(track), player.entity, player.sequence.skip == Some(true));
    player.end_fade();
    let playback = &mut *player.playback;
    playback.is_leaving |= playback.lap_limit == 0;
    playback.resume();
    let speed = playback.speed;
    playback.speed = if speed < 0.0 { -1.0 } else { 1.0 };
    playback.advance(&track.0, range, f64::MAX, |passed| {
        if matches!(passed, Passed::Finish(_)) || (fires_markers && matches!(passed, Passed::Marker(_))) {
            context.events.push(entity, &track.0, passed);
        }
    });
    (playback.speed, playback.shown.revision) = (speed, 0);
}
