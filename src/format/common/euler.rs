//! Three angles about X, Y and Z, in either of the two ways that programs name their order.

use crate::format::RotationOrder;
use glam::{DQuat, DVec3};

impl RotationOrder {
    /// The order that three letters name, in either case.
    pub(crate) fn from_letters(letters: &str) -> Option<Self> {
        Some(match letters.to_ascii_lowercase().as_str() {
            "xyz" => Self::Xyz,
            "xzy" => Self::Xzy,
            "yxz" => Self::Yxz,
            "yzx" => Self::Yzx,
            "zxy" => Self::Zxy,
            "zyx" => Self::Zyx,
            _ => return None,
        })
    }

    /// Each turn is about an axis of the body, as motion capture means it: XYZ is Rx Ry Rz.
    pub(crate) fn about_body_axes(self, radians: DVec3) -> DQuat {
        let [first, second, third] = self.turns(radians);
        first * second * third
    }

    /// Each turn is about an axis of the world, as Nuke and Blender mean it: XYZ is Rz Ry Rx.
    pub(crate) fn about_world_axes(self, radians: DVec3) -> DQuat {
        let [first, second, third] = self.turns(radians);
        third * second * first
    }

    fn turns(self, radians: DVec3) -> [DQuat; 3] {
        let x = DQuat::from_rotation_x(radians.x);
        let y = DQuat::from_rotation_y(radians.y);
        let z = DQuat::from_rotation_z(radians.z);
        match self {
            Self::Xyz => [x, y, z],
            Self::Xzy => [x, z, y],
            Self::Yxz => [y, x, z],
            Self::Yzx => [y, z, x],
            Self::Zxy => [z, x, y],
            Self::Zyx => [z, y, x],
            Self::Helical => [DQuat::from_scaled_axis(radians), DQuat::IDENTITY, DQuat::IDENTITY],
        }
    }
}
