//! Where the user looks from.

use crate::FloatingOrigin;
use bevy::math::DVec3;
use bevy::prelude::*;

pub(in crate::editor) struct Eye {
    /// In the world, with the floating origin added, so that it stays put when that moves.
    pub position: DVec3,
    pub rotation: Quat,
    pub velocity: Vec3,
    /// The size of what was last framed, which sets the speed of flight.
    pub radius: f32,
    /// The height of the ground under it.
    pub floor: f64,
    pub speed_factor: f32,
    /// The mouse turns it, while a button is held or until a key is pressed again.
    pub is_dragged: bool,
    pub is_held: bool,
}

impl Default for Eye {
    fn default() -> Self {
        Self {
            position: DVec3::ZERO,
            rotation: Quat::IDENTITY,
            velocity: Vec3::ZERO,
            radius: 6.0,
            floor: 0.0,
            speed_factor: 1.0,
            is_dragged: false,
            is_held: false,
        }
    }
}

impl Eye {
    pub fn place(&self, origin: &FloatingOrigin) -> GlobalTransform {
        Transform::from_translation((self.position - origin.0).as_vec3()).with_rotation(self.rotation).into()
    }

    pub fn go_to(&mut self, place: &GlobalTransform, origin: &FloatingOrigin) {
        let (position, rotation) = (place.translation().as_dvec3() + origin.0, place.rotation());
        if position.is_finite() && rotation.is_finite() {
            (self.position, self.rotation) = (position, rotation.normalize());
        }
    }

    /// The side of a square of the viewer's grid: 1, 2 or 5 times a power of ten.
    pub fn grid_step(&self) -> f64 {
        let rough = f64::from(self.radius.max(1e-12)) / 6.0;
        let power = 10f64.powf(rough.log10().floor());
        power * [5.0, 2.0].into_iter().find(|factor| factor * power <= rough).unwrap_or(1.0)
    }
}
