//! The exact curve: every channel's spline, joined into one motion.

use super::channels::{self, Path, Scalar};
use super::{Channels, DPose, Kinematics, TrackError, TrackSource};
use crate::space::jet::Jet;
use crate::space::{Euclidean, Real, So3, quaternion};
use crate::spline::{Side, Span, Spline};
use glam::{DQuat, DVec3};
use std::collections::BTreeMap;

#[derive(Debug)]
pub(crate) struct Motion {
    pub position: Option<Path>,
    pub rotation: Option<Spline<So3>>,
    pub scale: Option<[Scalar; 3]>,
    pub values: BTreeMap<String, Scalar>,
    /// From the first key to the last, or one lap of a loop.
    pub range: (f64, f64),
    pub period: Option<f64>,
}

/// A pose whose numbers may carry derivatives.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Placement<S> {
    pub position: [S; 3],
    pub rotation: [S; 4],
    pub scale: [S; 3],
}

/// A stretch of time in which no channel meets a key, so that the motion is analytic.
pub(crate) struct Stretch<'a> {
    position: Option<Span<'a, Euclidean<DVec3>>>,
    rotation: Option<Span<'a, So3>>,
    scale: Option<[Span<'a, Euclidean<f64>>; 3]>,
}

impl Motion {
    pub fn new(source: &TrackSource, warnings: &mut Vec<String>) -> Result<Self, TrackError> {
        channels::check_keys(source)?;
        Ok(Self {
            position: channels::position(source, |_| [DVec3::ZERO; 4])?,
            rotation: channels::rotation(source, warnings)?,
            scale: channels::scale(source)?,
            values: channels::values(source)?,
            range: range(source)?,
            period: source.period,
        })
    }

    pub fn channels(&self) -> Channels {
        Channels { position: self.position.is_some(), rotation: self.rotation.is_some(), scale: self.scale.is_some() }
    }

    pub fn continuity(&self) -> Option<u32> {
        let scalars = self.scale.iter().flatten().chain(self.values.values()).map(Spline::continuity);
        let rigid = self.position.iter().map(Spline::continuity).chain(self.rotation.iter().map(Spline::continuity));
        rigid.chain(scalars).min().flatten()
    }

    /// The times, in order and with both ends of the range, between which these channels are analytic.
    pub fn breaks(&self, channels: Channels) -> Vec<f64> {
        let position = self.position.iter().filter(|_| channels.position).map(Spline::breaks);
        let rotation = self.rotation.iter().filter(|_| channels.rotation).map(Spline::breaks);
        let scale = self.scale.iter().filter(|_| channels.scale).map(|axes| axes[0].breaks());
        self.merge(position.chain(rotation).chain(scale))
    }

    fn merge<'a>(&self, lists: impl Iterator<Item = &'a [f64]>) -> Vec<f64> {
        let (start, end) = self.range;
        let mut breaks = vec![start, end];
        for list in lists {
            match self.period {
                Some(period) => {
                    breaks.extend(list[..list.len() - 1].iter().map(|&t| if t > end { t - period } else { t }))
                }
                None => breaks.extend(list),
            }
        }
        breaks.retain(|time| (start..=end).contains(time));
        breaks.sort_by(f64::total_cmp);
        breaks.dedup();
        breaks
    }

    /// The stretch that plays at `time`. A loop's time must lie within its range.
    pub fn stretch(&self, time: f64, channels: Channels) -> Stretch<'_> {
        // Played once, a loop ends as it arrives, even if its seam is a cut.
        let side = (self.period.is_some() && time == self.range.1).then_some(Side::Before);
        Stretch {
            position: self.position.as_ref().filter(|_| channels.position).map(|spline| spline.span(time, side)),
            rotation: self.rotation.as_ref().filter(|_| channels.rotation).map(|spline| spline.span(time, side)),
            scale: self
                .scale
                .as_ref()
                .filter(|_| channels.scale)
                .map(|axes| axes.each_ref().map(|axis| axis.span(time, side))),
        }
    }

    pub fn at<S: Real>(&self, time: S) -> Placement<S> {
        self.stretch(time.value(), Channels::ALL).at(time)
    }

    pub fn value(&self, name: &str, time: f64) -> Option<f64> {
        let side = (self.period.is_some() && time == self.range.1).then_some(Side::Before);
        Some(self.values.get(name)?.span(time, side).at(time)[0])
    }
}

fn range(source: &TrackSource) -> Result<(f64, f64), TrackError> {
    let times = || source.keys.iter().map(|key| key.time + 0.0);
    let (first, last) = (times().fold(f64::INFINITY, f64::min), times().fold(f64::NEG_INFINITY, f64::max));
    let Some(period) = source.period else { return Ok((first, last)) };
    if last - first > period + 4.0 * f64::EPSILON * last.abs().max(period) {
        return Err(TrackError::new(format!(
            "the keys span {} s, more than the period; lengthen `period`",
            last - first
        )));
    }
    let start = if first > 0.0 && last <= period { 0.0 } else { first };
    Ok((start, start + period))
}

impl Stretch<'_> {
    #[inline]
    pub fn at<S: Real>(&self, time: S) -> Placement<S> {
        let (zero, one) = (S::from(0.0), S::from(1.0));
        Placement {
            position: self.position.as_ref().map_or([zero; 3], |span| span.at(time).array()),
            rotation: self.rotation.as_ref().map_or([zero, zero, zero, one], |span| span.at(time).array()),
            scale: self.scale.as_ref().map_or([one; 3], |axes| axes.each_ref().map(|span| span.at(time)[0])),
        }
    }
}

impl<S: Real> Placement<S> {
    pub fn pose(&self) -> DPose {
        DPose {
            position: self.position.map(S::value).into(),
            rotation: DQuat::from_array(self.rotation.map(S::value)),
            scale: self.scale.map(S::value).into(),
        }
    }
}

impl<const N: usize> Placement<Jet<N>> {
    /// The series of the linear and the angular velocity, whose last terms are unknown.
    #[inline]
    pub fn velocities(&self) -> [[Jet<N>; 3]; 2] {
        let [x, y, z, _] =
            quaternion::multiply(self.rotation.map(Jet::differentiated), quaternion::conjugate(self.rotation));
        [self.position.map(Jet::differentiated), [x * 2.0, y * 2.0, z * 2.0]]
    }
}

impl Placement<Jet<3>> {
    pub fn kinematics(&self) -> Kinematics {
        let [[velocity, acceleration], [angular_velocity, angular_acceleration]] =
            self.velocities().map(|series| [0, 1].map(|order| DVec3::from(series.map(|axis| axis.0[order]))));
        Kinematics { velocity, acceleration, angular_velocity, angular_acceleration }
    }
}
