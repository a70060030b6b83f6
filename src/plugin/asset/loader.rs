//! Loads tracks as assets. A typed load takes any extension, and only our own are claimed.

use super::reading::{self, LINK_EXTENSION};
use crate::format::{Import, Importer, ReadSettings};
use crate::{Track, TrackError};
use bevy::asset::io::Reader;
use bevy::asset::{AssetLoader, AssetPath, LoadContext};
use bevy::prelude::*;

/// Every track of a file that holds several, such as a glTF's animations or a CCSDS message's segments.
///
/// Each has a path of its own: the set's, then `#ManifoldTrack/` and its name.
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

/// It keeps our labels apart from those of Bevy's own glTF loader.
pub(super) const LABEL_PREFIX: &str = "ManifoldTrack/";

fn build(import: Import, path: &AssetPath) -> Result<Track, TrackError> {
    import.build().inspect(|track| track.warnings().iter().for_each(|warning| warn!("{path}: {warning}")))
}

#[derive(TypePath)]
#[type_path = "bevy_manifold_track::plugin::loader"]
pub(in crate::plugin) struct TrackLoader {
    pub importers: Vec<Importer>,
}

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
        let mut import = reading::read(&self.importers, reader, settings, context).await.and_then(Import::only);
        if let Ok(import) = &mut import
            && settings.track.is_some()
            && !import.name.is_empty()
        {
            // Bevy drops the settings of a second load unseen, so this is the one moment to say it.
            import.warnings.push(format!(
                "every load of this path now gives {:?}, whatever its `track` setting; to play several of its \
                 tracks, load each by its label, such as \"{}#{LABEL_PREFIX}{}\"",
                import.name,
                context.path(),
                import.name
            ));
        }
        import.and_then(|import| build(import, context.path())).map_err(|error| error.within(context.path()))
    }

    fn extensions(&self) -> &[&str] {
        &["track.ron", "track.json"]
    }
}

#[derive(TypePath)]
#[type_path = "bevy_manifold_track::plugin::loader"]
pub(in crate::plugin) struct TrackSetLoader {
    pub importers: Vec<Importer>,
}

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
        for import in
            reading::read(&self.importers, reader, settings, context).await.map_err(|error| error.within(&path))?
        {
            let name = import.name.clone();
            let track = build(import, &path).map_err(|error| error.within(&path))?;
            tracks.push((name.clone(), context.add_labeled_asset(format!("{LABEL_PREFIX}{name}"), track)));
        }
        Ok(TrackSet { tracks })
    }

    fn extensions(&self) -> &[&str] {
        &[LINK_EXTENSION]
    }
}
