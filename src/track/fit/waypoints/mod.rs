//! Waypoints: keys without times. They get times that only shape the path, and the clock then sets the speed.

mod checks;
mod headings;
mod spacing;

pub(super) use checks::check_absent;

use crate::track::error::TrackError;
use crate::track::source::{Pace, TrackSource};
use checks::is_fastest;

/// The source with times that shape its path, and a pace.
pub(super) fn spaced(source: &TrackSource) -> Result<TrackSource, TrackError> {
    checks::check(source)?;
    let mut spaced = source.clone();
    spacing::give_times(&mut spaced)?;
    if !is_fastest(source) {
        spaced.pace = Some(Pace::ConstantSpeed);
        headings::scale_given(&mut spaced);
    }
    headings::round_hairpins(&mut spaced)?;
    Ok(spaced)
}
