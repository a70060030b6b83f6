//! Reads and writes an entity's pose whole, whether it is precise or not.

use super::placing::present_pose;
use crate::{DPose, FloatingOrigin, PrecisePose};
use bevy::ecs::query::QueryData;
use bevy::math::DVec3;
use bevy::prelude::*;

#[derive(QueryData)]
#[query_data(mutable)]
pub(super) struct Posed {
    pub transform: &'static mut Transform,
    pub precise: Option<&'static mut PrecisePose>,
    is_child: Has<ChildOf>,
}

impl PosedItem<'_, '_> {
    /// In the parent's frame, before the floating origin is taken from it.
    pub fn pose(&self, origin: &FloatingOrigin) -> DPose {
        present_pose(&self.transform, self.precise.as_deref(), self.is_child, origin)
    }

    /// What is taken from a position to give the translation.
    pub fn shift(&self, origin: &FloatingOrigin) -> DVec3 {
        if self.precise.is_some() && !self.is_child { origin.0 } else { DVec3::ZERO }
    }

    /// A pose that is not finite is ignored.
    pub fn put(&mut self, pose: DPose, origin: &FloatingOrigin) {
        let transform = Transform::from(DPose { position: pose.position - self.shift(origin), ..pose }.as_pose());
        if transform.is_finite() {
            self.transform.set_if_neq(transform);
            if let Some(precise) = &mut self.precise {
                **precise = PrecisePose::new(pose);
            }
        }
    }
}
