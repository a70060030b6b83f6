//! From a track's own space to the one that is drawn.

use crate::{DPose, FloatingOrigin};
use bevy::math::DAffine3;
use bevy::prelude::*;

/// Through the `frame` of a `RelativeTo`, and then the parent, or else the floating origin if the entity is precise.
pub(crate) fn to_drawn(frame: DPose, parent: Option<&GlobalTransform>, origin: Option<&FloatingOrigin>) -> DAffine3 {
    let outer = match (parent, origin) {
        (Some(parent), _) => parent.affine().as_daffine3(),
        (None, Some(origin)) => DAffine3::from_translation(-origin.0),
        (None, None) => DAffine3::IDENTITY,
    };
    outer * DAffine3::from_rotation_translation(frame.rotation, frame.position)
}
