//! A track's warnings, each on the stretch that it concerns.

use crate::Track;
use std::ops::Range;

/// How many stretches there are at most, shared evenly among the warnings.
const MOST_STRETCHES: usize = 400;

#[derive(Clone, Debug, PartialEq)]
pub struct Concern {
    pub text: String,
    /// Of playback. `None` if it is the whole track's, or sums up more stretches than are listed.
    pub times: Option<Range<f64>>,
}

/// One for each place that a warning applies to. A warning at a key concerns the segments on both sides of it.
pub fn concerns(track: &Track) -> Vec<Concern> {
    let places: Vec<_> = (0..track.warnings().len()).map(|index| track.places_of_warning(index)).collect();
    let share = MOST_STRETCHES / places.iter().filter(|(places, _)| !places.is_empty()).count().max(1);
    let mut key_times = None;
    let mut all = Vec::new();
    for (warning, (places, are_all)) in track.warnings().iter().zip(places) {
        if !are_all || places.is_empty() || places.len() > share {
            all.push(Concern { text: warning.clone(), times: None });
        }
        for (mut times, text) in places.into_iter().take(share) {
            if times.is_empty() {
                times = around(times.start, key_times.get_or_insert_with(|| played_keys(track)));
            }
            all.push(Concern { text: text.into(), times: Some(times) });
        }
    }
    all
}

/// When each key plays, and both ends of their range, in order.
fn played_keys(track: &Track) -> Vec<f64> {
    let keys = track.source().keys.iter().map(|key| track.playback_time(key.time));
    let mut times: Vec<f64> = keys.chain([*track.key_range().start(), *track.key_range().end()]).collect();
    times.sort_by(f64::total_cmp);
    times
}

/// From the last key before a time to the first after it.
fn around(time: f64, keys: &[f64]) -> Range<f64> {
    let before = keys[..keys.partition_point(|&key| key < time)].last();
    let after = keys.get(keys.partition_point(|&key| key <= time));
    *before.unwrap_or(&time)..*after.unwrap_or(&time)
}
