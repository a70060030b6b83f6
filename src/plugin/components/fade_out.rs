//! From a track back to the game's own controller.

use crate::{DPose, Kinematics};
use bevy::math::DVec3;
use bevy::prelude::*;

/// Insert it to fade from the entity's track to wherever your own systems put the entity, and then let go.
///
/// While it lasts, your systems see in `Transform` only what they wrote themselves, beginning with the pose that the
/// entity has when it is inserted. The blend is there from [`ManifoldTrackSystems`](crate::ManifoldTrackSystems) to the
/// end of the frame. So it is with `PrecisePose`, and with a camera's field of view.
///
/// At its end it removes itself and whatever of this crate moves the entity: `ManifoldTrack`, `Playback`,
/// `TrackSequence`, `LoopRange`, `PlayOnClock`, `Crossfade`, `Dolly`, `AimAt` and `LiveTrack`. A new
/// [`Crossfade`](crate::Crossfade) takes the entity back, smoothly.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_manifold_track::prelude::*;
/// fn hand_back(finished: On<SequenceFinished>, mut commands: Commands) {
///     commands.entity(finished.entity).insert(FadeOut::new(0.8));
/// }
/// ```
#[derive(Component, Clone, Copy, Debug, Reflect)]
#[reflect(Component, Clone, Debug)]
#[require(Transform, HandingBack)]
#[must_use]
#[type_path = "bevy_manifold_track::plugin::fade_out"]
pub struct FadeOut {
    pub(in crate::plugin) seconds: f64,
}

impl FadeOut {
    /// Lasts this many seconds of the entity's clock, whether its playback is paused or not.
    pub fn new(seconds: f64) -> Self {
        Self { seconds }
    }
}

/// It is apart from `FadeOut`, so that inserting that again does not start over.
#[derive(Component, Clone, Default)]
pub(in crate::plugin) struct HandingBack {
    /// From 0 to 1.
    pub progress: f64,
    /// What the game last made of the entity.
    pub own: Option<DPose>,
    #[cfg(feature = "camera")]
    pub own_fov: Option<f32>,
    /// The blend last shown, and its rates.
    pub shown: Option<(DPose, Kinematics)>,
    /// From the game's rotation to the track's, and its rate.
    pub turn: [DVec3; 2],
    /// They have drifted so far apart that the turn only keeps its rate.
    pub is_wide: bool,
    /// A crossfade has taken the entity back.
    pub is_cancelled: bool,
}
