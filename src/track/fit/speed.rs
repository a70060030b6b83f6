//! The speed that a `pace` keeps constant.

use crate::space::Real;
use crate::space::jet::Jet;
use crate::spline::numeric::quadrature::GAUSS_6;
use crate::track::exact::Motion;
use crate::track::pose::Channels;
use crate::track::source::{Key, Pace, TrackSource};
use crate::track::time_range::TimeRange;

/// A stretch that covers no more than this share of the whole is a hold.
pub(super) const HOLD: f64 = 1e-12;

pub(super) fn paced_channel(pace: Pace) -> Channels {
    match pace {
        Pace::ConstantSpeed | Pace::Fastest => Channels::POSITION,
        Pace::ConstantTurn => Channels::ROTATION,
    }
}

/// Whether the key shapes the channel that the source's `pace` measures.
pub(super) fn is_paced(source: &TrackSource, key: &Key) -> bool {
    match source.pace {
        Some(Pace::ConstantTurn) if source.aim.is_none() => key.rotation.is_some() || key.roll.is_some(),
        Some(_) => key.position.is_some(),
        None => false,
    }
}

/// The speed's series by time, between two neighbouring breaks.
pub(super) fn speed_in(motion: &Motion, channel: Channels, keys: TimeRange, creep: f64) -> impl Fn(f64) -> Jet<4> {
    let stretch = motion.stretch(keys.middle(), channel);
    move |time: f64| {
        let [x, y, z] = stretch.at(Jet::<4>::line(time, 1.0)).velocities()[usize::from(channel.rotation)];
        (x * x + y * y + z * z + creep * creep).sqrt()
    }
}

pub(super) fn integral(speed: &impl Fn(f64) -> Jet<4>, keys: TimeRange) -> f64 {
    GAUSS_6.iter().map(|&(share, weight)| weight * keys.duration() * speed(keys.at(share)).value()).sum()
}
