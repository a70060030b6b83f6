//! Notices a field of view that was given in radians, as Bevy's own is.

use crate::track::error::key_name;
use crate::track::source::TrackSource;
use crate::track::warnings::{Place, Recurring, Warnings};

/// Just over a half turn in radians.
const LEAST_LIKELY_DEGREES: f64 = 3.2;

pub(super) fn warn_of_radians(source: &TrackSource, warnings: &mut Warnings) {
    let mut narrow = Recurring::default();
    for (index, key) in source.keys.iter().enumerate() {
        if let Some(fov) = key.values.get("fov").filter(|&&fov| fov > 0.0 && fov < LEAST_LIKELY_DEGREES) {
            narrow.note(Place::at_key(key.time), || {
                let name = key_name(index, key.time);
                format!(
                    "{name}: `fov` is in degrees, and {fov} looks like radians; if so, write {:.1}",
                    fov.to_degrees()
                )
            });
        }
    }
    narrow.report(warnings);
}
