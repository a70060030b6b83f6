//! The documents that are open, by the asset that each shows in.

use super::paper::Paper;
use crate::editor::document::Document;
use crate::format::{Format, ReadSettings};
use crate::{Method, Track};
use bevy::asset::io::AssetSourceId;
use bevy::platform::collections::HashMap;
use bevy::prelude::*;
use std::path::PathBuf;

#[derive(Default)]
pub(in crate::editor) struct Desk {
    /// Where the game's assets are, if they are files.
    pub folder: Option<PathBuf>,
    pub papers: HashMap<AssetId<Track>, Paper>,
}

impl Desk {
    /// Gives a document an asset of its own.
    pub fn add(&mut self, world: &World, document: Document, trial: Option<Method>) -> Handle<Track> {
        let handle = world.resource::<Assets<Track>>().reserve_handle();
        self.papers.insert(handle.id(), Paper::new(handle.clone(), document, trial, true));
        handle
    }

    /// Opens the asset's document, once it has loaded. Returns whether that happened now.
    pub fn open(&mut self, world: &World, handle: &Handle<Track>) -> bool {
        let track = world.resource::<Assets<Track>>().get(handle).filter(|_| !self.papers.contains_key(&handle.id()));
        let Some(track) = track else { return false };
        let document = self.document_of(world, handle, track);
        self.papers.insert(handle.id(), Paper::new(handle.clone(), document, None, false));
        true
    }

    fn document_of(&self, world: &World, handle: &Handle<Track>, track: &Track) -> Document {
        let asset = world.resource::<AssetServer>().get_path(handle);
        let asset = asset.filter(|asset| *asset.source() == AssetSourceId::Default);
        let path = asset.as_ref().zip(self.folder.as_ref()).map(|(asset, folder)| folder.join(asset.path()));
        let Some(path) = path.filter(|path| path.is_file()) else { return Document::of_track(track, None) };
        let is_track_file = matches!(Format::from_file_name(&path.to_string_lossy()), Some(Format::Ron | Format::Json));
        let is_whole = is_track_file && asset.is_some_and(|asset| asset.label().is_none());
        // Settings in a `.meta` file or in code may have made the asset differ from its file.
        let is_same = |document: &Document| document.track().is_some_and(|own| own.source() == track.source());
        let own = is_whole.then(|| Document::open(&path, ReadSettings::default()).ok()).flatten().filter(is_same);
        own.unwrap_or_else(|| Document::of_track(track, Some(&path)))
    }

    /// Puts each document in its asset. One that the game has loaded anew is opened again, unless that would lose edits.
    pub fn show(&mut self, world: &mut World) {
        let mut tracks = world.resource_mut::<Assets<Track>>();
        self.papers.retain(|&id, paper| {
            let present = tracks.get(id).map(|track| track.0.revision);
            let is_reloaded = paper.in_asset.is_some() && present != paper.in_asset && !paper.is_own;
            let differs = |own: &Track| tracks.get(id).is_some_and(|track| track.source() != own.source());
            if is_reloaded && !paper.has_work_to_lose() && paper.document.track().is_some_and(differs) {
                return false;
            }
            paper.in_asset = paper.shown.track.as_ref().map(|track| track.0.revision);
            match &paper.shown.track {
                _ if present == paper.in_asset => {}
                Some(track) => _ = tracks.insert(id, track.clone()),
                None => _ = tracks.remove_untracked(id),
            }
            true
        });
    }

    /// Closes every document that holds nothing to lose.
    pub fn tidy(&mut self, world: &mut World) {
        self.papers.values_mut().for_each(Paper::end_trial);
        self.show(world);
        self.papers.retain(|_, paper| paper.is_own || paper.has_work_to_lose());
    }

    pub fn unsaved(&self) -> impl Iterator<Item = &Paper> {
        self.papers.values().filter(|paper| paper.has_work_to_lose())
    }
}
