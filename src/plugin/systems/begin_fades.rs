//! Turns each new `Crossfade` into a fade, once its track has loaded.

use super::blend::coasting;
use super::placing::{Moving, Placing, present_pose};
use crate::plugin::components::fading::{Departure, Fade, Fading, Playhead, Start};
use crate::space::jet::Jet;
use crate::{AimAt, Crossfade, DPose, FloatingOrigin, ManifoldTrack, Playback, PrecisePose, RelativeTo};
use crate::{Dolly, Track, TrackChannels, TrackKinematics};
use bevy::ecs::query::QueryData;
use bevy::prelude::*;
use std::array::from_fn;

#[derive(QueryData)]
#[query_data(mutable)]
pub(super) struct Fader {
    entity: Entity,
    request: &'static mut Crossfade,
    fading: &'static mut Fading,
    handle: &'static mut ManifoldTrack,
    playback: &'static mut Playback,
    transform: &'static Transform,
    mask: Option<&'static TrackChannels>,
    relative: Option<&'static mut RelativeTo>,
    kinematics: Option<&'static TrackKinematics>,
    precise: Option<&'static PrecisePose>,
    dolly: Option<&'static mut Dolly>,
    is_aimed: Has<AimAt>,
    is_child: Has<ChildOf>,
}

pub(super) fn begin(
    tracks: Res<Assets<Track>>,
    server: Res<AssetServer>,
    origin: Res<FloatingOrigin>,
    mut faders: Query<Fader>,
) {
    faders.iter_mut().filter(|fader| !fader.request.has_begun).for_each(|mut fader| {
        let wanted = fader.request.track.as_ref().unwrap_or(&fader.handle.0).id();
        if let Some(track) = tracks.get(wanted) {
            let old = tracks.get(&fader.handle.0);
            fader.begin(old, track, &origin);
        } else if server.load_state(wanted).is_failed() {
            warn!("{}: its crossfade is dropped, since the track failed to load", fader.entity);
            // So it is removed like any other that is done.
            fader.request.has_begun = true;
        }
    });
}

impl FaderItem<'_, '_> {
    fn begin(&mut self, old: Option<&Track>, new: &Track, origin: &FloatingOrigin) {
        let pose = present_pose(self.transform, self.precise, self.is_child, origin);
        if let Some(relative) = self.relative.as_mut().filter(|relative| relative.pose.is_none()) {
            relative.take(pose);
        }
        // A dolly is placed afresh, and its old track cannot play on by the clock.
        let ride = self.dolly.as_mut().and_then(|dolly| dolly.bypass_change_detection().ride.0.take());
        let old = old.filter(|_| ride.is_none() && self.request.track.is_some() && self.playback.rate() != 0.0);
        let old_playback = self.playback.clone();
        self.switch_to(new);

        let placing = Placing::new(self.relative.as_deref(), self.mask, self.is_aimed);
        let goal = Playhead { track: new.clone(), time: self.playback.time(), rate: self.playback.rate_once_begun() };
        let mut channels = old.map_or(new.channels(), |old| old.channels() | new.channels());
        let leaving = |present: Moving| Departure::offset(present, goal.moving(placing, pose), 0.0);
        let from = match (&*self.fading, old) {
            (Fading::Running(interrupted), _) => {
                channels = channels | interrupted.channels;
                leaving(carried_on(interrupted.moving(placing), pose, old_playback.halts_fade()))
            }
            (Fading::Idle, Some(old)) => {
                Departure::Track { track: old.clone(), playback: old_playback, turn: Quat::IDENTITY }
            }
            _ => {
                let rates = self.request.rates.or(self.kinematics.map(|rates| rates.0)).or(ride.map(|ride| ride.rates));
                leaving(coasting(pose, rates.unwrap_or_default()))
            }
        };
        let seconds = if self.request.seconds.is_finite() { self.request.seconds.max(0.0) } else { 0.0 };
        let start = Box::new(Start { pose, values: default() });
        *self.fading = Fading::Running(Fade { from, goal, elapsed: 0.0, seconds, channels, start });
    }

    fn switch_to(&mut self, track: &Track) {
        self.request.has_begun = true;
        if let Some(handle) = self.request.track.clone() {
            self.handle.0 = handle;
        }
        if let Some(playback) = self.request.playback.take() {
            *self.playback = playback;
        }
        self.playback.place(&track.0);
        self.playback.fades_while_paused.0 = self.playback.is_paused();
    }
}

/// The rates of an interrupted fade, from where the entity really is: its options may just have changed.
fn carried_on(fade: Moving, pose: DPose, is_halted: bool) -> Moving {
    if is_halted {
        return pose.into();
    }
    let scale = from_fn(|axis| Jet([pose.scale[axis], fade.scale[axis].0[1], fade.scale[axis].0[2]]));
    Moving { scale, ..coasting(pose, fade.kinematics()) }
}
