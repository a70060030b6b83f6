//! A track as authored.

use super::key::Key;
use super::limits::Limits;
use super::settings::{Aim, Easing, Horizon, Marker, Pace, SteadySpin, Tolerance};
use super::version::{self, SchemaLink, Version};
use crate::spline::Method;
use crate::track::error::TrackError;
use crate::track::time_range::TimeRange;
#[cfg(feature = "bevy")]
use bevy::reflect::std_traits::ReflectDefault;
use glam::DVec3;

/// Keys and settings, field for field as in a track file. [`Track::new`](crate::Track::new) checks and fits them.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[cfg_attr(feature = "bevy", derive(bevy::reflect::Reflect), reflect(Clone, Debug, Default, PartialEq))]
#[cfg_attr(test, schemars(default, deny_unknown_fields))]
#[non_exhaustive]
#[must_use]
#[cfg_attr(feature = "bevy", type_path = "bevy_manifold_track::track::source")]
#[cfg_attr(test, schemars(title = "Track", description = "A track file of bevy_manifold_track."))]
#[cfg_attr(test, schemars(extend("required" = ["keys"])))]
pub struct TrackSource {
    /// The version of the file format. It may be left out.
    #[cfg_attr(test, schemars(with = "u64", range(min = 1, max = version::NEWEST)))]
    #[cfg_attr(feature = "bevy", reflect(ignore, clone))]
    pub(super) version: Version,
    /// How every channel gets from key to key. A file that leaves it out has `Natural`, or with waypoints `Taut`.
    pub method: Method,
    /// Overrides `method` for the position.
    pub position_method: Option<Method>,
    /// Overrides `method` for the rotation.
    pub rotation_method: Option<Method>,
    /// Overrides `method` for the scale. One that can overshoot becomes `Smooth(2)`.
    pub scale_method: Option<Method>,
    /// Overrides `method` for the named values. One that can overshoot becomes `Smooth(2)`.
    pub values_method: Option<Method>,
    /// Closes the track into a loop of this many seconds.
    pub period: Option<f64>,
    /// The speed at which waypoints are passed, in units per second. The keys then have no `time`.
    #[cfg_attr(feature = "bevy", reflect(default))]
    pub speed: Option<f64>,
    /// In place of `speed`, the seconds that the waypoints take in all, with their waits.
    #[cfg_attr(feature = "bevy", reflect(default))]
    pub duration: Option<f64>,
    /// The path goes on from the last waypoint to the first, as a loop.
    #[cfg_attr(feature = "bevy", reflect(default))]
    pub closed: bool,
    /// Retimes the whole track to a constant speed, or to the fastest that `limits` allow. Keys and markers move with it.
    pub pace: Option<Pace>,
    /// What the machine can do. `pace: Fastest` keeps within them, and any other track is checked against them.
    #[cfg_attr(feature = "bevy", reflect(default))]
    pub limits: Limits,
    /// Eases the whole track, after `pace`. Keys and markers move with it.
    pub ease: Option<Easing>,
    /// Under `pace` or with waypoints, the seconds taken to slow to rest before each stop or hold, and to get going after it.
    #[cfg_attr(feature = "bevy", reflect(default))]
    pub braking: Option<f64>,
    /// Takes the rotation from the path, in place of rotation keys.
    pub aim: Option<Aim>,
    /// What keeps the body from rolling about its view.
    #[cfg_attr(feature = "bevy", reflect(default))]
    pub horizon: Option<Horizon>,
    /// With [`Aim::Along`], the heading comes from this much of the path, as a distance in the track's units.
    #[cfg_attr(feature = "bevy", reflect(default))]
    pub steady: Option<f64>,
    /// The point of the body, in its own frame, whose path is interpolated: a door's hinge.
    #[cfg_attr(test, schemars(with = "Option<[f64; 3]>"))]
    pub pivot: Option<DVec3>,
    /// The spin that `NearGeodesic` stays near, in place of one fitted to the keys.
    pub geodesic: Option<SteadySpin>,
    /// How far the baked pieces may be from the exact curve.
    pub tolerance: Tolerance,
    /// The calendar time of time 0, as text. It does not affect the motion.
    pub epoch: Option<String>,
    /// The keys: in any order if they have times, and waypoints in the order that they are passed.
    pub keys: Vec<Key>,
    /// Named times, in any order.
    pub markers: Vec<Marker>,
    /// Where an editor finds the schema.
    #[cfg_attr(feature = "bevy", reflect(ignore, clone))]
    #[cfg_attr(test, schemars(rename = "$schema", with = "String"))]
    pub(super) schema: SchemaLink,
}

