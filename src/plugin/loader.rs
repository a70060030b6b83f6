//! Loads tracks as assets.

use crate::format::{self, MAX_BYTES, ReadSettings};
use crate::{Track, TrackError};
use bevy::asset::io::Reader;
use bevy::asset::{AssetLoader, AsyncReadExt, LoadContext};
use bevy::prelude::*;

#[derive(Default, TypePath)]
pub(super) struct TrackLoader;

impl AssetLoader for TrackLoader {
    type Asset = Track;
    type Settings = ReadSettings;
    type Error = TrackError;

    async fn load(
        &self,
        reader: &mut dyn Reader,
        settings: &ReadSettings,
        context: &mut LoadContext<'_>,
    ) -> Result<Track, TrackError> {
        let mut bytes = Vec::new();
        let read = reader.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes).await;
        let track = read
            .map_err(|error| TrackError::new(error.to_string()))
            .and_then(|_| format::read(&bytes, settings)?.build());
        let track = track.map_err(|error| error.within(context.path()))?;
        track.warnings().iter().for_each(|warning| warn!("{}: {warning}", context.path()));
        Ok(track)
    }

    fn extensions(&self) -> &[&str] {
        &["track.ron", "track.json"]
    }
}
