//! The edits that differ when keys have no times.

use super::angles::tidy_rotation;
use super::precision::{SAME_KEY, key_near, tidy_position};
use super::{Document, markers};
use crate::{DPose, Key, Pace, Track, TrackSource};
use glam::DQuat;

/// The rotation that undoes the roll at a waypoint.
pub(super) fn unroll_waypoint(source: &TrackSource, index: usize) -> DQuat {
    if source.keys.iter().all(|key| key.roll.is_none()) {
        return DQuat::IDENTITY;
    }
    let mut rolls = source.clone();
    rolls.horizon = None;
    rolls.keys.iter_mut().for_each(|key| key.rotation = None);
    Track::new(rolls).map_or(DQuat::IDENTITY, |track| track.exact(track.source().keys[index].time).rotation.conjugate())
}

impl Document {
    /// Whether the keys are waypoints, or will be once there are any.
    pub(super) fn is_untimed(&self) -> bool {
        let source = self.source();
        let is_new_path = source.keys.is_empty() && source.pace == Some(Pace::Fastest);
        is_new_path || source.has_waypoints() || source.speed.is_some() || source.duration.is_some()
    }

    /// Adds a waypoint between those that the playhead is between, or replaces the pose of the one that it is on.
    /// From the last one on it always adds, so that recording again and again makes a path, closed or not.
    pub(super) fn record_waypoint(&mut self, playhead: f64, pose: DPose) -> Result<usize, String> {
        let keys = self.timed_keys();
        let is_at_end = self.track().is_none() || keys.last().is_none_or(|last| playhead > last.time - SAME_KEY);
        let existing = key_near(keys, playhead).filter(|_| !is_at_end);
        let reached = keys.partition_point(|key| is_at_end || key.time < playhead);
        let index = existing.unwrap_or(reached);
        // On a path of bare places, one rotation would turn the body all the way along.
        let turns = self.source().aim.is_none() && (keys.is_empty() || keys.iter().any(|key| key.rotation.is_some()));
        let position = tidy_position(pose.position);
        let moves = keys.first().is_none_or(|first| first.position.is_some());
        self.edit(false, |source, origins| {
            if existing.is_none() {
                markers::insert_key(source, index, Key::waypoint(position));
                origins.keys.insert(index, None);
            }
            source.keys[index].position = moves.then_some(position);
            source.keys[index].rotation =
                turns.then(|| tidy_rotation(&source.keys, index, pose.rotation * unroll_waypoint(source, index)));
        })?;
        Ok(index)
    }

    /// The time that is as far between the same waypoints as `playhead` is on `shown`, which may have another method.
    pub fn own_time(&self, shown: &Track, playhead: f64) -> f64 {
        let Some(track) = self.track().filter(|_| self.is_untimed()) else { return playhead };
        let next = shown.source().keys.partition_point(|key| key.time <= playhead).max(1);
        let leg = |track: &Track| {
            let arrival = |index: usize| track.source().keys.get(index).map_or(track.end(), |key| key.time);
            arrival(next - 1)..arrival(next)
        };
        let (from, to) = (leg(shown), leg(track));
        let share = if from.is_empty() { 0.0 } else { (playhead - from.start) / (from.end - from.start) };
        to.start + share * (to.end - to.start)
    }
}
