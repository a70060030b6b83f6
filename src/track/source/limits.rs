//! What a machine can do.

use super::defaults::is_default;
use super::degrees::Degrees;
use crate::track::error::TrackError;
use crate::track::limits::positive;
#[cfg(feature = "bevy")]
use bevy::reflect::std_traits::ReflectDefault;
use glam::DVec3;
use serde::{Deserialize, Serialize};

/// Bounds on the lengths of a motion's rates. [`Pace::Fastest`](crate::Pace::Fastest) keeps them, and any other track is checked against them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[cfg_attr(feature = "bevy", derive(bevy::reflect::Reflect), reflect(Clone, Debug, Default, PartialEq))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
#[must_use]
#[cfg_attr(feature = "bevy", type_path = "bevy_manifold_track::track::source")]
pub struct Limits {
    /// Of the origin, in units per second.
    #[serde(skip_serializing_if = "is_default")]
    pub speed: Option<f64>,
    /// Units per second squared.
    #[serde(skip_serializing_if = "is_default")]
    pub acceleration: Option<f64>,
    /// Units per second cubed.
    #[serde(skip_serializing_if = "is_default")]
    pub jerk: Option<f64>,
    /// Degrees per second.
    #[serde(skip_serializing_if = "is_default")]
    pub angular_speed: Option<Degrees>,
    /// Degrees per second squared.
    #[serde(skip_serializing_if = "is_default")]
    pub angular_acceleration: Option<Degrees>,
    /// Degrees per second cubed: how fast the angular acceleration changes in the parent's frame.
    #[serde(skip_serializing_if = "is_default")]
    pub angular_jerk: Option<Degrees>,
    /// Bounds `I w' + w x I w` in the body's frame, with w in radians per second. It needs `inertia`.
    #[serde(skip_serializing_if = "is_default")]
    pub torque: Option<f64>,
    /// The moments of inertia about the body's X, Y and Z.
    #[serde(skip_serializing_if = "is_default")]
    #[cfg_attr(test, schemars(with = "Option<[f64; 3]>"))]
    pub inertia: Option<DVec3>,
}

/// One limit that is given.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bound {
    /// As a file spells it.
    pub name: &'static str,
    pub rate: Bounded,
    /// 1 for a speed, 2 for an acceleration or a torque, 3 for a jerk.
    pub order: usize,
    /// With angles in radians.
    pub most: f64,
}

/// Whose derivative a limit bounds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Bounded {
    Position,
    Rotation,
    Torque { inertia: DVec3 },
}

impl Limits {
    /// Bounds the speed, in units per second.
    pub fn with_speed(self, most: f64) -> Self {
        Self { speed: Some(most), ..self }
    }

    /// Bounds the acceleration, in units per second squared.
    pub fn with_acceleration(self, most: f64) -> Self {
        Self { acceleration: Some(most), ..self }
    }

    /// Bounds the jerk, in units per second cubed.
    pub fn with_jerk(self, most: f64) -> Self {
        Self { jerk: Some(most), ..self }
    }

    /// Bounds the angular speed, in radians per second.
    pub fn with_angular_speed(self, radians: f64) -> Self {
        Self { angular_speed: Some(Degrees::from_radians(radians)), ..self }
    }

    /// Bounds the angular acceleration, in radians per second squared.
    pub fn with_angular_acceleration(self, radians: f64) -> Self {
        Self { angular_acceleration: Some(Degrees::from_radians(radians)), ..self }
    }

    /// Bounds the angular jerk, in radians per second cubed.
    pub fn with_angular_jerk(self, radians: f64) -> Self {
        Self { angular_jerk: Some(Degrees::from_radians(radians)), ..self }
    }

    /// Bounds the torque on a body with these moments of inertia about its X, Y and Z.
    pub fn with_torque(self, most: f64, inertia: impl Into<DVec3>) -> Self {
        Self { torque: Some(most), inertia: Some(inertia.into()), ..self }
    }

    /// The limits that are given, once they are checked.
    pub(crate) fn bounds(&self) -> Result<Vec<Bound>, TrackError> {
        let inertia = self.checked_inertia().map_err(|error| error.within("limits"))?;
        let degree = 1f64.to_radians();
        let written = |angle: Option<Degrees>| angle.map(|degrees| degrees.0);
        let all = [
            ("speed", Bounded::Position, 1, self.speed),
            ("acceleration", Bounded::Position, 2, self.acceleration),
            ("jerk", Bounded::Position, 3, self.jerk),
            ("angular_speed", Bounded::Rotation, 1, written(self.angular_speed)),
            ("angular_acceleration", Bounded::Rotation, 2, written(self.angular_acceleration)),
            ("angular_jerk", Bounded::Rotation, 3, written(self.angular_jerk)),
            ("torque", Bounded::Torque { inertia }, 2, self.torque),
        ];
        let mut bounds = Vec::new();
        for (name, rate, order, most) in all {
            let Some(most) = most else { continue };
            let most = positive(&format!("`{name}`"), most).map_err(|error| error.within("limits"))?;
            bounds.push(Bound { name, rate, order, most: most * if rate == Bounded::Rotation { degree } else { 1.0 } });
        }
        Ok(bounds)
    }

    fn checked_inertia(&self) -> Result<DVec3, TrackError> {
        let Some(inertia) = self.inertia else {
            let missing = TrackError::new("`torque` needs `inertia`, the moments about the body's X, Y and Z");
            return self.torque.map_or(Ok(DVec3::ONE), |_| Err(missing));
        };
        for moment in inertia.to_array() {
            positive("a moment in `inertia`", moment)?;
        }
        Ok(inertia)
    }
}

impl Bound {
    pub fn is_angular(&self) -> bool {
        self.rate != Bounded::Position
    }
}
