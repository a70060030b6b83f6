//! The steps of a frame.

mod aim;
mod begin_fades;
mod blend;
mod body;
mod column;
mod course;
mod crowd;
#[cfg(feature = "gizmos")]
pub(crate) mod drawn;
mod end_fades;
mod events;
mod following;
#[cfg(feature = "camera")]
mod fov;
#[cfg(feature = "gizmos")]
pub(super) mod gizmos;
mod hand_back;
#[cfg(feature = "editor")]
pub(crate) mod lending;
mod live;
#[cfg(feature = "gizmos")]
mod live_gizmos;
#[cfg(feature = "avian")]
mod physics;
mod place;
mod placing;
mod play;
mod playhead;
mod sequences;
mod shared_clocks;
mod stepping;

use super::components::fading::Fading;
use crate::{
    AimAt, Crossfade, Dolly, FadeOut, LiveTrack, PlayInFixedStep, PlayOnRealTime, PrecisePose, SharedClock,
    TrackSequence,
};
use bevy::app::AnimationSystems;
#[cfg(feature = "avian")]
use bevy::ecs::schedule::ScheduleLabel;
use bevy::ecs::schedule::{InternedScheduleLabel, ScheduleConfigs};
use bevy::ecs::system::ScheduleSystem;
use bevy::prelude::*;

/// The systems that move entities along their tracks. They run before transforms are propagated.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ManifoldTrackSystems;

pub(super) fn add(app: &mut App, schedule: InternedScheduleLabel) {
    let pass = stepping::Pass::of(schedule);
    let set = || ManifoldTrackSystems.after(AnimationSystems).before(TransformSystems::Propagate);
    #[cfg(feature = "avian")]
    {
        physics::add(app);
        for fixed in [FixedUpdate.intern(), FixedPostUpdate.intern()] {
            app.configure_sets(fixed, ManifoldTrackSystems.before(avian3d::prelude::PhysicsSystems::First));
        }
    }
    app.insert_resource(pass)
        .init_resource::<events::EventQueue>()
        .init_resource::<end_fades::EndedFades>()
        .init_resource::<shared_clocks::Readings>()
        .add_observer(end_fades::cancel)
        .add_observer(play::come_to_rest)
        .add_observer(live::come_to_rest)
        .add_observer(shared_clocks::forget)
        .add_observer(hand_back::forget)
        .add_systems(First, hand_back::restore::<false>.run_if(any_with_component::<FadeOut>))
        .add_systems(
            FixedFirst,
            hand_back::restore::<true>.before(ManifoldTrackSystems).run_if(any_with_component::<FadeOut>),
        )
        .configure_sets(schedule, set())
        .add_systems(schedule, steps().in_set(ManifoldTrackSystems));

    let second = (stepping::switch, steps(), stepping::switch).chain_ignore_deferred().in_set(ManifoldTrackSystems);
    if pass.is_fixed_by_default {
        app.configure_sets(PostUpdate, set())
            .add_systems(PostUpdate, second.run_if(any_with_component::<PlayOnRealTime>));
    } else {
        app.configure_sets(FixedUpdate, set())
            .add_systems(FixedUpdate, second.run_if(any_with_component::<PlayInFixedStep>));
    }
}

/// A system that is skipped costs no task.
fn steps() -> ScheduleConfigs<ScheduleSystem> {
    type Precise<C> = (With<C>, With<PrecisePose>);
    (
        #[cfg(feature = "avian")]
        physics::begin.run_if(any_with_component::<crate::KinematicTrack>),
        shared_clocks::run.run_if(any_with_component::<SharedClock>),
        hand_back::put_aside.run_if(any_with_component::<FadeOut>),
        // A fade at a joint must begin in the same frame.
        (sequences::advance, ApplyDeferred)
            .chain_ignore_deferred()
            .distributive_run_if(any_with_component::<TrackSequence>),
        begin_fades::begin.run_if(any_with_component::<Crossfade>),
        play::play,
        live::play.run_if(any_with_component::<LiveTrack>),
        place::place.run_if(any_with_component::<PrecisePose>),
        play::follow.run_if(any_with_component::<Dolly>),
        hand_back::blend_positions.run_if(any_with_component::<FadeOut>),
        place::place.run_if(any_match_filter::<Or<(Precise<Dolly>, Precise<FadeOut>)>>),
        aim::aim.run_if(any_with_component::<AimAt>),
        #[cfg(feature = "camera")]
        fov::drive_fov.before(bevy::camera::CameraUpdateSystems),
        before_cameras(hand_back::blend_the_rest.run_if(any_with_component::<FadeOut>)),
        place::place.run_if(any_match_filter::<Precise<FadeOut>>),
        #[cfg(feature = "avian")]
        physics::measure.run_if(any_with_component::<crate::KinematicTrack>),
        end_fades::end.run_if(any_with_component::<Fading>),
        events::trigger_events.run_if(events::any_queued),
    )
        .chain_ignore_deferred()
}

fn before_cameras(system: ScheduleConfigs<ScheduleSystem>) -> ScheduleConfigs<ScheduleSystem> {
    #[cfg(feature = "camera")]
    let system = system.before_ignore_deferred(bevy::camera::CameraUpdateSystems);
    system
}
