//! Between a track's own space and the one that is drawn.

use crate::editor::session::Session;
use crate::plugin::drawn::to_drawn;
use crate::{DPose, FloatingOrigin, PrecisePose, RelativeTo};
use bevy::math::{DAffine3, DQuat, DVec3};
use bevy::prelude::*;

/// An entity's `RelativeTo`, then the floating origin or its parent.
#[derive(Clone, Copy)]
pub(in crate::editor) struct Space {
    to_drawn: DAffine3,
    rotation: DQuat,
    /// It moves with the track's first pose.
    pub is_pinned: bool,
}

impl Space {
    pub fn of(world: &World, session: &Session) -> Self {
        let Some(entity) = session.entity.and_then(|entity| world.get_entity(entity).ok()) else {
            return Self { to_drawn: DAffine3::IDENTITY, rotation: DQuat::IDENTITY, is_pinned: false };
        };
        let first = session.track().map_or_else(DPose::default, |track| track.0.first_pose);
        let frame = entity.get::<RelativeTo>().map_or_else(DPose::default, |relative| relative.frame(&first));
        let parent = entity.get::<ChildOf>().and_then(|child| world.get::<GlobalTransform>(child.parent()));
        let origin = entity.contains::<PrecisePose>().then(|| world.resource::<FloatingOrigin>());
        let turn = parent.map_or(DQuat::IDENTITY, |parent| parent.rotation().as_dquat());
        let is_pinned = entity.get::<RelativeTo>().is_some_and(|relative| !relative.is_origin);
        Self { to_drawn: to_drawn(frame, parent, origin), rotation: turn * frame.rotation, is_pinned }
    }

    pub fn drawn(&self, position: DVec3) -> DVec3 {
        self.to_drawn.transform_point3(position)
    }

    pub fn own(&self, drawn: DVec3) -> DVec3 {
        self.to_drawn.inverse().transform_point3(drawn)
    }

    pub fn drawn_rotation(&self, rotation: DQuat) -> DQuat {
        self.rotation * rotation
    }

    pub fn own_rotation(&self, drawn: DQuat) -> DQuat {
        (self.rotation.conjugate() * drawn).normalize()
    }
}