impl TrackSource {
    /// The newest version of the track file that this release reads. A save writes the lowest that its track needs.
    pub const VERSION: u64 = version::NEWEST;
    /// The most keys in a track.
    pub const MAX_KEYS: usize = 2_000_000;

    /// A track through these keys.
    pub fn new(method: Method, keys: impl IntoIterator<Item = Key>) -> Self {
        Self { method, keys: keys.into_iter().collect(), ..Self::default() }
    }

    /// A `Taut` path through these points in order, at `speed` units per second.
    pub fn waypoints(points: impl IntoIterator<Item = impl Into<DVec3>>, speed: f64) -> Self {
        Self::new(Method::Taut, points.into_iter().map(Key::waypoint)).with_speed(speed)
    }

    /// Passes the waypoints at this many units per second, in place of any `duration`.
    pub fn with_speed(self, speed: f64) -> Self {
        Self { speed: Some(speed), duration: None, ..self }
    }

    /// Takes this many seconds over the waypoints and their waits, in place of any `speed`.
    pub fn with_duration(self, seconds: f64) -> Self {
        Self { duration: Some(seconds), speed: None, ..self }
    }

    /// Goes on from the last waypoint to the first, as a loop.
    pub fn with_closed(self) -> Self {
        Self { closed: true, ..self }
    }

    /// Closes the track into a loop of this many seconds.
    pub fn with_period(self, period: f64) -> Self {
        Self { period: Some(period), ..self }
    }

    /// Sets what the machine can do.
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Retimes the whole track.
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

    /// Whether its keys are waypoints, which have no times of their own.
    pub fn has_waypoints(&self) -> bool {
        self.keys.first().is_some_and(|key| key.untimed)
    }

    /// The index of the first key that has a time and should not, or the reverse, and what to do about it.
    pub(crate) fn mistimed_key(&self) -> Option<(usize, &'static str)> {
        let may_be_either = self.pace == Some(Pace::Fastest);
        let wants_waypoints =
            self.speed.is_some() || self.duration.is_some() || (may_be_either && self.has_waypoints());
        let index = self.keys.iter().position(|key| key.untimed != wants_waypoints)?;
        let is_mixed = self.keys.iter().any(|key| key.untimed == wants_waypoints);
        let cause = match (wants_waypoints, is_mixed) {
            (false, true) => "`time` is missing, though other keys have one; add it",
            (false, false) => "`time` is missing; give every key one, or give the track a `speed` or a `duration`",
            (true, true) => "it has a `time`, though other keys have none; remove it, and use `wait` for a pause",
            (true, false) => {
                "it has a `time`, but `speed` and `duration` are for keys without; remove the times, or write \
                 `pace: ConstantSpeed` instead"
            }
        };
        Some((index, cause))
    }

    /// Gives each marker that names a key the time of that key.
    pub(crate) fn time_markers(&mut self) -> Result<(), TrackError> {
        for (index, marker) in self.markers.iter_mut().enumerate() {
            let Some(key) = marker.key else { continue };
            let count = self.keys.len();
            let missing = || TrackError::new(format!("there is no key {key}; the {count} keys are counted from 0"));
            marker.time = self.keys.get(key).ok_or_else(|| missing().within(format!("markers[{index}]")))?.time;
        }
        Ok(())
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
        version::check(version)
    }

    /// The `$schema` of the JSON that it was read from.
    pub(crate) fn schema_link(&self) -> Option<&str> {
        self.schema.0.as_deref()
    }
}
