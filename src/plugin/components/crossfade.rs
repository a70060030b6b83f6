//! From one motion to another, with continuous pose, velocity and acceleration.

use super::fading::Fading;
use super::playback::Playback;
use super::track::ManifoldTrack;
use crate::{Kinematics, Track};
use bevy::math::DVec3;
use bevy::prelude::*;

/// Insert it to fade to another track, or in from where the entity is. It is removed when the fade ends.
///
/// The fade waits for its track to load, and is dropped if that fails. It runs by the schedule's clock,
/// and [`Playback::pause`] stops it. Inserting another one during a fade carries on smoothly from there.
/// Removing it cancels the fade, so that the entity jumps to the new track.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_manifold_track::prelude::*;
/// fn land(mut commands: Commands, ship: Single<Entity, With<ManifoldTrack>>, assets: Res<AssetServer>) {
///     commands.entity(*ship).insert(Crossfade::to(assets.load("landing.track.ron"), 0.8));
/// }
/// ```
#[derive(Component, Clone, Debug, Reflect)]
#[reflect(Component, Clone, Debug)]
#[require(ManifoldTrack, Fading)]
#[must_use]
#[type_path = "bevy_manifold_track::plugin::crossfade"]
pub struct Crossfade {
    pub(in crate::plugin) track: Option<Handle<Track>>,
    pub(in crate::plugin) playback: Option<Playback>,
    pub(in crate::plugin) seconds: f64,
    /// How the entity moves, if something other than a track moves it.
    pub(in crate::plugin) rates: Option<Kinematics>,
    pub(in crate::plugin) has_begun: bool,
    /// For a joint of a sequence: how many of the frame's seconds the last track used.
    #[reflect(ignore, clone)]
    pub(in crate::plugin) late_by: Option<f64>,
}

impl Crossfade {
    /// Fades from the entity's present motion to `track`, which then plays once.
    pub fn to(track: Handle<Track>, seconds: f64) -> Self {
        Self { track: Some(track), playback: Some(Playback::once()), ..Self::from_here(seconds) }
    }

    /// Fades from wherever the entity is into its own [`ManifoldTrack`].
    pub fn from_here(seconds: f64) -> Self {
        Self { track: None, playback: None, seconds, rates: None, has_begun: false, late_by: None }
    }

    /// How the new track plays.
    pub fn with_playback(self, playback: Playback) -> Self {
        Self { playback: Some(playback), ..self }
    }

    /// Says how the entity is moving now, when that is not along a track: units and radians per second
    /// in the parent's frame. Without it, its `TrackKinematics` is used, or it is taken to be at rest.
    pub fn with_velocity(self, linear: impl Into<DVec3>, angular: impl Into<DVec3>) -> Self {
        Self {
            rates: Some(Kinematics { velocity: linear.into(), angular_velocity: angular.into(), ..default() }),
            ..self
        }
    }
}
