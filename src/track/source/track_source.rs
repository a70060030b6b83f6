//! A track as authored.

use super::defaults::is_default;
use super::key::Key;
use super::settings::{Aim, Easing, Horizon, Marker, Pace, SteadySpin, Tolerance};
use crate::spline::Method;
use crate::track::time_range::TimeRange;
#[cfg(feature = "bevy")]
use bevy::reflect::std_traits::ReflectDefault;
use glam::DVec3;
use serde::{Deserialize, Serialize};

/// Keys and settings, field for field as in a track file. [`Track::new`](crate::Track::new) checks and fits them.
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
    /// Under `pace`, the seconds taken to slow to rest before each stop or hold, and to get going after it.
    #[serde(skip_serializing_if = "is_default")]
    #[cfg_attr(feature = "bevy", reflect(default))]
    pub braking: Option<f64>,
    /// Takes the rotation from the path, in place of rotation keys.
    #[serde(skip_serializing_if = "is_default")]
    pub aim: Option<Aim>,
    /// What keeps the body from rolling about its view.
    #[serde(skip_serializing_if = "is_default")]
    #[cfg_attr(feature = "bevy", reflect(default))]
    pub horizon: Option<Horizon>,
    /// With [`Aim::Along`], the heading comes from this much of the path, as a distance in the track's units.
    #[serde(skip_serializing_if = "is_default")]
    #[cfg_attr(feature = "bevy", reflect(default))]
    pub steady: Option<f64>,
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

    /// Says what keeps the body from rolling about its view.
    pub fn with_horizon(self, horizon: Horizon) -> Self {
        Self { horizon: Some(horizon), ..self }
    }

    /// Takes the heading of [`Aim::Along`] from this much of the path, in the track's units.
    pub fn with_steady(self, distance: f64) -> Self {
        Self { steady: Some(distance), ..self }
    }

    /// Under a pace, takes this many seconds to slow to rest before each stop or hold, and to get going after it.
    pub fn with_braking(self, seconds: f64) -> Self {
        Self { braking: Some(seconds), ..self }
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

    /// From the earliest key to the latest. Without keys it contains no time.
    pub(crate) fn key_range(&self) -> TimeRange {
        // Adding zero turns -0 into 0.
        let times = || self.keys.iter().map(|key| key.time + 0.0);
        TimeRange { start: times().fold(f64::INFINITY, f64::min), end: times().fold(f64::NEG_INFINITY, f64::max) }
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
