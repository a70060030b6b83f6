//! The exact curve: every channel's spline, joined into one motion.

use super::channels::{self, Path, Scalar};
use super::retime::{Cell, Clock};
use super::{Channels, DPose, Key, Kinematics, TrackError, TrackSource, aim};
use crate::space::jet::Jet;
use crate::space::{Euclidean, Real, So3, quaternion};
use crate::spline::{LARGEST_NUMBER, Side, Span, Spline};
use glam::{DQuat, DVec3};
use std::array::from_fn;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Debug)]
pub(crate) struct Motion {
    /// Of the pivot, if there is one, or else the origin.
    pub position: Option<Path>,
    pub rotation: Option<Spline<So3>>,
    pub scale: Option<[Scalar; 3]>,
    pub values: BTreeMap<String, Scalar>,
    pivot: Option<DVec3>,
    pub clock: Option<Clock>,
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
    pivot: Option<DVec3>,
    clock: Option<(&'a Clock, &'a Cell)>,
}

impl Motion {
    pub fn new(source: &TrackSource, warnings: &mut Vec<String>) -> Result<Self, TrackError> {
        channels::check_keys(source)?;
        let mut motion = Self {
            position: None,
            rotation: if source.aim.is_none() { channels::rotation(source, warnings)? } else { None },
            scale: channels::scale(source)?,
            values: channels::values(source)?,
            pivot: None,
            clock: None,
            range: (f64::NEG_INFINITY, f64::INFINITY),
            period: source.period,
        };
        match source.pivot.filter(|&pivot| pivot != DVec3::ZERO) {
            Some(pivot) => motion.fit_pivot(source, pivot, warnings)?,
            None => motion.position = channels::position(source, |_| [DVec3::ZERO; 4])?,
        }
        motion.range = range(source)?;
        if let Some(aim) = source.aim {
            if source.keys.iter().any(|key| key.rotation.is_some()) {
                warnings.push("`aim` gives the rotation, so the keys' rotations are not used".into());
            }
            motion.rotation = Some(aim::rotation(&motion, source, aim)?);
        }
        motion.clock = Clock::new(&motion, source.pace, source.ease, warnings);
        Ok(motion)
    }

    /// Keys give the origin's positions and rates, and the pivot's follow from the rotation and scale.
    fn fit_pivot(&mut self, source: &TrackSource, pivot: DVec3, warnings: &mut Vec<String>) -> Result<(), TrackError> {
        if source.aim.is_some() {
            return Err(TrackError::new("`pivot` needs rotation keys, which `aim` replaces; remove one of the two"));
        } else if !pivot.abs().cmple(DVec3::splat(LARGEST_NUMBER)).all() {
            return Err(TrackError::new(format!("`pivot` is {pivot}; it must be finite")));
        }
        let is_seam =
            |time: f64| self.rotation.as_ref().is_some_and(|spline| spline.period().is_some() && time == spline.end());
        let cuts: BTreeSet<u64> = source.keys.iter().filter(|key| key.cut).map(|key| key.time.to_bits()).collect();
        let offset = |key: &Key| {
            let arm = |side: Option<Side>| {
                let stretch = self.spans(key.time, side, Channels::ALL);
                stretch.at(Jet::<3>::line(key.time, 1.0)).arm(pivot)
            };
            let (arriving, leaving) = (arm(Some(Side::Before)), arm(None));
            let rate = |arm: [Jet<3>; 3], order: usize| DVec3::from(arm.map(|axis| axis.derivative(order)));
            // A key at the time of a cut, without being one, ends the shot before.
            let ends_shot = !key.cut && (cuts.contains(&key.time.to_bits()) || is_seam(key.time));
            let own = if ends_shot { arriving } else { leaving };
            [rate(own, 0), rate(arriving, 1), rate(own, 1), rate(own, 2)]
        };
        let mut position = channels::position(source, offset)?;
        if position.is_none()
            && let Some(rotation) = &self.rotation
        {
            warnings.push("`pivot` has no position key, so the origin starts at (0, 0, 0)".into());
            let key = Key::at(rotation.start()).with_position(DVec3::ZERO);
            position = channels::position(&TrackSource::new(source.method, [key]), offset)?;
        }
        (self.position, self.pivot) = (position, Some(pivot));
        Ok(())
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
        if let Some(clock) = &self.clock {
            let mut times = clock.times.clone();
            times.dedup();
            return times;
        }
        let channels = self.needed_for(channels);
        let position = self.position.iter().filter(|_| channels.position).map(Spline::breaks);
        let rotation = self.rotation.iter().filter(|_| channels.rotation).map(Spline::breaks);
        let scale = self.scale.iter().filter(|_| channels.scale).map(|axes| axes[0].breaks());
        self.merge(position.chain(rotation).chain(scale))
    }

