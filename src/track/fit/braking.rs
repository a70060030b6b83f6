//! `braking`: under a pace, slowing to rest at each stop and hold.

use super::pacing::{ADVICE, Paced, Section};
use super::speed::{is_paced, paced_channel, speed_in};
use crate::space::Real;
use crate::spline::numeric::solve_rising;
use crate::track::error::{TrackError, key_name};
use crate::track::exact::{Motion, Rate, Warp};
use crate::track::limits::positive;
use crate::track::source::{Easing, Key, TrackSource};
use crate::track::time_range::TimeRange;
use crate::track::warnings::{Place, Recurring, Warnings};
use std::collections::BTreeSet;

/// A speed under this share of the mean is rest.
const REST: f64 = 1e-9;

/// The `braking` of waypoints that give none.
const USUAL_SECONDS: f64 = 0.5;

fn seconds(source: &TrackSource) -> Option<f64> {
    let is_implied = source.has_waypoints() && source.keys.iter().all(|key| key.ease.is_none());
    source.braking.or(is_implied.then_some(USUAL_SECONDS))
}

/// Refuses a `braking` that means nothing, and warns where one is missing.
pub(super) fn check(source: &TrackSource, warnings: &mut Warnings) -> Result<(), TrackError> {
    let paced_keys = || source.keys.iter().enumerate().filter(|(_, key)| is_paced(source, key));
    let Some(seconds) = seconds(source) else {
        let mut sudden = Recurring::default();
        for (index, key) in paced_keys().filter(|(_, key)| key.stop && !is_eased_to_rest(source, key)) {
            let name = key_name(index, key.time);
            sudden.note(Place::at_key(key.time), || {
                format!("{name}: under `pace` a stop takes no time, so it is a jolt; {ADVICE}")
            });
        }
        sudden.report(warnings);
        return Ok(());
    };
    positive("`braking`", seconds)?;
    if source.pace.is_none() {
        return Err(TrackError::new("`braking` needs a `pace`; without one, `stop: true` already slows to rest"));
    }
    match paced_keys().find(|(_, key)| key.ease.is_some()) {
        Some((index, key)) => {
            Err(TrackError::at_key(index, key.time, "its `ease` and `braking` both set the speed; remove one"))
        }
        None => Ok(()),
    }
}

/// Whether the whole track's `ease` gives this key the rest that it asks for.
fn is_eased_to_rest(source: &TrackSource, key: &Key) -> bool {
    let Some(ease) = source.ease else { return false };
    let keys = source.key_range();
    (key.time == keys.start && ease != Easing::Out) || (key.time == keys.end && ease != Easing::In)
}

/// A hold, or a stretch of motion with no rest inside it.
#[derive(Clone, Copy)]
struct Stage {
    paced: TimeRange,
    is_hold: bool,
    from_rest: bool,
    to_rest: bool,
}

/// One lap of warps, or none if the motion never brakes.
pub(super) fn warps(motion: &Motion, source: &TrackSource, paced: &Paced, warnings: &mut Warnings) -> Vec<Warp> {
    let Some(seconds) = seconds(source) else { return Vec::new() };
    let stages = joined(stages(motion, source, paced), motion.period.map(|_| paced.range.duration()));
    if stages.iter().all(|stage| stage.ramps() == 0.0) {
        let warning = "`braking` has no effect, since the motion never rests; give a key `stop: true`";
        warnings.texts.extend(source.braking.map(|_| warning.to_string()));
        return Vec::new();
    }
    // Unless the speed is given, the whole takes as long as before, so the speed between the ramps rises.
    let time_saved = |power: f64| -stages.iter().map(|stage| stage.duration(power.exp2(), seconds)).sum::<f64>();
    let cruise = match source.speed {
        Some(_) => 1.0,
        None => solve_rising(time_saved, -paced.range.duration(), 0.0..256.0).exp2(),
    };
    let mut warps = Vec::new();
    let mut start = stages[0].paced.start;
    for stage in &stages {
        let played = TimeRange { start, end: start + stage.duration(cruise, seconds) };
        stage.push_warps(played, cruise, seconds, &mut warps);
        start = played.end;
    }
    warps
}

