//! Cells that play a channel at one speed.

use super::speed::{HOLD, integral, paced_channel, speed_in};
use crate::space::Real;
use crate::space::jet::Jet;
use crate::spline::numeric::hermite::Hermite;
use crate::track::error::TrackError;
use crate::track::exact::{Cell, Motion};
use crate::track::pose::Channels;
use crate::track::source::{Pace, TrackSource};
use crate::track::time_range::TimeRange;
use crate::track::warnings::Warnings;

pub(super) const ADVICE: &str = "add `braking: 0.5` to slow to rest there, over that many seconds";

/// Of the mean speed. It is added to the speed in quadrature, so that a stop still takes some time.
const CREEP: f64 = 1e-5;
/// The speed's relative error at a cell's probes.
const ACCURACY: f64 = 1e-6;
const MOST_HALVINGS: u32 = 24;

pub(super) struct Paced {
    pub cells: Vec<Cell>,
    pub sections: Vec<Section>,
    /// What the cells fill.
    pub range: TimeRange,
    /// By the time of the keys.
    pub mean_speed: f64,
}

/// The cells from one break to the next, or a wait.
pub(super) struct Section {
    pub keys: TimeRange,
    pub paced: TimeRange,
    pub is_hold: bool,
}

#[derive(Clone, Copy)]
enum Extent {
    /// A distance or an angle.
    Length(f64),
    /// Of a hold that keeps its duration, or of a wait.
    Seconds(f64),
}

/// A cell that does not know yet when it plays.
struct Leg {
    keys: TimeRange,
    extent: Extent,
    progress: Option<Hermite>,
}

/// The legs of a section.
struct Legs {
    keys: TimeRange,
    legs: Vec<Leg>,
    is_hold: bool,
}

impl Legs {
    fn hold(keys: TimeRange, extent: Extent) -> Self {
        Self { keys, legs: vec![Leg { keys, extent, progress: None }], is_hold: true }
    }
}

/// `None` if the paced channel never moves.
pub(super) fn paced(
    motion: &Motion,
    source: &TrackSource,
    breaks: &[f64],
    pace: Pace,
    warnings: &mut Warnings,
) -> Result<Option<Paced>, TrackError> {
    let channel = paced_channel(pace);
    let rough_length = |keys: TimeRange| integral(&speed_in(motion, channel, keys, 0.0), keys);
    let rough_lengths: Vec<f64> = TimeRange::between(breaks).map(rough_length).collect();
    let total: f64 = rough_lengths.iter().sum();
    if !(total > 1e-12 && total.is_finite()) {
        if source.has_waypoints() {
            return Err(TrackError::new("the path only jumps, so it has no speed; use a `method` other than `Step`"));
        }
        warnings.push(format!("`pace: {pace:?}` has no effect, since that channel never moves"));
        return Ok(None);
    }
    let keeps_holds = source.braking.is_some() || source.has_waypoints();
    let all_legs = with_waits(legs(motion, breaks, channel, &rough_lengths, keeps_holds), source);

    let mut held = 0.0;
    let mut length = 0.0;
    for leg in all_legs.iter().flat_map(|section| &section.legs) {
        match leg.extent {
            Extent::Length(own) => length += own,
            Extent::Seconds(own) => held += own,
        }
    }
    let duration = match source.speed {
        Some(speed) => held + length / speed,
        None => source.duration.unwrap_or(motion.range.duration()),
    };
    if held > 1e-9 * duration && !keeps_holds {
        warnings
            .push(format!("`pace: {pace:?}` keeps {held} s of holds, since other channels move during them; {ADVICE}"));
    }
    let range = match source.has_waypoints() {
        true => TimeRange { end: motion.range.start + duration, ..motion.range },
        false => motion.range,
    };
    let mut paced =
        Paced { cells: Vec::new(), sections: Vec::new(), range, mean_speed: total / motion.range.duration() };
    for section in all_legs {
        paced.push(section, (duration - held) / length);
    }
    Ok(Some(paced))
}

impl Paced {
    fn push(&mut self, Legs { keys, legs, is_hold }: Legs, seconds_per_unit: f64) {
        let start = self.cells.last().map_or(self.range.start, |cell| cell.paced.end);
        let mut paced = TimeRange { start, end: start };
        for Leg { keys, extent, progress } in legs {
            let start = paced.end;
            paced.end += match extent {
                Extent::Length(length) => length * seconds_per_unit,
                Extent::Seconds(seconds) => seconds,
            };
            self.cells.push(Cell { keys, paced: TimeRange { start, ..paced }, progress });
        }
        self.sections.push(Section { keys, paced, is_hold });
    }
}

fn legs(motion: &Motion, breaks: &[f64], channel: Channels, rough_lengths: &[f64], keeps_holds: bool) -> Vec<Legs> {
    let total: f64 = rough_lengths.iter().sum();
    let creep = CREEP * total / motion.range.duration();
    let section = |(keys, &length): (TimeRange, &f64)| {
        if length > HOLD * total {
            let mut legs = Vec::new();
            divide(&speed_in(motion, channel, keys, creep), keys, MOST_HALVINGS, &mut legs);
            Legs { keys, legs, is_hold: false }
        } else if keeps_holds || !motion.is_still(keys) {
            Legs::hold(keys, Extent::Seconds(keys.duration()))
        } else {
            Legs::hold(keys, Extent::Length(0.0))
        }
    };
    TimeRange::between(breaks).zip(rough_lengths).map(section).collect()
}

/// Adds a section for each waypoint's `wait`. The clock holds there, so the path's shape knows nothing of it.
fn with_waits(mut sections: Vec<Legs>, source: &TrackSource) -> Vec<Legs> {
    for key in &source.keys {
        let keys = TimeRange { start: key.time, end: key.time };
        sections.extend(key.wait.map(|seconds| Legs::hold(keys, Extent::Seconds(seconds))));
    }
    sections.sort_by(|a, b| a.keys.start.total_cmp(&b.keys.start).then(a.keys.end.total_cmp(&b.keys.end)));
    sections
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
        legs.push(Leg { keys, extent: Extent::Length(length), progress: follows.then_some(progress) });
    } else {
        for half in keys.halves() {
            divide(speed, half, halvings - 1, legs);
        }
    }
}
