//! `horizon: Level`: a rotation made of angles, so that the body's X rises only where a key says so.

use crate::space::{Euclidean, Real, quaternion};
use crate::spline::{Side, Span, Spline};
use glam::{DQuat, DVec3};
use std::array::from_fn;

/// Yaw about Y, rise about Z, pitch about X and lean about Z, each about the body's own axis, in radians.
#[derive(Debug)]
pub(crate) struct Level {
    /// Takes Y to the horizon's up.
    pub frame: DQuat,
    /// The yaw, the pitch and zero.
    pub view: Spline<Euclidean<DVec3>>,
    /// What little a key that is level or looks along the vertical is off level.
    pub rise: Spline<Euclidean<f64>>,
    /// The Dutch angle of every other key.
    pub lean: Spline<Euclidean<f64>>,
}

/// A [`Level`] between two keys.
pub(super) struct LevelSpan<'a> {
    frame: &'a DQuat,
    view: Span<'a, Euclidean<DVec3>>,
    rise: Span<'a, Euclidean<f64>>,
    lean: Span<'a, Euclidean<f64>>,
}

impl Level {
    pub(super) fn span(&self, time: f64, side: Option<Side>) -> LevelSpan<'_> {
        LevelSpan {
            frame: &self.frame,
            view: self.view.span(time, side),
            rise: self.rise.span(time, side),
            lean: self.lean.span(time, side),
        }
    }

    pub(super) fn breaks(&self) -> [&[f64]; 3] {
        [self.view.breaks(), self.rise.breaks(), self.lean.breaks()]
    }
}

impl LevelSpan<'_> {
    pub fn at<S: Real>(&self, time: S) -> [S; 4] {
        let view = self.view.at(time);
        let yawed = turned(self.frame.to_array().map(S::from), DVec3::Y, view[0]);
        let risen = turned(yawed, DVec3::Z, self.rise.at(time)[0]);
        let pitched = turned(risen, DVec3::X, view[1]);
        turned(pitched, DVec3::Z, self.lean.at(time)[0])
    }
}

/// `rotation`, and then a turn about a unit axis of the body.
pub(super) fn turned<S: Real>(rotation: [S; 4], axis: DVec3, radians: S) -> [S; 4] {
    let (sin, cos) = (radians * 0.5).sin_cos();
    quaternion::multiply(rotation, from_fn(|i| if i < 3 { sin * axis[i] } else { cos }))
}
