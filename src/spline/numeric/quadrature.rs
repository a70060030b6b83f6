//! Gauss-Legendre quadrature on the unit interval, as pairs of node and weight.

use std::sync::LazyLock;

pub(crate) static GAUSS_6: LazyLock<[(f64, f64); 6]> = LazyLock::new(gauss_legendre);
pub(crate) static GAUSS_10: LazyLock<[(f64, f64); 10]> = LazyLock::new(gauss_legendre);

/// A Legendre polynomial at one place.
struct Legendre {
    value: f64,
    slope: f64,
}

impl Legendre {
    fn at(degree: usize, x: f64) -> Self {
        let mut previous = 1.0;
        let mut value = x;
        for k in 1..degree {
            let k = k as f64;
            let next = ((2.0 * k + 1.0) * x * value - k * previous) / (k + 1.0);
            previous = value;
            value = next;
        }
        Self { value, slope: degree as f64 * (x * value - previous) / (x * x - 1.0) }
    }
}

fn gauss_legendre<const N: usize>() -> [(f64, f64); N] {
    std::array::from_fn(|i| {
        // Newton's method, from a close guess.
        let mut root = -(std::f64::consts::PI * (i as f64 + 0.75) / (N as f64 + 0.5)).cos();
        for _ in 0..6 {
            let Legendre { value, slope } = Legendre::at(N, root);
            root -= value / slope;
        }
        let weight = ((1.0 - root * root) * Legendre::at(N, root).slope.powi(2)).recip();
        ((root + 1.0) / 2.0, weight)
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
