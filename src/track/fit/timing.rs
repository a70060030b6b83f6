//! When a track plays: its range, and the clock for `pace` and `ease`.

use crate::space::Real;
use crate::space::jet::Jet;
use crate::spline::numeric::hermite::Hermite;
use crate::spline::numeric::quadrature::GAUSS_6;
use crate::track::error::TrackError;
use crate::track::exact::{Cell, Clock, Motion};
use crate::track::pose::Channels;
use crate::track::source::{Easing, Pace, TrackSource};
use crate::track::time_range::TimeRange;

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
    pace: Option<Pace>,
    ease: Option<Easing>,
    warnings: &mut Vec<String>,
) -> Option<Clock> {
    if motion.range.start == motion.range.end || (pace.is_none() && ease.is_none()) {
        return None;
    }
    let breaks = motion.all_breaks();
    let unpaced = |keys: TimeRange| Cell { keys, paced: keys, progress: None };
    let cells = pace
        .and_then(|pace| paced_cells(motion, &breaks, pace, warnings))
        .unwrap_or_else(|| TimeRange::between(&breaks).map(unpaced).collect());
    Some(Clock::new(motion.range, ease, cells))
}

/// A cell that does not know yet when it plays.
struct Leg {
    keys: TimeRange,
    /// The distance or angle covered. `None` for a hold that keeps its duration.
    length: Option<f64>,
    progress: Option<Hermite>,
}

/// `None` if the paced channel never moves.
fn paced_cells(motion: &Motion, breaks: &[f64], pace: Pace, warnings: &mut Vec<String>) -> Option<Vec<Cell>> {
    let channel = match pace {
        Pace::ConstantSpeed => Channels::POSITION,
        Pace::ConstantTurn => Channels::ROTATION,
    };
    let Some(legs) = legs(motion, breaks, channel) else {
        warnings.push(format!("`pace: {pace:?}` has no effect, since that channel never moves"));
        return None;
    };
    let duration = motion.range.duration();
    let held: f64 = legs.iter().filter(|leg| leg.length.is_none()).map(|leg| leg.keys.duration()).sum();
    if held > 1e-9 * duration {
        warnings.push(format!("`pace: {pace:?}` keeps {held} s of holds, since other channels move during them"));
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
fn legs(motion: &Motion, breaks: &[f64], channel: Channels) -> Option<Vec<Leg>> {
    let rough_length = |keys: TimeRange| integral(&speed_in(motion, channel, keys, 0.0), keys);
    let rough_lengths: Vec<f64> = TimeRange::between(breaks).map(rough_length).collect();
    let total: f64 = rough_lengths.iter().sum();
    if !(total > 1e-12 && total.is_finite()) {
        return None;
    }
    let creep = CREEP * total / motion.range.duration();
    let mut legs = Vec::new();
    for (keys, length) in TimeRange::between(breaks).zip(rough_lengths) {
        if length > 1e-12 * total {
            divide(&speed_in(motion, channel, keys, creep), keys, MOST_HALVINGS, &mut legs);
        } else {
            // A hold is skipped, unless another channel moves during it.
            legs.push(Leg { keys, length: motion.is_still(keys).then_some(0.0), progress: None });
        }
    }
    Some(legs)
}

/// The speed's series by time, between two neighbouring breaks.
fn speed_in(motion: &Motion, channel: Channels, keys: TimeRange, creep: f64) -> impl Fn(f64) -> Jet<4> {
    let stretch = motion.stretch(keys.middle(), channel);
    move |time: f64| {
        let [x, y, z] = stretch.at(Jet::<4>::line(time, 1.0)).velocities()[usize::from(channel.rotation)];
        (x * x + y * y + z * z + creep * creep).sqrt()
    }
}

fn integral(speed: &impl Fn(f64) -> Jet<4>, keys: TimeRange) -> f64 {
    GAUSS_6.iter().map(|&(share, weight)| weight * keys.duration() * speed(keys.at(share)).value()).sum()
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
