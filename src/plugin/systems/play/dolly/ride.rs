//! How a dolly moves along its rail in a frame.

use super::damping::Goal;
use super::rail::Rail;
use crate::plugin::components::dolly::{Branch, Ride, Travel};
use crate::plugin::systems::placing::Placing;
use crate::plugin::systems::play::rows::Guided;
use crate::plugin::systems::playhead::Passed;
use crate::{Dolly, Kinematics, Track};
use bevy::math::DVec3;

/// A goal that moves by less than this share of the rail's length has only been rounded differently.
const ROUNDING: f64 = 1e-10;
/// A spring never arrives, so it is stopped this near to a still goal: as a share of the rail's length, and at most.
const ARRIVAL_SHARE: f64 = 1e-6;
const ARRIVAL_DISTANCE: f64 = 1e-4;

impl Ride {
    pub(super) fn begin(rail: Rail, dolly: &Dolly, target: DVec3) -> Self {
        let branch = Branch::at(rail.track.nearest(target), target);
        let goal = rail.fold(branch.distance + finite(dolly.offset()));
        Self {
            revision: rail.track.0.revision,
            branch,
            goal,
            goal_speed: None,
            travel: Travel::at_rest(goal),
            time: rail.time_at(goal),
            rates: Kinematics::default(),
        }
    }

    pub(super) fn halt(&mut self) {
        self.travel = Travel::at_rest(self.travel.distance);
    }

    pub(super) fn advance(
        &mut self,
        rail: Rail,
        dolly: &Dolly,
        target: Option<DVec3>,
        seconds: f64,
        report: &mut dyn FnMut(Passed),
    ) {
        if let Some(target) = target {
            self.branch = self.branch.followed(rail, target, seconds);
        }
        let from = self.travel.distance;
        let goal = self.move_goal(rail, rail.fold(self.branch.distance + finite(dolly.offset())), seconds);
        let damping = finite(dolly.damping());
        let mut travel = self.travel.towards(goal, damping, seconds);
        let left = (goal.after - travel.distance).abs() + (travel.speed * damping).abs();
        if self.goal_speed == Some(0.0) && left < (ARRIVAL_SHARE * rail.length).min(ARRIVAL_DISTANCE) {
            travel = Travel::at_rest(goal.after);
        } else if rail.is_past_an_end(travel.distance) {
            travel = Travel::at_rest(travel.distance);
        }
        // The goal itself, since the way to it and round the seam is rounded.
        let distance = if travel.distance == goal.after { self.goal } else { rail.fold(travel.distance) };
        self.travel = Travel { distance, ..travel };
        if distance != from {
            let time = rail.time_at(distance);
            rail.pass(self.time, time, travel.distance - distance, report);
            self.time = time;
        }
    }

    /// The goal through this frame, on the lap that is nearest to the dolly.
    ///
    /// As much of its move as carries on from the last frame is spread over this one, and the rest is a step at its
    /// start. So both a steady target and one that jumps are followed alike at any frame rate.
    fn move_goal(&mut self, rail: Rail, next: f64, seconds: f64) -> Goal {
        let mut way = rail.way(self.goal, next);
        if way.abs() < ROUNDING * rail.length {
            way = 0.0;
        } else {
            self.goal = next;
        }
        let expected = self.goal_speed.unwrap_or(0.0) * seconds;
        if seconds > 0.0 {
            self.goal_speed = Some(way / seconds);
        }
        let after = self.travel.distance + rail.way(self.travel.distance, self.goal);
        Goal { before: after - way.clamp(expected.min(0.0), expected.max(0.0)), after }
    }

    /// The rates along the rail, as those of the playhead and of the entity.
    pub(super) fn motion(&self, track: &Track, placing: Placing) -> Guided {
        let Travel { speed, acceleration, .. } = self.travel;
        if speed == 0.0 && acceleration == 0.0 {
            return Guided::default();
        }
        let path = track.kinematics(self.time);
        let pace = path.velocity.length();
        let rate = speed / pace;
        let quickening = (acceleration - path.velocity.dot(path.acceleration) / pace * rate * rate) / pace;
        if !quickening.is_finite() {
            return Guided::default();
        }
        let mut rates = placing.kinematics(&track.0, self.time, 1.0);
        rates.acceleration = rates.acceleration * rate * rate + rates.velocity * quickening;
        rates.angular_acceleration = rates.angular_acceleration * rate * rate + rates.angular_velocity * quickening;
        rates.velocity *= rate;
        rates.angular_velocity *= rate;
        Guided { rate, rates }
    }
}

fn finite(setting: f64) -> f64 {
    if setting.is_finite() { setting } else { 0.0 }
}
