//! Blends a track out, into what the game's own systems make of the entity.
//!
//! The game's pose is put aside before the track plays, and put back before the game next runs.

use super::blend::WIDEST_BLEND;
use super::body::Posed;
use super::stepping::{Clocks, Pass, Timing};
use crate::plugin::bevy_version::OnRemove;
use crate::plugin::components::fade_out::HandingBack;
use crate::space::quaternion::turn_between;
use crate::spline::numeric::smootherstep;
use crate::{AimAt, Crossfade, DPose, Dolly, FadeOut, FloatingOrigin, Kinematics, LiveTrack, LoopRange, ManifoldTrack};
use crate::{PlayOnClock, Playback, PrecisePose, TrackKinematics, TrackSequence};
use bevy::ecs::query::QueryData;
use bevy::ecs::world::DeferredWorld;
use bevy::math::{DQuat, DVec3};
use bevy::prelude::*;

type Movers = (ManifoldTrack, Playback, TrackSequence, LoopRange, PlayOnClock, Crossfade, Dolly, AimAt, LiveTrack);

#[derive(QueryData)]
#[query_data(mutable)]
pub(super) struct Handed {
    entity: Entity,
    request: &'static FadeOut,
    state: &'static mut HandingBack,
    body: Posed,
    lens: Lens,
    playback: Option<&'static mut Playback>,
    kinematics: Option<&'static mut TrackKinematics>,
    crossfade: Option<&'static Crossfade>,
    asked: Timing,
}

#[cfg(feature = "camera")]
type Lens = Option<&'static mut Projection>;
#[cfg(not(feature = "camera"))]
type Lens = ();

/// At the start of a frame or of a fixed step.
pub(super) fn restore<const IS_FIXED: bool>(pass: Res<Pass>, origin: Res<FloatingOrigin>, mut all: Query<Handed>) {
    for mut handed in all.iter_mut().filter(|handed| pass.plays_in_fixed_step(handed.asked) == IS_FIXED) {
        if let Some(own) = handed.state.own {
            handed.body.put(own, &origin);
            #[cfg(feature = "camera")]
            handed.set_fov(|own, _| own);
        }
    }
}

/// Triggers an event whose observers may insert a `FadeOut` with a pose of the game's. That comes after this frame's
/// blend, so the pose is put aside here, or it would be drawn for a frame.
pub(super) fn trigger_ending(world: &mut World, entity: Entity, trigger: impl FnOnce(&mut World)) {
    let origin = *world.resource::<FloatingOrigin>();
    let played = world
        .get_entity_mut(entity)
        .ok()
        .and_then(|mut entity| entity.get_components_mut::<Posed>().ok().map(|body| body.pose(&origin)));
    #[cfg(feature = "camera")]
    let played_fov = fov_of(world.get(entity));
    trigger(world);
    world.flush();
    let (Some(played), Ok(mut entity)) = (played, world.get_entity_mut(entity)) else { return };
    let Some(mut handed) = entity.get_components_mut::<Handed>().ok().filter(|handed| handed.state.own.is_none())
    else {
        return;
    };
    handed.state.own = Some(handed.own_pose(&origin));
    handed.body.put(played, &origin);
    #[cfg(feature = "camera")]
    {
        handed.state.own_fov = handed.fov();
        if let Some(played) = played_fov.filter(|&played| Some(played) != handed.state.own_fov)
            && let Some(Projection::Perspective(lens)) = handed.lens.as_deref_mut()
        {
            lens.fov = played;
        }
    }
}

pub(super) fn put_aside(clocks: Clocks, origin: Res<FloatingOrigin>, mut all: Query<Handed>) {
    let stepping = clocks.stepping();
    for mut handed in &mut all {
        let Some(seconds) = stepping.seconds(handed.asked) else { continue };
        let own = handed.own_pose(&origin);
        handed.body.put(own, &origin);
        #[cfg(feature = "camera")]
        {
            handed.state.own_fov = handed.fov();
        }
        let length = handed.request.seconds;
        let state = &mut *handed.state;
        state.own = Some(own);
        state.progress =
            if length > 0.0 && length.is_finite() { (state.progress + seconds / length).min(1.0) } else { 1.0 };
        if let Some(playback) = &mut handed.playback {
            // Even a track at rest must write its pose.
            playback.bypass_change_detection().shown.revision = 0;
        }
    }
}

/// Before aiming, which needs to know where things are.
pub(super) fn blend_positions(clocks: Clocks, origin: Res<FloatingOrigin>, mut all: Query<Handed>) {
    let stepping = clocks.stepping();
    for mut handed in all.iter_mut().filter(|handed| stepping.seconds(handed.asked).is_some()) {
        if let Some(own) = handed.state.own.filter(|_| !handed.state.is_cancelled) {
            let played = handed.body.pose(&origin);
            let position = own.position + (played.position - own.position) * handed.share_of_track();
            handed.body.put(DPose { position, ..played }, &origin);
        }
    }
}

