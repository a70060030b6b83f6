//! The state that every part of the viewer shares.

use super::document::Document;
use bevy::prelude::*;
use bevy_manifold_track::prelude::*;

/// Everything that the user has done or chosen.
#[derive(Resource)]
pub struct Session {
    pub document: Document,
    /// Shown in place of the file's method, and never saved.
    pub method: Option<Method>,
    /// The document's track under that method.
    pub shown: Option<Track>,
    /// Counts the changes to `shown`.
    pub showing: u32,
    pub selected: Option<usize>,
    /// The outcome of the last action.
    pub notice: Result<String, String>,
    pub is_through_camera: bool,
    pub shows_help: bool,
    pub asks_to_close: bool,
}

/// The entity that plays the track.
#[derive(Component)]
pub struct Player;

/// The camera that the user sees through.
#[derive(Component)]
pub struct Eye;

impl Session {
    pub fn new(document: Document, method: Option<Method>) -> Self {
        let mut session = Self {
            document,
            method,
            shown: None,
            showing: 0,
            selected: None,
            notice: Ok(String::new()),
            is_through_camera: false,
            shows_help: true,
            asks_to_close: false,
        };
        session.refresh();
        session
    }

    /// When the selected key plays on the track that is shown.
    pub fn time_of_selected(&self) -> Option<f64> {
        let track = self.shown.as_ref()?;
        Some(track.playback_time(track.source().keys.get(self.selected?)?.time))
    }

    /// Call it after the document or the method has changed.
    pub fn refresh(&mut self) {
        self.selected = self.selected.filter(|&index| self.document.key_pose(index).is_some());
        self.shown = self.document.track().cloned();
        match self.shown.as_ref().zip(self.method).map(|(track, method)| track.with_method(method)) {
            Some(Ok(track)) => self.shown = Some(track),
            Some(Err(error)) => self.notice = Err(error.to_string()),
            None => {}
        }
        self.showing += 1;
    }
}
