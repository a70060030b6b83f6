//! What a user can do to keys.

use super::angles::{long_turn, rerouted, tidy_rotation};
use super::precision::{key_near, rounded, tidy_position};
use super::waypoints::unroll_waypoint;
use super::{Document, markers};
use crate::{DPose, Key, Track, TrackSource};
use glam::{DQuat, DVec3};

/// Seconds from the last key to one recorded after it.
const NEXT_KEY_AFTER: f64 = 2.0;

pub(super) const NO_OWN_TIME: &str = "A waypoint has no time of its own: move it, or change `speed` or `wait`.";

impl Document {
    /// When a key plays, and the pose there.
    pub fn key_pose(&self, index: usize) -> Option<(f64, DPose)> {
        let (track, time) = (self.track()?, self.key_time_at(index)?);
        Some((time, track.exact(if self.ends_shot(index) { time.next_down() } else { time })))
    }

    /// A key that ends a shot is only ever arrived at.
    fn ends_shot(&self, index: usize) -> bool {
        let keys = self.timed_keys();
        let neighbours = &keys[index.saturating_sub(2)..keys.len().min(index + 3)];
        !keys[index].cut && neighbours.iter().any(|other| other.cut && other.time == keys[index].time)
    }

    /// Takes the `roll` at a time of the keys off a rotation that is seen, since the track will add it again.
    pub(super) fn unroll(&self, time: f64) -> DQuat {
        let source = self.source();
        let only_roll = |key: &Key| {
            let mut own = Key::at(key.time);
            own.roll = Some(key.roll?);
            own.stop = key.stop;
            own.cut = key.cut;
            own.gap = key.gap;
            own.method = key.method;
            own.ease = key.ease;
            Some(own)
        };
        let method = source.rotation_method.unwrap_or(source.method);
        let mut rolls = TrackSource::new(method, source.keys.iter().filter_map(only_roll));
        rolls.period = source.period;
        Track::new(rolls).map_or(DQuat::IDENTITY, |track| track.exact(time).rotation.conjugate())
    }

    /// The key that plays next after the playhead, or last before it. Keys at one time go in the file's order.
    pub fn next_key(&self, playhead: f64, selected: Option<usize>, is_later: bool) -> Option<usize> {
        let keys = self.timed_keys();
        let time_of =
            |index: usize| self.track().map_or(keys[index].time, |track| track.playback_time(keys[index].time));
        let sign = if is_later { 1.0 } else { -1.0 };
        let rank = |index: usize| (sign * time_of(index), sign * index as f64);
        let here = match selected {
            Some(index) if time_of(index) == playhead => rank(index),
            _ => (sign * playhead, f64::NEG_INFINITY),
        };
        let ahead = (0..keys.len()).filter(|&index| rank(index) > here);
        ahead.reduce(|nearest, index| if rank(index) < rank(nearest) { index } else { nearest })
    }

    /// The time of the keys that plays at a time of playback, which may lie beyond the track's ends.
    pub(super) fn key_time(&self, playback_time: f64) -> f64 {
        let is_retimed = !self.is_untimed() && (self.source().pace.is_some() || self.source().ease.is_some());
        let Some(track) = self.track().filter(|_| is_retimed) else { return playback_time };
        let mut low = track.start().min(playback_time);
        // Under `pace: Fastest` the keys' own times may go on for longer than the track.
        let last_key = self.source().keys.iter().map(|key| key.time).fold(track.end(), f64::max);
        let mut high = last_key + self.source().period.unwrap_or(track.duration());
        high += (playback_time - track.end()).max(0.0);
        for _ in 0..60 {
            let middle = low.midpoint(high);
            if track.playback_time(middle) < playback_time {
                low = middle;
            } else {
                high = middle;
            }
        }
        low.midpoint(high)
    }

    /// Records a pose at the playhead, or after the last key if the playhead is at the end. Returns the key's index.
    pub fn record(&mut self, playhead: f64, pose: DPose) -> Result<usize, String> {
        self.record_parts(playhead, pose, true)
    }

