//! Small opt-in components that change what a track writes.

use crate::space::{Real, quaternion};
use crate::track::motion::Placement;
use crate::{Channels, DPose, Kinematics, Pose};
use bevy::prelude::*;
use serde::{Deserialize, Serialize};
use std::array::from_fn;

/// Lets a track drive only these parts of the entity's `Transform`.
#[derive(Component, Clone, Copy, Debug, Default, Deref, DerefMut, PartialEq, Eq, Reflect, Serialize, Deserialize)]
#[reflect(Component, Default, Clone, Debug, PartialEq, Serialize, Deserialize)]
#[type_path = "bevy_manifold_track::plugin::modifiers"]
pub struct TrackChannels(pub Channels);

/// The entity's analytic velocities and accelerations, written every frame.
///
/// They are in the parent's frame and per second of the schedule's clock, with the playback speed,
/// [`RelativeTo`] and crossfades taken into account. They are zero while the entity rests.
#[derive(Component, Clone, Copy, Debug, Default, Deref, PartialEq, Reflect, Serialize, Deserialize)]
#[reflect(Component, Default, Clone, Debug, PartialEq, Serialize, Deserialize)]
#[type_path = "bevy_manifold_track::plugin::modifiers"]
pub struct TrackKinematics(pub Kinematics);

/// Plays the track relative to a pose, so that one asset serves many entities.
///
/// The pose moves and turns the path. Its scale multiplies the track's, and does not stretch the path.
/// The default is [`RelativeTo::here`].
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Reflect, Serialize, Deserialize)]
#[reflect(Component, Default, Clone, Debug, PartialEq, Serialize, Deserialize)]
#[type_path = "bevy_manifold_track::plugin::modifiers"]
pub struct RelativeTo {
    /// `None` until it is taken from the entity.
    pub(super) pose: Option<DPose>,
    /// The pose stands for the track's origin, not its start.
    pub(super) is_origin: bool,
}

impl RelativeTo {
    /// The track starts in whatever pose the entity has when it first plays.
    pub fn here() -> Self {
        Self::default()
    }

    /// The track starts in this pose.
    pub fn start(pose: impl Into<DPose>) -> Self {
        Self { pose: Some(pose.into()), is_origin: false }
    }

    /// The track's origin and axes are at this pose, as if it were a parent.
    pub fn origin(pose: impl Into<DPose>) -> Self {
        Self { pose: Some(pose.into()), is_origin: true }
    }

    /// Where the track's origin goes, given the track's own first pose.
    pub(super) fn frame(&self, first: impl FnOnce() -> DPose) -> DPose {
        let pose = self.pose.unwrap_or_default();
        if self.is_origin {
            return pose;
        }
        let first = first();
        let rotation = pose.rotation * first.rotation.conjugate();
        // A track that grows from nothing has no scale to divide by.
        let scale = pose.scale / first.scale.map(|x| if x.abs() < 1e-12 { 1.0 } else { x });
        DPose { position: pose.position - rotation * first.position, rotation, scale }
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

impl From<Transform> for Pose {
    fn from(Transform { translation, rotation, scale }: Transform) -> Self {
        Self { position: translation, rotation, scale }
    }
}

impl From<Transform> for DPose {
    fn from(transform: Transform) -> Self {
        Pose::from(transform).into()
    }
}

impl From<Pose> for Transform {
    fn from(Pose { position, rotation, scale }: Pose) -> Self {
        Self { translation: position, rotation, scale }
    }
}
