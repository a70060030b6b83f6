//! Aiming at an entity that moves.

use super::entity_bits;
use bevy::math::DQuat;
use bevy::prelude::*;
use serde::{Deserialize, Serialize};

/// Points the entity's -Z at another entity, in place of any track's rotation.
///
/// It aims at where the target is in this frame, after tracks and animations have moved both. While
/// the target is missing, or at the entity's own position, the rotation stays as it is.
#[derive(Component, Clone, Copy, Debug, Reflect, Serialize, Deserialize)]
#[reflect(Component, Clone, Debug, PartialEq, Serialize, Deserialize)]
#[require(Transform)]
#[must_use]
#[type_path = "bevy_manifold_track::plugin::aim_at"]
pub struct AimAt {
    #[entities]
    #[serde(with = "entity_bits")]
    target: Entity,
    pub(in crate::plugin) up: Vec3,
    pub(in crate::plugin) offset: Vec3,
    /// What it wrote last.
    #[serde(skip)]
    pub(in crate::plugin) rotation: Option<DQuat>,
}

impl PartialEq for AimAt {
    fn eq(&self, other: &Self) -> bool {
        self.target == other.target && self.up == other.up && self.offset == other.offset
    }
}

impl AimAt {
    /// At the target's origin, with +Y up.
    pub fn new(target: Entity) -> Self {
        Self { target, up: Vec3::Y, offset: Vec3::ZERO, rotation: None }
    }

    /// Sets which way is up, in the parent's frame.
    pub fn with_up(self, up: Dir3) -> Self {
        Self { up: *up, ..self }
    }

    /// Aims at this point of the target, in the target's frame.
    pub fn with_offset(self, offset: Vec3) -> Self {
        Self { offset, ..self }
    }

    /// The entity aimed at.
    pub fn target(&self) -> Entity {
        self.target
    }
}
