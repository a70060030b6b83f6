//! A rotation as the angles of a [`Level`](crate::track::exact::Level), and its rates as theirs.

use glam::{DMat3, DQuat, DVec3, DVec4};
use std::f64::consts::{PI, TAU};

/// A key whose X rises by less than this is level.
const LEVEL: f64 = 1e-4;
/// The sine of 2 degrees. Nearer the vertical than this, a lean cannot be told from a yaw.
const STEEP: f64 = 0.035;
/// How much more a change of lean counts than one of yaw or pitch. Above 1, upright level keys never lean.
const LEAN_WEIGHT: f64 = 1.5;

#[derive(Clone, Copy)]
pub(super) struct Angles {
    /// Yaw, pitch, rise and lean, in radians.
    pub values: DVec4,
    pub is_level: bool,
    /// What is off level is in the lean, and not in the rise.
    leans: bool,
}

impl Angles {
    /// Of a rotation whose up is +Y.
    pub fn new(rotation: DQuat) -> Self {
        let DMat3 { x_axis: right, y_axis: top, z_axis: back } = DMat3::from_quat(rotation);
        let is_level = right.y.abs() < LEVEL;
        let from_vertical = back.x.hypot(back.z);
        let leans = !is_level && from_vertical > STEEP;
        let values = if leans {
            DVec4::new(back.x.atan2(back.z), (-back.y).atan2(from_vertical), 0.0, right.y.atan2(top.y))
        } else {
            DVec4::new((-right.z).atan2(right.x), (-back.y).atan2(top.y), right.y.asin(), 0.0)
        };
        Self { values, is_level, leans }
    }

    /// The same rotation, in the angles nearest to `near`.
    pub fn nearest(self, near: DVec4) -> Self {
        let [yaw, pitch, rise, lean] = self.values.to_array();
        let over_the_top = DVec4::new(yaw + PI, PI - pitch, -rise, lean + PI);
        let [a, b] = [self.values, over_the_top].map(|values| values + ((near - values) / TAU).round() * TAU);
        let cost = |values: DVec4| ((values - near) * (values - near)).dot(DVec4::new(1.0, 1.0, 1.0, LEAN_WEIGHT));
        Self { values: if cost(a) <= cost(b) { a } else { b }, ..self }
    }

    /// The parent's axes of yaw, pitch, rise and lean.
    fn axes(self) -> [DVec3; 4] {
        let [yaw, pitch, rise, _] = self.values.to_array();
        let yawed = DQuat::from_rotation_y(yaw);
        let pitched = yawed * DQuat::from_rotation_z(rise) * DQuat::from_rotation_x(pitch);
        [DVec3::Y, pitched * DVec3::X, yawed * DVec3::Z, pitched * DVec3::Z]
    }

    /// A turn as a yaw, a pitch, and the rest, which is about the level line of sight.
    pub fn parts(self, turn: DVec3) -> DVec3 {
        let [yaw, pitch, rise, _] = self.axes();
        DVec3::new(turn.dot(yaw), turn.dot(pitch), turn.dot(rise))
    }

    /// The angles' rates at this angular velocity, less any part that would tip a level key.
    pub fn rates(self, spin: DVec3) -> DVec4 {
        let [yaw, pitch, rise, lean] = self.axes();
        let rates = DMat3::from_cols(yaw, pitch, if self.leans { lean } else { rise }).inverse() * spin;
        let tipping = if self.is_level { 0.0 } else { rates.z };
        if self.leans { DVec4::new(rates.x, rates.y, 0.0, tipping) } else { DVec4::new(rates.x, rates.y, tipping, 0.0) }
    }

    /// The angular acceleration that steady rates cause, as each turn carries the axes after it round.
    pub fn carried_acceleration(self, rates: DVec4) -> DVec3 {
        let axes = self.axes();
        let [yaw, pitch, rise, lean] = std::array::from_fn(|i| axes[i] * rates[i]);
        yaw.cross(rise) + (yaw + rise).cross(pitch) + (yaw + rise + pitch).cross(lean)
    }
}
