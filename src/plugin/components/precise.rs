//! Poses in `f64`, and the floating origin that brings them near the camera.

use super::unsaved::Unsaved;
use crate::DPose;
use bevy::ecs::change_detection::Tick;
use bevy::math::DVec3;
use bevy::prelude::*;
use serde::{Deserialize, Serialize};

/// The entity's pose in `f64`, which its track writes from the exact curve.
///
/// `Transform` then follows this component, less the [`FloatingOrigin`] if the entity has no parent.
/// Give it to things without a track too, such as a planet, so that they shift with the origin. There the
/// default starts from the entity's `Transform`.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Reflect, Serialize, Deserialize)]
#[reflect(Component, Default, Clone, Debug, PartialEq, Serialize, Deserialize)]
#[require(Transform, Placed)]
#[serde(from = "SavedPose", into = "SavedPose")]
#[type_path = "bevy_manifold_track::plugin::precise"]
pub struct PrecisePose(pub(in crate::plugin) Option<DPose>, #[reflect(ignore, clone)] Unsaved<News>);

/// What the pose holds that `Transform` has yet to be given.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum News {
    #[default]
    Whole,
    /// The rest is still to be taken from the entity.
    Position,
    Nothing,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "PrecisePose")]
struct SavedPose(Option<DPose>);

impl From<SavedPose> for PrecisePose {
    fn from(saved: SavedPose) -> Self {
        Self(saved.0, Unsaved(News::Whole))
    }
}

impl From<PrecisePose> for SavedPose {
    fn from(precise: PrecisePose) -> Self {
        Self(precise.0)
    }
}

/// How `Transform` was last derived from the [`PrecisePose`]. A system's own change ticks would miss
/// whatever happens while the entity is disabled.
#[derive(Component, Default)]
pub(in crate::plugin) struct Placed(pub Option<Shifted>);

#[derive(Clone, Copy)]
pub(in crate::plugin) struct Shifted {
    pub position: DVec3,
    /// What was subtracted from it.
    pub shift: DVec3,
    pub tick: Tick,
}

impl PrecisePose {
    /// A pose of your own, in the parent's frame.
    pub fn new(pose: impl Into<DPose>) -> Self {
        Self(Some(pose.into()), Unsaved(News::Whole))
    }

    /// A position of your own, in the parent's frame. The entity keeps its rotation and scale.
    pub fn from_position(position: DVec3) -> Self {
        Self(Some(DPose { position, ..default() }), Unsaved(News::Position))
    }

    /// The pose. The default has none until its track has loaded.
    pub fn get(&self) -> Option<DPose> {
        self.0
    }

    pub(in crate::plugin) fn is_only_position(&self) -> bool {
        self.1.0 == News::Position
    }

    /// The pose, if its rotation and scale are newer than those of `Transform`.
    pub(in crate::plugin) fn unplaced(&self) -> Option<DPose> {
        self.0.filter(|_| self.1.0 == News::Whole)
    }

    pub(in crate::plugin) fn mark_placed(&mut self) {
        if self.1.0 == News::Whole {
            self.1.0 = News::Nothing;
        }
    }
}

/// The point that `Transform`'s origin stands for, to every entity with a [`PrecisePose`] and no parent.
#[derive(Resource, Clone, Copy, Debug, Default, Deref, DerefMut, PartialEq, Reflect, Serialize, Deserialize)]
#[reflect(Resource, Default, Clone, Debug, PartialEq, Serialize, Deserialize)]
#[type_path = "bevy_manifold_track::plugin::precise"]
pub struct FloatingOrigin(pub DVec3);

/// Keeps the [`FloatingOrigin`] on this entity, within the same frame. Give it to one entity without a parent.
///
/// The entity needs no track: what the game adds to its `Transform`'s translation moves the origin instead.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Reflect, Serialize, Deserialize)]
#[reflect(Component, Default, Clone, Debug, PartialEq, Serialize, Deserialize)]
#[require(PrecisePose)]
#[type_path = "bevy_manifold_track::plugin::precise"]
pub struct FloatingOriginAnchor;
