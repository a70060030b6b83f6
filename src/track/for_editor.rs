//! What the editor asks of a track, and nobody else does.

use super::compiled::{Track, marker_time};
use super::fit::orientation;
use super::source::TrackSource;
use super::time_range::TimeRange;
use super::warnings::{Place, Warnings};
use glam::DQuat;
use std::ops::Range;

impl Track {
    /// When the marker with this index in the source plays.
    pub(crate) fn marker_time(&self, index: usize) -> Option<f64> {
        Some(marker_time(self.source(), &self.0.motion, self.source().markers.get(index)?.time))
    }

    /// The stretches of playback that a warning concerns, each with its own text, and whether they are all.
    /// One at a key or an instant is empty.
    pub(crate) fn places_of_warning(&self, index: usize) -> (Vec<(Range<f64>, &str)>, bool) {
        let Some(placed) = self.0.warnings.placed.iter().find(|placed| placed.warning == index) else {
            return (Vec::new(), false);
        };
        let mut found = Vec::new();
        for (place, text) in &placed.places {
            match *place {
                Place::Played(time) => found.push((time..time, text.as_str())),
                Place::Keys(keys) => found.extend(self.played(keys).map(|times| (times, text.as_str()))),
            }
        }
        (found, !placed.has_more)
    }

    /// When some times of the fitted keys play: in two parts, if they cross the seam of a loop.
    fn played(&self, keys: TimeRange) -> impl Iterator<Item = Range<f64>> {
        let motion = &self.0.motion;
        let lap = motion.key_period.filter(|_| keys.end < keys.start).unwrap_or(0.0);
        let keys = TimeRange { end: keys.end + lap, ..keys };
        let shifts = [0.0].into_iter().chain(motion.key_period);
        shifts.filter_map(move |shift| {
            let start = (keys.start - shift).max(motion.key_range.start);
            let end = (keys.end - shift).min(motion.key_range.end);
            let is_instant = shift == 0.0 && keys.duration() == 0.0;
            let clock = motion.clock.as_ref().filter(|_| self.source().has_waypoints());
            let arrival = clock.map_or_else(|| motion.playback_time(end), |clock| clock.arrival_time(end));
            (start < end || is_instant).then(|| motion.playback_time(start).min(arrival)..arrival)
        })
    }
}

impl TrackSource {
    /// The index and rotation of each key that has one, in the order that they play.
    pub(crate) fn resolved_rotations(&self) -> impl Iterator<Item = (usize, DQuat)> {
        let resolved = orientation::resolve(self, &mut Warnings::default()).unwrap_or_default();
        resolved.into_iter().map(|orientation| (orientation.index, orientation.rotation))
    }
}
