//! The part of a track that loops.

use super::playback::Playback;
use super::unsaved::Unsaved;
use crate::track::Compiled;
use bevy::prelude::*;
use serde::{Deserialize, Serialize};

/// Makes a looping or ping-pong [`Playback`] repeat only this part of its track.
///
/// What lies before it plays once, as an intro. What lies after it plays once the laps are done, or after
/// [`Playback::finish_lap`]. Under a negative speed the two change places.
///
/// ```
/// # use bevy_manifold_track::prelude::*;
/// let hover = (Playback::looping(), LoopRange::new("airborne", 6.5));
/// ```
#[derive(Component, Clone, Debug, PartialEq, Reflect, Serialize, Deserialize)]
#[reflect(opaque)]
#[reflect(Component, Clone, Debug, PartialEq, Serialize, Deserialize)]
#[type_path = "bevy_manifold_track::plugin::loop_range"]
pub struct LoopRange {
    start: LoopEdge,
    end: LoopEdge,
    /// For the track of this revision.
    #[serde(skip)]
    found: Unsaved<(u32, Option<Span>)>,
}

/// An end of a [`LoopRange`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum LoopEdge {
    /// Seconds of the track. Beyond an end of the track, it is that end.
    Time(f64),
    /// A marker's name. Of several, a range starts at the first and ends at the last.
    Marker(String),
}

/// Seconds of a track, within it, and not empty.
#[derive(Clone, Copy, Debug)]
pub(in crate::plugin) struct Span {
    pub start: f64,
    pub end: f64,
}

impl LoopRange {
    /// Between two times or markers. If the track lacks a marker, or the range is empty, all of the track loops,
    /// with a warning.
    pub fn new(start: impl Into<LoopEdge>, end: impl Into<LoopEdge>) -> Self {
        Self { start: start.into(), end: end.into(), found: default() }
    }

    /// `None` too for a playback of one lap, which need not have the markers.
    #[inline]
    pub(in crate::plugin) fn span(&mut self, track: &Compiled, playback: &Playback) -> Option<Span> {
        if playback.lap_limit == 1 {
            return None;
        }
        if self.found.0.0 != track.revision {
            let span = self.find(track).inspect_err(|cause| warn!("a LoopRange is ignored, since {cause}"));
            self.found.0 = (track.revision, span.ok());
        }
        self.found.0.1
    }

    #[cold]
    pub(in crate::plugin) fn find(&self, track: &Compiled) -> Result<Span, String> {
        let time = |edge: &LoopEdge, pick: fn(f64, f64) -> f64| match edge {
            LoopEdge::Time(time) => Ok(time.clamp(track.start, track.end)),
            LoopEdge::Marker(name) => {
                let times = track.markers.iter().filter(|marker| marker.name == *name).map(|marker| marker.time);
                let time = times.reduce(pick).ok_or_else(|| format!("its track has no marker {name:?}"))?;
                Ok::<f64, String>(time.clamp(track.start, track.end))
            }
        };
        let (one, other) = (time(&self.start, f64::min)?, time(&self.end, f64::max)?);
        let span = Span { start: one.min(other), end: one.max(other) };
        if span.start < span.end {
            Ok(span)
        } else {
            Err(format!("no time of its track lies between {one} and {other}"))
        }
    }
}

impl From<f64> for LoopEdge {
    fn from(time: f64) -> Self {
        Self::Time(time)
    }
}

impl From<&str> for LoopEdge {
    fn from(marker: &str) -> Self {
        Self::Marker(marker.into())
    }
}

impl From<String> for LoopEdge {
    fn from(marker: String) -> Self {
        Self::Marker(marker)
    }
}
