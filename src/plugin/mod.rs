//! Everything that touches Bevy.

mod asset;
mod bevy_version;
mod components;
mod systems;

pub use asset::curves::{DirectionCurve, OutlineCurve, PoseCurve, PositionCurve, RotationCurve, ScaleCurve};
pub use asset::loader::TrackSet;
pub use components::aim_at::AimAt;
pub use components::crossfade::Crossfade;
pub use components::dolly::Dolly;
pub use components::events::{
    SequenceFinished, TrackFinished, TrackLooped, TrackMarkerReached, TrackRecovered, TrackStarved,
};
pub use components::fade_out::FadeOut;
#[cfg(feature = "gizmos")]
pub use components::gizmo::{ShowTrackGizmo, TrackGizmoConfigGroup};
#[cfg(feature = "avian")]
pub use components::kinematic::KinematicTrack;
pub use components::live::LiveTrack;
pub use components::loop_range::{LoopEdge, LoopRange};
pub use components::modifiers::{RelativeTo, TrackChannels, TrackKinematics};
pub use components::playback::Playback;
pub use components::precise::{FloatingOrigin, FloatingOriginAnchor, PrecisePose};
pub use components::sequence::TrackSequence;
pub use components::shared_clock::{PlayOnClock, SharedClock};
pub use components::timing::{PlayInFixedStep, PlayOnRealTime};
pub use components::track::{ManifoldTrack, ManifoldTrackTemplate};
pub use components::values::TrackValues;
pub use systems::ManifoldTrackSystems;
#[cfg(feature = "editor")]
pub(crate) use {
    bevy_version::lines_scrolled,
    systems::{drawn, lending},
};

use crate::format::Importer;
use crate::{Track, TrackSource};
use asset::loader::{TrackLoader, TrackSetLoader};
use bevy::asset::AssetLoadFailedEvent;
use bevy::ecs::schedule::{InternedScheduleLabel, ScheduleLabel};
use bevy::prelude::*;

/// Loads tracks and plays them. Add it after `AssetPlugin`, which `DefaultPlugins` holds.
#[derive(Clone, Debug)]
pub struct ManifoldTrackPlugin {
    schedule: InternedScheduleLabel,
    importers: Vec<Importer>,
}

impl Default for ManifoldTrackPlugin {
    fn default() -> Self {
        Self::in_schedule(PostUpdate)
    }
}

impl ManifoldTrackPlugin {
    /// Plays tracks in this schedule, by its clock, in place of `PostUpdate`.
    pub fn in_schedule(schedule: impl ScheduleLabel) -> Self {
        Self::with_importers(schedule, Importer::ALL)
    }

    /// As [`in_schedule`](Self::in_schedule), with only these importers, so that the linker can leave out the rest.
    /// Track files always load, and so do glTF and MCAP under their features.
    ///
    /// ```
    /// # use bevy::prelude::*;
    /// use bevy_manifold_track::{ManifoldTrackPlugin, format::Importer};
    ///
    /// let smallest = ManifoldTrackPlugin::with_importers(PostUpdate, &[]);
    /// let with_csv = ManifoldTrackPlugin::with_importers(PostUpdate, &[Importer::TABLES]);
    /// ```
    pub fn with_importers(schedule: impl ScheduleLabel, importers: &[Importer]) -> Self {
        Self { schedule: schedule.intern(), importers: importers.to_vec() }
    }
}

impl Plugin for ManifoldTrackPlugin {
    fn build(&self, app: &mut App) {
        app.init_asset::<Track>()
            .register_asset_reflect::<Track>()
            .init_asset::<TrackSet>()
            .register_asset_loader(TrackLoader { importers: self.importers.clone() })
            .register_asset_loader(TrackSetLoader { importers: self.importers.clone() })
            .init_resource::<FloatingOrigin>()
            .register_type::<(ManifoldTrack, Playback, TrackSource, Crossfade, AimAt, RelativeTo, TrackChannels)>()
            .register_type::<(TrackKinematics, TrackValues, PrecisePose, FloatingOrigin, FloatingOriginAnchor)>()
            .register_type::<(Dolly, LiveTrack, LoopRange, TrackSequence, FadeOut)>()
            .register_type::<(SharedClock, PlayOnClock, PlayOnRealTime, PlayInFixedStep)>();
        app.add_systems(
            First,
            asset::labels::load_sets_of_failed_labels.run_if(on_message::<AssetLoadFailedEvent<Track>>),
        );
        systems::add(app, self.schedule);
    }

    #[cfg(feature = "gizmos")]
    fn finish(&self, app: &mut App) {
        systems::gizmos::add(app);
    }
}
