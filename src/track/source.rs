//! A track as authored.

use super::key::is_default;
use super::rotation::{is_up, up};
use super::{Degrees, Key, Rotation};
use crate::Method;
#[cfg(feature = "bevy")]
use bevy::reflect::std_traits::ReflectDefault;
use glam::DVec3;
use serde::{Deserialize, Serialize};

/// Keys and settings, field for field as in a track file. [`Track::new`](super::Track::new) checks and fits them.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "bevy", derive(bevy::reflect::Reflect), reflect(Clone, Debug, Default, PartialEq))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
#[must_use]
#[cfg_attr(feature = "bevy", type_path = "bevy_manifold_track::track::source")]
pub struct TrackSource {
    #[cfg_attr(feature = "bevy", reflect(ignore, clone))]
    version: Version,
    /// How every channel gets from key to key.
    pub method: Method,
    /// Overrides `method` for the position.
    #[serde(skip_serializing_if = "is_default")]
    pub position_method: Option<Method>,
    /// Overrides `method` for the rotation.
    #[serde(skip_serializing_if = "is_default")]
    pub rotation_method: Option<Method>,
    /// Overrides `method` for the scale. One that can overshoot becomes `Smooth(2)`.
    #[serde(skip_serializing_if = "is_default")]
    pub scale_method: Option<Method>,
    /// Overrides `method` for the named values. One that can overshoot becomes `Smooth(2)`.
    #[serde(skip_serializing_if = "is_default")]
    pub values_method: Option<Method>,
    /// Closes the track into a loop of this many seconds.
    #[serde(skip_serializing_if = "is_default")]
    pub period: Option<f64>,
    /// Retimes the whole track to a constant speed. Keys and markers move with it.
    #[serde(skip_serializing_if = "is_default")]
    pub pace: Option<Pace>,
    /// Eases the whole track, after `pace`. Keys and markers move with it.
    #[serde(skip_serializing_if = "is_default")]
    pub ease: Option<Easing>,
    /// Takes the rotation from the path, in place of rotation keys.
    #[serde(skip_serializing_if = "is_default")]
    pub aim: Option<Aim>,
    /// The point of the body, in its own frame, whose path is interpolated: a door's hinge.
    #[serde(skip_serializing_if = "is_default")]
    pub pivot: Option<DVec3>,
    /// The spin that `NearGeodesic` stays near, in place of one fitted to the keys.
    #[serde(skip_serializing_if = "is_default")]
    pub geodesic: Option<SteadySpin>,
    /// How far the baked pieces may be from the exact curve.
    #[serde(skip_serializing_if = "is_default")]
    pub tolerance: Tolerance,
    /// The calendar time of time 0, as text. It does not affect the motion.
    #[serde(skip_serializing_if = "is_default")]
    pub epoch: Option<String>,
    /// The keys, in any order.
    pub keys: Vec<Key>,
    /// Named times, in any order.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub markers: Vec<Marker>,
}

impl TrackSource {
    /// The version of the track file that this release writes, and the newest that it reads.
    pub const VERSION: u64 = 1;
    /// The most keys in a track.
    pub const MAX_KEYS: usize = 2_000_000;

    /// A track through these keys.
    pub fn new(method: Method, keys: impl IntoIterator<Item = Key>) -> Self {
        Self { method, keys: keys.into_iter().collect(), ..Self::default() }
    }

    /// Closes the track into a loop of this many seconds.
    pub fn with_period(self, period: f64) -> Self {
        Self { period: Some(period), ..self }
    }

    /// Retimes the whole track to a constant speed.
    pub fn with_pace(self, pace: Pace) -> Self {
        Self { pace: Some(pace), ..self }
    }

    /// Eases the whole track.
    pub fn with_ease(self, ease: Easing) -> Self {
        Self { ease: Some(ease), ..self }
    }

    /// Takes the rotation from the path.
    pub fn with_aim(self, aim: Aim) -> Self {
        Self { aim: Some(aim), ..self }
    }

    /// Interpolates the path of this point of the body, in place of its origin's.
    pub fn with_pivot(self, pivot: impl Into<DVec3>) -> Self {
        Self { pivot: Some(pivot.into()), ..self }
    }

