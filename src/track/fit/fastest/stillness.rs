//! Where a path stands still within a section: at a stop, or where it turns back on itself.

use super::machine::{Machine, dot};
use crate::spline::numeric::peak::golden_section;
use crate::track::exact::Stretch;
use crate::track::time_range::TimeRange;
use glam::DVec3;

/// A turn within the last of these halvings of a quarter section is a cusp.
const MOST_HALVINGS: u32 = 16;
/// Of the section's mean speed. Below it, rounding steers.
const STILL: f64 = 1e-9;
/// Of the section. Still places that are nearer to each other, or to an end, are one.
const NEAR: f64 = 1e-4;

#[derive(Default)]
pub(super) struct Stillness {
    pub at_start: bool,
    pub at_end: bool,
    /// In order.
    pub within: Vec<f64>,
}

struct Search<'a> {
    machine: &'a Machine<'a>,
    stretch: Stretch<'a>,
    still_speed: f64,
    near: f64,
    zones: Vec<TimeRange>,
}

pub(super) fn find(machine: &Machine, keys: TimeRange, length: f64) -> Stillness {
    let still_speed = STILL * length / keys.duration();
    let near = NEAR * keys.duration();
    let mut search = Search { machine, stretch: machine.stretch(keys), still_speed, near, zones: Vec::new() };
    let times = [keys.start, keys.at(0.25), keys.middle(), keys.at(0.75), keys.end];
    let tangents = times.map(|time| search.tangent(time));
    for (quarter, ends) in TimeRange::between(&times).zip(tangents.windows(2)) {
        search.look(quarter, ends[0], ends[1], MOST_HALVINGS);
    }
    let mut stillness = Stillness::default();
    for zone in &search.zones {
        let is_at_start = zone.start <= keys.start + near;
        let is_at_end = zone.end >= keys.end - near;
        stillness.at_start |= is_at_start;
        stillness.at_end |= is_at_end;
        if !is_at_start && !is_at_end {
            let slowness = |time: f64| -dot(search.tangent(time), search.tangent(time));
            stillness.within.push(golden_section(slowness, (zone.start, zone.end), 24));
        }
    }
    stillness
}

impl Search<'_> {
    fn tangent(&self, time: f64) -> [DVec3; 2] {
        self.machine.tangent(&self.stretch, time)
    }

    fn look(&mut self, keys: TimeRange, first: [DVec3; 2], last: [DVec3; 2], halvings: u32) {
        let middle = self.tangent(keys.middle());
        let [first_square, middle_square, last_square] = [first, middle, last].map(|tangent| dot(tangent, tangent));
        let is_still = first_square.max(middle_square).max(last_square) <= self.still_speed * self.still_speed;
        // Each goes on in the other's direction, with at least a third of its speed.
        let is_like_middle = |end: [DVec3; 2], square: f64| 3.0 * dot(end, middle) > square.max(middle_square);
        if !is_still && is_like_middle(first, first_square) && is_like_middle(last, last_square) {
            return;
        }
        if is_still || halvings == 0 {
            match self.zones.last_mut().filter(|zone| keys.start <= zone.end + self.near) {
                Some(zone) => zone.end = keys.end,
                None => self.zones.push(keys),
            }
            return;
        }
        let [early, late] = keys.halves();
        self.look(early, first, middle, halvings - 1);
        self.look(late, middle, last, halvings - 1);
    }
}
