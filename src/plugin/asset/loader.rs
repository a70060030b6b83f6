//! Loads tracks as assets. A typed load takes any extension, and only our own two are claimed.

use crate::format::{self, Companions, Import, MAX_BYTES, ReadSettings};
use crate::{Track, TrackError};
use bevy::asset::io::Reader;
use bevy::asset::{AssetLoader, AssetPath, AsyncReadExt, LoadContext};
use bevy::prelude::*;

/// Every track of a file that holds several, such as a glTF's animations or a CCSDS message's segments.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_manifold_track::prelude::*;
/// #[derive(Resource)]
/// struct Shots(Handle<TrackSet>); // assets.load("shots.glb")
///
/// fn roll_camera(shots: Res<Shots>, sets: Res<Assets<TrackSet>>, mut commands: Commands) {
///     if let Some(track) = sets.get(&shots.0).and_then(|set| set.get("Dolly/Camera")) {
///         commands.spawn(ManifoldTrack(track.clone()));
///     }
/// }
/// ```
#[derive(Asset, Clone, Debug, TypePath)]
#[type_path = "bevy_manifold_track::plugin::loader"]
pub struct TrackSet {
    tracks: Vec<(String, Handle<Track>)>,
}

impl TrackSet {
    /// The track with this name: `animation/node` in a glTF, `segment 1` and so on in a CCSDS message.
    pub fn get(&self, name: &str) -> Option<&Handle<Track>> {
        self.iter().find(|track| track.0 == name).map(|track| track.1)
    }

    /// Every name and track, in the file's order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, &Handle<Track>)> {
        self.tracks.iter().map(|(name, track)| (name.as_str(), track))
    }
}

async fn read(
    reader: &mut dyn Reader,
    settings: &ReadSettings,
    context: &mut LoadContext<'_>,
) -> Result<Vec<Import>, TrackError> {
    let mut bytes = Vec::new();
    reader
        .take(MAX_BYTES as u64 + 1)
        .read_to_end(&mut bytes)
        .await
        .map_err(|error| TrackError::new(format!("cannot read it: {error}")))?;
    let path = context.path().clone_owned();
    let mut companions = Companions::new();
    for name in format::companions(&path.path().file_name().unwrap_or_default().to_string_lossy(), &bytes, settings) {
        let beside = path.resolve_embed(&AssetPath::from_path(std::path::Path::new(&name)));
        // A missing one is the reader's to explain.
        if let Ok(bytes) = context.read_asset_bytes(beside).await {
            companions.insert(name, bytes);
        }
    }
    format::read_all(&bytes, &companions, settings)
}

fn build(import: Import, path: &AssetPath) -> Result<Track, TrackError> {
    import.build().inspect(|track| track.warnings().iter().for_each(|warning| warn!("{path}: {warning}")))
}

#[derive(Default, TypePath)]
#[type_path = "bevy_manifold_track::plugin::loader"]
pub(in crate::plugin) struct TrackLoader;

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
        let import = read(reader, settings, context).await.and_then(Import::only);
        import.and_then(|import| build(import, context.path())).map_err(|error| error.within(context.path()))
    }

    fn extensions(&self) -> &[&str] {
        &["track.ron", "track.json"]
    }
}

#[derive(Default, TypePath)]
#[type_path = "bevy_manifold_track::plugin::loader"]
pub(in crate::plugin) struct TrackSetLoader;

impl AssetLoader for TrackSetLoader {
    type Asset = TrackSet;
    type Settings = ReadSettings;
    type Error = TrackError;

    async fn load(
        &self,
        reader: &mut dyn Reader,
        settings: &ReadSettings,
        context: &mut LoadContext<'_>,
    ) -> Result<TrackSet, TrackError> {
        let path = context.path().clone_owned();
        let mut tracks = Vec::new();
        for import in read(reader, settings, context).await.map_err(|error| error.within(&path))? {
            let name = import.name.clone();
            let track = build(import, &path).map_err(|error| error.within(&path))?;
            // The prefix keeps these apart from the labels of Bevy's own glTF loader.
            tracks.push((name.clone(), context.add_labeled_asset(format!("ManifoldTrack/{name}"), track)));
        }
        Ok(TrackSet { tracks })
    }
}
