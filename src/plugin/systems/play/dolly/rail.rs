//! Distances along a track that may be a loop, and the markers between them.

use crate::Track;
use crate::plugin::systems::playhead::{Passed, pass_markers};

/// A track with some length.
#[derive(Clone, Copy)]
pub(super) struct Rail<'a> {
    pub track: &'a Track,
    pub length: f64,
    is_loop: bool,
}

impl<'a> Rail<'a> {
    pub fn new(track: &'a Track) -> Option<Self> {
        let length = track.length();
        (length > 0.0).then(|| Self { track, length, is_loop: track.period().is_some() })
    }

    /// Any distance as one on the rail. A loop's is short of its length.
    pub fn fold(self, distance: f64) -> f64 {
        if !self.is_loop {
            return distance.clamp(0.0, self.length);
        }
        let wrapped = distance.rem_euclid(self.length);
        if wrapped < self.length { wrapped } else { 0.0 }
    }

    pub fn is_past_an_end(self, distance: f64) -> bool {
        !self.is_loop && !(0.0..=self.length).contains(&distance)
    }

    /// The signed length of the short way between two distances.
    pub fn way(self, from: f64, to: f64) -> f64 {
        let direct = to - from;
        if self.is_loop { direct - self.length * (direct / self.length).round() } else { direct }
    }

    /// The ends count in full, so that a marker in a hold at either is reached.
    pub fn time_at(self, distance: f64) -> f64 {
        if distance <= 0.0 {
            self.track.start()
        } else if distance >= self.length {
            self.track.end()
        } else {
            self.track.time_at_distance(distance)
        }
    }

    /// Reports the markers from one time to another, on the lap that starts at the distance `lap_start`.
    pub fn pass(self, from: f64, to: f64, lap_start: f64, report: &mut dyn FnMut(Passed)) {
        let track = &*self.track.0;
        let laps = if self.is_loop { (lap_start / self.length).round() } else { 0.0 };
        if laps > 0.0 {
            pass_markers(track, from, track.end, false, report);
            pass_markers(track, track.start, to, true, report);
        } else if laps < 0.0 {
            pass_markers(track, from, track.start, false, report);
            pass_markers(track, track.end, to, from != track.start, report);
        } else {
            pass_markers(track, from, to, false, report);
        }
        // A loop's start is its end too, so backing onto the one reaches the other.
        if self.is_loop && laps <= 0.0 && to == track.start && from != to {
            pass_markers(track, track.end, track.end, true, report);
        }
    }
}
