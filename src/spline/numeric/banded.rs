//! Symmetric positive definite systems in linear time.
//!
//! Each row is stored from its first non-zero column, so the few long rows that close a loop cost
//! no more than the band itself.

use std::iter::Sum;
use std::ops::{Mul, SubAssign};

#[derive(Clone)]
pub(crate) struct Banded {
    /// Row `i` is `values[starts[i]..starts[i + 1]]` and ends on the diagonal.
    starts: Vec<usize>,
    values: Vec<f64>,
}

impl Banded {
    /// The zero matrix whose rows begin at these columns.
    pub fn new(first_columns: impl IntoIterator<Item = usize>) -> Self {
        let mut starts = vec![0];
        for (row, first) in first_columns.into_iter().enumerate() {
            starts.push(starts[row] + row + 1 - first);
        }
        Self { values: vec![0.0; starts[starts.len() - 1]], starts }
    }

    /// For knots that each own the unknowns `offsets[i]..offsets[i + 1]` and touch only their neighbours.
    pub fn for_chain(offsets: &[usize], closed: bool) -> Self {
        let knots = offsets.len() - 1;
        Self::new((0..knots).flat_map(|knot| {
            let first = if closed && knot == knots - 1 { 0 } else { offsets[knot.saturating_sub(1)] };
            std::iter::repeat_n(first, offsets[knot + 1] - offsets[knot])
        }))
    }

    pub fn size(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn clear(&mut self) {
        self.values.fill(0.0);
    }

    /// Entries above the diagonal are ignored, so callers add a whole symmetric block.
    #[inline]
    pub fn add(&mut self, row: usize, column: usize, value: f64) {
        if column <= row {
            self.values[self.starts[row + 1] - 1 - (row - column)] += value;
        }
    }

    /// Becomes L·D·Lᵀ, with the reciprocal of D on the diagonal. Fails if a pivot falls to `singular`
    /// times its diagonal entry.
    #[must_use]
    pub fn factor(&mut self, singular: f64) -> bool {
        for i in 0..self.size() {
            let (above, row) = self.values[..self.starts[i + 1]].split_at_mut(self.starts[i]);
            let width = row.len() - 1;
            let first = i - width;
            for k in 1..width {
                let other = &above[self.starts[first + k]..self.starts[first + k + 1] - 1];
                let shared = other.len().min(k);
                let sum: f64 = row[k - shared..k].iter().zip(&other[other.len() - shared..]).map(|(a, b)| a * b).sum();
                // A loop's long rows decay, and subnormal numbers are slow.
                row[k] = if (row[k] - sum).abs() < 1e-140 { 0.0 } else { row[k] - sum };
            }
            let mut pivot = row[width];
            for (entry, end) in row[..width].iter_mut().zip(&self.starts[first + 1..]) {
                let scaled = *entry * above[end - 1];
                pivot -= *entry * scaled;
                *entry = scaled;
            }
            if !pivot.is_finite() || pivot <= singular * row[width].abs() {
                return false;
            }
            row[width] = pivot.recip();
        }
        true
    }

    /// Replaces the right-hand side with the solution, once the matrix is factored.
    pub fn solve<T: Copy + Sum + SubAssign + Mul<f64, Output = T>>(&self, x: &mut [T]) {
        let Self { starts, values } = self;
        let row = |i: usize| &values[starts[i]..starts[i + 1] - 1];
        for i in 0..x.len() {
            let known: T = row(i).iter().zip(&x[i - row(i).len()..i]).map(|(&l, &x)| x * l).sum();
            x[i] -= known;
        }
        x.iter_mut().zip(&starts[1..]).for_each(|(x, end)| *x = *x * values[end - 1]);
        for i in (0..x.len()).rev() {
            let known = x[i];
            x[i - row(i).len()..i].iter_mut().zip(row(i)).for_each(|(x, &l)| *x -= known * l);
        }
    }
}

/// Where each knot's unknowns begin, and their total.
pub(crate) fn offsets(counts: impl IntoIterator<Item = usize>) -> Vec<usize> {
    let mut total = 0;
    let ends = counts.into_iter().map(|count| {
        total += count;
        total
    });
    std::iter::once(0).chain(ends).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn solves_a_cyclic_system() {
        let truth = [1.0, -2.0, 3.0, 0.5, 7.0];
        let mut matrix = Banded::for_chain(&offsets([1; 5]), true);
        let mut x = [0.0; 5];
        for (i, side) in x.iter_mut().enumerate() {
            for (j, value) in [(i, 4.0), ((i + 1) % 5, 1.0), ((i + 4) % 5, 1.0)] {
                matrix.add(i, j, value);
                *side += value * truth[j];
            }
        }
        assert!(matrix.factor(1e-14));
        matrix.solve(&mut x);
        assert!(x.iter().zip(truth).all(|(a, b)| (a - b).abs() < 1e-14), "{x:?}");
    }
}
