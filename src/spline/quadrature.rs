//! Gauss-Legendre quadrature on the unit interval, as pairs of node and weight.

use std::sync::LazyLock;

pub(crate) static GAUSS_6: LazyLock<[(f64, f64); 6]> = LazyLock::new(gauss_legendre);
pub(crate) static GAUSS_10: LazyLock<[(f64, f64); 10]> = LazyLock::new(gauss_legendre);

fn gauss_legendre<const N: usize>() -> [(f64, f64); N] {
    let n = N as f64;
    let legendre_and_slope = |x: f64| {
        let (previous, value) = (1..N).fold((1.0, x), |(previous, value), k| {
            let k = k as f64;
            (value, ((2.0 * k + 1.0) * x * value - k * previous) / (k + 1.0))
        });
        (value, n * (x * value - previous) / (x * x - 1.0))
    };
    std::array::from_fn(|i| {
        let guess = -(std::f64::consts::PI * (i as f64 + 0.75) / (n + 0.5)).cos();
        let root = (0..6).fold(guess, |x, _| {
            let (value, slope) = legendre_and_slope(x);
            x - value / slope
        });
        ((root + 1.0) / 2.0, ((1.0 - root * root) * legendre_and_slope(root).1.powi(2)).recip())
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn six_points_integrate_degree_eleven_exactly() {
        let integral: f64 = super::GAUSS_6.iter().map(|(u, weight)| weight * u.powi(11)).sum();
        assert!((integral - 1.0 / 12.0).abs() < 1e-15);
    }
}
