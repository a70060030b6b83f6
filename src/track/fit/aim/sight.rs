//! Samples the direction of aim, and steps round the times at which there is none.
//!
//! A stop, a reversal, a corner or a pass through the target leaves the direction undefined or makes
//! it jump. Around each lies a blind window, in which the rotation eases from rest to rest.

use super::steady::Guide;
use crate::space::jet::Jet;
use crate::spline::SHORTEST_INTERVAL;
use crate::spline::numeric::quadrature::GAUSS_6;
use crate::track::exact::Path;
use crate::track::time_range::TimeRange;
use glam::DVec3;
use std::f64::consts::PI;

/// The fewest samples in a segment.
const COARSEST: u32 = 4;
/// How often their spacing may be halved, and beyond that, down to how many seconds. Together they
/// set how fast the direction may turn before it counts as a jump.
const HALVINGS: u32 = 6;
const BRIEFEST: f64 = 0.008;
/// Radians between neighbouring samples. A step that halving cannot bring below this is a jump.
const WIDEST_STEP: f64 = 0.1;
/// A half turn in a blind window takes this share of a segment.
const HALF_TURN_SHARE: f64 = 0.5;
/// The share of a segment in which the rotation comes to rest, beside a blind window.
const BRAKING_SHARE: f64 = 0.03;

#[derive(Clone, Copy, Debug)]
pub(super) struct Sample {
    pub time: f64,
    pub forward: DVec3,
    /// It is an edge of a blind window.
    pub rests: bool,
    /// The duration of the path's segment there.
    segment: f64,
    follows_jump: bool,
}

impl Sample {
    pub fn later(self, seconds: f64) -> Self {
        Self { time: self.time + seconds, ..self }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Sight<'a> {
    pub path: &'a Path,
    /// `None` to look along the path.
    pub target: Option<DVec3>,
    /// Under `steady`, what gives the heading in place of the velocity.
    pub guide: Option<&'a Guide>,
}

impl Sight<'_> {
    /// The direction at `time`, on the segment that plays at `within`.
    fn sample(&self, time: f64, within: f64, segment: f64) -> Option<Sample> {
        let facing = |forward: DVec3| Sample { time, forward, rests: false, segment, follows_jump: false };
        if let Some(guide) = self.guide {
            return guide.heading(time).map(facing);
        }
        let span = self.path.span(within, None);
        let series = span.at(Jet::<2>::line(time, segment));
        let [position, velocity] =
            [0, 1].map(|order| DVec3::from_array(std::array::from_fn(|axis| series[axis].0[order])));
        let direction = self.target.map_or(velocity, |target| target - position);
        // Anything shorter is mostly the position's rounding error.
        let is_clear = direction.length() > 1e-10 * position.length() + 1e-30;
        is_clear.then(|| facing(direction.normalize()))
    }

    pub fn midway(&self, from: &Sample, to: &Sample) -> Option<Sample> {
        let time = from.time.midpoint(to.time);
        self.sample(time, time, from.segment)
    }

    /// How far the mover goes between two times that are close together.
    pub fn distance(&self, from: f64, to: f64) -> f64 {
        if let Some(guide) = self.guide {
            return guide.distance(to) - guide.distance(from);
        }
        let speed = |share: f64| self.path.velocity(from + share * (to - from)).length();
        GAUSS_6.iter().map(|&(share, weight)| weight * (to - from) * speed(share)).sum()
    }

    /// `start`, `end`, and the times between them at which the path's segments meet.
    pub fn breaks(&self, start: f64, end: f64) -> Vec<f64> {
        let all = self.path.breaks();
        let inside = |shift: f64| {
            let first = all.partition_point(|&time| time + shift <= start);
            all[first..].iter().map(move |time| time + shift).take_while(|&time| time < end)
        };
        let laps = std::iter::once(0.0).chain(self.path.period());
        let mut breaks: Vec<f64> = std::iter::once(start).chain(laps.flat_map(inside)).chain([end]).collect();
        breaks.dedup_by(|later, earlier| *later - *earlier < SHORTEST_INTERVAL / 2.0);
        breaks
    }

