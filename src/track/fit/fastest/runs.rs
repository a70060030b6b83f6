//! Divides a motion into holds, and runs that have no rest inside them.

use super::checks::{nearest_key, sets_pose};
use super::machine::{Machine, dot};
use super::stillness;
use crate::track::exact::{Motion, Rates};
use crate::track::fit::speed::HOLD;
use crate::track::source::{Key, TrackSource};
use crate::track::time_range::TimeRange;
use crate::track::warnings::{Place, Recurring, Warnings};
use glam::DVec3;

/// Radians between the directions on two sides of a break, above which it is a corner.
const CORNER: f64 = 1e-6;
/// A larger relative change of curvature across a break is a jump.
const JUMP: f64 = 1e-4;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum End {
    Rest,
    /// At the rates that its key gives.
    Given,
    /// It goes on into the next.
    Through,
}

/// Sections that follow one another, perhaps across a loop's seam. If its ends are `Through`, it is the whole loop.
pub(super) struct Run {
    pub sections: Vec<TimeRange>,
    pub start: End,
    pub end: End,
}

/// Seconds within which two times of the keys differ only by rounding.
fn resolution(range: TimeRange) -> f64 {
    1e-10 * range.duration() + 8.0 * f64::EPSILON * range.start.abs().max(range.end.abs())
}

/// From each break to the next.
pub(super) fn sections(motion: &Motion) -> Vec<TimeRange> {
    let mut breaks = motion.all_breaks();
    breaks.dedup_by(|later, earlier| *later - *earlier <= resolution(motion.range));
    if let [_, .., last] = &mut breaks[..] {
        *last = motion.range.end;
    }
    TimeRange::between(&breaks).collect()
}

/// The pose keys by time, with those at a loop's seam at both its ends.
struct KeysByTime<'a> {
    keys: Vec<(f64, &'a Key)>,
    resolution: f64,
}

impl<'a> KeysByTime<'a> {
    fn new(source: &'a TrackSource, motion: &Motion) -> Self {
        let shifts = motion.period.map_or(vec![0.0], |period| vec![-period, 0.0, period]);
        let poses = source.keys.iter().filter(|key| sets_pose(key));
        let mut keys: Vec<(f64, &Key)> =
            poses.flat_map(|key| shifts.iter().map(move |shift| (key.time + shift, key))).collect();
        keys.sort_by(|a, b| a.0.total_cmp(&b.0));
        Self { keys, resolution: resolution(motion.range) }
    }

    fn any_at(&self, time: f64, wanted: impl Fn(&Key) -> bool) -> bool {
        let first = self.keys.partition_point(|(own, _)| *own < time - self.resolution);
        self.keys[first..].iter().take_while(|(own, _)| *own <= time + self.resolution).any(|(_, key)| wanted(key))
    }

    /// How a section ends at `time`, on the side that `is_leaving` picks, as far as the keys say.
    fn end(&self, time: f64, is_leaving: bool, is_track_end: bool) -> End {
        let is_cut = self.any_at(time, |key| key.cut);
        let is_on_side = |key: &Key| !is_cut || key.cut == is_leaving;
        let has_rate = |key: &Key| {
            let rate = |[arriving, leaving, _]: [Option<DVec3>; 3]| arriving.filter(|_| !is_leaving).or(leaving);
            [rate(key.linear_rates()), rate(key.angular_rates())].into_iter().flatten().any(|rate| rate != DVec3::ZERO)
        };
        if self.any_at(time, |key| is_on_side(key) && (key.stop || key.wait.is_some())) {
            End::Rest
        } else if !is_cut && !is_track_end {
            End::Through
        } else if self.any_at(time, |key| is_on_side(key) && has_rate(key)) {
            End::Given
        } else {
            End::Rest
        }
    }
}

/// The runs, and the holds.
pub(super) fn divide(
    machine: &Machine,
    source: &TrackSource,
    sections: &[TimeRange],
    warnings: &mut Warnings,
) -> (Vec<Run>, Vec<TimeRange>) {
    let (parts, holds) = parts(machine, &KeysByTime::new(source, machine.motion), sections);
    let mut joiner = Joiner { machine, source, jumps: Recurring::default() };
    let mut runs: Vec<Run> = Vec::new();
    for mut part in parts {
        if !runs.last_mut().is_some_and(|run| joiner.join(run, &mut part)) {
            runs.push(part);
        }
    }
    match &mut runs[..] {
        [ring] if !joiner.flows(ring, ring) => ring.rest_at_open_ends(),
        [first, .., last] if machine.motion.period.is_some() => {
            let flows_round = joiner.join(last, first);
            if flows_round {
                runs.remove(0);
            }
        }
        _ => {}
    }
    joiner.jumps.report(warnings);
    (runs, holds)
}

