//! The ROS messages that hold poses.

use super::fields::Fields;
use crate::TrackError;
use glam::{DQuat, DVec3};

/// The kinds, for a message.
pub(super) const KINDS: &str = "PoseStamped, PoseWithCovarianceStamped, Odometry, TransformStamped or TFMessage";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// With or without a covariance, which comes last.
    Pose,
    Odometry,
    Transform,
    Transforms,
}

/// Metres and radians per second, in the body's frame.
pub(super) struct Twist {
    pub linear: DVec3,
    pub angular: DVec3,
}

pub(super) struct Pose<'a> {
    /// Nanoseconds.
    pub stamp: i64,
    pub parent: &'a str,
    /// Empty if the message does not name its body.
    pub child: &'a str,
    pub position: DVec3,
    pub rotation: DQuat,
    pub twist: Option<Twist>,
}

impl Kind {
    pub fn of_schema(name: &str) -> Option<Self> {
        match name.replace("/msg/", "/").as_str() {
            "geometry_msgs/PoseStamped" | "geometry_msgs/PoseWithCovarianceStamped" => Some(Self::Pose),
            "nav_msgs/Odometry" => Some(Self::Odometry),
            "geometry_msgs/TransformStamped" => Some(Self::Transform),
            "tf2_msgs/TFMessage" => Some(Self::Transforms),
            _ => None,
        }
    }

    /// Hands over each pose of a message.
    pub fn decode(
        self,
        message: &[u8],
        mut take: impl FnMut(Pose) -> Result<(), TrackError>,
    ) -> Result<(), TrackError> {
        let mut fields = Fields::cdr(message)?;
        let count = if self == Self::Transforms { fields.u32()? } else { 1 };
        (0..count).try_for_each(|_| take(self.pose(&mut fields)?))
    }

    fn pose<'a>(self, fields: &mut Fields<'a>) -> Result<Pose<'a>, TrackError> {
        let seconds = fields.u32()?.cast_signed();
        let stamp = i64::from(seconds) * 1_000_000_000 + i64::from(fields.u32()?);
        // Nodes ported from ROS 1 may still put a slash before a frame.
        let parent = fields.name()?.trim_start_matches('/');
        let child = if self == Self::Pose { "" } else { fields.name()?.trim_start_matches('/') };
        let position = DVec3::from_array(fields.floats()?);
        let rotation = DQuat::from_array(fields.floats()?);
        let mut twist = None;
        if self == Self::Odometry {
            let _covariance = fields.take(36 * size_of::<f64>())?;
            twist = Some(Twist { linear: fields.floats::<3>()?.into(), angular: fields.floats::<3>()?.into() });
        }
        Ok(Pose { stamp, parent, child, position, rotation, twist })
    }
}
