//! Centripetal spacing: the time from one waypoint to the next grows with the square root of their distance.

use super::checks::{at_waypoint, is_fastest};
use crate::space::quaternion::turn_between;
use crate::track::error::TrackError;
use crate::track::fit::fastest::rough_seconds;
use crate::track::source::{Key, Rotation, TrackSource};
use glam::{DQuat, DVec3};

/// Waypoints nearer than this share of the mean distance are at one place, since rounding would steer between them.
const SAME_PLACE: f64 = 1e-6;

/// What a path may take.
const SECONDS: std::ops::Range<f64> = 1e-6..1e12;

/// From one waypoint to the next.
#[derive(Clone, Copy)]
enum Step {
    Travel { distance: f64 },
    Stay { seconds: f64 },
}

/// Sets each key's time and any period. Their scale is near that of playback, as the rules of an aim expect.
pub(super) fn give_times(source: &mut TrackSource) -> Result<(), TrackError> {
    snap_repeats(&mut source.keys, source.closed);
    let count = source.keys.len() - usize::from(!source.closed);
    let turns = if is_fastest(source) { turns(source)? } else { vec![0.0; source.keys.len()] };
    let chords = source.keys.windows(2).map(|pair| place(&pair[0]).distance(place(&pair[1])));
    let totals = [chords.sum(), turns.iter().sum()];
    let waited: f64 = source.keys.iter().filter_map(|key| key.wait).sum();
    // A turn on the spot counts as a mean step for each radian.
    let radius = if totals[0] > 0.0 { totals[0] / count as f64 } else { 1.0 };
    let step = |index: usize| step(&mut source.keys, index, radius * turns[index]);
    let steps: Vec<Step> = (0..count).map(step).collect::<Result<_, _>>()?;
    let distances = steps.iter().filter_map(|step| match *step {
        Step::Travel { distance } => Some(distance),
        Step::Stay { .. } => None,
    });
    let length: f64 = distances.clone().sum();
    if length == 0.0 {
        return Err(TrackError::new("the waypoints go nowhere; a path needs two different places in a row"));
    }
    // Limits that bound nothing, or are absurd, get their error from the pace.
    let by_limits = Some(rough_seconds(&source.limits.bounds()?, totals)).filter(|seconds| SECONDS.contains(seconds));
    let by_pace = is_fastest(source).then(|| by_limits.unwrap_or(1.0));
    let travel_time = by_pace.or(source.speed.map(|speed| length / speed)).or(source.duration.map(|all| all - waited));
    let travel_time = travel_time.filter(|&seconds| seconds > 0.0).ok_or_else(|| {
        TrackError::new(format!("the waits take {waited} s, which leaves no time to move; lengthen `duration`"))
    })?;
    if !SECONDS.contains(&travel_time) {
        return Err(TrackError::new(format!("the path would take {travel_time:e} s; check `speed` or `duration`")));
    }
    let scale = travel_time / distances.map(f64::sqrt).sum::<f64>();
    let mut time = 0.0;
    for (index, key) in source.keys.iter_mut().enumerate() {
        key.time = time;
        time += match steps.get(index) {
            Some(Step::Travel { distance }) => scale * distance.sqrt(),
            Some(Step::Stay { seconds }) => *seconds,
            None => 0.0,
        };
    }
    source.period = source.closed.then_some(time);
    Ok(())
}

pub(super) fn place(key: &Key) -> DVec3 {
    key.position.unwrap_or_default()
}

/// Moves each waypoint that all but repeats the one before onto it, across a loop's seam too.
fn snap_repeats(keys: &mut [Key], is_closed: bool) {
    let distances = keys.windows(2).filter(|pair| !pair[1].cut).map(|pair| place(&pair[0]).distance(place(&pair[1])));
    let reach = SAME_PLACE * distances.sum::<f64>() / keys.len() as f64;
    for index in 1..keys.len() {
        if place(&keys[index]).distance(place(&keys[index - 1])) <= reach {
            keys[index].position = keys[index - 1].position;
        }
    }
    let first = place(&keys[0]);
    for key in keys.iter_mut().rev().take_while(|key| is_closed && place(key).distance(first) <= reach) {
        key.position = key.position.and(Some(first));
    }
}

