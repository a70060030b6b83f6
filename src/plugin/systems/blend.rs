//! A fade on the exact curves, with continuous pose, velocity and acceleration.

use super::placing::{Moving, Placing, pick};
use crate::plugin::components::fading::{Departure, Fade, Offset, Playhead};
use crate::space::jet::Jet;
use crate::space::{Real, quaternion};
use crate::spline::numeric::smootherstep;
use crate::{DPose, Kinematics};
use bevy::math::DVec3;
use std::array::from_fn;

/// Radians. Two rotations further apart than this would make a blend of them whip round.
pub(super) const WIDEST_BLEND: f64 = 1.5 * std::f64::consts::PI;

impl Playhead {
    pub(super) fn moving(&self, placing: Placing, rest: DPose) -> Moving {
        placing.pose(&self.track.0, Jet::line(self.time, self.rate), rest)
    }
}

impl Fade {
    /// The entity's motion while the fade runs. What it does not drive is at rest.
    pub(super) fn moving(&self, placing: Placing) -> Moving {
        pick(self.channels & placing.allowed, self.in_every_channel(placing), self.start.pose.into())
    }

    fn in_every_channel(&self, placing: Placing) -> Moving {
        let goal = self.goal.moving(placing, self.start.pose);
        if self.is_over() {
            return goal;
        }
        let elapsed = Jet::<3>::line(self.elapsed, 1.0);
        match &self.from {
            Departure::Offset(offset) => displaced(goal, offset.at(elapsed, self.seconds)),
            Departure::Track { track, playback, turn, .. } => {
                let old = placing.pose(&track.0, Jet::line(playback.time(), playback.rate()), self.start.pose);
                let share = smootherstep(elapsed * self.seconds.recip());
                let axis = turn.xyz().as_dvec3();
                let hint = axis.normalize_or_zero() * 2.0 * axis.length().atan2(turn.w.into());
                displaced(old, difference(old, goal, hint).map(|gap| gap * share))
            }
        }
    }

    /// A named value on its way to `goal`, from what was `present` when the fade first met it.
    pub(super) fn value(&mut self, name: &str, present: f64, goal: f64) -> f64 {
        if self.is_over() {
            return goal;
        }
        let firsts = &mut self.start.values;
        let first = firsts.get(name).copied().unwrap_or_else(|| *firsts.entry(name.into()).or_insert(present));
        first + (goal - first) * smootherstep(self.elapsed / self.seconds)
    }

    /// Stops blending, and from here on lets the difference from the new track die away.
    #[cold]
    pub(super) fn leave_old_track(&mut self, placing: Placing) {
        self.redirect(self.goal.clone(), placing);
    }

    /// Heads for `goal` from the present motion, with no jump.
    pub(super) fn redirect(&mut self, goal: Playhead, placing: Placing) {
        self.from = Departure::offset(self.moving(placing), goal.moving(placing, self.start.pose), self.elapsed);
        self.goal = goal;
    }
}

impl Departure {
    pub(super) fn offset(present: Moving, goal: Moving, start: f64) -> Self {
        let taylor = difference(goal, present, DVec3::ZERO).map(|gap| gap.0);
        Self::Offset(Box::new(Offset { taylor, start }))
    }
}

impl Offset {
    /// The quintic that leaves with its Taylor coefficients, and is at rest on zero at `end` seconds.
    #[inline]
    pub(super) fn at<S: Real>(&self, elapsed: S, end: f64) -> [S; 9] {
        let since = elapsed - self.start;
        let share = since * (end - self.start).recip();
        let left = -share + 1.0;
        let fall = left * left * left;
        let of_value = fall * share.polynomial(&[1.0, 3.0, 6.0]);
        let of_rate = fall * since * share.polynomial(&[1.0, 3.0]);
        let of_bend = fall * since * since;
        self.taylor.map(|[value, rate, bend]| of_value * value + of_rate * rate + of_bend * bend)
    }
}

/// A body that leaves `pose` with these rates.
pub(super) fn coasting(pose: DPose, rates: Kinematics) -> Moving {
    let series =
        |velocity: DVec3, acceleration: DVec3| from_fn(|axis| Jet([0.0, velocity[axis], acceleration[axis] / 2.0]));
    let still = Moving::from(pose);
    let moved = series(rates.velocity, rates.acceleration);
    let turned = quaternion::exp(series(rates.angular_velocity, rates.angular_acceleration));
    Moving {
        position: from_fn(|axis| still.position[axis] + moved[axis]),
        rotation: quaternion::multiply(turned, still.rotation),
        ..still
    }
}

/// What to add to `from` to reach `to`: position, scale, and the rotation vector nearest `hint`.
fn difference(from: Moving, to: Moving, hint: DVec3) -> [Jet<3>; 9] {
    let between = quaternion::multiply(to.rotation, quaternion::conjugate(from.rotation));
    let turn = quaternion::log(between, Some(&hint.to_array()));
    from_fn(|i| match i {
        0..3 => to.position[i] - from.position[i],
        3..6 => to.scale[i - 3] - from.scale[i - 3],
        _ => turn[i - 6],
    })
}

fn displaced(pose: Moving, offset: [Jet<3>; 9]) -> Moving {
    Moving {
        position: from_fn(|axis| pose.position[axis] + offset[axis]),
        scale: from_fn(|axis| pose.scale[axis] + offset[3 + axis]),
        rotation: quaternion::multiply(quaternion::exp(from_fn(|axis| offset[6 + axis])), pose.rotation),
    }
}
