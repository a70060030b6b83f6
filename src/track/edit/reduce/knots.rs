//! Chooses few knots that keep a B-spline near every sample.
//!
//! Every change is local: a window of knots is edited, its coefficients are fitted again, and the
//! edit is kept if the window's samples are still in bounds.

use super::b_spline::{Knot, Sample, basis, combine, members};
use super::refit::{refit, strain};
use crate::space::jet::Jet;
use crate::track::edit::rows::State;
use glam::DVec4;

/// Repeats of each end knot. Three would clamp the spline; five let a window treat the ends like the middle.
const PADDING: usize = 5;
/// Knots on each side of the one being edited.
const REACH: usize = 8;
const MOST_SWEEPS: usize = 64;
/// A knot settles by this fraction of the way to a neighbour.
const NUDGE: usize = 6;
/// How far the neighbours of a removed knot may move towards the hole, in sixths.
const SHIFTS: [(usize, usize); 6] = [(2, 2), (0, 3), (3, 0), (0, 0), (4, 2), (2, 4)];

/// What an end of the spline must meet exactly.
#[derive(Clone, Copy)]
pub(super) enum Pin {
    Free,
    /// Its sample.
    Value,
    /// Its sample, at this rate.
    Rate(DVec4),
}

pub(super) struct Fit {
    pub samples: Vec<Sample>,
    knots: Vec<Knot>,
}

impl Fit {
    /// One cubic over at least two samples.
    pub fn new(samples: Vec<Sample>, pins: [Pin; 2]) -> Self {
        let end = |sample: usize, pin: Pin| {
            let mut knots = [Knot::at(&samples, sample); PADDING + 1];
            // The coefficient before the innermost is the end's value, and the innermost sets its rate.
            match pin {
                Pin::Free => {}
                Pin::Value => knots[PADDING - 1].pin = Some(DVec4::ZERO),
                Pin::Rate(rate) => knots.iter_mut().for_each(|knot| knot.pin = Some(rate)),
            }
            knots
        };
        let mut knots = end(0, pins[0]).to_vec();
        knots.extend(end(samples.len() - 1, pins[1]).into_iter().rev());
        refit(&samples, &mut knots);
        Self { samples, knots }
    }

    /// Calls `edit` with a window about each knot but the last, and that knot's place in the window.
    /// `edit` returns how many knots to move on by.
    fn sweep(&mut self, mut edit: impl FnMut(&[Sample], &mut Vec<Knot>, usize) -> usize) {
        // Knots are moved over as they are needed, so an edit never shifts the rest.
        let mut rest = std::mem::take(&mut self.knots).into_iter();
        let mut current = PADDING;
        loop {
            let missing = (current + REACH + 1).saturating_sub(self.knots.len());
            self.knots.extend(rest.by_ref().take(missing));
            if self.knots[current].sample + 1 == self.samples.len() {
                return self.knots.extend(rest);
            }
            let first = current.saturating_sub(REACH);
            let mut window = self.knots.split_off(first);
            current += edit(&self.samples, &mut window, current - first);
            self.knots.append(&mut window);
        }
    }

    /// Adds knots until every sample is in bounds, and says whether that came about.
    pub fn grow(&mut self) -> bool {
        (0..MOST_SWEEPS).any(|_| {
            let mut is_done = true;
            self.sweep(|samples, window, k| {
                let is_out = |window: &[Knot]| {
                    let basis = basis(samples, window, k);
                    samples[members(samples, window, k)]
                        .iter()
                        .any(|sample| !sample.admits(combine(window, k, basis(sample.time))))
                };
                if !is_out(window) {
                    return 1;
                }
                is_done = false;
                let can_split = |&k: &usize| window[k + 1].sample > window[k].sample + 1;
                let split = [k, k - 1, k + 1].into_iter().find(can_split);
                let Some(split) = split.filter(|_| !refit(samples, window) && is_out(window)) else { return 1 };
                let sample = window[split].sample.midpoint(window[split + 1].sample);
                window.insert(split + 1, Knot::at(samples, sample));
                refit(samples, window);
                2
            });
            is_done
        })
    }

    /// Removes the knots that their neighbours can stand in for.
    pub fn prune(&mut self) {
        self.sweep(|samples, window, k| {
            if window[k].sample == 0 || window[k].is_needed {
                return 1;
            }
            let at = |i: usize| window[i].sample;
            for (left, right) in SHIFTS {
                let moved = [at(k - 1) + (at(k) - at(k - 1)) * left / 6, at(k + 1) - (at(k + 1) - at(k)) * right / 6];
                if (left > 0 && at(k - 1) == 0) || (right > 0 && at(k + 1) + 1 == samples.len()) {
                    continue;
                }
                let mut trial = window.clone();
                trial[k - 1].sample = moved[0];
                trial[k + 1].sample = moved[1];
                trial.remove(k);
                if refit(samples, &mut trial) {
                    trial.iter_mut().for_each(|knot| knot.is_needed = false);
                    *window = trial;
                    return usize::from(window[k].sample + 1 < samples.len());
                }
            }
            window[k].is_needed = true;
            1
        });
    }

    /// Moves each knot a little to where it is of more use, which makes room for removing others.
    pub fn settle(&mut self) {
        self.sweep(|samples, window, k| {
            let [before, own, after] = [k - 1, k, k + 1].map(|i| window[i].sample);
            if own == 0 {
                return 1;
            }
            let now = strain(samples, window);
            for sample in [own - (own - before).div_ceil(NUDGE), own + (after - own).div_ceil(NUDGE)] {
                let mut trial = window.clone();
                trial[k].sample = sample;
                if before < sample && sample < after && strain(samples, &trial) < now && refit(samples, &mut trial) {
                    trial.iter_mut().for_each(|knot| knot.is_needed = false);
                    *window = trial;
                    break;
                }
            }
            1
        });
    }

    fn intervals(&self) -> std::ops::Range<usize> {
        PADDING..self.knots.len() - PADDING - 1
    }

    /// The spline at every sample.
    pub fn values(&self) -> impl Iterator<Item = DVec4> {
        self.intervals().flat_map(move |k| {
            let basis = basis(&self.samples, &self.knots, k);
            self.samples[members(&self.samples, &self.knots, k)]
                .iter()
                .map(move |sample| combine(&self.knots, k, basis(sample.time)))
        })
    }

    /// The time, value and rate at every knot.
    pub fn keys(&self) -> impl Iterator<Item = State> {
        let last = self.intervals().end;
        (PADDING..=last).map(move |knot| {
            let k = knot.min(last - 1);
            let time = self.samples[self.knots[knot].sample].time;
            let weights = basis(&self.samples, &self.knots, k)(Jet::<2>::line(time, 1.0));
            let [value, rate] = [0, 1].map(|order| combine(&self.knots, k, weights.map(|weight| weight.0[order])));
            State { time, value, rate }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sample_that_is_nan_is_never_in_bounds() {
        let on_line = |time: f64| Sample { time, value: DVec4::X * time, bound: 0.1 };
        let mut samples: Vec<Sample> = (0..20).map(f64::from).map(on_line).collect();
        let mut fit = Fit::new(samples.clone(), [Pin::Free; 2]);
        assert!(refit(&fit.samples, &mut fit.knots));
        assert!(fit.grow());

        samples[7].value.y = f64::NAN;
        let mut fit = Fit::new(samples, [Pin::Free; 2]);
        assert!(!refit(&fit.samples, &mut fit.knots));
        assert!(!fit.grow());
    }
}
