//! The directions in which a path passes its waypoints, where the method does not choose them.

use super::spacing::place;
use crate::spline::Method;
use crate::track::error::TrackError;
use crate::track::fit::channels;
use crate::track::source::TrackSource;
use glam::DVec3;

/// A fitted velocity under this share of the rounded one makes a cusp.
const CUSP: f64 = 0.1;

/// The keys of one time, by their indices, and the chords' velocities on each side, which are zero without a chord.
struct Passing {
    keys: std::ops::Range<usize>,
    arriving: DVec3,
    leaving: DVec3,
}

fn passings(source: &TrackSource) -> Vec<Passing> {
    let keys = &source.keys;
    let chord = |index: usize| {
        let from = &keys[index];
        let (to, end) = keys.get(index + 1).map(|to| (to, to.time)).or(source.period.map(|lap| (&keys[0], lap)))?;
        (end > from.time && !to.cut).then(|| (place(to) - place(from)) / (end - from.time))
    };
    let mut start = 0;
    let mut passings: Vec<Passing> = Vec::new();
    for group in keys.chunk_by(|a, b| a.time == b.time && !b.cut) {
        let end = start + group.len();
        let arriving = passings.last().map_or(DVec3::ZERO, |before| before.leaving);
        passings.push(Passing { keys: start..end, arriving, leaving: chord(end - 1).unwrap_or_default() });
        start = end;
    }
    if let [first, .., last] = &mut passings[..] {
        let repeats_first = source.period == Some(keys[last.keys.start].time) && !keys[0].cut;
        first.arriving = if repeats_first { last.arriving } else { last.leaving };
        last.leaving = if repeats_first { first.leaving } else { last.leaving };
    }
    passings
}

/// Keeps only the direction of each given velocity, and gives it the speed of the slower chord beside it.
pub(super) fn scale_given(source: &mut TrackSource) {
    for Passing { keys, arriving, leaving } in passings(source) {
        let speeds = [arriving.length(), leaving.length()];
        let speed = speeds.into_iter().filter(|&speed| speed > 0.0).reduce(f64::min).unwrap_or(0.0);
        for key in &mut source.keys[keys] {
            for velocity in [&mut key.velocity, &mut key.velocity_in].into_iter().flatten() {
                *velocity = velocity.try_normalize().map_or(*velocity, |direction| direction * speed);
            }
        }
    }
}

/// `Taut` may come to rest at a sharp turn, which at a constant speed is a jolt. There it gets the bisector instead.
pub(super) fn round_hairpins(source: &mut TrackSource) -> Result<(), TrackError> {
    let is_taut = source.position_method.unwrap_or(source.method) == Method::Taut
        && source.keys.iter().all(|key| key.method.is_none_or(|method| method == Method::Taut));
    let mut sharp = passings(source);
    sharp.retain(|passing| {
        let keys = &source.keys[passing.keys.clone()];
        let is_free = keys.iter().all(|key| !key.stop && key.linear_rates() == [None; 3]);
        is_taut && is_free && passing.arriving.dot(passing.leaving) < 0.0
    });
    // Rounding one turn can pinch its neighbour.
    while !sharp.is_empty() {
        let Some(path) = channels::position(source, |_| channels::Offset::default())? else { break };
        let count = sharp.len();
        sharp.retain(|Passing { keys, arriving, leaving }| {
            let [speed_in, speed_out] = [arriving.length(), leaving.length()];
            let bisector = *arriving / speed_in + *leaving / speed_out;
            let rounded = bisector * speed_in * speed_out / (speed_in + speed_out);
            let key = &mut source.keys[keys.start];
            let is_cusp = bisector.length() > 1e-6 && path.velocity(key.time).length() < CUSP * rounded.length();
            key.velocity = is_cusp.then_some(rounded);
            !is_cusp
        });
        if sharp.len() == count {
            break;
        }
    }
    Ok(())
}
