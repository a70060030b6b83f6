//! A track that moves a body of the physics engine.

use super::loop_range::Span;
use super::modifiers::{RelativeTo, TrackChannels, TrackKinematics};
use super::timing::PlayInFixedStep;
use crate::{Kinematics, Track};
use avian3d::prelude::RigidBody;
use bevy::prelude::*;
use serde::{Deserialize, Serialize};

/// Makes the entity a kinematic body of Avian that follows its track by its velocities, so that it pushes and carries
/// other bodies.
///
/// The track plays in the fixed step, by `Time<Physics>`, and sets `LinearVelocity` and `AngularVelocity`. Where the
/// pose jumps, as at a seek or a cut, the body is teleported, and has only the velocities of the track where it lands.
///
/// ```
/// # use avian3d::prelude::*;
/// # use bevy::prelude::*;
/// # use bevy_manifold_track::prelude::*;
/// fn lift(mut commands: Commands, assets: Res<AssetServer>) {
///     let track = ManifoldTrack(assets.load("lift.track.ron"));
///     commands.spawn((track, Playback::ping_pong(), KinematicTrack, Collider::cuboid(4.0, 0.2, 4.0)));
/// }
/// ```
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Reflect, Serialize, Deserialize)]
#[reflect(Component, Default, Clone, Debug, PartialEq, Serialize, Deserialize)]
#[require(Transform, RigidBody::Kinematic, PlayInFixedStep, TrackKinematics, Stride, Trail)]
#[type_path = "bevy_manifold_track::plugin::kinematic"]
pub struct KinematicTrack;

/// The motion that the next physics step is to make, which ends at the entity's `Transform`.
#[derive(Component, Clone, Default)]
pub(in crate::plugin) struct Stride {
    /// Whether a track has the body.
    pub is_driven: bool,
    /// In the parent's frame.
    pub shift: Vec3,
    /// A rotation vector, in the parent's frame.
    pub turn: Vec3,
    /// The track has changed the pose since physics last ran, if only by a jump.
    pub has_moved: bool,
    /// Where the physics step that has just run was to end.
    pub arrival: Option<Transform>,
    /// The linear and angular velocity last given to the body.
    pub velocities: [Vec3; 2],
}

/// What the last fixed step left, by which the next tells motion from a jump.
#[derive(Component, Clone, Default)]
pub(in crate::plugin) struct Trail {
    /// The pose before the track played in this step.
    pub before: Transform,
    /// Where a track last put the body. `None` once the next pose is known not to follow from it.
    pub left_at: Option<Transform>,
    pub rates: Kinematics,
    pub playhead: Option<Place>,
    /// That of the track which a fade is leaving.
    pub departure: Option<Place>,
    /// The elapsed seconds of a fade that is not over.
    pub fade: Option<f64>,
    /// The shared clock's count of seeks and scrubs.
    pub clock_jumps: Option<u32>,
    pub options: (Option<RelativeTo>, Option<TrackChannels>),
    pub is_refused: bool,
}

/// A playhead, and how it is moving.
#[derive(Clone)]
pub(in crate::plugin) struct Place {
    pub track: Track,
    pub time: f64,
    /// From zero. Finishing begins no new one.
    pub lap: u32,
    /// Seconds of the track per second, were it neither paused nor finished.
    pub heading: f64,
    pub bounces: bool,
    pub looped: Span,
}
