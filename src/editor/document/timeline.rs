//! Keys and markers by their times of playback, as a timeline shows and drags them.

use super::Document;
use super::edits::NO_OWN_TIME;
use super::precision::rounded;
use crate::{Key, Marker, Pace};

impl Document {
    /// When a key plays.
    pub fn key_time_at(&self, index: usize) -> Option<f64> {
        Some(self.track()?.playback_time(self.timed_keys().get(index)?.time))
    }

    /// When a marker plays.
    pub fn marker_time(&self, index: usize) -> Option<f64> {
        self.track().map_or_else(|| Some(self.source().markers.get(index)?.time), |track| track.marker_time(index))
    }

    /// Makes a key play at `time`. It keeps its index, and the two keys of a cut move together.
    pub fn move_key_to(&mut self, index: usize, time: f64) -> Result<(), String> {
        self.check(index)?;
        if self.is_untimed() {
            return Err(NO_OWN_TIME.into());
        } else if self.key_time_at(index) == Some(finite(time)?) {
            return Ok(());
        }
        let source = self.source();
        let from = source.keys[index].time;
        let is_cut = source.keys.iter().any(|key| key.cut && key.time == from);
        let moves = |place: usize, key: &Key| place == index || (is_cut && key.time == from);
        let others = || source.keys.iter().enumerate().filter(|(place, key)| !moves(*place, key));
        let stays_first = others().all(|(_, key)| key.time > from.max(time));
        let stays_last = others().all(|(_, key)| key.time < from.min(time));
        // The ends of the keys are the ends of playback, however what lies between is paced or eased.
        let is_end = (stays_first || stays_last) && source.period.is_none() && source.pace != Some(Pace::Fastest);
        if !is_end && self.is_paced(&source.keys[index]) {
            return Err("The track's `pace` decides when this key is reached: move it, or clear `pace`.".into());
        }
        let to = if is_end { rounded(time, self.time_decimals()) } else { self.tidy_key_time(time) };
        self.amend(|_, source| {
            source
                .keys
                .iter_mut()
                .enumerate()
                .filter(|(place, key)| moves(*place, key))
                .for_each(|(_, key)| key.time = to);
            Ok(())
        })
    }

    /// Whether the key shapes the motion that `pace` retimes.
    fn is_paced(&self, key: &Key) -> bool {
        let turns = if self.source().aim.is_some() { key.position.is_some() } else { key.rotation.is_some() };
        match self.source().pace {
            None => false,
            Some(Pace::ConstantSpeed) => key.position.is_some(),
            Some(Pace::ConstantTurn) => turns,
            Some(Pace::Fastest) => key.position.is_some() || turns,
        }
    }

    /// Makes a marker play at `time`. One that named a key no longer does.
    pub fn move_marker_to(&mut self, index: usize, time: f64) -> Result<(), String> {
        if self.marker_time(index).ok_or(NO_MARKER)? == time {
            return Ok(());
        }
        let time = self.time_for_marker(time)?;
        self.amend(|_, source| {
            source.markers[index] = Marker::new(time, &source.markers[index].name);
            Ok(())
        })
    }

    /// Adds a marker with a name that no other has, and returns its index.
    pub fn add_marker(&mut self, time: f64) -> Result<usize, String> {
        let markers = &self.source().markers;
        let index = markers.len();
        let mut names = (index + 1..).map(|number| format!("marker {number}"));
        let name = names.find(|name| markers.iter().all(|marker| marker.name != *name)).unwrap_or_default();
        let marker = Marker::new(self.time_for_marker(time)?, name);
        self.edit(false, |source, origins| {
            source.markers.push(marker);
            origins.markers.push(None);
        })?;
        Ok(index)
    }

    pub fn delete_marker(&mut self, index: usize) -> Result<(), String> {
        self.source().markers.get(index).ok_or(NO_MARKER)?;
        self.edit(false, |source, origins| {
            source.markers.remove(index);
            origins.markers.remove(index);
        })
    }

    /// A marker may lengthen a track, but not a loop.
    fn time_for_marker(&self, time: f64) -> Result<f64, String> {
        let time = finite(time)?;
        let Some(lap) = self.track().filter(|track| track.period().is_some()) else {
            return Ok(self.tidy_key_time(time));
        };
        let time = self.tidy_key_time(time.clamp(lap.start(), lap.end()));
        // Rounding must not take it round the seam.
        let end = lap.start() + self.source().period.unwrap_or(lap.duration());
        Ok(time.clamp(lap.start(), end))
    }

    /// The time of the keys that plays at `time`, with no more digits than it needs to.
    fn tidy_key_time(&self, time: f64) -> f64 {
        let (exact, fewest) = (self.key_time(time), self.time_decimals());
        let played = |own: f64| self.track().map_or(own, |track| track.playback_time(own));
        let is_near = |own: &f64| (played(*own) - played(exact)).abs() <= 0.1f64.powi(fewest as i32);
        (fewest..=12).map(|decimals| rounded(exact, decimals)).find(is_near).unwrap_or(exact)
    }

    /// Milliseconds, or finer among keys that are close together.
    fn time_decimals(&self) -> usize {
        let seconds = self.track().map(|track| track.duration()).filter(|&seconds| seconds > 0.0).unwrap_or(1.0);
        let spacing = seconds / self.source().keys.len().max(1) as f64;
        (2.0 - spacing.log10()).ceil().clamp(3.0, 12.0) as usize
    }
}

const NO_MARKER: &str = "There is no such marker.";

fn finite(time: f64) -> Result<f64, String> {
    if time.is_finite() { Ok(time) } else { Err(format!("The time is {time}; give a finite number of seconds.")) }
}
