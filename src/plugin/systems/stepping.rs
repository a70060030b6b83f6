//! Which entities a run of the steps is for, and by how much it moves them.
//!
//! The steps run in the plugin's schedule. They run in a second one for those entities that ask for the other kind:
//! in the fixed step, or each frame.

use crate::{PlayInFixedStep, PlayOnRealTime};
use bevy::ecs::schedule::{InternedScheduleLabel, ScheduleLabel};
use bevy::ecs::system::SystemParam;
use bevy::prelude::*;

/// What an entity asks for.
pub(super) type Timing = (Has<PlayOnRealTime>, Has<PlayInFixedStep>);
pub(super) type Asked = (bool, bool);

#[derive(Resource, Clone, Copy)]
pub(super) struct Pass {
    /// Whether the plugin's own schedule is a fixed one.
    pub is_fixed_by_default: bool,
    /// Whether the schedule that is running is.
    is_fixed: bool,
}

impl Pass {
    pub fn of(schedule: InternedScheduleLabel) -> Self {
        let fixed = [
            FixedFirst.intern(),
            FixedPreUpdate.intern(),
            FixedUpdate.intern(),
            FixedPostUpdate.intern(),
            FixedLast.intern(),
        ];
        let is_fixed = fixed.contains(&schedule);
        Self { is_fixed_by_default: is_fixed, is_fixed }
    }

    pub fn plays_in_fixed_step(self, (is_real, is_fixed): Asked) -> bool {
        is_fixed || (self.is_fixed_by_default && !is_real)
    }
}

/// Comes before and after the steps in the second schedule.
pub(super) fn switch(mut pass: ResMut<Pass>) {
    pass.is_fixed ^= true;
}

#[derive(Clone, Copy)]
pub(super) struct Stepping {
    pass: Pass,
    seconds: f64,
    real_seconds: f64,
}

impl Stepping {
    /// `None` for an entity that plays in the other schedule.
    #[inline]
    pub fn seconds(self, asked: Asked) -> Option<f64> {
        (self.pass.plays_in_fixed_step(asked) == self.pass.is_fixed).then(|| self.or_real(asked.0))
    }

    /// The seconds of this schedule, or the frame's real ones if those are wanted and this is no fixed step.
    #[inline]
    pub fn or_real(self, is_real: bool) -> f64 {
        if is_real && !self.pass.is_fixed { self.real_seconds } else { self.seconds }
    }
}

#[derive(SystemParam)]
pub(super) struct Clocks<'w> {
    pass: Res<'w, Pass>,
    time: Res<'w, Time>,
    real: Option<Res<'w, Time<Real>>>,
}

impl Clocks<'_> {
    pub fn stepping(&self) -> Stepping {
        let seconds = self.time.delta_secs_f64();
        let real_seconds = self.real.as_ref().map_or(seconds, |real| real.delta_secs_f64());
        Stepping { pass: *self.pass, seconds, real_seconds }
    }
}
