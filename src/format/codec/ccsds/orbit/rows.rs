//! What is odd about an orbit's rows: their order, repeated times, false rates and gaps.

use crate::Key;
use crate::format::codec::ccsds::message::Row;
use crate::format::codec::ccsds::polynomial::{Sample, usual_step};
use crate::format::settings::setting;
use crate::spline::SHORTEST_INTERVAL;
use crate::track::Repeated;
use glam::DVec3;
use std::ops::Range;

/// An interval this many times the usual step is a gap.
const GAP_RATIO: f64 = 8.0;

/// A row as the orbit leaves it.
pub(super) fn sample(row: &Row) -> Sample {
    let key = &row.key;
    Sample {
        time: key.time,
        value: key.position.unwrap_or_default().extend(0.0),
        rate: key.velocity.map(|velocity| velocity.extend(0.0)),
        acceleration: key.acceleration.map(|acceleration| acceleration.extend(0.0)),
    }
}

/// Sorts the rows, gives their keys times, and leaves one for each time. Two velocities at one place are a burn.
pub(super) fn put_in_order(rows: &mut Vec<Row>, warnings: &mut Vec<String>) {
    if let Some(pair) = rows.windows(2).find(|pair| pair[1].stamp < pair[0].stamp) {
        warnings.push(format!("line {}: time runs backwards, so the rows were sorted", pair[1].line));
        rows.sort_by_key(|row| row.stamp);
    }
    let start = rows[0].stamp;
    rows.iter_mut().for_each(|row| row.key.time = row.stamp.seconds_since(start));
    let mut repeated = Repeated::default();
    rows.dedup_by(|later, kept| {
        if later.key.time - kept.key.time >= SHORTEST_INTERVAL {
            return false;
        }
        let change = |part: fn(&Key) -> Option<DVec3>| {
            part(&kept.key).zip(part(&later.key)).map_or(0.0, |(from, to)| from.distance(to))
        };
        // Rounding moves the place by less than the burn does in a second.
        if change(|key| key.position) < change(|key| key.velocity) {
            kept.key.velocity_in = kept.key.velocity_in.or(kept.key.velocity);
        } else {
            repeated.note(|| format!("line {}: its time repeats an earlier row's, which was dropped", later.line));
        }
        kept.key.position = later.key.position;
        kept.key.velocity = later.key.velocity;
        kept.key.acceleration = later.key.acceleration.filter(|_| kept.key.velocity_in.is_none());
        true
    });
    repeated.report(warnings);
}

/// The format demands velocities, so a tool that has none writes zeros.
pub(super) fn drop_false_rates(rows: &mut [Row], warnings: &mut Vec<String>) {
    let (mut moving, mut too_slow, mut too_fast) = (0, 0, 0);
    for pair in rows.windows(2) {
        let [from, to] = [&pair[0], &pair[1]].map(sample);
        let needed = from.value.distance(to.value) / (to.time - from.time);
        let given = from.rate.unwrap_or_default().length().max(to.rate.unwrap_or_default().length());
        if needed > 0.0 {
            moving += 1;
            too_slow += usize::from(given < needed / 100.0);
            too_fast += usize::from(given > needed * 100.0);
        }
    }
    // A few rows may well be whole orbits apart.
    let velocities_are_false = 2 * too_slow > moving || (moving > 3 && 2 * too_fast > moving);
    if velocities_are_false {
        warnings.push(format!(
            "the velocities are zero or do not describe the positions, so they were not used; {} overrules this",
            setting("velocities")
        ));
    }
    let accelerations_are_blank = rows.iter().all(|row| row.key.acceleration.unwrap_or_default() == DVec3::ZERO);
    for Row { key, .. } in rows {
        key.velocity.take_if(|_| velocities_are_false);
        key.velocity_in.take_if(|_| velocities_are_false);
        key.acceleration.take_if(|_| velocities_are_false || accelerations_are_blank);
    }
}

/// The times that gaps cover, in order.
pub(super) fn gaps(rows: &[Row], warnings: &mut Vec<String>) -> Vec<Range<f64>> {
    let samples: Vec<Sample> = rows.iter().map(sample).collect();
    let mut repeated = Repeated::default();
    let mut gaps = Vec::new();
    for (first, pair) in samples.windows(2).enumerate() {
        let (from, to) = (pair[0].time, pair[1].time);
        // Two intervals do not tell which of them is the usual one.
        if samples.len() > 3 && to - from > GAP_RATIO * usual_step(&samples, first) {
            let line = rows[first + 1].line;
            repeated.note(|| {
                format!("line {line}: there is a gap in the rows from {from} s to {to} s, so the path there is a guess")
            });
            gaps.push(from..to);
        }
    }
    repeated.report(warnings);
    gaps
}
