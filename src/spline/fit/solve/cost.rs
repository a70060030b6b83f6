//! What each solved method minimises on rotations: the integral of a squared residual.

use glam::{DMat3, DQuat, DVec3};

#[derive(Clone, Copy, Debug)]
pub(super) enum Cost {
    Acceleration,
    /// The covariant jerk.
    Jerk,
    /// With the principal moments of inertia.
    Torque(DVec3),
}

/// The matrix of `vector.cross(..)`.
#[inline]
pub(super) fn skew(DVec3 { x, y, z }: DVec3) -> DMat3 {
    DMat3::from_cols_array(&[0.0, z, -y, -z, 0.0, x, y, -x, 0.0])
}

/// The residual at one place on a curve.
pub(super) struct Residual {
    pub value: DVec3,
    /// Its derivatives by Taylor coefficients 1 to 3 of a variation `η`, where the curve becomes
    /// `exp(η) q`. Coefficient 0 only turns the residual, and keeps its length.
    pub by_variation: [DMat3; 3],
}

impl Cost {
    /// The highest derivative of the curve in the residual.
    pub fn order(self) -> usize {
        if matches!(self, Self::Jerk) { 3 } else { 2 }
    }

    /// The residual, from the Taylor coefficients of the angular velocity in the parent's frame.
    #[inline]
    pub fn residual(self, spin: &[DVec3], rotation: impl FnOnce() -> DQuat) -> Residual {
        let velocity = spin[0];
        let acceleration = spin[1];
        let turning = skew(velocity);
        match self {
            Self::Acceleration => {
                Residual { value: acceleration, by_variation: [-turning, DMat3::IDENTITY * 2.0, DMat3::ZERO] }
            }
            Self::Jerk => Residual {
                value: spin[2] * 2.0 - velocity.cross(acceleration) * 0.5,
                by_variation: [
                    turning * turning * 0.5 - skew(acceleration) * 1.5,
                    turning * -3.0,
                    DMat3::IDENTITY * 6.0,
                ],
            },
            Self::Torque(inertia) => {
                let to_body = DMat3::from_quat(rotation()).transpose();
                let body = to_body * velocity;
                let moments = DMat3::from_diagonal(inertia);
                let gyroscopic = skew(body) * moments - skew(inertia * body) - moments * skew(body);
                Residual {
                    value: inertia * (to_body * acceleration) + body.cross(inertia * body),
                    by_variation: [gyroscopic * to_body, moments * to_body * 2.0, DMat3::ZERO],
                }
            }
        }
    }
}
