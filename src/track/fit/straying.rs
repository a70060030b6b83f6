//! Warns of a curve that swings far wide of its keys.

use crate::track::error::{Repeated, key_name};
use crate::track::exact::Motion;
use crate::track::source::{Key, TrackSource};
use std::ops::Range;

/// Call it before an aim replaces the rotation, since an aim's keys are not the author's.
pub(super) fn warn(motion: &Motion, source: &TrackSource, warnings: &mut Vec<String>) {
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
    warnings: &mut Vec<String>,
) {
    let name = |time: f64| {
        let keys = source.keys.iter().enumerate().filter(|(_, key)| has_channel(key));
        let nearest = keys.min_by(|(_, a), (_, b)| (a.time - time).abs().total_cmp(&(b.time - time).abs()));
        nearest.map(|(index, key)| key_name(index, key.time)).unwrap_or_default()
    };
    let mut repeated = Repeated::default();
    for times in strays {
        repeated.note(|| {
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
