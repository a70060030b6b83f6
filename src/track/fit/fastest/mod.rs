//! `pace: Fastest`: the least time along a path, after Bobrow, Dubowsky and Gibson, "Time-Optimal Control of Robotic
//! Manipulators Along Specified Paths".
//!
//! With s the distance along the path and x the square of its rate, every speed, acceleration and torque is linear in
//! x and its slope, and a jerk is √x times something linear. So x is a quadratic spline in s, and a barrier method
//! raises it until the limits hold it down.

mod barrier;
mod checks;
mod grid;
mod law;
mod machine;
mod rest;
mod runs;
mod step;
mod stillness;

pub(super) use machine::rough_seconds;

use crate::track::error::TrackError;
use crate::track::exact::{Cell, Clock, Motion, Rate, Warp, Warps};
use crate::track::source::TrackSource;
use crate::track::time_range::TimeRange;
use crate::track::warnings::Warnings;
use law::Timed;
use machine::Machine;

/// The clock that plays a motion, which has none yet, in the least time that the source's limits allow.
pub(super) fn clock(motion: &Motion, source: &TrackSource, warnings: &mut Warnings) -> Result<Clock, TrackError> {
    checks::check(source)?;
    let sections = runs::sections(motion);
    let machine = Machine::new(motion, source, &sections, warnings)?;
    let (runs, holds) = runs::divide(&machine, source, &sections, warnings);
    let pause = |keys: TimeRange, seconds: f64| Timed { keys, seconds, progress: None, rate: Rate::Even };
    let mut all: Vec<Timed> = holds.into_iter().map(|keys| pause(keys, keys.duration())).collect();
    for key in &source.keys {
        all.extend(key.wait.map(|seconds| pause(TimeRange { start: key.time, end: key.time }, seconds)));
    }
    for run in &runs {
        let timed = grid::Grid::new(&machine, run).and_then(|grid| law::time(&machine, run, grid));
        all.append(&mut timed.map_err(|trouble| trouble.explained(source))?);
    }
    all.sort_by(|a, b| a.keys.start.total_cmp(&b.keys.start).then(a.keys.end.total_cmp(&b.keys.end)));
    assemble(all, motion.range.start)
}

fn assemble(all: Vec<Timed>, start: f64) -> Result<Clock, TrackError> {
    let mut cells = Vec::with_capacity(all.len());
    let mut warps = Vec::with_capacity(all.len());
    let mut played = TimeRange { start, end: start };
    for Timed { keys, seconds, progress, rate } in all {
        played = TimeRange { start: played.end, end: played.end + seconds };
        cells.push(Cell { keys, paced: played, progress });
        warps.push(Warp { paced: played, played, rate });
    }
    let range = TimeRange { start, end: played.end };
    checks::check_duration(range.duration())?;
    Ok(Clock::new(range, None, Warps::new(warps, None), cells))
}
