//! A spinning body whose axis goes round its angular momentum.

use crate::Key;
use glam::{DQuat, DVec3};
use std::f64::consts::FRAC_PI_2;

/// Radians by which one row may miss the next, if they are to count as one motion.
const LARGEST_MISS: f64 = 0.5;

/// The motion at one row. Rates are in radians a second.
#[derive(Clone, Copy)]
pub(super) struct Nutation {
    pub rotation: DQuat,
    /// About the body's Z.
    pub spin: f64,
    /// About the momentum, in the reference frame.
    pub precession: DVec3,
}

/// A rotation and its rates, in radians about the reference frame's axes.
#[derive(Clone, Copy)]
pub(super) struct Turning {
    pub rotation: DQuat,
    pub velocity: Option<DVec3>,
    pub acceleration: Option<DVec3>,
}

impl Turning {
    pub fn inverse(self) -> Self {
        let rotation = self.rotation.conjugate();
        let [velocity, acceleration] = [self.velocity, self.acceleration].map(|rate| Some(rotation * -rate?));
        Self { rotation, velocity, acceleration }
    }

    pub fn key(self) -> Key {
        let key = Key::default().with_rotation(self.rotation);
        let key = self.velocity.into_iter().fold(key, Key::with_angular_velocity);
        self.acceleration.into_iter().fold(key, Key::with_angular_acceleration)
    }
}

impl Nutation {
    /// With no torque.
    fn after(self, seconds: f64) -> Self {
        let swing = DQuat::from_scaled_axis(self.precession * seconds);
        Self { rotation: swing * self.rotation * DQuat::from_rotation_z(self.spin * seconds), ..self }
    }

    pub fn turning(self) -> Turning {
        let spin = self.rotation * DVec3::Z * self.spin;
        let acceleration = Some(self.precession.cross(spin)).filter(|&acceleration| acceleration != DVec3::ZERO);
        Turning { rotation: self.rotation, velocity: Some(spin + self.precession), acceleration }
    }

    /// Into how many parts to divide the way to `next`, so that the wobble between the two is not lost.
    pub fn parts(self, next: Self, seconds: f64) -> usize {
        let agrees = self.after(seconds).rotation.angle_between(next.rotation) < LARGEST_MISS;
        let turn = (self.spin.abs() + self.precession.length()) * seconds;
        if agrees && self.turning().acceleration.is_some() { (turn / FRAC_PI_2).ceil() as usize } else { 1 }
    }

    /// At this share of the way to `next`, which comes `seconds` later. Their disagreement is spread evenly.
    pub fn towards(self, next: Self, seconds: f64, share: f64) -> Turning {
        let (early, late) = (self.after(seconds * share), next.after(seconds * (share - 1.0)));
        let miss = late.rotation * early.rotation.conjugate();
        let miss = (miss * miss.w.signum()).to_scaled_axis();
        let mut turning = Self {
            rotation: DQuat::from_scaled_axis(miss * share) * early.rotation,
            spin: early.spin + (late.spin - early.spin) * share,
            precession: early.precession.lerp(late.precession, share),
        }
        .turning();
        turning.velocity = turning.velocity.map(|velocity| velocity + miss / seconds);
        turning
    }
}