    /// Adds a marker at `time` seconds.
    pub fn with_marker(mut self, time: f64, name: impl Into<String>) -> Self {
        self.markers.push(Marker::new(time, name));
        self
    }

    /// Sets how far the baked pieces may be from the exact curve.
    pub fn with_tolerance(self, tolerance: Tolerance) -> Self {
        Self { tolerance, ..self }
    }

    pub(crate) fn too_many_keys() -> String {
        format!("there are over {} keys; split the track, or take a time range of it", Self::MAX_KEYS)
    }

    pub(crate) fn check_version(version: u64) -> Result<(), String> {
        match version {
            0 => Err("there is no version 0; write `version: 1`".into()),
            1..=Self::VERSION => Ok(()),
            _ => {
                Err(format!("version {version} needs a newer release of bevy_manifold_track; this one reads version 1"))
            }
        }
    }
}

/// What a retimed track keeps constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "bevy", derive(bevy::reflect::Reflect), reflect(Clone, Debug, PartialEq))]
#[non_exhaustive]
#[cfg_attr(feature = "bevy", type_path = "bevy_manifold_track::track::source")]
pub enum Pace {
    /// The speed along the path.
    ConstantSpeed,
    /// The angular speed.
    ConstantTurn,
}

/// How a whole track starts and ends, as the share played after a share `u` of its time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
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
#[cfg_attr(feature = "bevy", derive(bevy::reflect::Reflect), reflect(Clone, Debug, PartialEq))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
#[cfg_attr(feature = "bevy", type_path = "bevy_manifold_track::track::source")]
pub enum Aim {
    /// At a fixed point.
    At {
        /// In the parent's frame.
        target: DVec3,
        /// In the parent's frame.
        #[serde(default = "up", skip_serializing_if = "is_up")]
        up: DVec3,
    },
    /// Along the path.
    Along {
        /// In the parent's frame.
        #[serde(default = "up", skip_serializing_if = "is_up")]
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

/// A named time, which playback reports as it passes.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "bevy", derive(bevy::reflect::Reflect), reflect(Clone, Debug, Default, PartialEq))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
#[cfg_attr(feature = "bevy", type_path = "bevy_manifold_track::track::source")]
pub struct Marker {
    /// Seconds.
    pub time: f64,
    /// Any text; markers may share a name.
    pub name: String,
}

impl Marker {
    /// A marker at `time` seconds.
    pub fn new(time: f64, name: impl Into<String>) -> Self {
        Self { time, name: name.into() }
    }
}

/// A bound on the difference between two motions. Where one is missing, its user has a default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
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

    pub(crate) fn check(self) -> Result<Self, super::TrackError> {
        match [self.degrees, self.distance].into_iter().flatten().find(|bound| !(bound.is_finite() && *bound > 0.0)) {
            Some(bound) => Err(super::TrackError::new(format!("a tolerance is {bound}; it must be a positive number"))),
            None => Ok(self),
        }
    }
}

/// A rotation at a constant angular velocity.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "bevy", derive(bevy::reflect::Reflect), reflect(Clone, Debug, PartialEq))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
#[cfg_attr(feature = "bevy", type_path = "bevy_manifold_track::track::source")]
pub struct SteadySpin {
    /// At time 0.
    pub rotation: Rotation,
    /// Per second, in the parent's frame.
    pub angular_velocity: Degrees<DVec3>,
}

impl SteadySpin {
    /// From the rotation at time 0 and radians per second.
    pub fn new(rotation: impl Into<Rotation>, angular_velocity: impl Into<DVec3>) -> Self {
        Self { rotation: rotation.into(), angular_velocity: Degrees::from_radians(angular_velocity.into()) }
    }
}

/// Always the current version once read, since older files are migrated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "u64", into = "u64")]
struct Version;

impl TryFrom<u64> for Version {
    type Error = String;
    fn try_from(version: u64) -> Result<Self, String> {
        TrackSource::check_version(version).map(|()| Self)
    }
}

impl From<Version> for u64 {
    fn from(_: Version) -> Self {
        TrackSource::VERSION
    }
}
