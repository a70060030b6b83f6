//! The motion between two keys.

use super::clock::ClockCell;
use super::level::{LevelSpan, turned};
use super::placement::Placement;
use crate::space::jet::Jet;
use crate::space::{Euclidean, Real, So3, quaternion};
use crate::spline::Span;
use crate::track::pose::Kinematics;
use glam::DVec3;
use std::array::from_fn;

/// A stretch of time in which no channel meets a key, so that the motion is analytic.
pub(crate) struct Stretch<'a> {
    pub(super) position: Option<Span<'a, Euclidean<DVec3>>>,
    pub(super) rotation: Option<Span<'a, So3>>,
    pub(super) level: Option<LevelSpan<'a>>,
    pub(super) roll: Option<Span<'a, Euclidean<f64>>>,
    pub(super) scale: Option<[Span<'a, Euclidean<f64>>; 3]>,
    pub(super) pivot: Option<DVec3>,
    pub(super) clock: Option<ClockCell<'a>>,
}

impl Stretch<'_> {
    #[inline]
    pub fn at<S: Real>(&self, time: S) -> Placement<S> {
        let zero = S::from(0.0);
        let one = S::from(1.0);
        let time = self.clock.map_or(time, |cell| cell.key_time(time));
        let mut placement = Placement {
            position: self.position.as_ref().map_or([zero; 3], |span| span.at(time).array()),
            rotation: self.rotation.as_ref().map_or([zero, zero, zero, one], |span| span.at(time).array()),
            scale: self.scale.as_ref().map_or([one; 3], |axes| axes.each_ref().map(|span| span.at(time)[0])),
        };
        if let Some(level) = &self.level {
            placement.rotation = level.at(time);
        }
        if let Some(roll) = &self.roll {
            placement.rotation = turned(placement.rotation, DVec3::Z, roll.at(time)[0]);
        }
        if let Some(arm) = self.pivot.map(|pivot| placement.arm(pivot)) {
            placement.position = from_fn(|axis| placement.position[axis] - arm[axis]);
        }
        placement
    }

    /// The rates of [`at`](Self::at), for less work where each segment is one polynomial.
    #[inline]
    pub fn kinematics(&self, time: Jet<3>) -> Kinematics {
        self.kinematics_of_polynomials(time).unwrap_or_else(|| self.at(time).kinematics())
    }

    #[inline]
    fn kinematics_of_polynomials(&self, time: Jet<3>) -> Option<Kinematics> {
        if self.pivot.is_some() || self.level.is_some() || self.roll.is_some() {
            return None;
        }
        let time = self.clock.map_or(time, |cell| cell.key_time(time));
        let mut rates = Kinematics::default();
        if let Some(span) = &self.rotation {
            [rates.angular_velocity, rates.angular_acceleration] = quaternion::rates_of_exp(span.in_chart(time)?);
        }
        if let Some(span) = &self.position {
            [_, rates.velocity, rates.acceleration] = span.in_chart(time)?;
        }
        Some(rates)
    }
}
