//! The coefficients of a window of knots, by least squares reweighted towards the least greatest error.
//!
//! A few samples of each interval stand for the rest. What is out of reach for them is so for all,
//! and a fit that meets them is checked against all, of which the worst then join them.

use super::b_spline::{Knot, Sample, basis, combine, members};
use crate::spline::numeric::banded::Banded;
use glam::DVec4;

/// Rounds of Lawson's algorithm.
const REWEIGHTINGS: usize = 40;
/// Coefficients at each end of a window that stay, so that the spline outside it does not move.
const FIXED: usize = 4;
/// About how many samples of an interval are fitted at first.
const FIRST_ROWS: usize = 6;
/// Likewise for judging where knots lie.
const STRAIN_ROWS: usize = 16;

/// One sample's equation.
struct Row {
    value: DVec4,
    /// The reciprocal of the sample's bound.
    strictness: f64,
    /// The knot that starts the sample's interval.
    knot: usize,
    /// The basis functions at the sample's time.
    basis: [f64; 4],
    importance: f64,
    /// From the spline to the sample.
    miss: DVec4,
}

impl Row {
    #[inline]
    fn new(sample: &Sample, window: &[Knot], knot: usize, basis: [f64; 4], importance: f64) -> Self {
        let miss = sample.value - combine(window, knot, basis);
        Self { value: sample.value, strictness: sample.bound.recip(), knot, basis, importance, miss }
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
    let mut rows = spread_rows(samples, window, FIRST_ROWS);
    let mut equations = Equations::new(window, &rows);
    for round in 0..REWEIGHTINGS {
        if !equations.step(&rows, window) {
            return false;
        }
        match reweight(&mut rows, window, round) {
            Verdict::InBounds if !add_strays(samples, window, &mut rows) => return true,
            Verdict::OutOfReach => return false,
            Verdict::InBounds | Verdict::TryAgain => {}
        }
    }
    false
}

/// How badly a window's knots suit its samples: the sum of fourth powers of the errors that least squares leaves.
pub(super) fn strain(samples: &[Sample], window: &[Knot]) -> f64 {
    let mut window = window.to_vec();
    apply_pins(samples, &mut window);
    let rows = spread_rows(samples, &window, STRAIN_ROWS);
    if !Equations::new(&window, &rows).step(&rows, &mut window) {
        return f64::INFINITY;
    }
    let error = |row: &Row| ((row.value - combine(&window, row.knot, row.basis)) * row.strictness).length_squared();
    rows.iter().map(|row| row.importance * error(row).powi(2)).sum()
}

/// The normal equations of a window's inner coefficients.
struct Equations {
    matrix: Banded,
    sides: Vec<DVec4>,
    tightest_bound: f64,
}

impl Equations {
    fn new(window: &[Knot], rows: &[Row]) -> Self {
        let unknowns = window.len() - 2 * FIXED;
        Self {
            matrix: Banded::new((0..unknowns).map(|unknown| unknown.saturating_sub(3))),
            sides: vec![DVec4::ZERO; unknowns],
            tightest_bound: rows.iter().map(|row| row.strictness).fold(0.0, f64::max).recip(),
        }
    }

