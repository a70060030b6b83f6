//! What a source says besides its keys.

use super::defaults::{is_default, is_up, up};
use super::degrees::Degrees;
use super::rotation::Rotation;
use crate::track::error::TrackError;
use crate::track::limits::positive;
#[cfg(feature = "bevy")]
use bevy::reflect::std_traits::ReflectDefault;
use glam::DVec3;
use serde::{Deserialize, Serialize};

/// How a track is retimed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[cfg_attr(feature = "bevy", derive(bevy::reflect::Reflect), reflect(Clone, Debug, PartialEq))]
#[non_exhaustive]
#[cfg_attr(feature = "bevy", type_path = "bevy_manifold_track::track::source")]
pub enum Pace {
    /// The speed along the path is constant.
    ConstantSpeed,
    /// The angular speed is constant.
    ConstantTurn,
    /// It takes the least time that the track's `limits` allow.
    Fastest,
}

/// How a whole track, or one segment, starts and ends, as the share played after a share `u` of its time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[cfg_attr(feature = "bevy", derive(bevy::reflect::Reflect), reflect(Clone, Debug, PartialEq))]
#[non_exhaustive]
#[cfg_attr(feature = "bevy", type_path = "bevy_manifold_track::track::source")]
pub enum Easing {
    /// From rest: `u²`.
    In,
    /// To rest: `2u - u²`.
    Out,
    /// From rest to rest: `3u² - 2u³`.
    InOut,
}

/// Where a track points its -Z. The horizon is level, except that it never flips through the vertical.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[cfg_attr(feature = "bevy", derive(bevy::reflect::Reflect), reflect(Clone, Debug, PartialEq))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
#[cfg_attr(feature = "bevy", type_path = "bevy_manifold_track::track::source")]
pub enum Aim {
    /// At a fixed point.
    At {
        /// In the parent's frame.
        #[cfg_attr(test, schemars(with = "[f64; 3]"))]
        target: DVec3,
        /// In the parent's frame.
        #[serde(default = "up", skip_serializing_if = "is_up")]
        #[cfg_attr(test, schemars(with = "[f64; 3]"))]
        up: DVec3,
    },
    /// Along the path.
    Along {
        /// In the parent's frame.
        #[serde(default = "up", skip_serializing_if = "is_up")]
        #[cfg_attr(test, schemars(with = "[f64; 3]"))]
        up: DVec3,
        /// How far to lean into turns: 0 not at all, 1 as an aircraft does on a path in metres.
        #[serde(default, skip_serializing_if = "is_default")]
        bank: f64,
    },
}

impl Aim {
    /// At a point, with +Y up.
    pub fn at(target: impl Into<DVec3>) -> Self {
        Self::At { target: target.into(), up: up() }
    }

    /// Along the path, with +Y up.
    pub fn along(bank: f64) -> Self {
        Self::Along { up: up(), bank }
    }
}

/// What keeps a body from rolling about its view.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[cfg_attr(feature = "bevy", derive(bevy::reflect::Reflect), reflect(Clone, Debug, PartialEq))]
#[non_exhaustive]
#[cfg_attr(feature = "bevy", type_path = "bevy_manifold_track::track::source")]
pub enum Horizon {
    /// Rotation keys that are level stay level between them.
    Level,
    /// With [`Aim::Along`], the body never twists about the path. A closed loop spreads its leftover twist evenly.
    Transported,
}

/// A named time, which playback reports as it passes.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[cfg_attr(feature = "bevy", derive(bevy::reflect::Reflect), reflect(Clone, Debug, Default, PartialEq))]
#[cfg_attr(test, schemars(deny_unknown_fields, extend("oneOf" = [{"required": ["time"]}, {"required": ["key"]}])))]
#[non_exhaustive]
#[cfg_attr(feature = "bevy", type_path = "bevy_manifold_track::track::source")]
pub struct Marker {
    /// Seconds. With `key` it is neither read nor saved, and a built track gives it that key's time.
    #[cfg_attr(test, schemars(default))]
    pub time: f64,
    /// In place of a time, the key at which it lies, counted from 0.
    #[cfg_attr(feature = "bevy", reflect(default))]
    pub key: Option<usize>,
    /// Any text; markers may share a name.
    pub name: String,
}

impl Marker {
    /// A marker at `time` seconds.
    pub fn new(time: f64, name: impl Into<String>) -> Self {
        Self { time, key: None, name: name.into() }
    }

    /// A marker that is reached with the key of this index.
    pub fn at_key(index: usize, name: impl Into<String>) -> Self {
        Self { time: 0.0, key: Some(index), name: name.into() }
    }
}

/// A bound on the difference between two motions. Where one is missing, its user has a default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[cfg_attr(feature = "bevy", derive(bevy::reflect::Reflect), reflect(Clone, Debug, Default, PartialEq))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
#[must_use]
#[cfg_attr(feature = "bevy", type_path = "bevy_manifold_track::track::source")]
pub struct Tolerance {
    /// The angle between the rotations.
    #[serde(skip_serializing_if = "is_default")]
    pub degrees: Option<f64>,
    /// The distance between the positions, in the track's units.
    #[serde(skip_serializing_if = "is_default")]
    pub distance: Option<f64>,
}

impl Tolerance {
    /// Bounds the angle, in radians.
    pub fn with_angle(self, radians: f64) -> Self {
        Self { degrees: Some(radians.to_degrees()), ..self }
    }

    /// Bounds the distance.
    pub fn with_distance(self, distance: f64) -> Self {
        Self { distance: Some(distance), ..self }
    }

    pub(crate) fn check(self) -> Result<Self, TrackError> {
        for bound in [self.degrees, self.distance].into_iter().flatten() {
            positive("a tolerance", bound)?;
        }
        Ok(self)
    }
}

/// A rotation at a constant angular velocity.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[cfg_attr(feature = "bevy", derive(bevy::reflect::Reflect), reflect(Clone, Debug, PartialEq))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
#[cfg_attr(feature = "bevy", type_path = "bevy_manifold_track::track::source")]
pub struct SteadySpin {
    /// At time 0.
    pub rotation: Rotation,
    /// Per second, in the parent's frame.
    #[cfg_attr(test, schemars(with = "[f64; 3]"))]
    pub angular_velocity: Degrees<DVec3>,
}

impl SteadySpin {
    /// From the rotation at time 0 and radians per second.
    pub fn new(rotation: impl Into<Rotation>, angular_velocity: impl Into<DVec3>) -> Self {
        Self { rotation: rotation.into(), angular_velocity: Degrees::from_radians(angular_velocity.into()) }
    }
}