    /// The breaks of every channel and value, in the time of the keys.
    pub fn all_breaks(&self) -> Vec<f64> {
        let rigid = self.breaks(Channels::ALL);
        self.merge(self.values.values().map(Spline::breaks).chain([&rigid[..]]))
    }

    /// Whether nothing changes between two neighbouring breaks.
    pub fn is_still(&self, from: f64, to: f64) -> bool {
        let state = |share: f64| {
            let time = from + share * (to - from);
            (self.at(time).pose(), self.values.values().map(|value| value.sample(time)).collect::<Vec<f64>>())
        };
        state(0.25) == state(0.6)
    }

    fn needed_for(&self, channels: Channels) -> Channels {
        if channels.position && self.pivot.is_some() { Channels::ALL } else { channels }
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
        let (clock, key_time, side) = self.locate(time);
        Stretch { clock, ..self.spans(key_time, side, self.needed_for(channels)) }
    }

    /// The clock's cell, and a time and side by which to find each channel's segment.
    fn locate(&self, time: f64) -> (Option<(&Clock, &Cell)>, f64, Option<Side>) {
        let clock = self.clock.as_ref().and_then(|clock| Some((clock, clock.cell(time)?)));
        // Played once, a loop ends as it arrives, even if its seam is a cut.
        let side = (self.period.is_some() && time == self.range.1).then_some(Side::Before);
        match clock {
            Some((_, cell)) if time < self.range.1 => (clock, cell.keys.0.midpoint(cell.keys.1), None),
            _ => (clock, time, side),
        }
    }

    fn spans(&self, time: f64, side: Option<Side>, channels: Channels) -> Stretch<'_> {
        Stretch {
            position: self.position.as_ref().filter(|_| channels.position).map(|spline| spline.span(time, side)),
            rotation: self.rotation.as_ref().filter(|_| channels.rotation).map(|spline| spline.span(time, side)),
            scale: self
                .scale
                .as_ref()
                .filter(|_| channels.scale)
                .map(|axes| axes.each_ref().map(|axis| axis.span(time, side))),
            pivot: self.pivot.filter(|_| channels.position),
            clock: None,
        }
    }

    pub fn at<S: Real>(&self, time: S) -> Placement<S> {
        self.stretch(time.value(), Channels::ALL).at(time)
    }

    pub fn value(&self, name: &str, time: f64) -> Option<f64> {
        let (clock, key_time, side) = self.locate(time);
        Some(
            self.values
                .get(name)?
                .span(key_time, side)
                .at(clock.map_or(time, |(clock, cell)| clock.key_time(cell, time)))[0],
        )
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
        let time = self.clock.map_or(time, |(clock, cell)| clock.key_time(cell, time));
        let mut placement = Placement {
            position: self.position.as_ref().map_or([zero; 3], |span| span.at(time).array()),
            rotation: self.rotation.as_ref().map_or([zero, zero, zero, one], |span| span.at(time).array()),
            scale: self.scale.as_ref().map_or([one; 3], |axes| axes.each_ref().map(|span| span.at(time)[0])),
        };
        if let Some(arm) = self.pivot.map(|pivot| placement.arm(pivot)) {
            placement.position = from_fn(|axis| placement.position[axis] - arm[axis]);
        }
        placement
    }
}

impl<S: Real> From<DPose> for Placement<S> {
    fn from(DPose { position, rotation, scale }: DPose) -> Self {
        let [position, scale] = [position, scale].map(|vector| vector.to_array().map(S::from));
        Self { position, rotation: rotation.to_array().map(S::from), scale }
    }
}

impl<S: Real> Placement<S> {
    /// From the origin to a point of the body.
    fn arm(&self, point: DVec3) -> [S; 3] {
        quaternion::rotate(self.rotation, from_fn(|axis| self.scale[axis] * point[axis]))
    }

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
