//! Putting a source under another method.

use crate::space::quaternion::turn_between;
use crate::spline::Method;
use crate::track::error::{Repeated, key_name};
use crate::track::fit::orientation;
use crate::track::source::{Rotation, TrackSource};
use crate::track::warnings::Warnings;

impl TrackSource {
    /// Uses `method` for every channel and key, and drops the given rates that it cannot honour.
    /// Returns a warning if it dropped any.
    pub fn replace_method(&mut self, method: Method) -> Vec<String> {
        self.method = method;
        self.position_method = None;
        self.rotation_method = None;
        self.scale_method = None;
        self.values_method = None;
        if !method.honours(1) {
            self.spell_out_turns();
        }
        let mut dropped = Repeated::default();
        for (index, key) in self.keys.iter_mut().enumerate() {
            key.method = None;
            let linear = [(&mut key.velocity_in, 1), (&mut key.velocity, 1), (&mut key.acceleration, 2)]
                .map(|(rate, order)| rate.take_if(|_| !method.in_flat_space().honours(order)).is_some());
            let angular =
                [(&mut key.angular_velocity_in, 1), (&mut key.angular_velocity, 1), (&mut key.angular_acceleration, 2)]
                    .map(|(rate, order)| rate.take_if(|_| !method.honours(order)).is_some());
            if linear.contains(&true) || angular.contains(&true) {
                let key = key_name(index, key.time);
                dropped.note(|| format!("{key}: dropped a given velocity or acceleration that {method} cannot honour"));
            }
        }
        let mut warnings = Vec::new();
        dropped.report(&mut warnings);
        warnings
    }

    /// Keeps the way round that angular velocities chose, as `Turn`s, for when they are gone.
    fn spell_out_turns(&mut self) {
        let resolved = orientation::resolve(self, &mut Warnings::default()).unwrap_or_default();
        for (from, to) in resolved.iter().zip(resolved.iter().skip(1)) {
            let key = &mut self.keys[to.index];
            if key.angular_velocity.is_some()
                && to.waypoint.is_none()
                && !matches!(key.rotation, Some(Rotation::Turn { .. }))
            {
                let turn = turn_between(from.rotation, to.rotation, to.route);
                if turn.length() > std::f64::consts::PI {
                    key.rotation = Some(Rotation::turn(turn.normalize(), turn.length()));
                }
            }
        }
    }
}
