//! The component that names an entity's track.

use super::playback::{Playback, forget_shown};
use crate::Track;
use bevy::asset::AsAssetId;
use bevy::prelude::*;

/// Moves the entity along a track, as its [`Playback`] says.
///
/// While the playhead moves, the track overwrites the parts of `Transform` that it has keys for.
/// A paused, finished or still loading entity is left alone.
#[derive(Component, FromTemplate, Clone, Debug, Default, Deref, DerefMut, PartialEq, Eq, Reflect)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
#[require(Transform, Playback)]
#[component(on_insert = forget_shown)]
#[type_path = "bevy_manifold_track::plugin"]
pub struct ManifoldTrack(pub Handle<Track>);

impl AsAssetId for ManifoldTrack {
    type Asset = Track;

    fn as_asset_id(&self) -> AssetId<Track> {
        self.0.id()
    }
}
