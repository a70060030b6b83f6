//! The limits that concern a motion, and the distance that they measure.

use super::checks::check_duration;
use crate::space::Real;
use crate::space::jet::Jet;
use crate::spline::numeric::quadrature::GAUSS_6;
use crate::track::error::TrackError;
use crate::track::exact::{Motion, Rates, Stretch};
use crate::track::pose::Channels;
use crate::track::source::{Bound, Bounded, TrackSource};
use crate::track::time_range::TimeRange;
use crate::track::warnings::Warnings;
use glam::DVec3;

/// A channel that covers less, in units or radians, has only rounding.
const STILL: f64 = 1e-9;

/// Distance is counted in both channels at once, each in the seconds that it takes at about its top speed.
pub(super) struct Machine<'a> {
    pub motion: &'a Motion,
    /// Only of channels that move.
    pub bounds: Vec<Bound>,
    pub channels: Channels,
    /// Distance for a unit of the position, and for a radian.
    weights: [f64; 2],
    /// Of each section, roughly.
    pub lengths: Vec<f64>,
}

/// The path at one time of the keys.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    /// By the time of the keys.
    pub rates: Rates,
    /// The distance's first three derivatives. Where the first is zero, the others are not numbers.
    pub speed: [f64; 3],
}

impl<'a> Machine<'a> {
    pub fn new(
        motion: &'a Motion,
        source: &TrackSource,
        sections: &[TimeRange],
        warnings: &mut Warnings,
    ) -> Result<Self, TrackError> {
        let given = source.limits.bounds()?;
        if given.is_empty() {
            return Err(TrackError::new(
                "`pace: Fastest` needs `limits`, such as `limits: (speed: 3, acceleration: 2)`",
            ));
        }
        let limited = channels_of(&given);
        let covered: Vec<[f64; 2]> = sections.iter().map(|&keys| covered(motion, limited, keys)).collect();
        let totals = [0, 1].map(|channel| covered.iter().map(|lengths| lengths[channel]).sum::<f64>());
        let total = |bound: &Bound| totals[usize::from(bound.is_angular())];
        let (bounds, idle): (Vec<Bound>, Vec<Bound>) = given.iter().partition(|bound| total(bound) > STILL);
        if bounds.is_empty() {
            return Err(nothing_bounded(&idle));
        }
        let seconds = rough_seconds(&bounds, totals);
        check_duration(seconds)?;
        let mut weights = [0.0f64; 2];
        for bound in &bounds {
            let weight = &mut weights[usize::from(bound.is_angular())];
            *weight = weight.max((reach(bound) * seconds.powi(bound.order as i32 - 1)).recip());
        }
        let channels = channels_of(&bounds);
        if !channels.position && motion.position.is_some() && is_moving(motion, Channels::POSITION, sections) {
            warnings.push("`limits` bound only the rotation, so the position moves at whatever rate that gives".into());
        }
        let lengths = covered.iter().map(|[length, angle]| length * weights[0] + angle * weights[1]).collect();
        Ok(Self { motion, bounds, channels, weights, lengths })
    }

    /// The highest derivative that is kept finite at a rest: the acceleration, or with a jerk limit the jerk.
    pub fn order(&self) -> usize {
        self.bounds.iter().map(|bound| bound.order).fold(2, usize::max)
    }

    pub fn stretch(&self, keys: TimeRange) -> Stretch<'a> {
        self.motion.stretch(keys.middle(), self.channels)
    }

    /// The distance covered in each channel, for a velocity and an angular velocity.
    pub fn weighted(&self, linear: DVec3, angular: DVec3) -> [DVec3; 2] {
        [linear * self.weights[0], angular * self.weights[1]]
    }

    pub fn tangent(&self, stretch: &Stretch, time: f64) -> [DVec3; 2] {
        let [linear, angular] = velocities(stretch, time);
        self.weighted(linear, angular)
    }

    pub fn sample(&self, stretch: &Stretch, time: f64) -> Sample {
        let rates = Rates::from(stretch.at(Jet::<4>::line(time, 1.0)));
        let [first, second, third] = [0, 1, 2].map(|order| self.weighted(rates.linear[order], rates.angular[order]));
        let square = Jet([dot(first, first), 2.0 * dot(first, second), dot(second, second) + dot(first, third)]);
        let speed = square.sqrt();
        Sample { rates, speed: [0, 1, 2].map(|order| speed.derivative(order)) }
    }
}

impl Sample {
    /// The rates by distance, given its derivatives by the time of the keys.
    pub fn along(&self, [speed, push, jolt]: [f64; 3]) -> Rates {
        let rate = speed.recip();
        let cube = rate * rate * rate;
        self.rates.retimed([rate, -push * cube, (3.0 * push * push * rate - jolt) * cube * rate])
    }
}

/// About how long it takes to cover a length and an angle.
pub(in crate::track::fit) fn rough_seconds(bounds: &[Bound], totals: [f64; 2]) -> f64 {
    let seconds =
        |bound: &Bound| (totals[usize::from(bound.is_angular())] / reach(bound)).powf(1.0 / bound.order as f64);
    bounds.iter().map(seconds).fold(0.0, f64::max)
}

pub(super) fn dot(a: [DVec3; 2], b: [DVec3; 2]) -> f64 {
    a[0].dot(b[0]) + a[1].dot(b[1])
}

fn channels_of(bounds: &[Bound]) -> Channels {
    let channel = |bound: &Bound| if bound.is_angular() { Channels::ROTATION } else { Channels::POSITION };
    bounds.iter().map(channel).fold(Channels::NONE, |all, one| all | one)
}

/// The most that a limit allows of its channel's derivative, about the heaviest axis.
fn reach(bound: &Bound) -> f64 {
    match bound.rate {
        Bounded::Torque { inertia } => bound.most / inertia.max_element(),
        Bounded::Position | Bounded::Rotation => bound.most,
    }
}

fn velocities(stretch: &Stretch, time: f64) -> [DVec3; 2] {
    stretch.at(Jet::<2>::line(time, 1.0)).velocities().map(|series| series.map(Real::value).into())
}

/// The length and the angle of a section.
fn covered(motion: &Motion, channels: Channels, keys: TimeRange) -> [f64; 2] {
    let stretch = motion.stretch(keys.middle(), channels);
    let mut sums = [0.0; 2];
    for &(share, weight) in GAUSS_6.iter() {
        for (sum, velocity) in sums.iter_mut().zip(velocities(&stretch, keys.at(share))) {
            *sum += weight * keys.duration() * velocity.length();
        }
    }
    sums
}

fn is_moving(motion: &Motion, channel: Channels, sections: &[TimeRange]) -> bool {
    sections.iter().any(|&keys| covered(motion, channel, keys).iter().sum::<f64>() > STILL)
}

fn nothing_bounded(idle: &[Bound]) -> TrackError {
    let names: Vec<String> = idle.iter().map(|bound| format!("`{}`", bound.name)).collect();
    let (still, cure) = match channels_of(idle) {
        Channels::POSITION => ("the position never moves", "for a rotation, give `angular_speed` or `torque`"),
        Channels::ROTATION => ("the rotation never moves", "for a position, give `speed` or `acceleration`"),
        _ => ("neither position nor rotation moves", "`Step` only jumps, so check the keys and the `method`"),
    };
    TrackError::new(format!("nothing is bounded by {}, since {still}; {cure}", names.join(" or "))).within("limits")
}
