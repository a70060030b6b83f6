//! Where a smooth function rises through zero.

/// A function at one place.
#[derive(Clone, Copy)]
pub(super) struct Tangent {
    pub value: f64,
    pub slope: f64,
}

/// Newton's method, which falls back on halving. The function is below zero at `low`, and not at `high`.
#[inline]
pub(super) fn rising_root(function: impl Fn(f64) -> Tangent, mut low: f64, mut high: f64, guess: f64) -> f64 {
    let mut x = guess.max(low).min(high);
    for _ in 0..60 {
        let Tangent { value, slope } = function(x);
        if value < 0.0 {
            low = x;
        } else {
            high = x;
        }
        let step = value / slope;
        // The error that is left is about the square of the step.
        if step.abs() < 1e-6 {
            return (x - step).max(low).min(high);
        }
        x = if low < x - step && x - step < high { x - step } else { low.midpoint(high) };
    }
    x
}

/// A polynomial of odd degree, constant term first. Its even and odd powers are summed side by side, which halves the wait.
#[inline]
pub(super) fn tangent_of(coefficients: &[f64], x: f64) -> Tangent {
    let square = x * x;
    let mut sums = [0.0; 2];
    let mut rates = [0.0; 2];
    for pair in coefficients.as_chunks::<2>().0.iter().rev() {
        rates = [rates[0] * square + sums[0], rates[1] * square + sums[1]];
        sums = [sums[0] * square + pair[0], sums[1] * square + pair[1]];
    }
    Tangent { value: sums[0] + sums[1] * x, slope: 2.0 * x * (rates[0] + rates[1] * x) + sums[1] }
}