    /// As [`record`](Self::record), for a track whose first pose is pinned: a first rotation would swing the whole path.
    pub fn record_pinned(&mut self, playhead: f64, pose: DPose) -> Result<usize, String> {
        self.record_parts(playhead, pose, self.source().keys.iter().any(|key| key.rotation.is_some()))
    }

    fn record_parts(&mut self, playhead: f64, pose: DPose, turns: bool) -> Result<usize, String> {
        if self.is_untimed() {
            return self.record_waypoint(playhead, pose);
        }
        let is_at_end = self.track().is_some_and(|track| track.period().is_none() && playhead >= track.end());
        let within = self.track().map_or(0.0, |track| playhead.max(track.start()).min(track.end()));
        let time = rounded(self.key_time(within), 3) + if is_at_end { NEXT_KEY_AFTER } else { 0.0 };
        let keys = &self.source().keys;
        let existing = key_near(keys, time);
        let index =
            existing.unwrap_or_else(|| keys.iter().rposition(|key| key.time < time).map_or(0, |before| before + 1));
        let rotation = pose.rotation * self.unroll(existing.map_or(time, |index| keys[index].time));
        self.edit(false, |source, origins| {
            if existing.is_none() {
                markers::insert_key(source, index, Key::at(time));
                origins.keys.insert(index, None);
            }
            source.keys[index].position = Some(tidy_position(pose.position));
            source.keys[index].rotation =
                (turns && source.aim.is_none()).then(|| tidy_rotation(&source.keys, index, rotation));
        })?;
        Ok(index)
    }

    pub fn move_key(&mut self, index: usize, position: DVec3, continues: bool) -> Result<(), String> {
        self.edit_key(index, continues, |key| key.position = Some(tidy_position(position)))
    }

    pub fn turn_key(&mut self, index: usize, rotation: DQuat, continues: bool) -> Result<(), String> {
        if self.source().aim.is_some() {
            return Err("This track's rotation comes from its `aim`.".into());
        }
        self.check(index)?;
        let time = self.source().keys[index].time;
        let unroll = if self.is_untimed() {
            unroll_waypoint(self.source(), index)
        } else {
            self.unroll(if self.ends_shot(index) { time.next_down() } else { time })
        };
        let rotation = rotation * unroll;
        let present = self.key_pose(index).map_or(DQuat::IDENTITY, |(_, pose)| pose.rotation * unroll);
        let keys = &self.source().keys;
        let written = match keys[index].rotation.and_then(long_turn) {
            Some(route) => rerouted(route, present, rotation, route),
            None => tidy_rotation(keys, index, rotation),
        };
        self.edit_key(index, continues, |key| key.rotation = Some(written))
    }

    pub fn retime_key(&mut self, index: usize, by_seconds: f64) -> Result<(), String> {
        if self.is_untimed() {
            return Err(NO_OWN_TIME.into());
        }
        self.edit_key(index, false, |key| key.time = rounded(key.time + by_seconds, 9))
    }

    pub fn delete_key(&mut self, index: usize) -> Result<(), String> {
        self.check(index)?;
        if let Some(marker) = self.source().markers.iter().find(|marker| marker.key == Some(index)) {
            return Err(format!("The marker {:?} names this key; move or delete it first.", marker.name));
        }
        self.edit(false, |source, origins| {
            markers::remove_key(source, index);
            origins.keys.remove(index);
        })
    }

    fn edit_key(&mut self, index: usize, continues: bool, change: impl FnOnce(&mut Key)) -> Result<(), String> {
        self.check(index)?;
        self.edit(continues, |source, _| change(&mut source.keys[index]))
    }

    pub(super) fn check(&self, index: usize) -> Result<(), String> {
        if index < self.source().keys.len() { Ok(()) } else { Err("There is no such key.".into()) }
    }
}
