//! A queue of tracks on one entity.

use super::playback::Playback;
use super::track::ManifoldTrack;
use crate::{DPose, Track};
use bevy::prelude::*;
use std::collections::VecDeque;

/// Plays tracks one after another, by setting the entity's [`ManifoldTrack`] and [`Playback`].
///
/// Each begins at the instant that the last one finishes, so the whole lasts as long as its parts, at any frame rate.
/// It holds every handle, so they load ahead. One that is still loading is waited for, and one that fails is skipped
/// with a warning. The default is empty, and what is added to it follows the entity's present track.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_manifold_track::prelude::*;
/// fn film(mut commands: Commands, camera: Single<Entity, With<Camera>>, assets: Res<AssetServer>) {
///     let shots = TrackSequence::new(assets.load("wide.track.ron"))
///         .then(assets.load("close.track.ron"))
///         .then_fade(assets.load("circle.track.ron"), 0.5)
///         .with_playback(Playback::looping().with_laps(2));
///     commands.entity(*camera).insert(shots);
/// }
/// ```
#[derive(Component, Clone, Debug, Default, Reflect)]
#[reflect(Component, Default, Clone, Debug)]
#[require(ManifoldTrack)]
#[must_use]
#[type_path = "bevy_manifold_track::plugin::sequence"]
pub struct TrackSequence {
    /// Those that have not begun.
    pub(in crate::plugin) queued: VecDeque<SequenceEntry>,
    /// The present one, and on a shared clock, which may go back, those before it.
    pub(in crate::plugin) begun: Vec<SequenceEntry>,
    /// The first does not wait for the entity's present track.
    pub(in crate::plugin) takes_over: bool,
    /// Whether to fire the markers, if a skip is asked for.
    pub(in crate::plugin) skip: Option<bool>,
    pub(in crate::plugin) is_finished: bool,
}

#[derive(Clone, Debug, Reflect)]
#[type_path = "bevy_manifold_track::plugin::sequence"]
pub(in crate::plugin) struct SequenceEntry {
    pub track: Handle<Track>,
    pub playback: Playback,
    /// Seconds. Zero is a cut.
    pub fade: f64,
    /// When the one before it ended, on a shared clock.
    pub joint: Option<f64>,
    /// The pose that `RelativeTo::here` had, once it is over.
    pub anchor: Option<DPose>,
}

impl TrackSequence {
    /// Begins with this track, in place of any that the entity is playing. Insert
    /// [`Crossfade::from_here`](crate::Crossfade::from_here) with it to fade in.
    pub fn new(first: Handle<Track>) -> Self {
        Self { takes_over: true, ..default() }.then(first)
    }

    /// Then cuts to this track.
    pub fn then(self, track: Handle<Track>) -> Self {
        self.then_fade(track, 0.0)
    }

    /// Then fades into this track over its first seconds, from the pose and rates with which the last one ended.
    pub fn then_fade(mut self, track: Handle<Track>, seconds: f64) -> Self {
        self.push(track, Playback::once(), seconds);
        self
    }

    /// How the track that was added last plays. An endless loop goes on until [`Playback::finish_lap`].
    pub fn with_playback(mut self, playback: Playback) -> Self {
        if let Some(last) = self.queued.back_mut() {
            last.playback = playback;
        }
        self
    }

    /// Adds a track to the end, to fade in over `fade` seconds, or to cut in if that is zero.
    pub fn push(&mut self, track: Handle<Track>, playback: Playback, fade: f64) {
        let fade = if fade > 0.0 { fade } else { 0.0 };
        self.queued.push_back(SequenceEntry { track, playback, fade, joint: None, anchor: None });
        self.is_finished = false;
    }

    /// How many tracks have not begun.
    pub fn queued(&self) -> usize {
        self.queued.len()
    }

    /// Whether the last track has finished.
    pub fn is_finished(&self) -> bool {
        self.is_finished
    }

    /// Goes to the end of the last track, and fires no marker. On a shared clock it takes the clock there.
    pub fn skip(&mut self) {
        self.skip = Some(false);
    }

    /// As [`skip`](Self::skip), but fires the markers not yet reached, in order.
    pub fn skip_with_markers(&mut self) {
        self.skip = Some(true);
    }
}
