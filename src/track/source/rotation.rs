//! The ways to write a rotation.

use super::defaults::{is_default, is_up, up};
use super::degrees::Degrees;
use crate::track::geometry::{level, swing, unit};
use glam::{DQuat, DVec3, EulerRot, Quat};
use serde::{Deserialize, Serialize};

/// A key's rotation, as authored.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[cfg_attr(feature = "bevy", derive(bevy::reflect::Reflect), reflect(Clone, Debug, PartialEq))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
#[cfg_attr(feature = "bevy", type_path = "bevy_manifold_track::track::rotation")]
pub enum Rotation {
    /// A quaternion as x, y, z, w. Its length and sign never matter.
    Quat(f64, f64, f64, f64),
    /// Yaw, then pitch, then roll, each about the body's own axis.
    Euler {
        /// About Y.
        #[serde(default, skip_serializing_if = "is_default")]
        yaw: Degrees,
        /// About X.
        #[serde(default, skip_serializing_if = "is_default")]
        pitch: Degrees,
        /// About Z.
        #[serde(default, skip_serializing_if = "is_default")]
        roll: Degrees,
    },
    /// A rotation from the identity.
    AxisAngle {
        /// Of any length but zero.
        #[cfg_attr(test, schemars(with = "[f64; 3]"))]
        axis: DVec3,
        /// Counterclockwise, seen from the tip of the axis.
        degrees: f64,
    },
    /// Points -Z from the key's position to a target.
    LookAt {
        /// In the parent's frame.
        #[cfg_attr(test, schemars(with = "[f64; 3]"))]
        target: DVec3,
        /// If it is parallel to the view, the previous key's roll carries on.
        #[serde(default = "up", skip_serializing_if = "is_up")]
        #[cfg_attr(test, schemars(with = "[f64; 3]"))]
        up: DVec3,
    },
    /// Points -Z in a direction.
    LookTo {
        /// Of any length but zero.
        #[cfg_attr(test, schemars(with = "[f64; 3]"))]
        direction: DVec3,
        /// If it is parallel to the view, the previous key's roll carries on.
        #[serde(default = "up", skip_serializing_if = "is_up")]
        #[cfg_attr(test, schemars(with = "[f64; 3]"))]
        up: DVec3,
    },
    /// Turns on from the previous rotation key, or the identity, by exactly this much.
    Turn {
        /// In the parent's frame.
        #[cfg_attr(test, schemars(with = "[f64; 3]"))]
        axis: DVec3,
        /// Of any size: 720 spins twice.
        degrees: f64,
    },
}

impl From<DQuat> for Rotation {
    fn from(DQuat { x, y, z, w }: DQuat) -> Self {
        Self::Quat(x, y, z, w)
    }
}

impl From<Quat> for Rotation {
    fn from(rotation: Quat) -> Self {
        rotation.as_dquat().into()
    }
}

impl Rotation {
    /// No rotation.
    pub const IDENTITY: Self = Self::Quat(0.0, 0.0, 0.0, 1.0);

    /// [`Rotation::Euler`], from radians.
    pub fn euler(yaw: f64, pitch: f64, roll: f64) -> Self {
        let [yaw, pitch, roll] = [yaw, pitch, roll].map(Degrees::from_radians);
        Self::Euler { yaw, pitch, roll }
    }

    /// [`Rotation::Turn`], from radians.
    pub fn turn(axis: impl Into<DVec3>, radians: f64) -> Self {
        Self::Turn { axis: axis.into(), degrees: radians.to_degrees() }
    }

    /// [`Rotation::LookAt`], with +Y up.
    pub fn look_at(target: impl Into<DVec3>) -> Self {
        Self::LookAt { target: target.into(), up: up() }
    }

    /// The unit quaternion, given the previous rotation key's and this key's position.
    pub(crate) fn resolve(self, previous: DQuat, position: Option<DVec3>) -> Result<DQuat, String> {
        let rotation = match self {
            Self::Quat(x, y, z, w) => {
                let quaternion = DQuat::from_xyzw(x, y, z, w);
                if quaternion.is_finite() && !quaternion.length().is_normal() {
                    return Err("the quaternion is zero or out of range; the identity is Quat(0, 0, 0, 1)".into());
                }
                quaternion
            }
            Self::Euler { yaw, pitch, roll } => {
                DQuat::from_euler(EulerRot::YXZ, yaw.radians(), pitch.radians(), roll.radians())
            }
            Self::AxisAngle { axis, degrees } => DQuat::from_axis_angle(unit(axis, "axis")?, degrees.to_radians()),
            Self::Turn { axis, degrees } => {
                DQuat::from_axis_angle(unit(axis, "axis")?, degrees.to_radians()) * previous
            }
            Self::LookTo { direction, up } => look(unit(direction, "direction")?, unit(up, "up")?, previous),
            Self::LookAt { target, up } => {
                let position = position.ok_or("LookAt needs a `position` on its key; add one, or use LookTo")?;
                if target == position {
                    return Err("LookAt's target is the key's own position; move one of them".into());
                }
                look(unit(target - position, "target")?, unit(up, "up")?, previous)
            }
        };
        if rotation.is_finite() {
            Ok(rotation.normalize())
        } else {
            Err("a number in the rotation is not finite".into())
        }
    }

    /// The turn that the written angles suggest, in degrees about the parent's axes, if both have any.
    pub(crate) fn written_turn(self, previous: Self) -> Option<DVec3> {
        match (previous, self) {
            (Self::Euler { yaw: a, pitch: b, roll: c }, Self::Euler { yaw, pitch, roll }) => {
                let heading = DQuat::from_rotation_y(a.radians());
                let attitude = heading * DQuat::from_rotation_x(b.radians());
                let turns = [
                    DVec3::Y * (yaw.0 - a.0),
                    heading * DVec3::X * (pitch.0 - b.0),
                    attitude * DVec3::Z * (roll.0 - c.0),
                ];
                turns.into_iter().max_by(|a, b| a.length().total_cmp(&b.length()))
            }
            (Self::AxisAngle { axis: before, degrees: from }, Self::AxisAngle { axis, degrees }) => {
                let (from, to) = (before.normalize() * from, axis.normalize() * degrees);
                (from.cross(to).length() < 1e-6).then_some(to - from)
            }
            _ => None,
        }
    }
}

fn look(forward: DVec3, up: DVec3, previous: DQuat) -> DQuat {
    level(forward, up).unwrap_or_else(|| swing(previous, forward))
}
