//! What a motion asks of a machine.

use super::placement::Placement;
use crate::space::jet::Jet;
use crate::track::source::{Bound, Bounded};
use glam::{DQuat, DVec3};
use std::array::from_fn;

/// A velocity and its first two derivatives, in the parent's frame.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rates {
    pub linear: [DVec3; 3],
    pub angular: [DVec3; 3],
    rotation: DQuat,
}

impl From<Placement<Jet<4>>> for Rates {
    fn from(placement: Placement<Jet<4>>) -> Self {
        let derivatives = |series: [Jet<4>; 3]| from_fn(|order| DVec3::from(series.map(|axis| axis.derivative(order))));
        let [linear, angular] = placement.velocities().map(derivatives);
        Self { linear, angular, rotation: placement.pose().rotation }
    }
}

impl Rates {
    /// The rates by another time, given the first three derivatives of this one by that.
    pub fn retimed(&self, [rate, push, jolt]: [f64; 3]) -> Self {
        let chain = |[first, second, third]: [DVec3; 3]| {
            let jerk = third * (rate * rate * rate) + second * (3.0 * rate * push) + first * jolt;
            [first * rate, second * (rate * rate) + first * push, jerk]
        };
        Self { linear: chain(self.linear), angular: chain(self.angular), rotation: self.rotation }
    }

    /// The rates of the channel that a limit concerns.
    pub fn of(&self, bound: &Bound) -> [DVec3; 3] {
        if bound.is_angular() { self.angular } else { self.linear }
    }

    /// The angular momentum, in the body's frame.
    pub fn momentum(&self, inertia: DVec3) -> DVec3 {
        inertia * (self.rotation.conjugate() * self.angular[0])
    }

    /// The vector whose length a limit bounds.
    pub fn demand(&self, bound: &Bound) -> DVec3 {
        match bound.rate {
            Bounded::Torque { inertia } => {
                let [spin, push] = [0, 1].map(|order| self.rotation.conjugate() * self.angular[order]);
                inertia * push + spin.cross(inertia * spin)
            }
            Bounded::Position | Bounded::Rotation => self.of(bound)[bound.order - 1],
        }
    }
}
