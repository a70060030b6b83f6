//! Directions and turns.

use crate::space::quaternion::angular_velocity;
use glam::{DMat3, DQuat, DVec3, DVec4};

/// `vector` at unit length. The error calls it `name`.
pub(super) fn unit(vector: DVec3, name: &str) -> Result<DVec3, String> {
    vector.try_normalize().ok_or_else(|| format!("`{name}` is {vector}; it must be finite and not zero"))
}

/// The level rotation whose -Z is `forward`, unless that is parallel to `up`. Both are unit vectors.
pub(crate) fn level(forward: DVec3, up: DVec3) -> Option<DQuat> {
    let right = Some(forward.cross(up)).filter(|right| right.length() > 1e-7)?.normalize();
    Some(DQuat::from_mat3(&DMat3::from_cols(right, right.cross(forward), -forward)).normalize())
}

/// `rotation` turned by the least that points its -Z along the unit vector `forward`.
pub(crate) fn swing(rotation: DQuat, forward: DVec3) -> DQuat {
    let from = rotation * DVec3::NEG_Z;
    let axis = from.cross(forward);
    let angle = axis.length().atan2(from.dot(forward));
    let axis = if axis.length() > 1e-12 { axis.normalize() } else { rotation * DVec3::Y };
    (DQuat::from_axis_angle(axis, angle) * rotation).normalize()
}

/// The angular velocity, in the parent's frame, of a quaternion of any length whose components change at `rate`.
pub(crate) fn spin(quaternion: DVec4, rate: DVec4) -> DVec3 {
    DVec3::from(angular_velocity(quaternion.to_array(), rate.to_array())) / quaternion.length_squared()
}
