//! The steps of a frame.

mod aim;
mod begin_fades;
mod blend;
mod column;
mod crowd;
mod end_fades;
mod events;
#[cfg(feature = "camera")]
mod fov;
#[cfg(feature = "gizmos")]
pub(super) mod gizmos;
mod live;
#[cfg(feature = "gizmos")]
mod live_gizmos;
mod place;
mod placing;
mod play;
mod playhead;

use super::components::fading::Fading;
use crate::{AimAt, Crossfade, Dolly, LiveTrack, PrecisePose};
use bevy::app::AnimationSystems;
use bevy::ecs::schedule::InternedScheduleLabel;
use bevy::prelude::*;

/// The systems that move entities along their tracks. They run before transforms are propagated.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ManifoldTrackSystems;

pub(super) fn add(app: &mut App, schedule: InternedScheduleLabel) {
    // A system that is skipped costs no task.
    let steps = (
        begin_fades::begin.run_if(any_with_component::<Crossfade>),
        play::play,
        live::play.run_if(any_with_component::<LiveTrack>),
        place::place.run_if(any_with_component::<PrecisePose>),
        play::follow.run_if(any_with_component::<Dolly>),
        place::place.run_if(any_match_filter::<(With<Dolly>, With<PrecisePose>)>),
        aim::aim.run_if(any_with_component::<AimAt>),
        #[cfg(feature = "camera")]
        fov::drive_fov.before(bevy::camera::CameraUpdateSystems),
        end_fades::end.run_if(any_with_component::<Fading>),
        events::trigger_events.run_if(events::any_queued),
    );
    app.init_resource::<events::EventQueue>()
        .init_resource::<end_fades::EndedFades>()
        .add_observer(end_fades::cancel)
        .add_observer(play::come_to_rest)
        .add_observer(live::come_to_rest)
        .insert_resource(live::LiveClock::of(schedule))
        .configure_sets(schedule, ManifoldTrackSystems.after(AnimationSystems).before(TransformSystems::Propagate))
        .add_systems(schedule, steps.chain_ignore_deferred().in_set(ManifoldTrackSystems));
}
