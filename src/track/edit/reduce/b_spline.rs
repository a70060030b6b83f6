//! A cubic B-spline with few knots that stays near every sample.
//!
//! Every change is local: a window of knots is edited, its coefficients are fitted again, and the
//! edit is kept if the window's samples are still in bounds.

use crate::space::Real;
use crate::space::jet::Jet;
use crate::spline::banded::Banded;
use glam::DVec4;

/// Repeats of each end knot. Three would clamp the spline; five let a window treat the ends like the middle.
const PADDING: usize = 5;
/// Knots on each side of the one being edited.
const REACH: usize = 8;
/// Reweightings towards the least greatest error, after Lawson.
const REWEIGHTINGS: usize = 24;
const MOST_SWEEPS: usize = 64;

#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub time: f64,
    pub value: DVec4,
    /// How far the spline may be from it.
    pub bound: f64,
}

/// A knot at a sample, and the coefficient of the basis function centred there.
#[derive(Clone, Copy)]
struct Knot {
    sample: usize,
    coefficient: DVec4,
    /// The rate that the spline must have at this end, where it must also meet the sample.
    pin: Option<DVec4>,
}

pub(super) struct Fit {
    pub samples: Vec<Sample>,
    knots: Vec<Knot>,
}

/// The four basis functions that are not zero between `knots[k]` and the next, from `k - 1` on.
#[inline]
fn basis<S: Real>(samples: &[Sample], knots: &[Knot], k: usize) -> impl Fn(S) -> [S; 4] + use<S> {
    let t: [f64; 6] = std::array::from_fn(|i| samples[knots[k + i - 2].sample].time);
    let rates = [(3, 2), (3, 1), (4, 2), (3, 0), (4, 1), (5, 2)].map(|(end, start)| (t[end] - t[start]).recip());
    move |time: S| {
        let (mut values, mut rate) = ([S::from(1.0); 4], 0);
        for degree in 1..4 {
            let mut carried = S::from(0.0);
            for i in 0..degree {
                let share = values[i] * rates[rate];
                values[i] = carried - share * (time - t[3 + i]);
                carried = share * (time - t[3 + i - degree]);
                rate += 1;
            }
            values[degree] = carried;
        }
        values
    }
}

#[inline]
fn combine(knots: &[Knot], k: usize, weights: [f64; 4]) -> DVec4 {
    (0..4).map(|i| knots[k - 1 + i].coefficient * weights[i]).sum()
}

/// The samples between `knots[k]` and the next. The last interval has its end too.
fn members(samples: &[Sample], knots: &[Knot], k: usize) -> std::ops::Range<usize> {
    let (first, next) = (knots[k].sample, knots[k + 1].sample);
    first..next + usize::from(first < next && next + 1 == samples.len())
}