    /// A guide's heading jumps only where the mover turns round, so nothing need be searched for.
    fn guided_samples(&self, guide: &Guide, shot: TimeRange, is_closed: bool) -> Vec<Sample> {
        let turnabouts = guide.turnabouts();
        let sample = |&time: &f64| {
            let next = turnabouts.get(turnabouts.partition_point(|range| range.end < time));
            let turnabout = next.filter(|range| range.contains(time));
            let rests = turnabout.is_some_and(|range| time == range.start || time == range.end);
            let sample = self.sample(time, time, shot.duration()).filter(|_| rests || turnabout.is_none())?;
            Some(Sample { rests, ..sample })
        };
        let in_shot = |&&time: &&f64| shot.contains(time) && !(is_closed && time == shot.end);
        let mut samples: Vec<Sample> = guide.times().iter().filter(in_shot).filter_map(sample).collect();
        if samples.is_empty() {
            // A loop that is all turning round keeps one heading.
            samples.extend(self.sample(shot.start, shot.start, shot.duration()));
        }
        samples
    }

    /// Samples from `start` to `end`. A closed shot leaves out its end.
    pub fn samples(&self, start: f64, end: f64, is_closed: bool) -> Vec<Sample> {
        if let Some(guide) = self.guide {
            return self.guided_samples(guide, TimeRange { start, end }, is_closed);
        }
        let breaks = self.breaks(start, end);
        let mut scan = Scan::default();
        if breaks.len() == 1 {
            scan.push(self.sample(start, start, 1.0).filter(|_| self.target.is_some()));
        }
        for (&from, &to) in breaks.iter().zip(&breaks[1..]) {
            let at = |time: f64| Probe { time, sample: self.sample(time, from.midpoint(to), to - from) };
            let mut last = at(from);
            scan.push(last.sample);
            for step in 1..=COARSEST {
                let next =
                    at(if step == COARSEST { to } else { from + (to - from) * f64::from(step) / f64::from(COARSEST) });
                scan.divide(&at, last, next, 0);
                last = next;
            }
        }
        if !is_closed {
            return with_blind_windows(scan.samples);
        }
        // A window may lie across the seam, so it is found on the middle one of three laps.
        let period = end - start;
        let mut laps = Scan::default();
        for shift in [-period, 0.0, period] {
            laps.is_blind |= scan.is_blind;
            scan.samples.iter().for_each(|&sample| laps.push(Some(Sample { time: sample.time + shift, ..sample })));
        }
        let mut samples = with_blind_windows(laps.samples);
        let margin = 4.0 * SHORTEST_INTERVAL;
        samples.retain(|sample| (start - margin..end - margin).contains(&sample.time));
        samples.iter_mut().take(1).for_each(|first| first.time = first.time.max(start));
        samples
    }

    /// Adds the midpoints that a fitted rotation misses, and returns how many.
    pub fn refine(&self, samples: &mut Vec<Sample>, is_astray: impl Fn(&Sample) -> bool) -> usize {
        let midpoint = |pair: &[Sample]| {
            let time = pair[0].time.midpoint(pair[1].time);
            let can_split = !pair[0].rests && !pair[1].rests && time - pair[0].time > 8.0 * SHORTEST_INTERVAL;
            self.midway(&pair[0], &pair[1]).filter(|sample| can_split && is_astray(sample))
        };
        let added: Vec<Sample> = samples.windows(2).filter_map(midpoint).collect();
        samples.extend(&added);
        samples.sort_by(|a, b| a.time.total_cmp(&b.time));
        added.len()
    }
}

#[derive(Default)]
struct Scan {
    samples: Vec<Sample>,
    /// The direction has been lost since the last sample.
    is_blind: bool,
}

/// A look at one time, which finds no sample if there is no direction.
#[derive(Clone, Copy)]
struct Probe {
    time: f64,
    sample: Option<Sample>,
}

