//! Warns of a curve that swings far wide of its keys.

use crate::track::error::key_name;
use crate::track::exact::Motion;
use crate::track::source::{Key, TrackSource};
use crate::track::warnings::{Place, Recurring, Warnings};
use std::ops::Range;

/// Call it before an aim replaces the rotation, since an aim's keys are not the author's.
pub(super) fn warn(motion: &Motion, source: &TrackSource, warnings: &mut Warnings) {
    if let Some(position) = &motion.position {
        warn_of("position", &position.strays, source, |key| key.position.is_some(), warnings);
    }
    let level = motion.level.iter().map(|level| &level.view.strays);
    for strays in motion.rotation.iter().map(|rotation| &rotation.strays).chain(level) {
        warn_of("rotation", strays, source, |key| key.rotation.is_some(), warnings);
    }
}

fn warn_of(
    channel: &str,
    strays: &[Range<f64>],
    source: &TrackSource,
    has_channel: fn(&Key) -> bool,
    warnings: &mut Warnings,
) {
    if strays.is_empty() {
        return;
    }
    let keys = source.keys.iter().enumerate().filter(|(_, key)| has_channel(key));
    let mut by_time: Vec<(usize, f64)> = keys.map(|(index, key)| (index, key.time)).collect();
    by_time.sort_by(|a, b| (a.1 + 0.0).total_cmp(&(b.1 + 0.0)));
    by_time.dedup_by_key(|key| key.1);
    let name = |time: f64| {
        let next = by_time.partition_point(|key| key.1 < time);
        let around = by_time[next.saturating_sub(1)..].iter().take(2);
        let nearest = around.min_by(|a, b| (a.1 - time).abs().total_cmp(&(b.1 - time).abs()).then(a.0.cmp(&b.0)));
        nearest.map(|&(index, time)| key_name(index, time)).unwrap_or_default()
    };
    let mut repeated = Recurring::default();
    for times in strays {
        repeated.note(Place::between_keys(times.start, times.end), || {
            format!(
                "the {channel} swings far wide between {} and {}, since the keys' pace is uneven; \
                 `method: Taut` never overshoots",
                name(times.start),
                name(times.end)
            )
        });
    }
    repeated.report(warnings);
}
