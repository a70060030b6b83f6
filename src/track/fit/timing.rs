//! When a track plays: its range, and the clock for `pace` and `ease`.

use super::pacing::{self, Paced};
use super::speed::speed_in;
use super::{braking, easing, fastest};
use crate::space::Real;
use crate::track::error::TrackError;
use crate::track::exact::{Cell, Clock, Motion, Rate, Warp, Warps};
use crate::track::limits::{MOST_TURNS, too_many_turns};
use crate::track::pose::Channels;
use crate::track::source::{Pace, TrackSource};
use crate::track::time_range::TimeRange;
use crate::track::warnings::Warnings;
use std::f64::consts::TAU;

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
    warnings: &mut Warnings,
) -> Result<Option<Clock>, TrackError> {
    if source.pace == Some(Pace::Fastest) {
        check_turning(motion, &motion.all_breaks())?;
        return fastest::clock(motion, source, warnings).map(Some);
    }
    braking::check(source, warnings)?;
    if motion.range.start == motion.range.end || (source.pace.is_none() && source.ease.is_none()) {
        return Ok(None);
    }
    let breaks = motion.all_breaks();
    let paced = match source.pace {
        Some(pace) => {
            check_turning(motion, &breaks)?;
            pacing::paced(motion, source, &breaks, pace, warnings)?
        }
        None => None,
    };
    let Some(paced) = paced else {
        let cells = TimeRange::between(&breaks).map(|keys| Cell { keys, paced: keys, progress: None }).collect();
        return Ok(Some(with_eased_keys(motion, source, cells, motion.range)));
    };
    Ok(Some(paced_clock(motion, source, paced, warnings)))
}

fn paced_clock(motion: &Motion, source: &TrackSource, paced: Paced, warnings: &mut Warnings) -> Clock {
    let warps = braking::warps(motion, source, &paced, warnings);
    let (Some(first), Some(last)) = (warps.first(), warps.last()) else {
        return with_eased_keys(motion, source, paced.cells, paced.range);
    };
    let played = match source.speed {
        Some(_) => TimeRange { end: paced.range.start + (last.played.end - first.played.start), ..paced.range },
        None => paced.range,
    };
    let lap = motion.period.map(|_| Warp { paced: paced.range, played, rate: Rate::Even });
    Clock::new(played, source.ease, Warps::new(warps, lap), paced.cells)
}

fn with_eased_keys(motion: &Motion, source: &TrackSource, cells: Vec<Cell>, range: TimeRange) -> Clock {
    let lap = motion.period.map(|_| Warp { paced: range, played: range, rate: Rate::Even });
    Clock::new(range, source.ease, Warps::new(easing::paced_warps(motion, source, &cells, range), lap), cells)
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
