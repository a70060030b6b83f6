//! A document and the asset that shows it. A slow edit is made in the background.

use crate::editor::document::{Concern, Document, Subject, concerns};
use crate::{Method, Track};
use bevy::prelude::*;
use bevy::tasks::futures::check_ready;
use bevy::tasks::{AsyncComputeTaskPool, Task};
use std::time::SystemTime;

/// A track with more keys takes over a frame to fit.
const MOST_KEYS_LIVE: usize = 400;

/// What came of an edit.
#[derive(Default)]
pub(in crate::editor) struct Done {
    pub notice: String,
    /// What is to be picked now, if that changes.
    pub pick: Option<Subject>,
    /// The playhead goes to what is picked.
    pub seeks: bool,
    pub closes: bool,
}

/// What is drawn of a document.
#[derive(Default)]
pub(in crate::editor) struct Shown {
    /// Under the method on trial.
    pub track: Option<Track>,
    pub concerns: Vec<Concern>,
    /// When each key plays, and its index, in order of time.
    pub keys: Vec<(f64, usize)>,
}

type Outcome = (Document, Option<Shown>, Result<Done, String>);

pub(in crate::editor) struct Paper {
    /// Keeps the asset, and so the edits in it, when the game lets go.
    _handle: Handle<Track>,
    pub document: Document,
    pub shown: Shown,
    /// Shown in place of the file's method, and never saved.
    pub trial: Option<Method>,
    /// The editor made its asset, so nothing else knows its file.
    pub is_own: bool,
    /// The revision that its asset was last seen to have.
    pub in_asset: Option<u32>,
    job: Option<Task<Outcome>>,
    outcome: Option<Result<Done, String>>,
    file_seen: Option<(SystemTime, u64)>,
}

impl Paper {
    pub fn new(handle: Handle<Track>, document: Document, trial: Option<Method>, is_own: bool) -> Self {
        let (shown, refusal) = show(&document, trial);
        Self {
            _handle: handle,
            document,
            shown,
            trial,
            is_own,
            in_asset: None,
            job: None,
            outcome: refusal.map(Err),
            file_seen: None,
        }
    }

    pub fn is_busy(&self) -> bool {
        self.job.is_some()
    }

    pub fn has_work_to_lose(&self) -> bool {
        self.is_busy() || self.document.has_unsaved_edits()
    }

    pub fn is_large(&self) -> bool {
        self.document.source().keys.len() > MOST_KEYS_LIVE
    }

    /// Call it only while it is not busy. [`outcome`](Self::outcome) gives the result.
    pub fn edit(&mut self, edit: impl FnOnce(&mut Document) -> Result<Done, String> + Send + 'static) {
        let (mut document, trial) = (self.document.clone(), self.trial);
        let work = move || {
            let done = edit(&mut document);
            let (shown, refusal) = done.is_ok().then(|| show(&document, trial)).unzip();
            (document, shown, refusal.flatten().map_or(done, Err))
        };
        // A browser has no background, and no way to wait.
        if self.is_large() && !cfg!(target_family = "wasm") {
            self.job = Some(AsyncComputeTaskPool::get().spawn(async move { work() }));
        } else {
            self.adopt(work());
        }
    }

    /// That of the last edit, once.
    pub fn outcome(&mut self) -> Option<Result<Done, String>> {
        if let Some(outcome) = self.job.as_mut().and_then(check_ready) {
            self.adopt(outcome);
        }
        self.outcome.take()
    }

    /// Waits for an edit that is under way.
    pub fn finish(&mut self) {
        #[cfg(not(target_family = "wasm"))]
        if let Some(job) = self.job.take() {
            self.adopt(bevy::tasks::block_on(job));
        }
    }

    fn adopt(&mut self, (document, shown, done): Outcome) {
        (self.document, self.outcome, self.job) = (document, Some(done), None);
        if let Some(shown) = shown {
            self.shown = shown;
        }
    }

    /// Polling, unlike a watcher, survives an editor that saves by replacing the file.
    pub fn watch_file(&mut self) {
        let metadata = self.document.path().and_then(|path| path.metadata().ok());
        let now = metadata.and_then(|metadata| Some((metadata.modified().ok()?, metadata.len())));
        if !self.is_busy() && self.outcome.is_none() && std::mem::replace(&mut self.file_seen, now) != now {
            self.edit(|document| {
                Ok(Done { notice: if document.poll() { "Reloaded." } else { "" }.into(), ..default() })
            });
        }
    }

    pub fn end_trial(&mut self) {
        self.finish();
        if self.trial.take().is_some() {
            self.shown = show(&self.document, None).0;
        }
    }

    /// When a key or marker plays on the track that is shown.
    pub fn time_of(&self, subject: Subject) -> Option<f64> {
        match subject {
            Subject::Key(index) => self.shown.keys.iter().find(|key| key.1 == index).map(|key| key.0),
            Subject::Marker(index) => self.document.marker_time(index),
            Subject::Track => None,
        }
    }

    pub fn name(&self) -> String {
        let name = self.document.path().and_then(|path| path.file_name());
        let name = name.map_or("(no file)".into(), |name| name.to_string_lossy());
        format!("{name}{}", if self.document.has_unsaved_edits() { " *" } else { "" })
    }
}

/// With the reason, if the method on trial makes no track.
fn show(document: &Document, trial: Option<Method>) -> (Shown, Option<String>) {
    let Some(own) = document.track() else { return default() };
    let tried = trial.map(|method| own.with_method(method)).transpose();
    let refusal = tried.as_ref().err().map(ToString::to_string);
    let track = tried.ok().flatten().unwrap_or_else(|| own.clone());
    let times = track.source().keys.iter().map(|key| track.playback_time(key.time));
    let mut keys: Vec<(f64, usize)> = times.zip(0..).collect();
    keys.sort_by(|one, other| one.0.total_cmp(&other.0));
    (Shown { concerns: concerns(&track), track: Some(track), keys }, refusal)
}
