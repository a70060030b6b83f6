//! Poses in `f64`, and the floating origin that brings them near the camera.

use crate::DPose;
use bevy::math::DVec3;
use bevy::prelude::*;
use serde::{Deserialize, Serialize};

/// The entity's pose in `f64`, which its track writes from the exact curve.
///
/// `Transform` then follows this component, less the [`FloatingOrigin`] if the entity has no parent.
/// Give it to things without a track too, such as a planet, so that they shift with the origin.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Reflect, Serialize, Deserialize)]
#[reflect(Component, Default, Clone, Debug, PartialEq, Serialize, Deserialize)]
#[require(Transform)]
#[type_path = "bevy_manifold_track::plugin::precise"]
pub struct PrecisePose(pub(super) Option<DPose>);

impl PrecisePose {
    /// A pose of your own, in the parent's frame.
    pub fn new(pose: impl Into<DPose>) -> Self {
        Self(Some(pose.into()))
    }

    /// A position of your own, with no rotation.
    pub fn from_position(position: DVec3) -> Self {
        Self::new(DPose { position, ..default() })
    }

    /// The pose. The default has none until its track has loaded.
    pub fn get(&self) -> Option<DPose> {
        self.0
    }
}

/// The point that `Transform`'s origin stands for, to every entity with a [`PrecisePose`] and no parent.
#[derive(Resource, Clone, Copy, Debug, Default, Deref, DerefMut, PartialEq, Reflect, Serialize, Deserialize)]
#[reflect(Resource, Default, Clone, Debug, PartialEq, Serialize, Deserialize)]
#[type_path = "bevy_manifold_track::plugin::precise"]
pub struct FloatingOrigin(pub DVec3);

/// Keeps the [`FloatingOrigin`] on this entity, within the same frame. Give it to one entity without a parent.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Reflect, Serialize, Deserialize)]
#[reflect(Component, Default, Clone, Debug, PartialEq, Serialize, Deserialize)]
#[require(PrecisePose)]
#[type_path = "bevy_manifold_track::plugin::precise"]
pub struct FloatingOriginAnchor;

pub(super) fn place(
    mut origin: ResMut<FloatingOrigin>,
    anchors: Query<&PrecisePose, With<FloatingOriginAnchor>>,
    mut entities: Query<(Ref<PrecisePose>, &mut Transform, Has<ChildOf>)>,
) {
    if let Some(pose) = anchors.iter().find_map(PrecisePose::get) {
        origin.set_if_neq(FloatingOrigin(pose.position));
    }
    for (precise, mut transform, is_child) in &mut entities {
        let Some(pose) = precise.0.filter(|_| precise.is_changed() || origin.is_changed()) else { continue };
        let position = if is_child { pose.position } else { pose.position - origin.0 };
        let placed = match precise.is_changed() {
            true => DPose { position, ..pose }.as_pose().into(),
            false => transform.with_translation(position.as_vec3()),
        };
        if Transform::is_finite(&placed) {
            transform.set_if_neq(placed);
        }
    }
}
