//! When a track plays: its range, and the clock for `pace` and `ease`.

use super::speed::{HOLD, integral, paced_channel, speed_in};
use super::{braking, easing};
use crate::space::Real;
use crate::space::jet::Jet;
use crate::spline::numeric::hermite::Hermite;
use crate::track::error::TrackError;
use crate::track::exact::{Cell, Clock, Motion, Warps};
use crate::track::limits::{MOST_TURNS, too_many_turns};
use crate::track::pose::Channels;
use crate::track::source::{Pace, TrackSource};
use crate::track::time_range::TimeRange;
use std::f64::consts::TAU;

/// Of the mean speed. It is added to the speed in quadrature, so that a stop still takes some time.
const CREEP: f64 = 1e-5;
/// The speed's relative error at a cell's probes.
const ACCURACY: f64 = 1e-6;
const MOST_HALVINGS: u32 = 24;

/// From the first key to the last, or one lap of a loop.
pub(super) fn range(source: &TrackSource) -> Result<TimeRange, TrackError> {
    let keys = source.key_range();
    let Some(period) = source.period else { return Ok(keys) };
    let span = keys.duration();
    if span > period + 4.0 * f64::EPSILON * keys.end.abs().max(period) {
        return Err(TrackError::new(format!("the keys span {span} s, more than the period; lengthen `period`")));
    }
    let start = if keys.start > 0.0 && keys.end <= period { 0.0 } else { keys.start };
    Ok(TimeRange { start, end: start + period })
}

/// `None` if there is nothing to retime.
pub(super) fn clock(
    motion: &Motion,
    source: &TrackSource,
    warnings: &mut Vec<String>,
) -> Result<Option<Clock>, TrackError> {
    braking::check(source, warnings)?;
    if motion.range.start == motion.range.end || (source.pace.is_none() && source.ease.is_none()) {
        return Ok(None);
    }
    let breaks = motion.all_breaks();
    if source.pace.is_some() {
        check_turning(motion, &breaks)?;
    }
    let paced = source.pace.and_then(|pace| paced_cells(motion, &breaks, pace, source.braking.is_some(), warnings));
    let warps = match (&paced, source.braking) {
        (Some(cells), Some(seconds)) => braking::warps(motion, source, cells, seconds, warnings),
        _ => Vec::new(),
    };
    let unpaced = |keys: TimeRange| Cell { keys, paced: keys, progress: None };
    let cells = paced.unwrap_or_else(|| TimeRange::between(&breaks).map(unpaced).collect());
    let warps = if warps.is_empty() { easing::paced_warps(motion, source, &cells) } else { warps };
    Ok(Some(Clock::new(motion.range, source.ease, Warps::new(warps, motion.range, motion.period), cells)))
}

/// Pacing follows every turn, so what is too fast to bake is refused before that work.
fn check_turning(motion: &Motion, breaks: &[f64]) -> Result<(), TrackError> {
    for keys in TimeRange::between(breaks).filter(|_| motion.channels().rotation) {
        let turns = speed_in(motion, Channels::ROTATION, keys, 0.0)(keys.at(0.2)).value() * keys.duration() / TAU;
        if turns > 2.0 * MOST_TURNS {
            return Err(TrackError::new(too_many_turns()).within(format!("from time {} to {}", keys.start, keys.end)));
        }
    }
    Ok(())
}

/// A cell that does not know yet when it plays.
struct Leg {
    keys: TimeRange,
    /// The distance or angle covered. `None` for a hold that keeps its duration.
    length: Option<f64>,
    progress: Option<Hermite>,
}

/// `None` if the paced channel never moves.
fn paced_cells(
    motion: &Motion,
    breaks: &[f64],
    pace: Pace,
    keeps_holds: bool,
    warnings: &mut Vec<String>,
) -> Option<Vec<Cell>> {
    let Some(legs) = legs(motion, breaks, paced_channel(pace), keeps_holds) else {
        warnings.push(format!("`pace: {pace:?}` has no effect, since that channel never moves"));
        return None;
    };
    let duration = motion.range.duration();
    let held: f64 = legs.iter().filter(|leg| leg.length.is_none()).map(|leg| leg.keys.duration()).sum();
    if held > 1e-9 * duration && !keeps_holds {
        warnings.push(format!(
            "`pace: {pace:?}` keeps {held} s of holds, since other channels move during them; {}",
            braking::ADVICE
        ));
    }
    let length: f64 = legs.iter().filter_map(|leg| leg.length).sum();
    let seconds_per_unit = (duration - held) / length;

    let mut cells = Vec::with_capacity(legs.len());
    let mut start = motion.range.start;
    for Leg { keys, length, progress } in legs {
        let end = start + length.map_or(keys.duration(), |length| length * seconds_per_unit);
        cells.push(Cell { keys, paced: TimeRange { start, end }, progress });
        start = end;
    }
    Some(cells)
}

/// `None` if `channel` never moves.
fn legs(motion: &Motion, breaks: &[f64], channel: Channels, keeps_holds: bool) -> Option<Vec<Leg>> {
    let rough_length = |keys: TimeRange| integral(&speed_in(motion, channel, keys, 0.0), keys);
    let rough_lengths: Vec<f64> = TimeRange::between(breaks).map(rough_length).collect();
    let total: f64 = rough_lengths.iter().sum();
    if !(total > 1e-12 && total.is_finite()) {
        return None;
    }
    let creep = CREEP * total / motion.range.duration();
    let mut legs = Vec::new();
    for (keys, length) in TimeRange::between(breaks).zip(rough_lengths) {
        if length > HOLD * total {
            divide(&speed_in(motion, channel, keys, creep), keys, MOST_HALVINGS, &mut legs);
        } else {
            // A hold is skipped, unless another channel moves during it.
            legs.push(Leg { keys, length: (!keeps_holds && motion.is_still(keys)).then_some(0.0), progress: None });
        }
    }
    Some(legs)
}

/// Splits until a polynomial follows the distance travelled.
fn divide(speed: &impl Fn(f64) -> Jet<4>, keys: TimeRange, halvings: u32, legs: &mut Vec<Leg>) {
    let width = keys.duration();
    let length = integral(speed, keys);
    let ends = [speed(keys.start).integrated(0.0), speed(keys.end).integrated(length)];
    let progress = Hermite::new(1, 3, |end, j, _| ends[end].0[j] * width.powi(j as i32) / length);
    let follows = [0.15, 0.35, 0.5, 0.7].into_iter().all(|share| {
        let rate = progress.at(Jet::<2>::line(share, length / width))[0].0[1];
        (rate / speed(keys.at(share)).value() - 1.0).abs() < ACCURACY
    });
    // Once the time's own rounding spoils the probes, halving cannot help.
    let is_too_brief = width * ACCURACY < 4.0 * f64::EPSILON * keys.start.abs().max(keys.end.abs());
    if follows || halvings == 0 || is_too_brief {
        legs.push(Leg { keys, length: Some(length), progress: follows.then_some(progress) });
    } else {
        for half in keys.halves() {
            divide(speed, half, halvings - 1, legs);
        }
    }
}