/// A run for each section, or each part of one between its cusps; and the holds.
fn parts(machine: &Machine, keys: &KeysByTime, sections: &[TimeRange]) -> (Vec<Run>, Vec<TimeRange>) {
    let total: f64 = machine.lengths.iter().sum();
    let is_hold = |index: usize| machine.lengths[index % sections.len()] <= HOLD * total;
    let is_open = machine.motion.period.is_none();
    let mut parts = Vec::new();
    let mut holds = Vec::new();
    for (index, &section) in sections.iter().enumerate() {
        if is_hold(index) {
            holds.push(section);
            continue;
        }
        let still = stillness::find(machine, section, machine.lengths[index]);
        let unless_resting = |end: End, is_still: bool, neighbour: usize| {
            if is_still || (end == End::Through && is_hold(neighbour)) { End::Rest } else { end }
        };
        let start = keys.end(section.start, true, is_open && index == 0);
        let end = keys.end(section.end, false, is_open && index == sections.len() - 1);
        let mut start = unless_resting(start, still.at_start, index + sections.len() - 1);
        let mut left = section;
        for cusp in still.within {
            parts.push(Run { sections: vec![TimeRange { end: cusp, ..left }], start, end: End::Rest });
            start = End::Rest;
            left.start = cusp;
        }
        parts.push(Run { sections: vec![left], start, end: unless_resting(end, still.at_end, index + 1) });
    }
    (parts, holds)
}

impl Run {
    pub fn is_ring(&self) -> bool {
        self.start == End::Through
    }

    pub fn first(&self) -> TimeRange {
        self.sections[0]
    }

    pub fn last(&self) -> TimeRange {
        self.sections[self.sections.len() - 1]
    }

    fn rest_at_open_ends(&mut self) {
        self.start.close();
        self.end.close();
    }
}

impl End {
    fn close(&mut self) {
        if *self == Self::Through {
            *self = Self::Rest;
        }
    }
}

struct Joiner<'a> {
    machine: &'a Machine<'a>,
    source: &'a TrackSource,
    jumps: Recurring,
}

impl Joiner<'_> {
    /// Adds `next` to `run` if the motion can go on into it. Otherwise they rest where they meet.
    fn join(&mut self, run: &mut Run, next: &mut Run) -> bool {
        let flows = self.flows(run, next);
        if flows {
            run.sections.append(&mut next.sections);
            run.end = next.end;
        } else {
            run.end.close();
            next.start.close();
        }
        flows
    }

    fn flows(&mut self, run: &Run, next: &Run) -> bool {
        if run.end != End::Through || next.start != End::Through {
            return false;
        }
        let machine = self.machine;
        let by_distance = |keys: TimeRange, time: f64| {
            let sample = machine.sample(&machine.stretch(keys), time);
            (sample.along(sample.speed), sample.speed[0] * keys.duration())
        };
        let (before, _) = by_distance(run.last(), run.last().end);
        let (after, length) = by_distance(next.first(), next.first().start);
        let turn = machine.weighted(after.linear[0] - before.linear[0], after.angular[0] - before.angular[0]);
        if dot(turn, turn) > CORNER * CORNER {
            return false;
        }
        let Some(name) = self.jerk_broken(&before, &after, length) else { return true };
        self.jumps.note(Place::at_key(next.first().start), || {
            let key = nearest_key(self.source, next.first().start);
            format!("{key}: the path's curvature jumps, so `{name}` makes it rest there; `Natural` has no such jump")
        });
        false
    }

    /// The jerk limit, if any, whose channel's curvature differs between two sides of a break.
    fn jerk_broken(&self, before: &Rates, after: &Rates, length: f64) -> Option<&'static str> {
        let mut jerks = self.machine.bounds.iter().filter(|bound| bound.order == 3);
        let broken = jerks.find(|bound| {
            let [tangent, curvature, _] = after.of(bound);
            let scale = curvature.length() + 0.01 * tangent.length() / length;
            curvature.distance(before.of(bound)[1]) > JUMP * scale + 1e-9 * bound.most
        });
        broken.map(|bound| bound.name)
    }
}
