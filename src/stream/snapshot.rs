//! A key, checked and cut down to what a stream plays.

use super::error::PushError;
use crate::track::{Degrees, Key, Rotation};
use glam::{DQuat, DVec3};

/// Squares and rates of anything larger could overflow.
const LARGEST: f64 = 1e30;

#[derive(Clone, Copy, Debug)]
pub(super) struct Snapshot {
    /// On the sender's clock.
    pub stamp: f64,
    pub position: Option<DVec3>,
    pub velocity: Option<DVec3>,
    pub rotation: Option<DQuat>,
    /// In radians.
    pub angular_velocity: Option<DVec3>,
    pub scale: Option<DVec3>,
    pub stop: bool,
    pub cut: bool,
}

impl Snapshot {
    #[inline]
    pub fn new(key: &Key) -> Result<Self, PushError> {
        let angular_velocity = key.angular_velocity.map(Degrees::radians);
        let is_sound = |vector: Option<DVec3>| vector.is_none_or(|v| v.length_squared() < LARGEST * LARGEST);
        let faults = [
            (key.untimed, "the key has no time; make it with `Key::at`"),
            (key.time.is_nan() || key.time.abs() > LARGEST, "the time is not finite, or is too large"),
            (!is_sound(key.position), "the position is not finite, or is too large"),
            (!is_sound(key.scale), "the scale is not finite, or is too large"),
            (!is_sound(key.velocity), "the velocity is not finite, or is too large"),
            (!is_sound(angular_velocity), "the angular velocity is not finite, or is too large"),
            (!key.values.is_empty(), "a live track plays no `values`; leave them out"),
            (key.roll.is_some(), "a live track plays no `roll`; put it in the rotation"),
            (
                key.method.is_some() || key.ease.is_some() || key.wait.is_some(),
                "a live track has no `method`, `ease` or `wait`; leave them out",
            ),
            (
                key.velocity_in.is_some() || key.angular_velocity_in.is_some(),
                "a live track has no corners; leave out the arriving velocity",
            ),
            (
                matches!(key.rotation, Some(Rotation::Turn { .. })),
                "`Turn` counts from a pose that may be lost; send the whole rotation",
            ),
            (
                key.position.is_none() && key.rotation.is_none() && key.scale.is_none(),
                "the key has no position, rotation or scale",
            ),
        ];
        if let Some((_, cause)) = faults.into_iter().find(|&(is_found, _)| is_found) {
            return Err(PushError::Invalid(cause.into()));
        }
        let rotation = key.rotation.map(|rotation| rotation.resolve(DQuat::IDENTITY, key.position));
        let rotation = rotation.transpose().map_err(PushError::Invalid)?;
        Ok(Self {
            stamp: key.time,
            position: key.position,
            velocity: key.velocity,
            rotation: rotation.map(|rotation| rotation * 1f64.copysign(rotation.w)),
            angular_velocity,
            scale: key.scale,
            stop: key.stop,
            cut: key.cut,
        })
    }
}
