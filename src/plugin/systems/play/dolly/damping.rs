//! A critically damped spring. It is solved exactly for a goal that moves steadily through the frame, so the
//! frame rate does not change the motion.

use crate::plugin::components::dolly::Travel;

/// Seconds of damping. Less is rigid, and more would lose digits.
const LEAST: f64 = 1e-6;
const MOST: f64 = 1e6;

/// A distance that is headed for, at the start of a frame and at its end.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    pub before: f64,
    pub after: f64,
}

impl Travel {
    pub(super) fn at_rest(distance: f64) -> Self {
        Self { distance, speed: 0.0, acceleration: 0.0 }
    }

    pub(super) fn towards(self, goal: Goal, damping: f64, seconds: f64) -> Self {
        let is_rigid = damping < LEAST;
        if seconds <= 0.0 {
            return if is_rigid { Self { distance: goal.after, ..self } } else { self };
        }
        if is_rigid {
            let speed = (goal.after - self.distance) / seconds;
            return Self { distance: goal.after, speed, acceleration: (speed - self.speed) / seconds };
        }
        let goal_speed = (goal.after - goal.before) / seconds;
        let damping = damping.min(MOST);
        let frequency = 2.0 / damping;
        let lag = goal_speed * damping;
        // The difference from trailing steadily is `(error + slope t) exp(-frequency t)`.
        let error = self.distance - goal.before + lag;
        let slope = self.speed - goal_speed + frequency * error;
        let decay = (-frequency * seconds).exp();
        let error = (error + slope * seconds) * decay;
        let distance = goal.after - lag + error;
        let speed = goal_speed + slope * decay - frequency * error;
        Self { distance, speed, acceleration: frequency * (frequency * (goal.after - distance) - 2.0 * speed) }
    }
}
