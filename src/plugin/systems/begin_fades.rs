//! Turns each new `Crossfade` into a fade, once its track has loaded.

use super::blend::coasting;
use super::following::Follower;
use super::placing::{Moving, Placing, present_pose};
use super::shared_clocks::{Reading, Readings};
use super::stepping::{Clocks, Timing};
use crate::plugin::asset::labels::has_failed;
use crate::plugin::components::fade_out::HandingBack;
use crate::plugin::components::fading::{Departure, Fade, Fading, Playhead, Start};
use crate::space::jet::Jet;
use crate::{AimAt, Crossfade, DPose, FloatingOrigin, Kinematics, ManifoldTrack, Playback, PrecisePose, RelativeTo};
use crate::{Dolly, LoopRange, PlayOnClock, Track, TrackChannels, TrackKinematics};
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
    range: Option<&'static LoopRange>,
    link: Option<&'static mut PlayOnClock>,
    handing: Option<&'static mut HandingBack>,
    asked: Timing,
    is_aimed: Has<AimAt>,
    is_child: Has<ChildOf>,
}

pub(super) fn begin(
    tracks: Res<Assets<Track>>,
    server: Res<AssetServer>,
    origin: Res<FloatingOrigin>,
    (clocks, readings): (Clocks, Res<Readings>),
    mut faders: Query<Fader>,
) {
    let stepping = clocks.stepping();
    faders.iter_mut().filter(|fader| !fader.request.has_begun && stepping.seconds(fader.asked).is_some()).for_each(
        |mut fader| {
            let wanted = fader.request.track.as_ref().unwrap_or(&fader.handle.0).id();
            if let Some(track) = tracks.get(wanted) {
                let old = tracks.get(&fader.handle.0);
                let clock = fader.link.as_ref().and_then(|link| readings.get(link.clock()));
                fader.begin(old, track, &origin, clock);
            } else if has_failed(&server, wanted) {
                warn!("{}: its crossfade is dropped, since the track failed to load", fader.entity);
                // So it is removed like any other that is done.
                fader.request.has_begun = true;
            }
        },
    );
}

impl FaderItem<'_, '_> {
    fn begin(&mut self, old: Option<&Track>, new: &Track, origin: &FloatingOrigin, clock: Option<&Reading>) {
        let handed = self.take_back();
        let present = || present_pose(self.transform, self.precise, self.is_child, origin);
        let pose = handed.map_or_else(present, |(pose, _)| pose);
        if let Some(relative) = self.relative.as_mut().filter(|relative| relative.pose.is_none()) {
            relative.take(pose);
        }
        // A dolly is placed afresh, and its old track cannot play on by the clock.
        let ride = self.dolly.as_mut().and_then(|dolly| dolly.bypass_change_detection().ride.0.take());
        let mut old_playback = self.playback.clone();
        old_playback.speed *= self.link.as_ref().map_or(1.0, |link| link.state.0.pace);
        let plays_on = ride.is_none() && handed.is_none() && self.request.track.is_some() && old_playback.rate() != 0.0;
        let old = old.filter(|_| plays_on);
        let goal = self.switch_to(new, clock);

        let placing = Placing::new(self.relative.as_deref(), self.mask, self.is_aimed);
        let mut channels = old.map_or(new.channels(), |old| old.channels() | new.channels());
        let leaving = |present: Moving| Departure::offset(present, goal.moving(placing, pose), 0.0);
        let from = match (&*self.fading, old) {
            (Fading::Running(interrupted), _) if handed.is_none() => {
                channels = channels | interrupted.channels;
                leaving(carried_on(interrupted.moving(placing), pose, old_playback.halts_fade()))
            }
            (Fading::Idle, Some(old)) => {
                let range = self.range.and_then(|range| range.find(&old.0).ok());
                Departure::Track { track: old.clone(), playback: old_playback, range, turn: Quat::IDENTITY }
            }
            _ => {
                let rates = self
                    .request
                    .rates
                    .or(handed.map(|(_, rates)| rates))
                    .or(self.kinematics.map(|rates| rates.0))
                    .or(ride.map(|ride| ride.rates));
                leaving(coasting(pose, rates.unwrap_or_default()))
            }
        };
        let seconds = if self.request.seconds.is_finite() { self.request.seconds.max(0.0) } else { 0.0 };
        let start = Box::new(Start { pose, values: default() });
        let elapsed = -self.request.late_by.unwrap_or(0.0);
        *self.fading = Fading::Running(Fade { from, goal, elapsed, seconds, channels, start });
    }

    /// Cancels a `FadeOut`, and gives the motion that it was showing.
    fn take_back(&mut self) -> Option<(DPose, Kinematics)> {
        let handing = self.handing.as_mut().filter(|_| self.request.late_by.is_none())?;
        // One that has shown nothing yet came with this fade, and is to follow it.
        handing.is_cancelled = handing.shown.is_some();
        handing.shown
    }

    /// Returns the playhead from which the new track sets off.
    fn switch_to(&mut self, track: &Track, clock: Option<&Reading>) -> Playhead {
        self.request.has_begun = true;
        if let Some(handle) = self.request.track.clone() {
            self.handle.0 = handle;
        }
        if let Some(playback) = self.request.playback.take() {
            *self.playback = playback;
            if let Some(link) = &mut self.link {
                link.joint = None;
            }
        }
        let (time, rate) = match self.link.as_deref().zip(clock) {
            Some((&(mut link), clock)) => {
                let (mut playback, range) =
                    (self.playback.clone(), self.range.and_then(|range| range.find(&track.0).ok()));
                let time = link.joint.map_or(clock.before, |joint| joint.max(clock.before));
                Follower { link: &mut link, playback: &mut playback, track, range, clock }.preview(time);
                self.playback.paused = clock.is_paused;
                (playback.time(), playback.rate() * link.state.0.pace)
            }
            None => {
                self.playback.place(&track.0);
                (self.playback.time(), self.playback.rate_once_begun(self.request.late_by.unwrap_or(0.0)))
            }
        };
        self.playback.fades_while_paused.0 = self.playback.is_paused();
        Playhead { track: track.clone(), time, rate }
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
