//! Which entities a run of the steps is for, and by how much it moves them.
//!
//! The steps run in the plugin's schedule. They run in a second one for those entities that ask for the other kind:
//! in the fixed step, or each frame.

use crate::{PlayInFixedStep, PlayOnRealTime};
use bevy::ecs::schedule::{InternedScheduleLabel, ScheduleLabel};
use bevy::ecs::system::SystemParam;
use bevy::prelude::*;

/// What an entity asks for.
pub(super) type Timing = (Has<PlayOnRealTime>, Has<PlayInFixedStep>, OnPhysicsTime);
pub(super) type Asked = bevy::ecs::query::QueryItem<'static, 'static, Timing>;

#[cfg(feature = "avian")]
type OnPhysicsTime = Has<crate::KinematicTrack>;
#[cfg(not(feature = "avian"))]
type OnPhysicsTime = ();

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

    pub fn plays_in_fixed_step(self, (is_real, is_fixed, _): Asked) -> bool {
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
    #[cfg(feature = "avian")]
    physics_seconds: f64,
}

impl Stepping {
    /// `None` for an entity that plays in the other schedule.
    #[inline]
    pub fn seconds(self, asked: Asked) -> Option<f64> {
        #[cfg(feature = "avian")]
        if asked.2 && asked.1 {
            return self.pass.is_fixed.then_some(self.physics_seconds);
        }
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
    #[cfg(feature = "avian")]
    physics: Option<Res<'w, Time<avian3d::prelude::Physics>>>,
}

impl Clocks<'_> {
    pub fn stepping(&self) -> Stepping {
        let seconds = self.time.delta_secs_f64();
        let real_seconds = self.real.as_ref().map_or(seconds, |real| real.delta_secs_f64());
        Stepping {
            pass: *self.pass,
            seconds,
            real_seconds,
            #[cfg(feature = "avian")]
            physics_seconds: self.physics_seconds(),
        }
    }

    /// The length of the physics step that is to come.
    #[cfg(feature = "avian")]
    fn physics_seconds(&self) -> f64 {
        use avian3d::prelude::PhysicsTime;
        match self.physics.as_deref() {
            // Paused, it still steps by whatever it has been advanced.
            Some(physics) if physics.is_paused() => physics.delta_secs_f64(),
            Some(physics) => self.time.delta().mul_f64(physics.relative_speed_f64()).as_secs_f64(),
            None => self.time.delta_secs_f64(),
        }
    }
}
