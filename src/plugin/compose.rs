//! The general path, for entities with any opt-in component. The rest never come here.

use super::crossfade::Fading;
use super::events::EventQueue;
use super::modifiers::in_frame;
use super::play::{baked_pose, write};
use super::{AimAt, FloatingOrigin, ManifoldTrack, Playback, PrecisePose, RelativeTo, TrackChannels, TrackKinematics};
use crate::space::Real;
use crate::space::jet::Jet;
use crate::track::Compiled;
use crate::track::motion::Placement;
use crate::{Channels, DPose, Track};
use bevy::ecs::batching::BatchingStrategy;
use bevy::ecs::query::{QueryData, QueryItem};
use bevy::math::DVec3;
use bevy::prelude::*;

/// Fewer entities than this are done before another thread could wake.
const SMALLEST_TASK: usize = 512;

pub(super) type Plain = (
    Without<TrackChannels>,
    Without<RelativeTo>,
    Without<Fading>,
    Without<AimAt>,
    Without<TrackKinematics>,
    Without<PrecisePose>,
);
pub(super) type NotPlain =
    Or<(With<TrackChannels>, With<RelativeTo>, With<Fading>, With<AimAt>, With<TrackKinematics>, With<PrecisePose>)>;

/// A pose with its first two derivatives by the schedule's time.
pub(super) type Moving = Placement<Jet<3>>;

/// Everything but the track that decides an entity's pose, or receives it.
#[derive(QueryData)]
#[query_data(mutable)]
pub(super) struct Body {
    transform: &'static mut Transform,
    mask: Option<Ref<'static, TrackChannels>>,
    relative: Option<&'static mut RelativeTo>,
    pub kinematics: Option<&'static mut TrackKinematics>,
    precise: Option<&'static mut PrecisePose>,
    is_aimed: Has<AimAt>,
    is_child: Has<ChildOf>,
}

impl BodyItem<'_, '_> {
    /// Where the entity is now.
    pub fn pose(&self, origin: &FloatingOrigin) -> DPose {
        let mut pose = DPose::from(*self.transform);
        if let Some(precise) = &self.precise {
            let unshifted = pose.position + if self.is_child { DVec3::ZERO } else { origin.0 };
            pose.position = precise.0.map_or(unshifted, |precise| precise.position);
        }
        pose
    }

    /// The parts of the pose that tracks may write.
    fn allowed(&self) -> Channels {
        let allowed = self.mask.as_ref().map_or(Channels::ALL, |mask| mask.0);
        Channels { rotation: allowed.rotation && !self.is_aimed, ..allowed }
    }

    /// Gives `RelativeTo::here` its pose, once.
    pub fn anchor(&mut self, pose: DPose) {
        if let Some(relative) = self.relative.as_mut().filter(|relative| relative.pose.is_none()) {
            relative.pose = Some(pose);
        }
    }

    /// A track's pose in the parent's frame, with `rest` for what it does not drive.
    fn placed<S: Real>(&self, track: &Compiled, local: Placement<S>, rest: DPose) -> Placement<S> {
        let frame = self.relative.as_ref().map(|relative| relative.frame(|| track.first_pose));
        let placed = frame.map_or(local, |frame| in_frame(frame, local));
        pick(track.channels & self.allowed(), placed, rest.into())
    }

    pub fn moving(&self, track: &Compiled, playback: &Playback, rest: DPose) -> Moving {
        self.placed(track, track.motion.at(Jet::line(playback.time(), playback.rate())), rest)
    }

    fn write(&mut self, pose: DPose, channels: Channels, current: DPose) {
        let rounded = pose.as_pose();
        if !Transform::from(rounded).is_finite() {
            return;
        }
        match &mut self.precise {
            Some(precise) => {
                precise.set_if_neq(PrecisePose::new(pick::<f64>(channels, pose.into(), current.into()).pose()));
            }
            None => {
                let mut written = *self.transform;
                write(&mut written, rounded, channels);
                self.transform.set_if_neq(written);
            }
        }
    }
}

fn pick<S: Real>(channels: Channels, chosen: Placement<S>, other: Placement<S>) -> Placement<S> {
    Placement {
        position: if channels.position { chosen.position } else { other.position },
        rotation: if channels.rotation { chosen.rotation } else { other.rotation },
        scale: if channels.scale { chosen.scale } else { other.scale },
    }
}

type Player = (Entity, &'static ManifoldTrack, &'static mut Playback, Option<&'static mut Fading>, Body);

pub(super) fn compose(
    time: Res<Time>,
    tracks: Res<Assets<Track>>,
    origin: Res<FloatingOrigin>,
    events: Res<EventQueue>,
    mut players: Query<Player, NotPlain>,
) {
    let seconds = time.delta_secs_f64();
    let play = |(entity, handle, mut playback, fading, mut body): QueryItem<Player>| {
        let mut rates = TrackKinematics::default();
        if let Some(Track(track)) = tracks.get(&handle.0) {
            let current = body.pose(&origin);
            body.anchor(current);
            let is_edited = body.mask.as_ref().is_some_and(Ref::is_changed)
                || body.relative.as_ref().is_some_and(Mut::is_changed)
                || body.precise.as_ref().is_some_and(|precise| precise.0.is_none());
            let (was_edited, playback) = (playback.is_changed(), playback.bypass_change_detection());
            let is_due = playback.advance(track, seconds, was_edited, &mut |passed| events.push(entity, track, passed))
                || is_edited;
            let channels = track.channels & body.allowed();
            if let Some((moving, faded)) = fading.and_then(|mut fading| fading.advance(seconds, &body, track, playback))
            {
                body.write(moving.pose(), faded & body.allowed(), current);
                rates.0 = moving.kinematics();
            } else {
                if is_due {
                    let local = match body.precise {
                        Some(_) => track.motion.at(playback.time()),
                        None => DPose::from(baked_pose(track, playback)).into(),
                    };
                    body.write(body.placed(track, local, current).pose(), channels, current);
                }
                if body.kinematics.is_some() && playback.rate() != 0.0 {
                    rates.0 = body.moving(track, playback, current).kinematics();
                }
            }
        }
        if let Some(kinematics) = &mut body.kinematics {
            if body.is_aimed {
                // Aiming comes later, and needs the last frame's.
                (rates.0.angular_velocity, rates.0.angular_acceleration) =
                    (kinematics.angular_velocity, kinematics.angular_acceleration);
            }
            let is_finite = [rates.velocity, rates.acceleration, rates.angular_velocity, rates.angular_acceleration]
                .iter()
                .all(|rate| rate.is_finite());
            kinematics.set_if_neq(if is_finite { rates } else { default() });
        }
    };
    if players.iter().len() < 2 * SMALLEST_TASK {
        players.iter_mut().for_each(play);
    } else {
        players.par_iter_mut().batching_strategy(BatchingStrategy::new().min_batch_size(SMALLEST_TASK)).for_each(play);
    }
}
