//! The state at a noisy sample, from a least-squares cubic through those around it.

use super::chart::Chart;
use super::plan::State;
use super::samples::Samples;
use glam::{DMat4, DVec3, DVec4};

/// The most samples on each side.
pub(super) const REACH: usize = 24;

/// The widest fit that the samples scatter round by less than the tolerance, if there are enough for any.
pub(super) fn fit<C: Chart>(samples: &Samples<C>, index: usize, tolerance: f64) -> Option<State<C>> {
    let sample = &samples[index];
    let mut sums = Sums::default();
    sums.add(0.0, DVec3::ZERO);
    let unit = 4.0 * samples.interval;
    let [mut first, mut last] = [index; 2];
    let [mut back, mut forth] = [DVec3::ZERO; 2];
    let mut best = None;
    for reach in 1..=REACH {
        if !samples.is_break(first) && (first == index || !samples[first].stop) {
            back = C::chain(back, -samples[first].step);
            first -= 1;
            sums.add((samples[first].time - sample.time) / unit, back);
        }
        if !samples.is_break(last + 1) && (last == index || !samples[last].stop) {
            last += 1;
            forth = C::chain(forth, samples[last].step);
            sums.add((samples[last].time - sample.time) / unit, forth);
        }
        if last - first >= 5 && (reach < 8 || reach % 4 == 0) {
            let Some((cubic, scatter)) = sums.solve() else { continue };
            // The tolerance is for the worst of the noise, and its RMS is about half of that.
            if scatter > if best.is_none() { tolerance } else { 0.5 * tolerance } {
                break;
            }
            best = Some(cubic);
        }
    }
    let [step, slope, bend] = best?;
    let value = if step == DVec3::ZERO { sample.value } else { sample.value.moved(step.clamp_length_max(tolerance)) };
    Some(State::new(value, [samples.velocity(index).unwrap_or(slope / unit), 2.0 * bend / (unit * unit)]))
}

/// The normal equations.
struct Sums {
    powers: DMat4,
    /// For each axis.
    moments: [DVec4; 3],
    squares: f64,
}

impl Default for Sums {
    fn default() -> Self {
        Self { powers: DMat4::ZERO, moments: [DVec4::ZERO; 3], squares: 0.0 }
    }
}

impl Sums {
    fn add(&mut self, x: f64, step: DVec3) {
        let row = DVec4::new(1.0, x, x * x, x * x * x);
        self.powers += DMat4::from_cols(row, row * row.y, row * row.z, row * row.w);
        for (moment, part) in self.moments.iter_mut().zip(step.to_array()) {
            *moment += row * part;
        }
        self.squares += step.length_squared();
    }

    /// The cubic's first three coefficients, and the RMS distance of the samples from it.
    fn solve(&self) -> Option<([DVec3; 3], f64)> {
        // Samples that crowd into fewer than four places fix no cubic.
        if self.powers.determinant() < 1e-7 * self.powers.diagonal().element_product() {
            return None;
        }
        let inverse = self.powers.inverse();
        let axes = self.moments.map(|moment| inverse * moment);
        let explained: f64 = axes.iter().zip(self.moments).map(|(axis, moment)| axis.dot(moment)).sum();
        let scatter = ((self.squares - explained).max(0.0) / (self.powers.x_axis.x - 4.0)).sqrt();
        Some(([0, 1, 2].map(|power| DVec3::from(axes.map(|axis| axis[power]))), scatter))
    }
}
