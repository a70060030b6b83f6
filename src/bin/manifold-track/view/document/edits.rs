//! What a user can do to keys.

use super::precision::{SAME_KEY, rounded, tidy_position, tidy_rotation};
use super::waypoints::unroll_waypoint;
use super::{Document, markers};
use bevy_manifold_track::glam::{DQuat, DVec3};
use bevy_manifold_track::space::{Coordinates, Manifold, So3};
use bevy_manifold_track::{DPose, Key, Rotation, Track, TrackSource};

/// Seconds from the last key to one recorded after it.
const NEXT_KEY_AFTER: f64 = 2.0;

impl Document {
    /// When a key plays, and the pose there.
    pub fn key_pose(&self, index: usize) -> Option<(f64, DPose)> {
        let (track, key) = (self.track()?, self.timed_keys().get(index)?);
        let time = track.playback_time(key.time);
        Some((time, track.exact(if self.ends_shot(index) { time.next_down() } else { time })))
    }

    /// A key that ends a shot is only ever arrived at.
    fn ends_shot(&self, index: usize) -> bool {
        let keys = self.timed_keys();
        let neighbours = &keys[index.saturating_sub(2)..keys.len().min(index + 3)];
        !keys[index].cut && neighbours.iter().any(|other| other.cut && other.time == keys[index].time)
    }

    /// Takes the `roll` at a time of the keys off a rotation that is seen, since the track will add it again.
    fn unroll(&self, time: f64) -> DQuat {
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

    /// The time of the keys that plays at a time of playback.
    fn key_time(&self, playback_time: f64) -> f64 {
        let Some(track) = self.track() else { return 0.0 };
        let mut low = track.start();
        // Under `pace: Fastest` the keys' own times may go on for longer than the track.
        let last_key = self.source().keys.iter().map(|key| key.time).fold(track.end(), f64::max);
        let mut high = last_key + self.source().period.unwrap_or(track.duration());
        let playback_time = playback_time.min(track.end());
        for _ in 0..60 {
            let middle = low.midpoint(high);
            if track.playback_time(middle) < playback_time {
                low = middle;
            } else {
                high = middle;
            }
        }
        rounded(low.midpoint(high), 3)
    }

    /// Records a pose at the playhead, or after the last key if the playhead is at the end. Returns the key's index.
    pub fn record(&mut self, playhead: f64, pose: DPose) -> Result<usize, String> {
        if self.is_untimed() {
            return self.record_waypoint(playhead, pose);
        }
        let is_at_end = self.track().is_some_and(|track| track.period().is_none() && playhead >= track.end());
        let time = self.key_time(playhead) + if is_at_end { NEXT_KEY_AFTER } else { 0.0 };
        let keys = &self.source().keys;
        let existing = keys.iter().rposition(|key| (key.time - time).abs() < SAME_KEY);
        let index =
            existing.unwrap_or_else(|| keys.iter().rposition(|key| key.time < time).map_or(0, |before| before + 1));
        let rotation = pose.rotation * self.unroll(existing.map_or(time, |index| keys[index].time));
        self.edit(false, |source, origins| {
            if existing.is_none() {
                markers::insert_key(source, index, Key::at(time));
                origins.insert(index, None);
            }
            source.keys[index].position = Some(tidy_position(pose.position));
            source.keys[index].rotation = source.aim.is_none().then(|| tidy_rotation(rotation));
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
        self.edit_key(index, continues, |key| {
            key.rotation = Some(match key.rotation {
                // It stays a `Turn`, so that its whole turns are not lost.
                Some(Rotation::Turn { axis, degrees }) if degrees.abs() > 180.0 => {
                    let route = axis.normalize() * degrees.to_radians();
                    let previous = DQuat::from_scaled_axis(-route) * present;
                    let turn =
                        So3.log(&previous.to_coordinates(), &rotation.to_coordinates(), Some(&route.to_coordinates()));
                    let turn = turn.map_or(route, |turn| DVec3::from_coordinates(&turn));
                    Rotation::Turn {
                        axis: turn.normalize_or(axis).map(|x| rounded(x, 8)),
                        degrees: rounded(turn.length().to_degrees(), 4),
                    }
                }
                _ => tidy_rotation(rotation),
            });
        })
    }

    pub fn retime_key(&mut self, index: usize, by_seconds: f64) -> Result<(), String> {
        if self.is_untimed() {
            return Err("A waypoint has no time of its own: move it, or change `speed` or `wait` in the file.".into());
        }
        self.edit_key(index, false, |key| key.time = rounded(key.time + by_seconds, 9))
    }

    pub fn delete_key(&mut self, index: usize) -> Result<(), String> {
        self.check(index)?;
        if let Some(marker) = self.source().markers.iter().find(|marker| marker.key == Some(index)) {
            return Err(format!("The marker {:?} names this key; change or remove it in the file first.", marker.name));
        }
        self.edit(false, |source, origins| {
            markers::remove_key(source, index);
            origins.remove(index);
        })
    }

    fn edit_key(&mut self, index: usize, continues: bool, change: impl FnOnce(&mut Key)) -> Result<(), String> {
        self.check(index)?;
        self.edit(continues, |source, _| change(&mut source.keys[index]))
    }

    fn check(&self, index: usize) -> Result<(), String> {
        if index < self.source().keys.len() { Ok(()) } else { Err("There is no such key.".into()) }
    }
}
