//! What sampling a track gives.

#[cfg(feature = "bevy")]
use bevy::reflect::std_traits::ReflectDefault;
use glam::{DQuat, DVec3, Quat, Vec3};
use serde::{Deserialize, Serialize};

/// A pose in the parent's frame. A channel without keys is zero, the identity or one.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "bevy", derive(bevy::reflect::Reflect), reflect(Clone, Debug, PartialEq))]
#[cfg_attr(feature = "bevy", type_path = "bevy_manifold_track::track::pose")]
pub struct Pose {
    /// Where the origin is.
    pub position: Vec3,
    /// A unit quaternion.
    pub rotation: Quat,
    /// Along the body's axes.
    pub scale: Vec3,
}

/// A [`Pose`] in `f64`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "bevy", derive(bevy::reflect::Reflect), reflect(Clone, Debug, Default, PartialEq))]
#[cfg_attr(feature = "bevy", type_path = "bevy_manifold_track::track::pose")]
pub struct DPose {
    /// Where the origin is.
    pub position: DVec3,
    /// A unit quaternion.
    pub rotation: DQuat,
    /// Along the body's axes.
    pub scale: DVec3,
}

impl Default for DPose {
    fn default() -> Self {
        Self { position: DVec3::ZERO, rotation: DQuat::IDENTITY, scale: DVec3::ONE }
    }
}

impl DPose {
    /// Rounds to `f32`.
    pub fn as_pose(self) -> Pose {
        Pose { position: self.position.as_vec3(), rotation: self.rotation.as_quat(), scale: self.scale.as_vec3() }
    }
}

impl From<Pose> for DPose {
    fn from(Pose { position, rotation, scale }: Pose) -> Self {
        Self { position: position.into(), rotation: rotation.as_dquat().normalize(), scale: scale.into() }
    }
}

/// The rates of a body's origin and rotation, in the parent's frame.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "bevy", derive(bevy::reflect::Reflect), reflect(Clone, Debug, Default, PartialEq))]
#[non_exhaustive]
#[cfg_attr(feature = "bevy", type_path = "bevy_manifold_track::track::pose")]
pub struct Kinematics {
    /// Units per second.
    pub velocity: DVec3,
    /// Units per second squared.
    pub acceleration: DVec3,
    /// Radians per second.
    pub angular_velocity: DVec3,
    /// Radians per second squared.
    pub angular_acceleration: DVec3,
}

impl Kinematics {
    /// The same vectors along the axes of a body with this rotation, as its own sensors would read them.
    #[must_use]
    pub fn in_body_frame(self, rotation: DQuat) -> Self {
        let to_body = rotation.conjugate();
        Self {
            velocity: to_body * self.velocity,
            acceleration: to_body * self.acceleration,
            angular_velocity: to_body * self.angular_velocity,
            angular_acceleration: to_body * self.angular_acceleration,
        }
    }
}

/// A choice among the parts of a pose.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "bevy", derive(bevy::reflect::Reflect), reflect(Clone, Debug, Default, PartialEq))]
#[cfg_attr(feature = "bevy", type_path = "bevy_manifold_track::track::pose")]
pub struct Channels {
    /// The position, or translation.
    pub position: bool,
    /// The rotation.
    pub rotation: bool,
    /// The scale.
    pub scale: bool,
}

impl Channels {
    /// Position, rotation and scale.
    pub const ALL: Self = Self { position: true, rotation: true, scale: true };
    /// Nothing.
    pub const NONE: Self = Self { position: false, rotation: false, scale: false };
    /// The position alone.
    pub const POSITION: Self = Self { position: true, rotation: false, scale: false };
    /// The rotation alone.
    pub const ROTATION: Self = Self { position: false, rotation: true, scale: false };
    /// The scale alone.
    pub const SCALE: Self = Self { position: false, rotation: false, scale: true };
}

impl Default for Channels {
    fn default() -> Self {
        Self::ALL
    }
}

impl std::ops::BitOr for Channels {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self {
            position: self.position | other.position,
            rotation: self.rotation | other.rotation,
            scale: self.scale | other.scale,
        }
    }
}

impl std::ops::BitAnd for Channels {
    type Output = Self;
    fn bitand(self, other: Self) -> Self {
        Self {
            position: self.position & other.position,
            rotation: self.rotation & other.rotation,
            scale: self.scale & other.scale,
        }
    }
}
