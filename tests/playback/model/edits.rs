//! Each edit, made to an entity and to its model.

use super::actions::{Control, Edit};
use super::body::{Body, Request};
use super::clock::Clock;
use super::fade::Anchor;
use super::poses::Trend;
use crate::stage::Asleep;
use bevy::ecs::entity_disabling::Disabled;
use bevy::prelude::*;
use bevy_manifold_track::prelude::*;

fn set<C: Component>(entity: &mut EntityWorldMut, component: Option<C>) {
    match component {
        Some(component) => entity.insert(component),
        None => entity.remove::<C>(),
    };
}

fn relative_to(anchor: Anchor) -> RelativeTo {
    match anchor {
        Anchor::Here | Anchor::Taken(_) => RelativeTo::here(),
        Anchor::Start(pose) => RelativeTo::start(pose),
        Anchor::Origin(pose) => RelativeTo::origin(pose),
    }
}

impl Edit {
    pub fn make(self, entity: &mut EntityWorldMut, handles: &[Handle<Track>]) {
        match self {
            Self::Track(slot) => set(entity, slot.map(|slot| ManifoldTrack(handles[slot].clone()))),
            Self::Playback(clock) => set(entity, clock.as_ref().map(Clock::playback)),
            Self::Relative(anchor) => set(entity, anchor.map(relative_to)),
            Self::Mask(channels) => set(entity, channels.map(TrackChannels)),
            Self::Precise(pose) => set(entity, pose.map(PrecisePose::new)),
            Self::Kinematics(is_on) => set(entity, is_on.then(TrackKinematics::default)),
            Self::Disabled(is_on) => set(entity, is_on.then_some(Disabled)),
            Self::Asleep(is_on) => set(entity, is_on.then_some(Asleep)),
            Self::Fade { to: None, seconds } => set(entity, Some(Crossfade::from_here(seconds))),
            Self::Fade { to: Some((slot, clock)), seconds } => {
                set(entity, Some(Crossfade::to(handles[slot].clone(), seconds).with_playback(clock.playback())));
            }
            Self::RemoveFade => set::<Crossfade>(entity, None),
            Self::Move(pose) => match entity.get_mut::<PrecisePose>() {
                Some(mut precise) => *precise = PrecisePose::new(pose),
                None => set(entity, Some(Transform::from(pose.as_pose()))),
            },
            Self::Control(control) => {
                let Some(mut playback) = entity.get_mut::<Playback>() else { return };
                match control {
                    Control::Pause => playback.pause(),
                    Control::Resume => playback.resume(),
                    Control::Restart => playback.restart(),
                    Control::Seek(time) => playback.seek(time),
                    Control::Speed(speed) => playback.set_speed(speed),
                }
            }
        }
    }

    pub fn model(self, body: &mut Body) {
        match self {
            Self::Track(Some(slot)) => {
                body.slot = Some(slot);
                body.shown = None;
                body.complete();
            }
            Self::Track(None) => body.slot.take().into_iter().for_each(|_| body.stop()),
            Self::Playback(Some(clock)) => body.set_clock(clock),
            Self::Playback(None) => body.clock.take().into_iter().for_each(|_| body.stop()),
            Self::Relative(anchor) => {
                body.options.anchor = anchor;
                body.has_new_anchor = anchor.is_some();
            }
            Self::Mask(channels) => {
                body.options.mask = channels;
                body.has_new_mask = channels.is_some();
            }
            Self::Precise(pose) => body.precise = pose,
            Self::Kinematics(is_on) => body.rates = is_on.then_some(Trend::REST),
            Self::Disabled(is_on) => body.is_disabled = is_on,
            Self::Asleep(is_on) => body.is_asleep = is_on,
            Self::Fade { to, seconds } => {
                body.request = Some(Request { to, seconds, has_begun: false });
                body.complete();
            }
            Self::RemoveFade => body.request.take().into_iter().for_each(|_| body.cancel_fade()),
            Self::Move(pose) => body.set_pose(pose),
            Self::Control(control) => control.model(body),
        }
    }
}

impl Control {
    fn model(self, body: &mut Body) {
        let Some(clock) = &mut body.clock else { return };
        match self {
            Self::Pause => {
                clock.is_paused = true;
                body.fades_while_paused = false;
            }
            Self::Resume => clock.is_paused = false,
            Self::Restart => {
                let fresh = Clock::new(clock.mode, clock.speed, false);
                body.set_clock(fresh);
            }
            Self::Seek(time) => {
                clock.seek(time);
                body.shown = None;
            }
            Self::Speed(speed) => clock.speed = speed,
        }
    }
}