/// Fits the window's inner coefficients, and says whether all of its samples are then in bounds.
fn refit(samples: &[Sample], window: &mut [Knot]) -> bool {
    let (first, count) = (4, window.len() - 8);
    for i in first..first + count {
        let Sample { time, value, .. } = samples[window[i].sample];
        let centre = (i - 1..=i + 1).map(|j| samples[window[j].sample].time - time).sum::<f64>() / 3.0;
        window[i].coefficient = window[i].pin.map_or(window[i].coefficient, |rate| value + rate * centre);
    }
    let mut rows: Vec<(usize, &Sample, [f64; 4], f64)> = Vec::new();
    for k in 2..window.len() - 3 {
        let basis = basis(samples, window, k);
        rows.extend(samples[members(samples, window, k)].iter().map(|sample| (k, sample, basis(sample.time), 1.0)));
    }
    let mut matrix = Banded::new((0..count).map(|row| row.saturating_sub(3)));
    let tightest = rows.iter().map(|row| row.1.bound).fold(f64::INFINITY, f64::min);
    for round in 0..REWEIGHTINGS {
        let free = |i: usize| i.checked_sub(first).filter(|&row| row < count && window[i].pin.is_none());
        let mut sides = vec![DVec4::ZERO; count];
        matrix.clear();
        // Keeps a coefficient where it is when no sample says otherwise.
        (0..count).for_each(|row| matrix.add(row, row, 1e-9));
        for &(k, sample, weights, importance) in &rows {
            let (miss, importance) =
                (sample.value - combine(window, k, weights), importance * (tightest / sample.bound).powi(2));
            for (a, row) in (0..4).filter_map(|a| Some((a, free(k - 1 + a)?))) {
                sides[row] += miss * (importance * weights[a]);
                (0..=a)
                    .filter_map(|b| Some((b, free(k - 1 + b)?)))
                    .for_each(|(b, column)| matrix.add(row, column, importance * weights[a] * weights[b]));
            }
        }
        if !matrix.factor(0.0) {
            return false;
        }
        for axis in 0..4 {
            let mut step: Vec<f64> = sides.iter().map(|side| side[axis]).collect();
            matrix.solve(&mut step);
            window[first..].iter_mut().zip(step).for_each(|(knot, step)| knot.coefficient[axis] += step);
        }
        let (mut worst, mut mean_square, mut total, mut next_total) = (0f64, 0.0, 0.0, 0.0);
        for (k, sample, weights, importance) in &mut rows {
            let error = sample.value.distance(combine(window, *k, *weights)) / sample.bound;
            (worst, mean_square, total) =
                (worst.max(error), mean_square + *importance * error * error, total + *importance);
            *importance *= error.max(1e-3) * if round < 3 { error.max(1e-3) } else { 1.0 };
            next_total += *importance;
        }
        // No coefficients can have a greatest error below the least weighted mean.
        if worst <= 1.0 || mean_square > total {
            return worst <= 1.0;
        }
        let scale = rows.len() as f64 / next_total;
        rows.iter_mut().for_each(|row| row.3 = (row.3 * scale).max(1e-4));
    }
    false
}

impl Fit {
    /// One cubic over at least two samples. A pinned end meets its sample with the given rate.
    pub fn new(samples: Vec<Sample>, pins: [Option<DVec4>; 2]) -> Self {
        let end = |sample: usize, pin| [Knot { sample, coefficient: samples[sample].value, pin }; PADDING + 1];
        let mut knots = [end(0, pins[0]), end(samples.len() - 1, pins[1])].concat();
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
                        .any(|sample| sample.value.distance(combine(window, k, basis(sample.time))) > sample.bound)
                };
                if !is_out(window) {
                    return 1;
                }
                is_done = false;
                let can_split = |&k: &usize| window[k + 1].sample > window[k].sample + 1;
                let split = [k, k - 1, k + 1].into_iter().find(can_split);
                let Some(split) = split.filter(|_| !refit(samples, window) && is_out(window)) else { return 1 };
                let sample = window[split].sample.midpoint(window[split + 1].sample);
                window.insert(split + 1, Knot { sample, coefficient: samples[sample].value, pin: None });
                refit(samples, window);
                2
            });
            is_done
        })
    }

    /// Removes the knots that their neighbours can stand in for, and returns how many.
    pub fn prune(&mut self) -> usize {
        let before = self.knots.len();
        self.sweep(|samples, window, k| {
            if window[k].sample == 0 {
                return 1;
            }
            let at = |i: usize| window[i].sample;
            // How far each neighbour moves towards the hole, in sixths.
            for (left, right) in [(2, 2), (0, 3), (3, 0), (0, 0), (4, 2), (2, 4)] {
                let moved = [at(k - 1) + (at(k) - at(k - 1)) * left / 6, at(k + 1) - (at(k + 1) - at(k)) * right / 6];
                if (left > 0 && at(k - 1) == 0) || (right > 0 && at(k + 1) + 1 == samples.len()) {
                    continue;
                }
                let mut trial = window.clone();
                (trial[k - 1].sample, trial[k + 1].sample) = moved.into();
                trial.remove(k);
                if refit(samples, &mut trial) {
                    *window = trial;
                    return usize::from(window[k].sample + 1 < samples.len());
                }
            }
            1
        });
        before - self.knots.len()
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
    pub fn keys(&self) -> impl Iterator<Item = (f64, DVec4, DVec4)> {
        let last = self.intervals().end;
        (PADDING..=last).map(move |knot| {
            let (k, time) = (knot.min(last - 1), self.samples[self.knots[knot].sample].time);
            let weights = basis(&self.samples, &self.knots, k)(Jet::<2>::line(time, 1.0));
            let [value, rate] = [0, 1].map(|order| combine(&self.knots, k, weights.map(|weight| weight.0[order])));
            (time, value, rate)
        })
    }
}
