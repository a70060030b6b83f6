//! Waypoints: keys without times. They get times that only shape the path, and the clock then sets the speed.

mod checks;
mod headings;
mod spacing;

pub(super) use checks::check_absent;

use crate::track::error::TrackError;
use crate::track::source::{Pace, TrackSource};

/// The source with times that shape its path, and a pace.
pub(super) fn spaced(source: &TrackSource) -> Result<TrackSource, TrackError> {
    checks::check(source)?;
    let mut spaced = source.clone();
    spaced.pace = Some(Pace::ConstantSpeed);
    spacing::give_times(&mut spaced)?;
    headings::scale_given(&mut spaced);
    headings::round_hairpins(&mut spaced)?;
    Ok(spaced)
}
