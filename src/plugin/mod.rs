//! Everything that touches Bevy.

mod aim_at;
#[cfg(feature = "animation")]
mod clip;
mod compose;
mod crossfade;
mod curves;
mod events;
#[cfg(feature = "gizmos")]
mod gizmos;
mod loader;
mod modifiers;
mod play;
mod playback;
mod precise;
mod values;

pub use aim_at::AimAt;
pub use crossfade::Crossfade;
pub use curves::{DirectionCurve, OutlineCurve, PoseCurve, PositionCurve, RotationCurve, ScaleCurve};
pub use events::{TrackFinished, TrackLooped, TrackMarkerReached};
#[cfg(feature = "gizmos")]
pub use gizmos::{ShowTrackGizmo, TrackGizmoConfigGroup};
pub use loader::TrackSet;
pub use modifiers::{RelativeTo, TrackChannels, TrackKinematics};
pub use playback::Playback;
pub use precise::{FloatingOrigin, FloatingOriginAnchor, PrecisePose};
pub use values::TrackValues;

use crate::{Track, TrackSource};
use bevy::app::AnimationSystems;
use bevy::asset::AsAssetId;
use bevy::ecs::schedule::{InternedScheduleLabel, ScheduleLabel};
use bevy::prelude::*;

/// Loads tracks and plays them. Add it after `AssetPlugin`, which `DefaultPlugins` holds.
#[derive(Clone, Debug)]
pub struct ManifoldTrackPlugin {
    schedule: InternedScheduleLabel,
}

impl Default for ManifoldTrackPlugin {
    fn default() -> Self {
        Self::in_schedule(PostUpdate)
    }
}

impl ManifoldTrackPlugin {
    /// Plays tracks in this schedule, by its clock, in place of `PostUpdate`.
    pub fn in_schedule(schedule: impl ScheduleLabel) -> Self {
        Self { schedule: schedule.intern() }
    }
}

impl Plugin for ManifoldTrackPlugin {
    fn build(&self, app: &mut App) {
        // A system that is skipped costs no task.
        let systems = (
            play::play,
            crossfade::begin.run_if(any_with_component::<Crossfade>),
            compose::compose.run_if(any_match_filter::<compose::NotPlain>),
            precise::place.run_if(any_with_component::<PrecisePose>),
            aim_at::aim.run_if(any_with_component::<AimAt>),
            values::update.run_if(any_with_component::<TrackValues>),
            crossfade::finish.run_if(any_with_component::<crossfade::Fading>),
            events::trigger_events.run_if(events::any_queued),
        );
        let systems = systems.chain_ignore_deferred();
        app.init_asset::<Track>()
            .register_asset_reflect::<Track>()
            .init_asset::<TrackSet>()
            .init_asset_loader::<loader::TrackLoader>()
            .init_asset_loader::<loader::TrackSetLoader>()
            .init_resource::<events::EventQueue>()
            .init_resource::<FloatingOrigin>()
            .register_type::<(ManifoldTrack, Playback, TrackSource, Crossfade, AimAt, RelativeTo, TrackChannels)>()
            .register_type::<(TrackKinematics, TrackValues, PrecisePose, FloatingOrigin, FloatingOriginAnchor)>()
            .configure_sets(
                self.schedule,
                ManifoldTrackSystems.after(AnimationSystems).before(TransformSystems::Propagate),
            )
            .add_systems(self.schedule, systems.in_set(ManifoldTrackSystems));
        #[cfg(feature = "camera")]
        app.add_systems(
            self.schedule,
            values::drive_fov
                .after(compose::compose)
                .before(crossfade::finish)
                .before(bevy::camera::CameraUpdateSystems)
                .in_set(ManifoldTrackSystems),
        );
    }

    #[cfg(feature = "gizmos")]
    fn finish(&self, app: &mut App) {
        gizmos::finish(app);
    }
}

/// The systems that move entities along their tracks. They run before transforms are propagated.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ManifoldTrackSystems;

/// Moves the entity along a track, as its [`Playback`] says.
///
/// While the playhead moves, the track overwrites the parts of `Transform` that it has keys for.
/// A paused, finished or still loading entity is left alone.
#[derive(Component, FromTemplate, Clone, Debug, Default, Deref, DerefMut, PartialEq, Eq, Reflect)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
#[require(Transform, Playback)]
#[type_path = "bevy_manifold_track::plugin"]
pub struct ManifoldTrack(pub Handle<Track>);

impl AsAssetId for ManifoldTrack {
    type Asset = Track;

    fn as_asset_id(&self) -> AssetId<Track> {
        self.0.id()
    }
}