pub(super) fn blend_the_rest(
    clocks: Clocks,
    origin: Res<FloatingOrigin>,
    mut all: Query<Handed>,
    mut commands: Commands,
) {
    let stepping = clocks.stepping();
    for mut handed in &mut all {
        let Some((seconds, own)) = stepping.seconds(handed.asked).zip(handed.state.own) else { continue };
        if handed.state.is_cancelled {
            commands.entity(handed.entity).try_remove::<FadeOut>();
            continue;
        }
        let (played, share) = (handed.body.pose(&origin), handed.share_of_track());
        let turn = handed.state.turn_to(own.rotation, played.rotation, seconds);
        let rotation = DQuat::from_scaled_axis(turn * share) * own.rotation;
        let shown = DPose { position: played.position, rotation, scale: own.scale.lerp(played.scale, share) };
        handed.body.put(shown, &origin);
        #[cfg(feature = "camera")]
        handed.set_fov(|own, played| own + (played - own) * share as f32);
        handed.note_rates(shown, seconds);
        // A crossfade that is still loading will take the entity back.
        if share == 0.0 && handed.crossfade.is_none_or(|fade| fade.has_begun) {
            commands.entity(handed.entity).try_remove::<(FadeOut, Movers)>();
        }
    }
}

impl HandedItem<'_, '_> {
    fn share_of_track(&self) -> f64 {
        if self.state.progress < 1.0 { 1.0 - smootherstep(self.state.progress) } else { 0.0 }
    }

    /// The game may have moved a precise entity by either of its components.
    fn own_pose(&self, origin: &FloatingOrigin) -> DPose {
        let is_untouched = |precise: &&PrecisePose| match self.state.own {
            Some(restored) => precise.get() == Some(restored),
            None => precise.unplaced().is_none() && !precise.is_only_position(),
        };
        let restored = self.body.precise.as_deref().filter(is_untouched).and_then(PrecisePose::get);
        let Some(restored) = restored else { return self.body.pose(origin) };
        let (pose, shift) = (DPose::from(*self.body.transform), self.body.shift(origin));
        let was_moved = self.body.transform.translation != (restored.position - shift).as_vec3();
        DPose { position: if was_moved { pose.position + shift } else { restored.position }, ..pose }
    }

    /// The game's rates are unknown, so these are differences between frames.
    fn note_rates(&mut self, shown: DPose, seconds: f64) {
        let rates = match self.state.shown {
            Some((last, before)) if seconds > 0.0 => {
                let velocity = (shown.position - last.position) / seconds;
                let angular_velocity = turn_between(last.rotation, shown.rotation, None) / seconds;
                Kinematics {
                    velocity,
                    angular_velocity,
                    acceleration: (velocity - before.velocity) / seconds,
                    angular_acceleration: (angular_velocity - before.angular_velocity) / seconds,
                }
            }
            Some((_, before)) => before,
            None => self.kinematics.as_ref().map(|rates| rates.0).unwrap_or_default(),
        };
        if (rates.acceleration + rates.angular_acceleration).is_finite() {
            // A crossfade would carry the noise in those accelerations far.
            let steady = Kinematics { acceleration: DVec3::ZERO, angular_acceleration: DVec3::ZERO, ..rates };
            self.state.shown = Some((shown, steady));
            if let Some(kinematics) = &mut self.kinematics {
                kinematics.set_if_neq(TrackKinematics(rates));
            }
        }
    }

    #[cfg(feature = "camera")]
    fn fov(&self) -> Option<f32> {
        fov_of(self.lens.as_deref())
    }

    /// From the game's own and the present one.
    #[cfg(feature = "camera")]
    fn set_fov(&mut self, choose: impl FnOnce(f32, f32) -> f32) {
        let Some((own, present)) = self.state.own_fov.zip(self.fov()).filter(|(own, present)| own != present) else {
            return;
        };
        if let Some(Projection::Perspective(lens)) = self.lens.as_deref_mut() {
            lens.fov = choose(own, present);
        }
    }
}

#[cfg(feature = "camera")]
fn fov_of(projection: Option<&Projection>) -> Option<f32> {
    if let Some(Projection::Perspective(lens)) = projection { Some(lens.fov) } else { None }
}

impl HandingBack {
    /// The rotation vector from the game's rotation to the track's, which keeps its way round.
    fn turn_to(&mut self, own: DQuat, played: DQuat, seconds: f64) -> DVec3 {
        let [last, rate] = self.turn;
        let turn = if self.is_wide { last + rate * seconds } else { turn_between(own, played, Some(last)) };
        self.turn = [turn, if seconds > 0.0 { (turn - last) / seconds } else { rate }];
        self.is_wide |= turn.length() > WIDEST_BLEND;
        turn
    }
}

pub(super) fn forget(removed: OnRemove<FadeOut>, mut world: DeferredWorld) {
    if let Some(mut state) = world.get_mut::<HandingBack>(removed.entity) {
        *state = default();
    }
}