/// A stage for each section.
fn stages(motion: &Motion, source: &TrackSource, paced: &Paced) -> Vec<Stage> {
    let Some(channel) = source.pace.map(paced_channel) else { return Vec::new() };
    let range = motion.range;
    let name =
        |time: f64| (if motion.period.is_some() && time == range.end { range.start } else { time } + 0.0).to_bits();
    let times_of = |wanted: fn(&Key) -> bool| -> BTreeSet<u64> {
        source.keys.iter().filter(|key| is_paced(source, key) && wanted(key)).map(|key| name(key.time)).collect()
    };
    let cuts = times_of(|key| key.cut);
    let stops = times_of(|key| key.stop && !key.cut);
    let stops_after_cuts = times_of(|key| key.stop && key.cut);

    let sections = &paced.sections;
    let is_hold = |index: Option<usize>| index.is_some_and(|index| sections[index].is_hold);
    let is_wait = |index: usize| sections[index].keys.duration() == 0.0;
    let round_the_loop = |index: usize| motion.period.map(|_| index);
    let stage = |(index, section): (usize, &Section)| {
        let keys = section.keys;
        let before = index.checked_sub(1).or(round_the_loop(sections.len() - 1));
        let after = Some(index + 1).filter(|&after| after < sections.len()).or(round_the_loop(0));
        let speed = speed_in(motion, channel, keys, 0.0);
        let is_still = |time: f64| speed(time).value() <= REST * paced.mean_speed;
        let leaves_rest = match cuts.contains(&name(keys.start)) {
            true => stops_after_cuts.contains(&name(keys.start)) || before.is_some_and(is_wait),
            false => stops.contains(&name(keys.start)) || is_hold(before),
        };
        let reaches_rest = stops.contains(&name(keys.end)) || (is_hold(after) && !cuts.contains(&name(keys.end)));
        let is_hold = section.is_hold;
        Stage {
            paced: section.paced,
            is_hold,
            from_rest: !is_hold && (leaves_rest || is_still(keys.start)),
            to_rest: !is_hold && (reaches_rest || is_still(keys.end)),
        }
    };
    sections.iter().enumerate().map(stage).collect()
}

/// Makes one of the stages that run into each other, across a loop's seam too.
fn joined(mut stages: Vec<Stage>, period: Option<f64>) -> Vec<Stage> {
    stages.dedup_by(|later, earlier| earlier.absorb(later, 0.0));
    if let (Some(period), [first, .., last]) = (period, &mut stages[..])
        && last.absorb(first, period)
    {
        stages.remove(0);
    }
    stages
}

impl Stage {
    /// Takes in the next stage, `shift` seconds later, unless a rest lies between them.
    fn absorb(&mut self, next: &Self, shift: f64) -> bool {
        let runs_on = !(self.is_hold || next.is_hold || self.to_rest || next.from_rest);
        if runs_on {
            self.paced.end = next.paced.end + shift;
            self.to_rest = next.to_rest;
        }
        runs_on
    }

    fn ramps(&self) -> f64 {
        f64::from(self.from_rest) + f64::from(self.to_rest)
    }

    /// How long each ramp takes. A stage too short to reach the speed keeps the same peak acceleration.
    fn ramp_seconds(&self, cruise: f64, seconds: f64) -> f64 {
        seconds.min((2.0 * self.paced.duration() * seconds / (self.ramps() * cruise)).sqrt())
    }

    /// `cruise` is how many paced seconds pass in one, away from the ramps.
    fn duration(&self, cruise: f64, seconds: f64) -> f64 {
        let ramp = self.ramp_seconds(cruise, seconds);
        if self.is_hold {
            self.paced.duration()
        } else if ramp < seconds {
            self.ramps() * ramp
        } else {
            self.paced.duration() / cruise + self.ramps() * seconds / 2.0
        }
    }

    fn push_warps(&self, played: TimeRange, cruise: f64, seconds: f64, warps: &mut Vec<Warp>) {
        let ramp = self.ramp_seconds(cruise, seconds);
        let covered = if ramp < seconds { self.paced.duration() / self.ramps() } else { ramp * cruise / 2.0 };
        let between_ramps = |range: TimeRange, margin: f64| {
            let start = range.start + if self.from_rest { margin } else { 0.0 };
            TimeRange { start, end: (range.end - if self.to_rest { margin } else { 0.0 }).max(start) }
        };
        let even =
            Warp { paced: between_ramps(self.paced, covered), played: between_ramps(played, ramp), rate: Rate::Even };
        warps.push(Warp {
            paced: TimeRange { start: self.paced.start, end: even.paced.start },
            played: TimeRange { start: played.start, end: even.played.start },
            rate: Rate::Starting,
        });
        // Where the ramps meet, only rounding lies between them.
        warps.extend((ramp == seconds).then_some(even));
        warps.push(Warp {
            paced: TimeRange { start: even.paced.end, end: self.paced.end },
            played: TimeRange { start: even.played.end, end: played.end },
            rate: Rate::Stopping,
        });
    }
}
