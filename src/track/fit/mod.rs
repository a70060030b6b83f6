//! From a source to its exact motion.

mod aim;
mod audit;
mod braking;
mod channels;
mod easing;
mod fastest;
mod fov;
mod level;
pub(super) mod orientation;
mod pacing;
mod pivot;
mod roll;
mod speed;
mod straying;
mod timing;
mod waypoints;
mod winding;

pub(super) use audit::audit;

use super::error::TrackError;
use super::exact::Motion;
use super::source::{Horizon, TrackSource};
use super::time_range::TimeRange;
use super::warnings::Warnings;
use crate::spline::numeric::threads;
use glam::DVec3;

/// Checks and fits any source, and gives each waypoint the time at which it is reached.
pub(super) fn timing_waypoints(source: &mut TrackSource, warnings: &mut Warnings) -> Result<Motion, TrackError> {
    if !source.has_waypoints() {
        return motion(source, warnings);
    }
    let spaced = waypoints::spaced(source)?;
    let motion = fit_all(&spaced, warnings)?;
    for (key, spaced) in source.keys.iter_mut().zip(&spaced.keys) {
        key.time = motion.clock.as_ref().map_or(spaced.time, |clock| clock.arrival_time(spaced.time));
    }
    Ok(motion)
}

/// Checks and fits a source whose keys have times.
pub(super) fn motion(source: &TrackSource, warnings: &mut Warnings) -> Result<Motion, TrackError> {
    waypoints::check_absent(source)?;
    fit_all(source, warnings)
}

fn fit_all(source: &TrackSource, warnings: &mut Warnings) -> Result<Motion, TrackError> {
    channels::check_keys(source)?;
    fov::warn_of_radians(source, warnings);
    aim::check_settings(source)?;
    let pivot = source.pivot.filter(|&pivot| pivot != DVec3::ZERO);
    let (rotation, plain_position) = threads::both(
        source.keys.len(),
        || if source.aim.is_none() { channels::rotation(source, warnings) } else { Ok(None) },
        // A pivot's path has to wait for the rotation.
        || if pivot.is_none() { channels::position(source, |_| channels::Offset::default()) } else { Ok(None) },
    );
    let all_time = TimeRange { start: f64::NEG_INFINITY, end: f64::INFINITY };
    let mut motion = Motion {
        position: None,
        rotation: rotation?,
        level: None,
        roll: None,
        scale: channels::scale(source)?,
        values: channels::values(source)?,
        pivot: None,
        clock: None,
        range: all_time,
        period: source.period,
        key_range: all_time,
        key_period: source.period,
    };
    if source.horizon == Some(Horizon::Level) {
        level::replace_rotation(&mut motion, source, warnings)?;
    }
    motion.roll = roll::angles(source)?;
    motion.position = match pivot {
        Some(pivot) => pivot::path(&motion, source, pivot, warnings)?,
        None => plain_position?,
    };
    straying::warn(&motion, source, warnings);
    motion.pivot = pivot;
    motion.range = timing::range(source)?;
    motion.key_range = motion.range;
    if let Some(aim) = source.aim {
        if source.keys.iter().any(|key| key.rotation.is_some()) {
            let advice = "to turn about the view, give the keys a `roll`";
            warnings.push(format!("`aim` gives the rotation, so the keys' rotations are not used; {advice}"));
        }
        motion.rotation = Some(aim::rotation(&motion, source, aim, warnings)?);
    }
    easing::ease_channels(&mut motion, source, warnings);
    if let Some(clock) = timing::clock(&motion, source, warnings)? {
        motion.set_clock(clock);
    }
    Ok(motion)
}
