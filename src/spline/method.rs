//! The choice of construction.

use super::error::SplineError;
use glam::DVec3;
use serde::{Deserialize, Serialize};
use std::fmt;

/// How a curve gets from key to key.
///
/// It parses from, and prints as, its spelling in a track file, such as `Smooth(3)`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[cfg_attr(feature = "bevy", derive(bevy::reflect::Reflect), reflect(Clone, Debug, PartialEq))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
#[cfg_attr(feature = "bevy", type_path = "bevy_manifold_track::spline::method")]
pub enum Method {
    /// Holds each key until the next.
    Step,
    /// Geodesics at constant speed: lerp and slerp. C⁰.
    Linear,
    /// Cubic Bézier segments, with automatic handles where no velocity is given. C¹.
    Bezier,
    /// Cᵏ for k from 1 to 16. An edit stays local, and one-dimensional motion never overshoots.
    Smooth(u32),
    /// A linear approximation of `Natural` for keys close to a steady spin. C².
    NearGeodesic,
    /// The least acceleration through the keys. C².
    #[default]
    Natural,
    /// The least jerk through the keys. C⁴.
    MinJerk,
    /// The least torque on a rigid body. C². In flat space it is `Natural`.
    MinTorque {
        /// The principal moments of inertia about the body's x, y and z axes. Only their ratios matter.
        #[cfg_attr(test, schemars(with = "[f64; 3]"))]
        inertia: DVec3,
    },
    /// The least acceleration that never overshoots, however uneven the keys. C². The one for keys typed by hand.
    Taut,
}

impl Method {
    /// The largest k of `Smooth(k)`.
    pub const MAX_SMOOTHNESS: u32 = 16;

    /// How many derivatives are continuous, or `None` if the curve jumps.
    pub fn continuity(self) -> Option<u32> {
        match self {
            Self::Step => None,
            Self::Linear => Some(0),
            Self::Bezier => Some(1),
            Self::Smooth(k) => Some(k),
            Self::NearGeodesic | Self::Natural | Self::MinTorque { .. } | Self::Taut => Some(2),
            Self::MinJerk => Some(4),
        }
    }

    /// Whether a key may give the derivative of this order, which is 1 or more.
    pub(crate) fn honours(self, order: usize) -> bool {
        match self {
            Self::Step | Self::Linear | Self::NearGeodesic => false,
            Self::Bezier | Self::Smooth(_) | Self::Natural | Self::MinJerk | Self::MinTorque { .. } | Self::Taut => {
                self.continuity().unwrap_or(0) as usize >= order
            }
        }
    }

    pub(crate) fn is_smooth(self) -> bool {
        match self {
            Self::Step | Self::Linear => false,
            Self::Bezier
            | Self::Smooth(_)
            | Self::NearGeodesic
            | Self::Natural
            | Self::MinJerk
            | Self::MinTorque { .. }
            | Self::Taut => true,
        }
    }

    /// What the method comes to without curvature.
    pub(crate) fn in_flat_space(self) -> Self {
        match self {
            Self::NearGeodesic | Self::MinTorque { .. } => Self::Natural,
            Self::Step | Self::Linear | Self::Bezier | Self::Smooth(_) | Self::Natural | Self::MinJerk | Self::Taut => {
                self
            }
        }
    }

    /// The nearest method that stays between its keys.
    pub(crate) fn without_overshoot(self) -> Self {
        match self {
            Self::Step | Self::Linear | Self::Smooth(_) | Self::Taut => self,
            Self::Bezier | Self::NearGeodesic | Self::Natural | Self::MinJerk | Self::MinTorque { .. } => {
                Self::Smooth(2)
            }
        }
    }

    pub(crate) fn check(self) -> Result<Self, String> {
        match self {
            Self::Smooth(k) if !(1..=Self::MAX_SMOOTHNESS).contains(&k) => {
                Err(format!("{self} is out of range; k must be from 1 to {}", Self::MAX_SMOOTHNESS))
            }
            Self::MinTorque { inertia } if !(inertia.is_finite() && inertia.min_element() > 0.0) => {
                Err(format!("{self} needs three positive, finite moments of inertia"))
            }
            Self::Step
            | Self::Linear
            | Self::Bezier
            | Self::Smooth(_)
            | Self::NearGeodesic
            | Self::Natural
            | Self::MinJerk
            | Self::MinTorque { .. }
            | Self::Taut => Ok(self),
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::MinTorque { inertia: DVec3 { x, y, z } } => write!(f, "MinTorque(inertia: ({x}, {y}, {z}))"),
            Self::Step
            | Self::Linear
            | Self::Bezier
            | Self::Smooth(_)
            | Self::NearGeodesic
            | Self::Natural
            | Self::MinJerk
            | Self::Taut => write!(f, "{self:?}"),
        }
    }
}

impl std::str::FromStr for Method {
    type Err = SplineError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let unknown = |_| {
            format!(
                "`{text}` is not a method; write Step, Linear, Bezier, Smooth(k), NearGeodesic, Natural, Taut, \
                 MinJerk or MinTorque(inertia: (a, b, c))"
            )
        };
        ron::from_str(text).map_err(unknown).and_then(Self::check).map_err(Self::Err::new)
    }
}
