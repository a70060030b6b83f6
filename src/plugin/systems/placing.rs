//! From a track's exact curve to an entity's parent frame.

use crate::space::jet::Jet;
use crate::space::{Real, quaternion};
use crate::track::Compiled;
use crate::track::exact::Placement;
use crate::{Channels, DPose, FloatingOrigin, Kinematics, PrecisePose, RelativeTo, TrackChannels};
use bevy::math::DVec3;
use bevy::prelude::*;
use std::array::from_fn;

/// A pose with its first two derivatives by the schedule's time.
pub(super) type Moving = Placement<Jet<3>>;

/// The options of an entity that decide where its track puts it.
#[derive(Clone, Copy)]
pub(super) struct Placing<'a> {
    pub relative: Option<&'a RelativeTo>,
    /// The parts of the pose that tracks may write.
    pub allowed: Channels,
}

impl<'a> Placing<'a> {
    #[inline]
    pub fn new(relative: Option<&'a RelativeTo>, mask: Option<&TrackChannels>, is_aimed: bool) -> Self {
        let mut allowed = mask.map_or(Channels::ALL, |mask| mask.0);
        allowed.rotation &= !is_aimed;
        Self { relative, allowed }
    }

    /// The track's pose at `time`, with `rest` for what it does not drive.
    pub fn pose<S: Real>(&self, track: &Compiled, time: S, rest: DPose) -> Placement<S> {
        let mut pose = track.motion.at(time);
        if let Some(relative) = self.relative {
            pose = in_frame(relative.frame(&track.first_pose), pose);
        }
        pick(track.channels & self.allowed, pose, rest.into())
    }

    /// The rates of [`pose`](Self::pose), for less work than taking them from it.
    #[inline]
    pub fn kinematics(&self, track: &Compiled, time: f64, rate: f64) -> Kinematics {
        let driven = track.channels & self.allowed & (Channels::POSITION | Channels::ROTATION);
        let mut rates = track.motion.stretch(time, driven).kinematics(Jet::line(time, 1.0));
        rates.velocity *= rate;
        rates.angular_velocity *= rate;
        rates.acceleration *= rate * rate;
        rates.angular_acceleration *= rate * rate;
        if !driven.rotation {
            // A pivot brings the rotation in with the position.
            rates.angular_velocity = DVec3::ZERO;
            rates.angular_acceleration = DVec3::ZERO;
        }
        match self.relative {
            Some(relative) => rates.in_body_frame(relative.frame(&track.first_pose).rotation.conjugate()),
            None => rates,
        }
    }
}

/// Where an entity is now, before the floating origin is taken from it.
pub(super) fn present_pose(
    transform: &Transform,
    precise: Option<&PrecisePose>,
    is_child: bool,
    origin: &FloatingOrigin,
) -> DPose {
    let mut pose = precise.and_then(PrecisePose::unplaced).unwrap_or_else(|| DPose::from(*transform));
    match precise.map(PrecisePose::get) {
        Some(Some(precise)) => pose.position = precise.position,
        Some(None) if !is_child => pose.position += origin.0,
        _ => {}
    }
    pose
}

pub(super) fn pick<S: Real>(channels: Channels, chosen: Placement<S>, other: Placement<S>) -> Placement<S> {
    Placement {
        position: if channels.position { chosen.position } else { other.position },
        rotation: if channels.rotation { chosen.rotation } else { other.rotation },
        scale: if channels.scale { chosen.scale } else { other.scale },
    }
}

pub(super) fn in_frame<S: Real>(frame: DPose, local: Placement<S>) -> Placement<S> {
    let frame = Placement::<S>::from(frame);
    let turned = quaternion::rotate(frame.rotation, local.position);
    Placement {
        position: from_fn(|axis| frame.position[axis] + turned[axis]),
        rotation: quaternion::multiply(frame.rotation, local.rotation),
        scale: from_fn(|axis| frame.scale[axis] * local.scale[axis]),
    }
}
