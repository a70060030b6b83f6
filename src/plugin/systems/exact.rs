//! What the baked pieces are too coarse for: precise poses, and rates.

use super::crowd;
use super::placing::{Placing, pick, present_pose};
use crate::plugin::components::fading::Fading;
use crate::track::Compiled;
use crate::track::exact::Placement;
use crate::{AimAt, Channels, FloatingOrigin, Kinematics, ManifoldTrack, Playback, PrecisePose, RelativeTo};
use crate::{Track, TrackChannels, TrackKinematics};
use bevy::ecs::query::QueryData;
use bevy::ecs::system::NonSendMarker;
use bevy::ecs::world::DeferredWorld;
use bevy::prelude::*;

pub(super) type Wanted = Or<(With<PrecisePose>, With<TrackKinematics>)>;

#[derive(QueryData)]
#[query_data(mutable)]
pub(super) struct Body {
    handle: &'static ManifoldTrack,
    playback: &'static Playback,
    transform: &'static Transform,
    fading: Option<&'static Fading>,
    mask: Option<&'static TrackChannels>,
    relative: Option<&'static RelativeTo>,
    kinematics: Option<&'static mut TrackKinematics>,
    precise: Option<&'static mut PrecisePose>,
    is_aimed: Has<AimAt>,
    is_child: Has<ChildOf>,
}

pub(super) fn evaluate(
    _: NonSendMarker,
    tracks: Res<Assets<Track>>,
    origin: Res<FloatingOrigin>,
    mut bodies: Query<Body, Wanted>,
) {
    crowd::for_each(&mut bodies, |mut body| {
        let rates = tracks.get(&body.handle.0).map(|track| body.follow(&track.0, &origin));
        body.report(rates.unwrap_or_default());
    });
}

/// An entity that no longer plays must not keep its last rates, which a later fade would start from.
pub(super) fn come_to_rest(removed: On<Remove, (ManifoldTrack, Playback)>, mut world: DeferredWorld) {
    if let Some(mut kinematics) = world.get_mut::<TrackKinematics>(removed.entity) {
        kinematics.set_if_neq(default());
    }
}

impl BodyItem<'_, '_> {
    /// Writes the precise pose, if there is one, and returns the rates, if they are wanted.
    #[inline]
    fn follow(&mut self, track: &Compiled, origin: &FloatingOrigin) -> Kinematics {
        let (placing, playback) = (Placing::new(self.relative, self.mask, self.is_aimed), self.playback);
        let writes_pose = self.precise.is_some() && !playback.shown.is_resting;
        if let Some(fade) = self.fading.and_then(Fading::running) {
            let moving = fade.moving(placing);
            if writes_pose {
                self.write(moving.pose().into(), fade.channels & placing.allowed, origin);
            }
            return if playback.halts_fade() { default() } else { moving.kinematics() };
        }
        if writes_pose {
            self.write(placing.pose(track, playback.time(), default()), track.channels & placing.allowed, origin);
        }
        if self.kinematics.is_none() || playback.rate() == 0.0 {
            return default();
        }
        placing.kinematics(track, playback.time(), playback.rate())
    }

    fn write(&mut self, pose: Placement<f64>, channels: Channels, origin: &FloatingOrigin) {
        let Some(precise) = &mut self.precise else { return };
        let present = present_pose(self.transform, Some(precise), self.is_child, origin);
        let pose = pick(channels, pose, present.into()).pose();
        if Transform::from(pose.as_pose()).is_finite() && (precise.get() != Some(pose) || precise.is_only_position()) {
            **precise = PrecisePose::new(pose);
        }
    }

    #[inline]
    fn report(&mut self, mut rates: Kinematics) {
        let Some(kinematics) = &mut self.kinematics else { return };
        if self.is_aimed {
            // Aiming comes later, and needs the last frame's.
            rates.angular_velocity = kinematics.angular_velocity;
            rates.angular_acceleration = kinematics.angular_acceleration;
        }
        let sum = rates.velocity + rates.acceleration + rates.angular_velocity + rates.angular_acceleration;
        kinematics.set_if_neq(TrackKinematics(if sum.is_finite() { rates } else { default() }));
    }
}