/// The radians from each key to the next, where both have a rotation that is played.
fn turns(source: &TrackSource) -> Result<Vec<f64>, TrackError> {
    let mut rotations: Vec<Option<DQuat>> = Vec::with_capacity(source.keys.len());
    let mut latest = DQuat::IDENTITY;
    for (index, key) in source.keys.iter().enumerate() {
        let written = key.rotation.filter(|_| source.aim.is_none());
        let rotation = written.map(|written| written.resolve(latest, key.position)).transpose();
        rotations.push(rotation.map_err(|cause| at_waypoint(index, cause))?);
        latest = rotations[index].unwrap_or(latest);
    }
    let turn = |index: usize| {
        let next = (index + 1) % rotations.len();
        match (rotations[index], rotations[next], source.keys[next].rotation) {
            _ if next == 0 && !source.closed => 0.0,
            (Some(_), Some(_), Some(Rotation::Turn { degrees, .. })) if next > 0 => degrees.abs().to_radians(),
            (Some(from), Some(to), _) => turn_between(from, to, None).length(),
            _ => 0.0,
        }
    };
    Ok((0..rotations.len()).map(turn).map(|radians| if radians > SAME_PLACE { radians } else { 0.0 }).collect())
}

/// The step that leaves a key. Where something must happen during its `wait`, the step takes that over.
///
/// If it stays in its place, it travels `turning` instead.
fn step(keys: &mut [Key], index: usize, turning: f64) -> Result<Step, TrackError> {
    let next = (index + 1) % keys.len();
    let from = &keys[index];
    let to = &keys[next];
    let distance = Some(place(from).distance(place(to))).filter(|&distance| distance > 0.0).unwrap_or(turning);
    if distance > 0.0 && !to.cut {
        return Ok(Step::Travel { distance });
    }
    let change = change(from, to);
    let has_time = from.wait.is_some_and(|seconds| seconds > 0.0);
    if to.cut && from.wait.is_some() {
        // Each side of a cut brakes only for its own key.
        keys[index].stop = true;
        keys[index].velocity = None;
    } else if !to.cut && (!has_time || change == Change::None) {
        // A loop's own rules say whether its last key repeats the first, since whole turns may lie between them.
        if change == Change::Conflict && next > 0 {
            let cause = format!("it is at the place of keys[{index}] but differs; give that a `wait` to change during");
            return Err(at_waypoint(next, cause));
        }
        return Ok(Step::Stay { seconds: 0.0 });
    }
    if keys[index].cut && !has_time {
        return Err(at_waypoint(index, "it lies between two cuts, so it is never shown; give it a `wait`"));
    }
    if !keys[next].cut {
        // What changes on the spot goes from rest to rest.
        for end in [index, next] {
            keys[end].stop = true;
            keys[end].velocity = None;
        }
    }
    Ok(Step::Stay { seconds: keys[index].wait.take().unwrap_or(0.0) })
}

/// What a key sets, besides its place, that the one before does not.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Change {
    None,
    /// A channel that the one before leaves alone.
    Addition,
    Conflict,
}

fn change(from: &Key, to: &Key) -> Change {
    fn compare<T: PartialEq>(from: Option<T>, to: Option<T>) -> Change {
        match (from, to) {
            (None, Some(_)) => Change::Addition,
            (Some(from), Some(to)) if from != to => Change::Conflict,
            _ => Change::None,
        }
    }
    let rotation = match to.rotation {
        Some(Rotation::Turn { .. }) if from.rotation.is_some() => Change::Conflict,
        _ => compare(from.rotation, to.rotation),
    };
    let values = to.values.iter().map(|(name, value)| compare(from.values.get(name), Some(value)));
    values.chain([compare(from.roll, to.roll), compare(from.scale, to.scale)]).fold(rotation, Change::max)
}