impl Scan {
    fn push(&mut self, sample: Option<Sample>) {
        let Some(mut sample) = sample else { return self.is_blind = true };
        let last = self.samples.last().filter(|last| sample.time - last.time < 8.0 * SHORTEST_INTERVAL);
        if let Some(last) = last {
            // Both sides of a key: if they differ it is a corner.
            self.is_blind |= last.forward.distance(sample.forward) > 1e-6;
            return;
        }
        sample.follows_jump |= std::mem::take(&mut self.is_blind);
        self.samples.push(sample);
    }

    /// Pushes the samples after `from`, up to and including `to`.
    fn divide(&mut self, at: &impl Fn(f64) -> Probe, from: Probe, to: Probe, halvings: u32) {
        let is_wide = match (from.sample, to.sample) {
            (Some(from), Some(to)) => from.forward.distance(to.forward) > WIDEST_STEP,
            (from, to) => from.is_some() != to.is_some(),
        };
        if is_wide && (halvings < HALVINGS || (to.time - from.time > BRIEFEST && halvings < 3 * HALVINGS)) {
            let middle = at(from.time.midpoint(to.time));
            self.divide(at, from, middle, halvings + 1);
            self.divide(at, middle, to, halvings + 1);
        } else {
            self.is_blind |= is_wide;
            self.push(to.sample);
        }
    }
}

/// The samples at the edges of a blind window.
struct Window {
    start: Sample,
    end: Sample,
}

fn with_blind_windows(samples: Vec<Sample>) -> Vec<Sample> {
    let mut windows: Vec<Window> = Vec::new();
    for i in (1..samples.len()).filter(|&i| samples[i].follows_jump) {
        let before = samples[i - 1];
        let after = samples[i];
        let segment = before.segment.min(after.segment);
        // Close to a hairpin the direction has swung part of the way, so the turn is measured further out.
        let turn = facing(&samples, before.time - 0.02 * segment)
            .forward
            .angle_between(facing(&samples, after.time + 0.02 * segment).forward);
        let widening = ((HALF_TURN_SHARE * segment * turn / PI - (after.time - before.time)) / 2.0).max(0.0);
        let edge = |time: f64| Sample { rests: true, segment, ..facing(&samples, time) };
        let start = edge(before.time - widening);
        let end = edge(after.time + widening);
        match windows.last_mut() {
            // With no room to get going between them, two windows are one.
            Some(last) if start.time - last.end.time < 3.0 * BRAKING_SHARE * segment.max(last.end.segment) => {
                if start.time < last.start.time {
                    last.start = start;
                }
                if end.time > last.end.time {
                    last.end = end;
                }
            }
            _ => windows.push(Window { start, end }),
        }
    }
    let is_clear = |sample: &Sample| {
        let next = windows
            .get(windows.partition_point(|Window { end, .. }| end.time + BRAKING_SHARE * end.segment < sample.time));
        next.is_none_or(|Window { start, .. }| sample.time < start.time - BRAKING_SHARE * start.segment)
    };
    let edges = windows.iter().flat_map(|window| [window.start, window.end]);
    let mut kept: Vec<Sample> = samples.iter().copied().filter(is_clear).chain(edges).collect();
    kept.sort_by(|a, b| a.time.total_cmp(&b.time));
    kept.dedup_by(|later, earlier| later.time - earlier.time < 2.0 * SHORTEST_INTERVAL);
    kept
}

/// The direction at `time`, from the samples around it. The time is kept within theirs.
fn facing(samples: &[Sample], time: f64) -> Sample {
    let next = samples.partition_point(|sample| sample.time < time).clamp(1, samples.len() - 1);
    let before = samples[next - 1];
    let after = samples[next];
    let time = time.clamp(before.time, after.time);
    let share = (time - before.time) / (after.time - before.time);
    let share = if after.follows_jump { share.round() } else { share };
    Sample { time, forward: before.forward.lerp(after.forward, share).normalize(), ..before }
}
