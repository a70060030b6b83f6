//! Aiming at an entity that moves.

use super::{PrecisePose, TrackKinematics};
use crate::track::orientation::turn_between;
use crate::track::rotation::{level, swing};
use bevy::math::{DQuat, DVec3};
use bevy::prelude::*;
use serde::{Deserialize, Serialize};

/// Radians of roll allowed for each radian that the view swings. It keeps the horizon level up to
/// 71 degrees from it, and turns a pass overhead into a roll where level would flip.
const ROLL_PER_SWING: f64 = 3.0;
/// Radians per second of roll allowed on top of that.
const ROLL_RATE: f64 = 1.5;

/// Points the entity's -Z at another entity, in place of any track's rotation.
///
/// It aims at where the target is in this frame, after tracks and animations have moved both. While
/// the target is missing, or at the entity's own position, the rotation stays as it is.
#[derive(Component, Clone, Copy, Debug, PartialEq, Reflect, Serialize, Deserialize)]
#[reflect(Component, Clone, Debug, PartialEq, Serialize, Deserialize)]
#[require(Transform)]
#[must_use]
#[type_path = "bevy_manifold_track::plugin::aim_at"]
pub struct AimAt {
    #[entities]
    #[serde(with = "entity_bits")]
    target: Entity,
    up: Vec3,
    offset: Vec3,
    /// What it wrote last.
    #[serde(skip)]
    rotation: Option<DQuat>,
}

/// `Entity` has serde only under a Bevy feature that would add it to the whole engine.
mod entity_bits {
    use bevy::prelude::Entity;
    use serde::{Deserialize, Deserializer, Serializer, de::Error};

    pub fn serialize<S: Serializer>(entity: &Entity, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_u64(entity.to_bits())
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Entity, D::Error> {
        Entity::try_from_bits(u64::deserialize(deserializer)?).ok_or_else(|| D::Error::custom("not an entity"))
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

    fn turned_to(&self, forward: DVec3, current: DQuat, seconds: f64) -> DQuat {
        let level = level(forward, self.up.as_dvec3());
        let Some(last) = self.rotation else { return level.unwrap_or_else(|| swing(current, forward)) };
        let swung = swing(last, forward);
        let allowed = ROLL_PER_SWING * turn_between(last, swung, None).length() + ROLL_RATE * seconds;
        let roll = level.map_or(DVec3::ZERO, |level| turn_between(swung, level, None));
        (DQuat::from_scaled_axis(roll.clamp_length_max(allowed)) * swung).normalize()
    }
}

type Aimer = (
    Entity,
    &'static mut AimAt,
    Option<&'static ChildOf>,
    Option<&'static mut TrackKinematics>,
    Option<&'static mut PrecisePose>,
);

pub(super) fn aim(
    time: Res<Time>,
    mut aimers: Query<Aimer>,
    mut transforms: ParamSet<(TransformHelper, Query<&mut Transform>)>,
) {
    let seconds = time.delta_secs_f64();
    for (entity, mut aim, parent, kinematics, precise) in &mut aimers {
        // `GlobalTransform` is still the last frame's.
        let world = transforms.p0();
        let target = world.compute_global_transform(aim.target).ok().map(|target| target.transform_point(aim.offset));
        let parent = parent.and_then(|parent| world.compute_global_transform(parent.parent()).ok()).unwrap_or_default();
        let mut transforms = transforms.p1();
        let Ok(mut transform) = transforms.get_mut(entity) else { continue };
        let offset = target.map(|target| parent.affine().inverse().transform_point3(target) - transform.translation);
        let forward = offset
            .filter(|offset| offset.length() > 1e-6 * transform.translation.length())
            .and_then(|offset| offset.as_dvec3().try_normalize());
        let turned = forward
            .map(|forward| aim.turned_to(forward, transform.rotation.as_dquat(), seconds))
            .filter(|turned| turned.is_finite());
        let turn = aim.rotation.zip(turned).map_or(DVec3::ZERO, |(last, turned)| turn_between(last, turned, None));
        if let Some(mut kinematics) = kinematics.filter(|_| seconds > 0.0) {
            let velocity = turn / seconds;
            kinematics.0.angular_acceleration = (velocity - kinematics.angular_velocity) / seconds;
            kinematics.0.angular_velocity = velocity;
        }
        let Some(turned) = turned else { continue };
        aim.bypass_change_detection().rotation = Some(turned);
        if !transform.rotation.abs_diff_eq(turned.as_quat(), 1e-7) {
            transform.rotation = turned.as_quat();
            if let Some(pose) = precise.and_then(|precise| precise.into_inner().0.as_mut()) {
                pose.rotation = turned;
            }
        }
    }
}
