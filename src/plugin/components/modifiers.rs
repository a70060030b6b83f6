//! Small opt-in components that change what a track writes.

use super::unsaved::Unsaved;
use crate::{Channels, DPose, Kinematics, Pose};
use bevy::ecs::entity::{ComponentCloneCtx, SourceComponent};
use bevy::math::DVec3;
use bevy::prelude::*;
use serde::{Deserialize, Serialize};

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
#[component(clone_behavior = Custom(clone_without_taken_pose))]
#[type_path = "bevy_manifold_track::plugin::modifiers"]
pub struct RelativeTo {
    /// `None` until it is taken from the entity.
    pub(in crate::plugin) pose: Option<DPose>,
    /// The pose stands for the track's origin, not its start.
    pub(crate) is_origin: bool,
    /// The pose came from this entity, and is no good to another.
    #[serde(skip)]
    #[reflect(ignore, clone)]
    is_taken: Unsaved<bool>,
}

fn clone_without_taken_pose(source: &SourceComponent, context: &mut ComponentCloneCtx) {
    if let Some(&relative) = source.read::<RelativeTo>() {
        let starts_afresh = relative.is_taken.0 && !context.moving();
        context.write_target_component(if starts_afresh { RelativeTo::here() } else { relative });
    }
}

impl RelativeTo {
    /// The track starts in whatever pose the entity has when it first plays. A clone of the entity takes its own.
    pub fn here() -> Self {
        Self::default()
    }

    /// The track starts in this pose.
    pub fn start(pose: impl Into<DPose>) -> Self {
        Self { pose: Some(pose.into()), ..default() }
    }

    /// The track's origin and axes are at this pose, as if it were a parent.
    pub fn origin(pose: impl Into<DPose>) -> Self {
        Self { pose: Some(pose.into()), is_origin: true, ..default() }
    }

    /// Gives [`here`](Self::here) the entity's pose.
    pub(in crate::plugin) fn take(&mut self, pose: DPose) {
        self.pose = Some(pose);
        self.is_taken = Unsaved(true);
    }

    /// Whether its pose is the entity's own, as with [`here`](Self::here).
    pub(in crate::plugin) fn is_from_entity(&self) -> bool {
        self.is_taken.0 || self.pose.is_none()
    }

    /// Where the track's origin goes, given the track's own first pose.
    pub(crate) fn frame(&self, first: &DPose) -> DPose {
        let pose = self.pose.unwrap_or_default();
        if self.is_origin {
            return pose;
        }
        let rotation = pose.rotation * first.rotation.conjugate();
        DPose { position: pose.position - rotation * first.position, rotation, scale: self.scale(first) }
    }

    /// What multiplies the track's scale.
    pub(in crate::plugin) fn scale(&self, first: &DPose) -> DVec3 {
        let scale = self.pose.map_or(DVec3::ONE, |pose| pose.scale);
        // A track that grows from nothing has no scale to divide by.
        if self.is_origin { scale } else { scale / first.scale.map(|x| if x.abs() < 1e-12 { 1.0 } else { x }) }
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
