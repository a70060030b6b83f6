//! Positions and rotations alike, as vectors from a nearby point.

use super::small_turns;
use crate::space::quaternion;
use glam::{DQuat, DVec3};

/// Steps and rates are along the parent's axes.
pub(super) trait Chart: Copy + Default {
    fn is_at(self, other: Self) -> bool;

    /// The step to `other`. Of several, the one nearest `hint`.
    fn step_to(self, other: Self, hint: DVec3) -> DVec3;

    fn moved(self, step: DVec3) -> Self;

    /// `goal`, written as `self.moved(step)` would be.
    fn arrival(self, step: DVec3, goal: Self) -> Self;

    /// About the one step that does both.
    fn chain(first: DVec3, second: DVec3) -> DVec3;

    /// The velocity and acceleration, from a step and its derivatives.
    fn rates(step: [DVec3; 3]) -> [DVec3; 2];

    /// About the derivatives of a step that give these rates. The next plan starts from the true ones.
    fn derivatives(step: DVec3, rates: [DVec3; 2]) -> [DVec3; 2];
}

impl Chart for DVec3 {
    #[inline]
    fn is_at(self, other: Self) -> bool {
        self == other
    }

    #[inline]
    fn step_to(self, other: Self, _: DVec3) -> DVec3 {
        other - self
    }

    #[inline]
    fn moved(self, step: DVec3) -> Self {
        self + step
    }

    #[inline]
    fn arrival(self, _: DVec3, goal: Self) -> Self {
        goal
    }

    #[inline]
    fn chain(first: DVec3, second: DVec3) -> DVec3 {
        first + second
    }

    #[inline]
    fn rates([_, velocity, acceleration]: [DVec3; 3]) -> [DVec3; 2] {
        [velocity, acceleration]
    }

    #[inline]
    fn derivatives(_: DVec3, rates: [DVec3; 2]) -> [DVec3; 2] {
        rates
    }
}

impl Chart for DQuat {
    #[inline]
    fn is_at(self, other: Self) -> bool {
        self == other || self == -other
    }

    #[inline]
    fn step_to(self, other: Self, hint: DVec3) -> DVec3 {
        if self.is_at(other) && hint.length_squared() < 9.0 {
            return DVec3::ZERO;
        }
        let hint = (hint.length_squared() > 1.0).then_some(hint);
        let small = small_turns::log(other * self.conjugate()).filter(|_| hint.is_none());
        small.unwrap_or_else(|| quaternion::turn_between(self, other, hint))
    }

    #[inline]
    fn moved(self, step: DVec3) -> Self {
        small_turns::exp(step).unwrap_or_else(|| DQuat::from_array(quaternion::exp(step.to_array()))) * self
    }

    #[inline]
    fn arrival(self, step: DVec3, goal: Self) -> Self {
        let nearby = if step.length_squared() < 4.0 { self } else { self.moved(step) };
        goal * 1f64.copysign(goal.dot(nearby))
    }

    #[inline]
    fn chain(first: DVec3, second: DVec3) -> DVec3 {
        first + second + 0.5 * second.cross(first)
    }

    #[inline]
    fn rates(step: [DVec3; 3]) -> [DVec3; 2] {
        small_turns::rates(step).unwrap_or_else(|| quaternion::rates_of_exp(step))
    }

    /// The inverse Jacobian of `exp`, to second order.
    #[inline]
    fn derivatives(step: DVec3, [velocity, acceleration]: [DVec3; 2]) -> [DVec3; 2] {
        // The series is no good past half a turn, where a step is mostly a steady spin.
        if step.length_squared() > 10.0 {
            return [velocity, acceleration];
        }
        let once = step.cross(velocity);
        let rate = velocity - 0.5 * once + step.cross(once) * (1.0 / 12.0);
        let once_rate = rate.cross(velocity) + step.cross(acceleration);
        [rate, acceleration - 0.5 * once_rate + (rate.cross(once) + step.cross(once_rate)) * (1.0 / 12.0)]
    }
}