    /// Moves the coefficients to the least weighted squares, and says whether it could.
    fn step(&mut self, rows: &[Row], window: &mut [Knot]) -> bool {
        normal_equations(rows, window, self.tightest_bound, &mut self.matrix, &mut self.sides);
        if !self.matrix.factor(0.0) {
            return false;
        }
        self.matrix.solve(&mut self.sides);
        for (knot, step) in window[FIXED..].iter_mut().zip(&self.sides) {
            knot.coefficient += *step;
        }
        true
    }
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

/// The intervals that the inner coefficients reach.
fn intervals(window: &[Knot]) -> std::ops::Range<usize> {
    2..window.len() - 3
}

/// Rows for about `count` samples of each interval, each as important as the samples that it stands for.
fn spread_rows(samples: &[Sample], window: &[Knot], count: usize) -> Vec<Row> {
    let mut rows = Vec::with_capacity(2 * count * window.len());
    for knot in intervals(window) {
        let basis = basis(samples, window, knot);
        let members = &samples[members(samples, window, knot)];
        for group in members.chunks((members.len() / count).max(1)) {
            let sample = group.get(1).filter(|next| next.bound < group[0].bound).unwrap_or(&group[0]);
            rows.push(Row::new(sample, window, knot, basis(sample.time), group.len() as f64));
        }
    }
    rows
}

/// Adds a row for the worst of each stretch of samples out of bounds, and says whether there was any.
fn add_strays(samples: &[Sample], window: &[Knot], rows: &mut Vec<Row>) -> bool {
    let before = rows.len();
    for knot in intervals(window) {
        let basis = basis(samples, window, knot);
        let members = &samples[members(samples, window, knot)];
        let importance =
            |rows: &[Row]| rows.iter().filter(|row| row.knot == knot).map(|row| row.importance).fold(0.0, f64::max);
        for group in members.chunks((members.len() / FIRST_ROWS).max(1)) {
            let fitted = |sample: &Sample| combine(window, knot, basis(sample.time));
            let error = |sample: &Sample| sample.value.distance(fitted(sample)) / sample.bound;
            let strays = group.iter().filter(|sample| !sample.admits(fitted(sample)));
            if let Some(worst) = strays.max_by(|a, b| error(a).total_cmp(&error(b))) {
                let importance = importance(&rows[..before]);
                rows.push(Row::new(worst, window, knot, basis(worst.time), importance));
            }
        }
    }
    rows.len() > before
}

/// Fills `matrix` and `sides` with the equations for a step of the inner coefficients.
fn normal_equations(rows: &[Row], window: &[Knot], tightest_bound: f64, matrix: &mut Banded, sides: &mut [DVec4]) {
    let unknowns = sides.len();
    let unknown_of = |knot: usize| knot.checked_sub(FIXED).filter(|&i| i < unknowns && window[knot].pin.is_none());
    sides.fill(DVec4::ZERO);
    matrix.clear();
    // Keeps a coefficient where it is when no sample says otherwise.
    for i in 0..unknowns {
        matrix.add(i, i, 1e-9);
    }
    for interval in rows.chunk_by(|a, b| a.knot == b.knot) {
        let mut products = [DVec4::ZERO; 4];
        let mut pulls = [DVec4::ZERO; 4];
        for row in interval {
            let weight = row.importance * (tightest_bound * row.strictness).powi(2);
            for a in 0..4 {
                products[a] += DVec4::from_array(row.basis) * (weight * row.basis[a]);
                pulls[a] += row.miss * (weight * row.basis[a]);
            }
        }
        let places: [Option<usize>; 4] = std::array::from_fn(|a| unknown_of(interval[0].knot - 1 + a));
        for a in 0..4 {
            let Some(i) = places[a] else { continue };
            sides[i] += pulls[a];
            for (place, product) in places[..=a].iter().zip(products[a].to_array()) {
                let Some(j) = *place else { continue };
                matrix.add(i, j, product);
            }
        }
    }
}

/// Judges the fit, and makes the rows that it misses most matter more.
fn reweight(rows: &mut [Row], window: &[Knot], round: usize) -> Verdict {
    let mut is_in_bounds = true;
    let mut weighted_squares = 0.0;
    let mut old_total = 0.0;
    let mut new_total = 0.0;
    for row in rows.iter_mut() {
        row.miss = row.value - combine(window, row.knot, row.basis);
        let error = row.miss.length() * row.strictness;
        is_in_bounds &= error <= 1.0;
        weighted_squares += row.importance * error * error;
        old_total += row.importance;
        // Squaring hurries the first rounds.
        let factor = error.max(1e-3);
        row.importance *= if round < 3 { factor * factor } else { factor };
        new_total += row.importance;
    }
    // No coefficients can have a greatest error below the least weighted mean.
    if !is_in_bounds && (weighted_squares > old_total || weighted_squares.is_nan()) {
        return Verdict::OutOfReach;
    }
    let scale = rows.len() as f64 / new_total;
    for row in rows {
        row.importance = (row.importance * scale).max(1e-4);
    }
    if is_in_bounds { Verdict::InBounds } else { Verdict::TryAgain }
}
