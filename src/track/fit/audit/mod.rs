//! Checks a motion against `limits` that it was not timed by.

mod gaps;
mod jumps;
mod peaks;

use crate::track::exact::Motion;
use crate::track::pose::Channels;
use crate::track::source::{Bound, Bounded, TrackSource};
use crate::track::time_range::TimeRange;
use crate::track::warnings::{Place, Warnings};
use gaps::Gaps;
use jumps::{Jump, Jumps, Passage};
use peaks::{Peak, Peaks};

/// Warns of each bound that is passed. `played` says when a key's time is played.
pub(in crate::track) fn audit(
    motion: &Motion,
    source: &TrackSource,
    bounds: &[Bound],
    played: impl Fn(f64) -> f64,
    warnings: &mut Warnings,
) {
    for channel in [Channels::POSITION, Channels::ROTATION] {
        let own: Vec<Bound> = bounds.iter().copied().filter(|bound| bound.is_angular() == channel.rotation).collect();
        if own.is_empty() || motion.channels() & channel != channel {
            continue;
        }
        let mut measured = Peaks::new(&own);
        let mut guessed = Peaks::new(&own);
        let gaps = Gaps::new(source, channel, &played);
        let mut jumps = Jumps::new(motion, source, channel, &played);
        let breaks = motion.breaks(channel);
        let shortest = jumps::resolution(motion.range);
        for range in TimeRange::between(&breaks).filter(|range| range.duration() > shortest) {
            let stretch = motion.stretch(range.middle(), channel);
            let peaks = if gaps.are_near(range.middle()) { &mut guessed } else { &mut measured };
            let samples = peaks.search(&stretch, range);
            jumps.enter(Passage::new(&stretch, range, &samples, channel));
        }
        let jumps = jumps.finish();
        for ((bound, peak), at_gap) in own.iter().zip(measured.finish()).zip(guessed.finish()) {
            let jump = jumps[..bound.order].iter().flatten().next();
            if let Some(text) = warning(bound, jump, peak, at_gap) {
                let times = jump.map(|jump| jump.time).into_iter().chain(peak.or(at_gap).map(|peak| peak.time));
                warnings.push_at(times.map(Place::Played), text);
            }
        }
    }
}

fn warning(bound: &Bound, jump: Option<&Jump>, peak: Option<Peak>, at_gap: Option<Peak>) -> Option<String> {
    let amount = |value: f64, order: usize| {
        let per = ["", "/s", "/s²", "/s³"][order];
        match bound.is_angular() {
            true => format!("{} degrees{per}", figure(value.to_degrees())),
            false => format!("{} units{per}", figure(value)),
        }
    };
    let demand = |value: f64| match bound.rate {
        Bounded::Torque { .. } => figure(value),
        Bounded::Position | Bounded::Rotation => amount(value, bound.order),
    };
    let by_peak = |Peak { time, value }| {
        let percent = 100.0 * (value / bound.most - 1.0);
        format!("by {percent:.1}% at {} s, where it reaches {}", seconds(time), demand(value))
    };
    let at_jump = jump.map(|&Jump { time, order, size }| {
        let rate = match bound.is_angular() {
            true => ["rotation", "angular velocity", "angular acceleration"][order],
            false => ["position", "velocity", "acceleration"][order],
        };
        format!("without bound at {} s, where the {rate} jumps by {}", seconds(time), amount(size, order))
    });
    let both = |jump, peak| format!("{jump}, and between jumps {peak}");
    let excess = at_jump.into_iter().chain(peak.map(by_peak)).reduce(both);
    let at_gap = at_gap.filter(|at_gap| peak.is_none_or(|peak| at_gap.value > peak.value));
    let excess = match (excess, at_gap.map(by_peak)) {
        (Some(excess), Some(at_gap)) => format!("{excess}, and beside a gap in the data {at_gap}"),
        (None, Some(at_gap)) => format!("{at_gap}, beside a gap in the data and nowhere else"),
        (excess, None) => excess?,
    };
    Some(format!("the limit `{}` of {} is passed {excess}", bound.name, demand(bound.most)))
}

/// Five significant digits.
fn figure(value: f64) -> String {
    let rounded: f64 = format!("{value:.4e}").parse().unwrap_or(value);
    if (1e-4..1e9).contains(&rounded) { rounded.to_string() } else { format!("{rounded:e}") }
}

/// To a tenth of a millisecond, however late it is.
fn seconds(time: f64) -> f64 {
    (time * 1e4).round() / 1e4 + 0.0
}
