//! How long, fast and smooth a track is.

use super::motion::Motion;
use super::stretch::Stretch;
use crate::space::jet::Jet;
use crate::spline::numeric::peak::golden_section;
use crate::spline::numeric::quadrature::GAUSS_6;
use crate::track::pose::Channels;
use crate::track::time_range::TimeRange;
use glam::DVec3;

/// Measures of a track's exact curve over its keys, or one lap. Corners and cuts add nothing to them.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Measures {
    /// Of the position, in the track's units and seconds.
    pub linear: ChannelMeasures,
    /// Of the rotation, in radians and seconds.
    pub angular: ChannelMeasures,
}

/// Measures of one channel.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ChannelMeasures {
    /// The integral of the speed.
    pub length: f64,
    /// The integral of the squared acceleration: what `Natural` minimises.
    pub energy: f64,
    /// The greatest speed.
    pub peak_speed: f64,
    /// The greatest magnitude of the acceleration.
    pub peak_acceleration: f64,
}

/// A panel is halved, at most this often, while its halves disagree with it.
const MOST_HALVINGS: u32 = 9;

impl Motion {
    /// Measures the position or the rotation.
    pub fn measure(&self, channel: Channels) -> ChannelMeasures {
        let mut gauge = Gauge::default();
        for range in TimeRange::between(&self.breaks(channel)) {
            let stretch = self.stretch(range.middle(), channel);
            gauge.measure(&|time| rates(&stretch, channel, time), range);
        }
        gauge.finish()
    }
}

/// The speed and the magnitude of the acceleration.
fn rates(stretch: &Stretch, channel: Channels, time: f64) -> [f64; 2] {
    let series = stretch.at(Jet::<3>::line(time, 1.0)).velocities()[usize::from(channel.rotation)];
    [0, 1].map(|order| DVec3::from(series.map(|axis| axis.0[order])).length())
}

/// What is integrated over a panel.
#[derive(Clone, Copy, Default)]
struct Integrals {
    length: f64,
    energy: f64,
}

/// The greatest sample of a rate.
#[derive(Clone, Copy, Default)]
struct Peak {
    rate: f64,
    time: f64,
    /// Of the panel that it was found in.
    width: f64,
}

#[derive(Default)]
struct Gauge {
    total: ChannelMeasures,
    /// Of the speed and the acceleration, in the current stretch.
    peaks: [Peak; 2],
}

impl Gauge {
    fn measure(&mut self, rates: &impl Fn(f64) -> [f64; 2], range: TimeRange) {
        self.peaks = Default::default();
        let whole = self.panel(rates, range);
        // An acceleration far below the speed's own scale is rounding noise.
        let noise = 1e-16 * whole.length * whole.length / range.duration().powi(3);
        let slack = Integrals { length: 1e-8 * whole.length, energy: 1e-8 * whole.energy + noise };
        self.refine(rates, range, whole, slack, MOST_HALVINGS);
        let ends = [rates(range.start), rates(range.end)];
        for (i, peak) in [&mut self.total.peak_speed, &mut self.total.peak_acceleration].into_iter().enumerate() {
            let Peak { rate, time, width } = self.peaks[i];
            *peak = peak.max(rate).max(ends[0][i]).max(ends[1][i]);
            if rate > 0.9 * *peak {
                let earliest = (time - width / 4.0).max(range.start);
                let latest = (time + width / 4.0).min(range.end);
                let summit = golden_section(|time| rates(time)[i], (earliest, latest), 24);
                *peak = peak.max(rates(summit)[i]);
            }
        }
    }

    fn panel(&mut self, rates: &impl Fn(f64) -> [f64; 2], range: TimeRange) -> Integrals {
        let width = range.duration();
        let mut sum = Integrals::default();
        for &(share, weight) in GAUSS_6.iter() {
            let time = range.at(share);
            let [speed, acceleration] = rates(time);
            for (peak, rate) in self.peaks.iter_mut().zip([speed, acceleration]) {
                if rate > peak.rate {
                    *peak = Peak { rate, time, width };
                }
            }
            sum.length += weight * width * speed;
            sum.energy += weight * width * acceleration * acceleration;
        }
        sum
    }

    fn refine(
        &mut self,
        rates: &impl Fn(f64) -> [f64; 2],
        range: TimeRange,
        whole: Integrals,
        slack: Integrals,
        halvings: u32,
    ) {
        let [early, late] = range.halves();
        let first = self.panel(rates, early);
        let second = self.panel(rates, late);
        let length = first.length + second.length;
        let energy = first.energy + second.energy;
        let disagrees = (length - whole.length).abs() > slack.length || (energy - whole.energy).abs() > slack.energy;
        if halvings > 0 && disagrees {
            self.refine(rates, early, first, slack, halvings - 1);
            self.refine(rates, late, second, slack, halvings - 1);
        } else {
            self.total.length += length;
            self.total.energy += energy;
        }
    }

    /// A search for the greatest passes over NaN, which the integral of the same samples keeps.
    fn finish(mut self) -> ChannelMeasures {
        if self.total.length.is_nan() {
            self.total.peak_speed = f64::NAN;
        }
        if self.total.energy.is_nan() {
            self.total.peak_acceleration = f64::NAN;
        }
        self.total
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rate_that_is_nan_has_no_peak() {
        let mut gauge = Gauge::default();
        gauge.measure(&|time| [if time < 0.5 { f64::NAN } else { 1.0 }; 2], TimeRange { start: 0.0, end: 1.0 });
        gauge.measure(&|_| [2.0; 2], TimeRange { start: 1.0, end: 2.0 });
        let measures = gauge.finish();
        assert!(measures.peak_speed.is_nan() && measures.peak_acceleration.is_nan(), "{measures:?}");
    }
}
