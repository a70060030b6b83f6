//! The component that plays poses as they arrive.

use crate::stream::{PoseStream, PushError, Settings};
use crate::{DPose, Key, TrackSource};
use bevy::prelude::*;
use serde::{Deserialize, Serialize};

/// Moves the entity smoothly through poses that arrive late, unevenly and with holes, a little behind their sender.
///
/// It runs on real time, so it goes on while the game is paused. In a fixed schedule it runs on that schedule's clock.
/// A scene saves its settings, and no poses.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_manifold_track::prelude::*;
/// fn receive(live: &mut LiveTrack, stamp: f64, position: Vec3, rotation: Quat) {
///     if let Err(reason) = live.push(Key::at(stamp).with_position(position).with_rotation(rotation)) {
///         debug!("{reason}");
///     }
/// }
/// ```
#[derive(Component, Clone, Debug, Default, Reflect, Serialize, Deserialize)]
#[reflect(opaque)]
#[reflect(Component, Default, Clone, Debug, Serialize, Deserialize)]
#[require(Transform)]
#[serde(from = "Settings", into = "Settings")]
#[type_path = "bevy_manifold_track::plugin::live"]
pub struct LiveTrack {
    pub(in crate::plugin) stream: PoseStream,
    /// The pose that `RelativeTo` counts from.
    pub(in crate::plugin) first: Option<Box<DPose>>,
}

impl LiveTrack {
    /// Stays this many seconds behind the quickest arrivals. The default finds its own delay.
    pub fn with_delay(seconds: f64) -> Self {
        Self::new(PoseStream::with_delay(seconds))
    }

    /// Smooths away noise of up to this distance and angle. It starts afresh.
    #[must_use]
    pub fn with_tolerance(self, distance: f64, radians: f64) -> Self {
        Self::new(self.stream.with_tolerance(distance, radians))
    }

    /// Keeps this many seconds of poses for [`history`](Self::history). It starts afresh.
    #[must_use]
    pub fn with_history(self, seconds: f64) -> Self {
        Self::new(self.stream.with_history(seconds))
    }

    /// Takes a pose in the parent's frame, whose `time` is in the sender's seconds. See [`PoseStream::push`].
    #[inline]
    pub fn push(&mut self, key: Key) -> Result<(), PushError> {
        self.stream.push(key)
    }

    /// The time that is shown, on the sender's clock, once a pose has come. It jumps only to lock on again.
    pub fn time(&self) -> Option<f64> {
        self.stream.time()
    }

    /// The seconds that it aims to stay behind the quickest arrivals.
    pub fn delay(&self) -> f64 {
        self.stream.delay()
    }

    /// Whether it has passed the newest pose, so that the motion is a guess or at rest.
    pub fn is_starved(&self) -> bool {
        self.stream.is_starved()
    }

    /// The poses that [`with_history`](Self::with_history) keeps, as keys on the sender's present clock.
    /// `None` if it keeps none, or none has come.
    pub fn history(&self) -> Option<TrackSource> {
        self.stream.history()
    }

    fn new(stream: PoseStream) -> Self {
        Self { stream, first: None }
    }
}

impl From<Settings> for LiveTrack {
    fn from(settings: Settings) -> Self {
        Self::new(PoseStream::new(settings))
    }
}

impl From<LiveTrack> for Settings {
    fn from(live: LiveTrack) -> Self {
        live.stream.settings()
    }
}
