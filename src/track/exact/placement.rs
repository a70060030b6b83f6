//! A pose, with as many derivatives as its numbers carry.

use crate::space::jet::Jet;
use crate::space::{Real, quaternion};
use crate::track::pose::{DPose, Kinematics};
use glam::{DQuat, DVec3};
use std::array::from_fn;

/// A pose whose numbers may carry derivatives.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Placement<S> {
    pub position: [S; 3],
    pub rotation: [S; 4],
    pub scale: [S; 3],
}

impl<S: Real> From<DPose> for Placement<S> {
    fn from(DPose { position, rotation, scale }: DPose) -> Self {
        let [position, scale] = [position, scale].map(|vector| vector.to_array().map(S::from));
        Self { position, rotation: rotation.to_array().map(S::from), scale }
    }
}

impl<S: Real> Placement<S> {
    /// From the origin to a point of the body.
    pub fn arm(&self, point: DVec3) -> [S; 3] {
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
        let rate = self.rotation.map(Jet::differentiated);
        [self.position.map(Jet::differentiated), quaternion::angular_velocity(self.rotation, rate)]
    }
}

impl Placement<Jet<3>> {
    pub fn kinematics(&self) -> Kinematics {
        let [[velocity, acceleration], [angular_velocity, angular_acceleration]] =
            self.velocities().map(|series| [0, 1].map(|order| DVec3::from(series.map(|axis| axis.0[order]))));
        Kinematics { velocity, acceleration, angular_velocity, angular_acceleration }
    }
}
