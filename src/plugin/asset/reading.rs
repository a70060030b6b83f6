//! Gets a file's bytes, and its companions', from the asset server to the readers.

use crate::TrackError;
use crate::format::{self, Companions, Import, Importer, Input, MAX_BYTES, McapStream, ReadSettings};
use bevy::asset::io::Reader;
use bevy::asset::{AssetPath, AsyncReadExt, LoadContext};
use serde::Deserialize;
use std::path::Path;

pub(super) const LINK_EXTENSION: &str = "tracks.ron";

/// A file that stands for another. Bevy picks the loader of a labelled or processed asset by its extension, and
/// `.glb` or `.csv` is not ours to claim.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Link {
    /// From the link's own folder.
    file: String,
    settings: Option<ReadSettings>,
}

pub(super) async fn read(
    importers: &[Importer],
    reader: &mut dyn Reader,
    settings: &ReadSettings,
    context: &mut LoadContext<'_>,
) -> Result<Vec<Import>, TrackError> {
    let mut bytes = Vec::new();
    read_up_to(reader, format::OPENING, &mut bytes).await?;
    if format::is_streamed(&bytes, settings) {
        return stream_mcap(reader, bytes, settings).await;
    }
    read_up_to(reader, MAX_BYTES, &mut bytes).await?;
    let path = context.path().clone_owned();
    match link(&path, &bytes)? {
        Some(link) => follow(importers, &link, settings, context).await.map_err(|error| error.within(&link.file)),
        None => read_bytes(importers, &path, &bytes, settings, context).await,
    }
}

/// Adds to `bytes`.
async fn read_up_to(reader: &mut dyn Reader, count: usize, bytes: &mut Vec<u8>) -> Result<(), TrackError> {
    let read = reader.take(count as u64).read_to_end(bytes).await;
    read.map(drop).map_err(|error| TrackError::new(format!("cannot read it: {error}")))
}

/// `piece` is what has been read already.
async fn stream_mcap(
    reader: &mut dyn Reader,
    mut piece: Vec<u8>,
    settings: &ReadSettings,
) -> Result<Vec<Import>, TrackError> {
    let mut stream = McapStream::new(settings)?;
    while !piece.is_empty() {
        stream.push(&piece)?;
        piece.clear();
        read_up_to(reader, 1 << 16, &mut piece).await?;
    }
    stream.finish()
}

fn link(path: &AssetPath, bytes: &[u8]) -> Result<Option<Link>, TrackError> {
    if !path.path().to_string_lossy().ends_with(&format!(".{LINK_EXTENSION}")) {
        return Ok(None);
    }
    let text = format::decode(bytes);
    match format::ron_options().from_str(&text) {
        Ok(link) => Ok(Some(link)),
        // A track file may have any name.
        Err(_) if !text.contains("file") || crate::TrackSource::from_ron(&text).is_ok() => Ok(None),
        Err(error) => {
            let cause = format!("{}; write it as (file: \"shot.glb\", settings: (method: Natural))", error.code);
            Err(TrackError::at_line(error.span.end.line, cause))
        }
    }
}

async fn follow(
    importers: &[Importer],
    link: &Link,
    settings: &ReadSettings,
    context: &mut LoadContext<'_>,
) -> Result<Vec<Import>, TrackError> {
    let path = beside(context.path(), &link.file);
    let bytes = context.read_asset_bytes(path.clone()).await.map_err(|error| {
        let advice = "under AssetMode::Processed, a file whose extension has no loader needs a `.meta` file";
        TrackError::new(format!("cannot read it: {error}; {advice}"))
    })?;
    let mut chosen = link.settings.clone().unwrap_or_else(|| settings.clone());
    chosen.track = settings.track.clone().or(chosen.track);
    read_bytes(importers, &path, &bytes, &chosen, context).await
}

async fn read_bytes(
    importers: &[Importer],
    path: &AssetPath<'static>,
    bytes: &[u8],
    settings: &ReadSettings,
    context: &mut LoadContext<'_>,
) -> Result<Vec<Import>, TrackError> {
    let input = Input::new(bytes, settings)?;
    let mut companions = Companions::new();
    for name in input.companions(&path.path().file_name().unwrap_or_default().to_string_lossy()) {
        // A missing one is the reader's to explain.
        if let Ok(bytes) = context.read_asset_bytes(beside(path, &name)).await {
            companions.insert(name, bytes);
        }
    }
    input.read_with(importers, &companions)
}

fn beside(path: &AssetPath<'static>, name: &str) -> AssetPath<'static> {
    path.resolve_embed(&AssetPath::from_path(Path::new(name)))
}
