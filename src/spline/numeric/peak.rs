//! Finding a function's peak.

/// Where a function with one peak between two bounds has it. Each round narrows them to 62%.
pub(crate) fn golden_section(function: impl Fn(f64) -> f64, (mut low, mut high): (f64, f64), rounds: u32) -> f64 {
    const SHORT: f64 = 0.381_966_011_250_105;
    for _ in 0..rounds {
        let a = low + SHORT * (high - low);
        let b = high - SHORT * (high - low);
        if function(a) < function(b) { low = a } else { high = b }
    }
    low.midpoint(high)
}
