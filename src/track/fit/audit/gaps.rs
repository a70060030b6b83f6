//! Where a recording's curve is a guess, so that its rates say little of the machine.

use crate::track::pose::Channels;
use crate::track::source::{Key, TrackSource};
use crate::track::time_range::TimeRange;

/// A gap's bridge disturbs this many rows on each side, by a quarter as much at each.
const DISTURBED: usize = 8;

/// In order, in the time of playback.
pub(super) struct Gaps(Vec<TimeRange>);

impl Gaps {
    pub fn new(source: &TrackSource, channel: Channels, played: impl Fn(f64) -> f64) -> Self {
        let mut keys: Vec<&Key> = source.keys.iter().filter(|key| key.channels() & channel == channel).collect();
        keys.sort_by(|a, b| a.time.total_cmp(&b.time));
        let around = |index: usize| TimeRange {
            start: played(keys[index.saturating_sub(DISTURBED + 1)].time),
            end: played(keys[(index + DISTURBED).min(keys.len() - 1)].time),
        };
        Self((0..keys.len()).filter(|&index| keys[index].gap).map(around).collect())
    }

    pub fn are_near(&self, time: f64) -> bool {
        self.0.get(self.0.partition_point(|gap| gap.end < time)).is_some_and(|gap| gap.contains(time))
    }
}
