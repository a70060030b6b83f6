//! Settings that waypoints need, and those that suit only them or only timed keys.

use crate::spline::LARGEST_NUMBER;
use crate::track::error::TrackError;
use crate::track::limits::positive;
use crate::track::source::{Key, Pace, TrackSource};

/// A waypoint has no time to name it by.
pub(super) fn at_waypoint(index: usize, cause: impl Into<String>) -> TrackError {
    TrackError::new(cause).within(format!("keys[{index}]"))
}

pub(super) fn is_fastest(source: &TrackSource) -> bool {
    source.pace == Some(Pace::Fastest)
}

fn check_times(source: &TrackSource) -> Result<(), TrackError> {
    source.mistimed_key().map_or(Ok(()), |(index, cause)| Err(at_waypoint(index, cause)))
}

/// Refuses waypoints, and what only they can have.
pub(in crate::track::fit) fn check_absent(source: &TrackSource) -> Result<(), TrackError> {
    check_times(source)?;
    if source.has_waypoints() {
        return Err(TrackError::new("waypoints have no times to work on; convert the track to CSV first"));
    }
    if source.closed && !source.keys.is_empty() {
        return Err(TrackError::new("`closed` is for keys without times; write `period` with the time of one lap"));
    }
    match source.keys.iter().position(|key| key.wait.is_some()) {
        Some(index) => {
            let cause = "`wait` is for keys without times; repeat the key at a later time";
            Err(TrackError::at_key(index, source.keys[index].time, cause))
        }
        None => Ok(()),
    }
}

pub(super) fn check(source: &TrackSource) -> Result<(), TrackError> {
    check_times(source)?;
    source.speed.map(|speed| positive("`speed`", speed)).transpose()?;
    source.duration.map(|seconds| positive("`duration`", seconds)).transpose()?;
    if source.speed.is_some() && source.duration.is_some() {
        return Err(TrackError::new("`speed` and `duration` each decide the other; remove one"));
    }
    if source.period.is_some() {
        return Err(TrackError::new(
            "waypoints have no `period`; write `closed: true`, and `duration` for a lap's time",
        ));
    }
    if source.pace == Some(Pace::ConstantTurn) {
        return Err(TrackError::new("waypoints are passed at a constant speed; remove `pace`"));
    }
    let has_waits = source.keys.iter().any(|key| key.wait.is_some());
    for (index, key) in source.keys.iter().enumerate() {
        check_key(source, key, has_waits).map_err(|cause| at_waypoint(index, cause))?;
    }
    Ok(())
}

fn check_key(source: &TrackSource, key: &Key, track_has_waits: bool) -> Result<(), &'static str> {
    let is_slew = is_fastest(source) && source.keys[0].position.is_none();
    if is_slew && (key.position.is_some() || key.rotation.is_none()) {
        return Err("every waypoint needs a `position`, or else each needs a `rotation` and none a `position`");
    } else if !is_slew && key.position.is_none() {
        return Err("a waypoint needs a `position`; add one, or give every key a `time`");
    }
    let position = key.position.unwrap_or_default();
    let has_rates = key.acceleration.is_some() || key.angular_rates().iter().any(Option::is_some);
    if !position.is_finite() || position.abs().max_element() > LARGEST_NUMBER {
        Err("its position is not finite, or is beyond ±1e18")
    } else if key.wait.is_some_and(|seconds| !(0.0..=LARGEST_NUMBER).contains(&seconds)) {
        Err("its `wait` must be a number of seconds, from 0 up")
    } else if has_rates && !is_fastest(source) {
        Err("a waypoint's rates follow from its speed; remove them, but for a `velocity` that gives its direction")
    } else if key.ease.is_some() && track_has_waits {
        Err("its `ease` and the braking for a `wait` both set the speed; remove one")
    } else {
        Ok(())
    }
}
