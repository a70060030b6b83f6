//! The coefficients of a window of knots, by least squares reweighted towards the least greatest error.

use super::b_spline::{Knot, Sample, basis, combine, members};
use crate::spline::numeric::banded::Banded;
use glam::DVec4;

/// Rounds of Lawson's algorithm.
const REWEIGHTINGS: usize = 24;
/// Coefficients at each end of a window that stay, so that the spline outside it does not move.
const FIXED: usize = 4;

/// One sample's equation.
struct Row<'a> {
    sample: &'a Sample,
    /// The knot that starts the sample's interval.
    knot: usize,
    /// The basis functions at the sample's time.
    basis: [f64; 4],
    importance: f64,
}

impl Row<'_> {
    /// From the spline to the sample.
    #[inline]
    fn miss(&self, window: &[Knot]) -> DVec4 {
        self.sample.value - combine(window, self.knot, self.basis)
    }
}

enum Verdict {
    InBounds,
    OutOfReach,
    TryAgain,
}

/// Fits the window's inner coefficients, and says whether all of its samples are then in bounds.
pub(super) fn refit(samples: &[Sample], window: &mut [Knot]) -> bool {
    apply_pins(samples, window);
    let mut rows = rows(samples, window);
    let unknowns = window.len() - 2 * FIXED;
    let mut matrix = Banded::new((0..unknowns).map(|unknown| unknown.saturating_sub(3)));
    let tightest = rows.iter().map(|row| row.sample.bound).fold(f64::INFINITY, f64::min);
    for round in 0..REWEIGHTINGS {
        let sides = normal_equations(&rows, window, tightest, &mut matrix);
        if !matrix.factor(0.0) {
            return false;
        }
        for axis in 0..4 {
            let mut steps: Vec<f64> = sides.iter().map(|side| side[axis]).collect();
            matrix.solve(&mut steps);
            for (knot, step) in window[FIXED..].iter_mut().zip(steps) {
                knot.coefficient[axis] += step;
            }
        }
        match reweight(&mut rows, window, round) {
            Verdict::InBounds => return true,
            Verdict::OutOfReach => return false,
            Verdict::TryAgain => {}
        }
    }
    false
}

/// Puts each pinned coefficient on the line through its sample at the pinned rate.
fn apply_pins(samples: &[Sample], window: &mut [Knot]) {
    for i in FIXED..window.len() - FIXED {
        let Some(rate) = window[i].pin else { continue };
        let Sample { time, value, .. } = samples[window[i].sample];
        let centre = (i - 1..=i + 1).map(|j| samples[window[j].sample].time - time).sum::<f64>() / 3.0;
        window[i].coefficient = value + rate * centre;
    }
}

/// A row for each sample that the inner coefficients reach.
fn rows<'a>(samples: &'a [Sample], window: &[Knot]) -> Vec<Row<'a>> {
    let mut rows = Vec::new();
    for knot in 2..window.len() - 3 {
        let basis = basis(samples, window, knot);
        let members = &samples[members(samples, window, knot)];
        rows.extend(members.iter().map(|sample| Row { sample, knot, basis: basis(sample.time), importance: 1.0 }));
    }
    rows
}

/// Fills `matrix` with the equations for a step of the inner coefficients, and returns their right sides.
fn normal_equations(rows: &[Row], window: &[Knot], tightest_bound: f64, matrix: &mut Banded) -> Vec<DVec4> {
    let unknowns = window.len() - 2 * FIXED;
    let unknown_of = |knot: usize| knot.checked_sub(FIXED).filter(|&i| i < unknowns && window[knot].pin.is_none());
    let mut sides = vec![DVec4::ZERO; unknowns];
    matrix.clear();
    // Keeps a coefficient where it is when no sample says otherwise.
    for i in 0..unknowns {
        matrix.add(i, i, 1e-9);
    }
    for row in rows {
        let miss = row.miss(window);
        let weight = row.importance * (tightest_bound / row.sample.bound).powi(2);
        for a in 0..4 {
            let Some(i) = unknown_of(row.knot - 1 + a) else { continue };
            sides[i] += miss * (weight * row.basis[a]);
            for b in 0..=a {
                let Some(j) = unknown_of(row.knot - 1 + b) else { continue };
                matrix.add(i, j, weight * row.basis[a] * row.basis[b]);
            }
        }
    }
    sides
}

/// Judges the fit, and makes the rows that it misses most matter more.
fn reweight(rows: &mut [Row], window: &[Knot], round: usize) -> Verdict {
    let mut is_in_bounds = true;
    let mut weighted_squares = 0.0;
    let mut old_total = 0.0;
    let mut new_total = 0.0;
    for row in rows.iter_mut() {
        let error = row.miss(window).length() / row.sample.bound;
        is_in_bounds &= error <= 1.0;
        weighted_squares += row.importance * error * error;
        old_total += row.importance;
        // Squaring hurries the first rounds.
        let factor = error.max(1e-3);
        row.importance *= if round < 3 { factor * factor } else { factor };
        new_total += row.importance;
    }
    if is_in_bounds {
        return Verdict::InBounds;
    }
    // No coefficients can have a greatest error below the least weighted mean.
    if weighted_squares > old_total || weighted_squares.is_nan() {
        return Verdict::OutOfReach;
    }
    let scale = rows.len() as f64 / new_total;
    for row in rows {
        row.importance = (row.importance * scale).max(1e-4);
    }
    Verdict::TryAgain
}
