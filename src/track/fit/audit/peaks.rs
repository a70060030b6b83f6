//! The greatest that each bounded rate gets between breaks.

use crate::space::jet::Jet;
use crate::spline::numeric::peak::golden_section;
use crate::track::exact::{Rates, Stretch};
use crate::track::source::Bound;
use crate::track::time_range::TimeRange;
use glam::DVec3;
use std::array::from_fn;

/// A limit counts as passed beyond this share of it.
const ALLOWED: f64 = 1.001;
/// Samples across a panel, with both its ends.
pub(super) const SAMPLES: usize = 9;
/// A panel is halved while a fourth difference of its samples is over this share of the peak.
const ROUGH: f64 = 0.02;
const MOST_HALVINGS: u32 = 8;

#[derive(Clone, Copy)]
pub(super) struct Peak {
    pub time: f64,
    pub value: f64,
}

pub(super) struct Peaks<'a> {
    bounds: &'a [Bound],
    /// For each bound, once it is passed.
    found: Vec<Option<Peak>>,
}

impl<'a> Peaks<'a> {
    pub fn new(bounds: &'a [Bound]) -> Self {
        Self { bounds, found: vec![None; bounds.len()] }
    }

    /// Returns the rates at even steps across the range.
    pub fn search(&mut self, stretch: &Stretch, range: TimeRange) -> [Rates; SAMPLES] {
        self.search_panel(stretch, range, MOST_HALVINGS)
    }

    pub fn finish(self) -> Vec<Option<Peak>> {
        self.found
    }

    fn search_panel(&mut self, stretch: &Stretch, range: TimeRange, halvings: u32) -> [Rates; SAMPLES] {
        let samples: [Rates; SAMPLES] = from_fn(|step| rates(stretch, time_of(range, step)));
        let mut is_rough = false;
        for (index, bound) in self.bounds.iter().enumerate() {
            let demands = samples.map(|rates| rates.demand(bound));
            for (step, demand) in demands.iter().enumerate() {
                self.note(index, Peak { time: time_of(range, step), value: demand.length() });
            }
            if halvings > 0 && roughness(&demands) > ROUGH * self.bar(index) {
                is_rough = true;
            } else {
                self.climb(index, stretch, range, &demands);
            }
        }
        if is_rough {
            for half in range.halves() {
                self.search_panel(stretch, half, halvings - 1);
            }
        }
        samples
    }

    /// Goes up from each sample that is above its neighbours, if its summit could be the highest.
    fn climb(&mut self, index: usize, stretch: &Stretch, range: TimeRange, demands: &[DVec3; SAMPLES]) {
        let bound = self.bounds[index];
        let heights = demands.map(DVec3::length);
        for (step, &height) in heights.iter().enumerate() {
            let before = step.saturating_sub(1);
            let after = (step + 1).min(SAMPLES - 1);
            let middle = step.clamp(1, SAMPLES - 2);
            // A parabola's summit is at most an eighth of its second difference above the highest sample.
            let rise = (heights[middle - 1] - 2.0 * heights[middle] + heights[middle + 1]).abs() / 2.0;
            if height >= heights[before].max(heights[after]) && height + rise > self.bar(index) {
                let height_at = |time: f64| rates(stretch, time).demand(&bound).length();
                let time = golden_section(height_at, (time_of(range, before), time_of(range, after)), 20);
                self.note(index, Peak { time, value: height_at(time) });
            }
        }
    }

    /// What a rate must exceed to be news. Of peaks that differ only by rounding, the first is kept.
    fn bar(&self, index: usize) -> f64 {
        self.found[index].map_or(ALLOWED * self.bounds[index].most, |peak| peak.value * (1.0 + 1e-10))
    }

    fn note(&mut self, index: usize, peak: Peak) {
        if peak.value > self.bar(index) {
            self.found[index] = Some(peak);
        }
    }
}

fn rates(stretch: &Stretch, time: f64) -> Rates {
    stretch.at(Jet::<4>::line(time, 1.0)).into()
}

fn time_of(range: TimeRange, step: usize) -> f64 {
    range.at(step as f64 / (SAMPLES - 1) as f64)
}

fn roughness(demands: &[DVec3]) -> f64 {
    let fourth_difference = |five: &[DVec3]| five[0] - 4.0 * five[1] + 6.0 * five[2] - 4.0 * five[3] + five[4];
    demands.windows(5).map(fourth_difference).map(DVec3::length).fold(0.0, f64::max)
}
