//! Cuts a motion into legs, by halving until each is within tolerance.

use super::leg::Leg;
use super::survey::{Survey, velocity};
use crate::spline::numeric::threads;
use crate::track::exact::{Motion, Stretch};
use crate::track::pose::Channels;
use crate::track::time_range::TimeRange;
use glam::DVec3;

/// A leg's error, as a share of the extent of the stretch that it is cut from.
const TOLERANCE: f64 = 5e-7;
/// And as a share of its own length, so that its time rises and its direction is true.
const OWN_TOLERANCE: f64 = 1e-3;
/// A gap between stretches of more than this many tolerances is a cut.
const CUT: f64 = 100.0;
const MOST_HALVINGS: u32 = 24;

/// The legs between two breaks of the motion. Each starts at distance 0.
struct Divided {
    legs: Vec<Leg>,
    first: End,
    last: End,
}

#[derive(Clone, Copy)]
struct End {
    position: DVec3,
    tolerance: f64,
}

impl End {
    fn is_apart_from(self, other: Self) -> bool {
        let rounding = 16.0 * f64::EPSILON * self.position.length();
        self.position.distance(other.position) > CUT * (self.tolerance + other.tolerance) + rounding
    }
}

/// At least one leg. They cover the motion's range without a gap.
pub(super) fn legs(motion: &Motion) -> Vec<Leg> {
    let ranges: Vec<TimeRange> = TimeRange::between(&motion.breaks(Channels::POSITION)).collect();
    let noise = noise(motion, &ranges);
    let mut chain = Chain { legs: Vec::with_capacity(ranges.len() + 1), first: None, last: None };
    threads::in_chunks(
        ranges.len(),
        |chunk| ranges[chunk].iter().map(|&times| divide(&stretch(motion, times), times, noise)).collect::<Vec<_>>(),
        |chunk| chunk.into_iter().for_each(|divided| chain.append(divided)),
    );
    match (motion.period, chain.first, chain.last) {
        (Some(_), Some(first), Some(last)) => chain.legs[0].follows_cut = first.is_apart_from(last),
        _ => {
            // The last key may be a cut, or the only one.
            let time = motion.range.end;
            let end = End { position: motion.at(time).position.into(), tolerance: noise };
            let leg = Leg::speck(TimeRange { start: time, end: time }, 0.0, end.position, DVec3::ZERO);
            chain.append(Divided { legs: vec![leg], first: end, last: end });
        }
    }
    chain.legs
}

fn stretch(motion: &Motion, times: TimeRange) -> Stretch<'_> {
    motion.stretch(times.middle().min(times.end.next_down()), Channels::POSITION)
}

/// A length so far below the track's own scale that it may be nothing but rounding.
fn noise(motion: &Motion, ranges: &[TimeRange]) -> f64 {
    let rough_length =
        |&times: &TimeRange| velocity(&stretch(motion, times), times.at(0.4)).length() * times.duration();
    let some = ranges.iter().step_by(ranges.len() / 1000 + 1);
    let mean = some.clone().map(rough_length).sum::<f64>() / some.len().max(1) as f64;
    1e-9 * mean + 1e-12 * motion.pivot.map_or(0.0, DVec3::length)
}

fn divide(stretch: &Stretch, times: TimeRange, noise: f64) -> Divided {
    let survey = Survey::new(stretch, times);
    let tick = f64::EPSILON * times.start.abs().max(times.end.abs());
    let tolerance = (TOLERANCE * survey.extent()).max(tick * survey.top_speed).max(noise);
    let mut divider = Divider { stretch, tolerance, tick, legs: Vec::new() };
    divider.fill(&survey, MOST_HALVINGS);
    Divided {
        legs: divider.legs,
        first: End { position: survey.origin, tolerance },
        last: End { position: stretch.at(times.end).position.into(), tolerance },
    }
}

struct Divider<'a> {
    stretch: &'a Stretch<'a>,
    tolerance: f64,
    /// The rounding of a time.
    tick: f64,
    legs: Vec<Leg>,
}

impl Divider<'_> {
    /// No polynomial follows the time up to a stop, so there the legs shrink until one is too short to matter.
    fn fill(&mut self, survey: &Survey, halvings: u32) {
        let matters = survey.length() > self.tolerance;
        if matters && let Some(leg) = survey.leg(self.tolerance.min(OWN_TOLERANCE * survey.length())) {
            self.legs.push(leg);
        } else if matters && halvings > 0 && survey.times.duration() > 16.0 * self.tick {
            for half in survey.times.halves() {
                self.fill(&Survey::new(self.stretch, half), halvings - 1);
            }
        } else {
            self.legs.push(survey.speck());
        }
    }
}

/// Legs laid end to end.
struct Chain {
    legs: Vec<Leg>,
    first: Option<End>,
    last: Option<End>,
}

impl Chain {
    fn append(&mut self, mut divided: Divided) {
        divided.legs[0].follows_cut = self.last.is_some_and(|last| last.is_apart_from(divided.first));
        self.first.get_or_insert(divided.first);
        self.last = Some(divided.last);
        for mut leg in divided.legs {
            leg.start = self.legs.last().map_or(0.0, |last| last.end);
            leg.end += leg.start;
            match self.legs.last_mut() {
                Some(last) if last.is_hold() && leg.is_hold() && !leg.follows_cut => last.times.end = leg.times.end,
                _ => self.legs.push(leg),
            }
        }
    }
}
