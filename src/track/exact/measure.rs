//! How long, fast and smooth a track is.

use super::motion::Motion;
use super::stretch::Stretch;
use crate::space::jet::Jet;
use crate::spline::golden_section;
use crate::spline::quadrature::GAUSS_6;
use crate::track::pose::Channels;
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
        let (breaks, mut gauge) = (self.breaks(channel), Gauge::default());
        for (&from, &to) in breaks.iter().zip(&breaks[1..]) {
            let stretch = self.stretch(from.midpoint(to), channel);
            gauge.measure(&|time| rates(&stretch, channel, time), from, to);
        }
        gauge.total
    }
}

/// The speed and the magnitude of the acceleration.
fn rates(stretch: &Stretch, channel: Channels, time: f64) -> [f64; 2] {
    let series = stretch.at(Jet::<3>::line(time, 1.0)).velocities()[usize::from(channel.rotation)];
    [0, 1].map(|order| DVec3::from(series.map(|axis| axis.0[order])).length())
}

#[derive(Default)]
struct Gauge {
    total: ChannelMeasures,
    /// In the current stretch, for each rate: its greatest sample, when, and the width of that panel.
    peaks: [(f64, f64, f64); 2],
}

impl Gauge {
    fn measure(&mut self, rates: &impl Fn(f64) -> [f64; 2], from: f64, to: f64) {
        self.peaks = Default::default();
        let whole = self.panel(rates, from, to);
        // An acceleration far below the speed's own scale is rounding noise.
        let noise = 1e-16 * whole[0] * whole[0] / (to - from).powi(3);
        self.refine(rates, from, to, whole, [1e-8 * whole[0], 1e-8 * whole[1] + noise], MOST_HALVINGS);
        let ends = [rates(from), rates(to)];
        for (i, peak) in [&mut self.total.peak_speed, &mut self.total.peak_acceleration].into_iter().enumerate() {
            let (sampled, time, width) = self.peaks[i];
            *peak = peak.max(sampled).max(ends[0][i]).max(ends[1][i]);
            if sampled > 0.9 * *peak {
                let around = ((time - width / 4.0).max(from), (time + width / 4.0).min(to));
                *peak = peak.max(rates(golden_section(|time| rates(time)[i], around, 24))[i]);
            }
        }
    }

    /// The length and energy of one panel.
    fn panel(&mut self, rates: &impl Fn(f64) -> [f64; 2], from: f64, to: f64) -> [f64; 2] {
        let width = to - from;
        GAUSS_6.iter().fold([0.0; 2], |[length, energy], &(u, weight)| {
            let time = from + u * width;
            let rates = rates(time);
            for (peak, rate) in self.peaks.iter_mut().zip(rates).filter(|(peak, rate)| *rate > peak.0) {
                *peak = (rate, time, width);
            }
            [length + weight * width * rates[0], energy + weight * width * rates[1] * rates[1]]
        })
    }

    fn refine(
        &mut self,
        rates: &impl Fn(f64) -> [f64; 2],
        from: f64,
        to: f64,
        whole: [f64; 2],
        slack: [f64; 2],
        halvings: u32,
    ) {
        let middle = from.midpoint(to);
        let (left, right) = (self.panel(rates, from, middle), self.panel(rates, middle, to));
        if halvings > 0 && (0..2).any(|i| (left[i] + right[i] - whole[i]).abs() > slack[i]) {
            self.refine(rates, from, middle, left, slack, halvings - 1);
            self.refine(rates, middle, to, right, slack, halvings - 1);
        } else {
            self.total.length += left[0] + right[0];
            self.total.energy += left[1] + right[1];
        }
    }
}
