//! Splits an orbit where no polynomial should reach across: at burns, and at gaps too long to bridge.

use super::rows::sample;
use crate::format::codec::ccsds::interpolation::Interpolation;
use crate::format::codec::ccsds::message::Row;
use crate::format::codec::ccsds::polynomial::{Polynomial, Sample, usual_step};
use std::ops::Range;

/// Kilometres a second: what six decimals can hide.
const VELOCITY_ROUNDING: f64 = 2e-6;

/// Two rows or more. The last is also the first of the next arc, though perhaps with another velocity.
pub(super) struct Arc {
    pub samples: Vec<Sample>,
    /// It is one interval, of which nothing is known.
    pub is_unknown: bool,
}

/// There must be two rows.
pub(super) fn split(rows: &[Row], gaps: &[Range<f64>], interpolation: Interpolation) -> Vec<Arc> {
    let mut arcs = Vec::new();
    let mut add = |samples: &[Sample], is_unknown: bool| {
        if samples.len() > 1 {
            arcs.push(Arc { samples: samples.to_vec(), is_unknown });
        }
    };
    for coast in between_burns(rows) {
        let mut start = 0;
        for (first, pair) in coast.windows(2).enumerate() {
            let middle = pair[0].time.midpoint(pair[1].time);
            let is_gap = gaps.get(gaps.partition_point(|gap| gap.end < middle)).is_some_and(|gap| gap.start < middle);
            if is_gap && flings(&coast, first, interpolation) {
                add(&coast[start..=first], false);
                add(pair, true);
                start = first + 1;
            }
        }
        add(&coast[start..], false);
    }
    arcs
}

/// Runs of rows, without those that nearly repeat another. A burn between two close rows is a run of its own.
fn between_burns(rows: &[Row]) -> Vec<Vec<Sample>> {
    let samples: Vec<Sample> = rows.iter().map(sample).collect();
    let mut runs = Vec::new();
    let mut run = vec![samples[0]];
    for (first, (row, &leaving)) in rows.iter().zip(&samples).skip(1).enumerate() {
        let velocity_in = row.key.velocity_in.map(|velocity| velocity.extend(0.0));
        let arriving = Sample { rate: velocity_in.or(leaving.rate), ..leaving };
        let previous = run[run.len() - 1];
        let step = usual_step(&samples, first);
        let ends_run = velocity_in.is_some() || first + 2 == rows.len();
        if leaving.time - samples[first].time < step / 8.0 && is_burn(&samples, first, step) {
            runs.push(std::mem::replace(&mut run, vec![leaving]));
            runs.push(vec![previous, arriving]);
            continue;
        } else if leaving.time - previous.time < (step / 100.0).min(1.0) {
            if !ends_run {
                continue;
            } else if run.len() > 1 {
                run.pop();
            }
        }
        run.push(arriving);
        if ends_run {
            runs.push(std::mem::replace(&mut run, vec![leaving]));
        }
    }
    runs
}

/// Whether the velocity changes over a short interval in a way that the long ones on neither side explain.
fn is_burn(samples: &[Sample], first: usize, step: f64) -> bool {
    let (from, to) = (samples[first], samples[first + 1]);
    let (Some(before), Some(after)) = (from.rate, to.rate) else { return false };
    let is_long = |pair: &&[Sample]| pair[1].time - pair[0].time > step / 2.0;
    let earlier = samples[..=first].windows(2).rev().take(4).find(is_long).map(|pair| (pair, pair[1].time));
    let later = samples[first + 1..].windows(2).take(4).find(is_long).map(|pair| (pair, pair[0].time));
    let is_unexplained = |(pair, near_end): (&[Sample], f64)| {
        let cubic = Polynomial::through(&[pair[0], pair[1]].map(|sample| Sample { acceleration: None, ..sample }));
        let acceleration = cubic.at(near_end).acceleration;
        let expected = acceleration * (to.time - from.time);
        // The estimate is the worse the more the orbit turns, along the cubic and from there to here.
        let turn_rate = acceleration.length() / before.length();
        let reach = (to.time - near_end).max(near_end - from.time);
        let doubt = 0.02 + (turn_rate * (pair[1].time - pair[0].time) / 2.0).powi(2) + turn_rate * reach;
        (after - before).distance(expected) > doubt * expected.length() + VELOCITY_ROUNDING
    };
    earlier.or(later).is_some() && earlier.into_iter().chain(later).all(is_unexplained)
}

/// Whether the polynomial across a gap goes twice as fast, or twice as far out, as the rows beside it.
fn flings(samples: &[Sample], first: usize, interpolation: Interpolation) -> bool {
    let (from, to) = (samples[first], samples[first + 1]);
    let beside = &samples[first.saturating_sub(1)..(first + 3).min(samples.len())];
    let chords = beside.windows(2).map(|pair| pair[0].value.distance(pair[1].value) / (pair[1].time - pair[0].time));
    let given = [from.rate, to.rate].into_iter().flatten().map(|rate| rate.length());
    let speed = chords.chain(given).fold(0.0, f64::max);
    let radius = from.value.length().max(to.value.length());
    let bridge = Polynomial::through(&interpolation.conditions(samples, first));
    let mut states = (1..8).map(|eighths| bridge.at(from.time + (to.time - from.time) * f64::from(eighths) / 8.0));
    !states.all(|state| state.rate.length() <= 2.0 * speed && state.value.length() <= 2.0 * radius)
}
