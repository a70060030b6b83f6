//! The track being viewed and edited, its history, and its file. Nothing here knows of a window.

mod angles;
mod concerns;
mod edits;
mod field;
mod inspector;
mod key_fields;
mod markers;
mod precision;
mod spelling;
#[cfg(test)]
mod tests;
mod timeline;
mod track_fields;
mod waypoints;

pub use concerns::{Concern, concerns};
pub use field::{Field, FieldKind, Subject};

use crate::format::{self, Format, ReadSettings};
use crate::{Key, Method, Pace, Track, TrackError, TrackSource, file};
use angles::Attitude;
use spelling::{Origins, Spelling};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

/// Undo keeps at least one step, and more while they hold no more keys than this in all.
const KEYS_IN_HISTORY: usize = 500_000;

const NO_FILE: &str = "There is no file to write, since this track was not loaded from one.";

#[derive(Default)]
struct State {
    source: Arc<TrackSource>,
    origins: Origins,
    /// `None` until there are [enough keys](has_enough_keys).
    track: Option<Track>,
    /// What takes a pass over all the keys, and is worked out on first use.
    attitudes: OnceLock<Vec<Option<Attitude>>>,
    highest_rate: OnceLock<usize>,
}

impl State {
    fn new(source: TrackSource, origins: Origins, track: Option<Track>) -> Arc<Self> {
        Arc::new(Self { source: Arc::new(source), origins, track, ..Self::default() })
    }
}

/// Clones share their keys and their text.
#[derive(Clone)]
pub struct Document {
    path: Option<PathBuf>,
    settings: ReadSettings,
    /// The file is a track file, or none yet, and so is ours to write.
    is_ours: bool,
    /// The track was not read from the file, which only says where to save it.
    is_detached: bool,
    spelling: Option<Arc<Spelling>>,
    /// The bytes that the state was loaded from or saved as, and those last seen on disk.
    on_disk: Option<Arc<[u8]>>,
    last_seen: Option<Arc<[u8]>>,
    state: Arc<State>,
    saved: Arc<State>,
    undone: Vec<Arc<State>>,
    history: Vec<Arc<State>>,
    /// Why what is on disk is not what is shown.
    problem: Option<String>,
}

impl Document {
    /// A file that does not exist yet starts empty, and one that is broken starts with its problem.
    pub fn open(path: &Path, settings: ReadSettings) -> Result<Self, String> {
        let may_be_new = Format::from_file_name(&path.to_string_lossy()).is_some_and(is_track_file);
        if !path.exists() && !may_be_new {
            return Err(format!("{} does not exist; to start a new track, name it *.track.ron", path.display()));
        }
        let mut source = TrackSource::new(Method::Taut, []);
        source.speed = settings.speed;
        source.closed = settings.closed;
        source.limits = settings.limits;
        source.pace = settings.fastest.then_some(Pace::Fastest);
        let mut document = Self { settings, ..Self::of_source(source, None, Some(path)) };
        document.poll();
        Ok(document)
    }

    /// For a track that was imported, labelled or made in code. It is saved as a new file `beside` a path.
    pub fn of_track(track: &Track, beside: Option<&Path>) -> Self {
        let mut source = track.source().clone();
        // The build worked these times out, and no file holds them.
        source.keys.iter_mut().filter(|key| key.untimed).for_each(|key| key.time = 0.0);
        source.markers.iter_mut().filter(|marker| marker.key.is_some()).for_each(|marker| marker.time = 0.0);
        Self { is_ours: false, is_detached: true, ..Self::of_source(source, Some(track.clone()), beside) }
    }

    /// An empty track, under a name that is not yet used in the folder.
    pub fn new_in(folder: &Path) -> Self {
        let path = unused_name(&folder.join("new"), Format::Ron);
        Self::of_source(TrackSource::new(Method::Taut, []), None, Some(&path))
    }

    fn of_source(source: TrackSource, track: Option<Track>, path: Option<&Path>) -> Self {
        let origins = Origins::of(&source);
        let state = State::new(source, origins, track);
        Self {
            path: path.map(Path::to_path_buf),
            settings: ReadSettings::default(),
            is_ours: true,
            is_detached: false,
            spelling: None,
            on_disk: None,
            last_seen: None,
            saved: state.clone(),
            state,
            undone: Vec::new(),
            history: Vec::new(),
            problem: None,
        }
    }

    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// The file that the track is read from.
    fn followed_path(&self) -> Option<PathBuf> {
        self.path.clone().filter(|_| !self.is_detached)
    }

    pub fn source(&self) -> &TrackSource {
        &self.state.source
    }

    /// The keys, with each waypoint's time as the track has worked it out.
    pub fn timed_keys(&self) -> &[Key] {
        &self.track().map_or(self.source(), Track::source).keys
    }

    pub fn track(&self) -> Option<&Track> {
        self.state.track.as_ref()
    }

    pub fn problem(&self) -> Option<&str> {
        self.problem.as_deref()
    }

    pub fn has_unsaved_edits(&self) -> bool {
        !Arc::ptr_eq(&self.state, &self.saved)
    }

    /// Follows a change on disk, unless that would lose edits. Returns whether the track changed.
    pub fn poll(&mut self) -> bool {
        let Some(path) = self.followed_path() else { return false };
        let bytes = snapshot(&path);
        if let Err(error) = &bytes
            && (path.exists() || self.on_disk.is_some())
        {
            self.problem = Some(error.to_string());
            self.last_seen = None;
        }
        let Some(bytes) = bytes.ok().filter(|bytes| Some(bytes) != self.last_seen.as_ref()) else { return false };
        let is_known = Some(&bytes) == self.on_disk.as_ref();
        self.last_seen = Some(bytes);
        let conflict = "The file has changed on disk. F5 loads it and drops your edits; saving writes a copy.";
        self.problem = (!is_known).then(|| conflict.into());
        !is_known && !self.has_unsaved_edits() && self.reload()
    }

    /// Loads the file, dropping any edits. If it is broken the last good track stays.
    pub fn reload(&mut self) -> bool {
        let Some(path) = self.followed_path() else { return false };
        self.problem = self.load(&path).err().map(|error| error.to_string());
        self.problem.is_none()
    }

    fn load(&mut self, path: &Path) -> Result<(), TrackError> {
        let bytes = snapshot(path)?;
        let format = self.settings.format.unwrap_or_else(|| Format::detect(&bytes));
        let is_ours = is_track_file(format) && !self.is_altered_by_flags(&bytes);
        let mut settings = self.settings.clone();
        let import = if is_ours {
            settings.format = Some(format);
            // The viewer applies the method itself, so that saving does not change the file's own.
            settings.method = None;
            format::read(&bytes, &settings).map_err(|error| error.within(path.display()))
        } else {
            file::read(path, &settings)
        }?;
        let source = import.source.clone();
        let track = has_enough_keys(&source)
            .then(|| import.build())
            .transpose()
            .map_err(|error| error.within(path.display()))?;
        let origins = Origins::of(&source);
        self.state = State::new(source, origins, track);
        self.spelling = is_ours.then(|| Arc::new(Spelling::new(bytes.clone(), format, self.state.source.clone())));
        self.saved = self.state.clone();
        self.is_ours = is_ours;
        self.on_disk = Some(bytes);
        self.history.clear();
        self.undone.clear();
        Ok(())
    }

    /// Whether the flags make a track file differ from its text. The call that began a path may be repeated.
    fn is_altered_by_flags(&self, bytes: &[u8]) -> bool {
        let mut flags = self.settings.clone();
        flags.method = None;
        let plain = ReadSettings { format: flags.format, ..ReadSettings::default() };
        let source = |settings: &ReadSettings| format::read(bytes, settings).ok().map(|import| import.source);
        flags.denoise.is_some() || (flags != plain && source(&flags) != source(&plain))
    }

    /// Applies a change unless it makes no track. One that `continues` the last is undone with it.
    fn edit(&mut self, continues: bool, change: impl FnOnce(&mut TrackSource, &mut Origins)) -> Result<(), String> {
        let mut source = self.source().clone();
        let mut origins = self.state.origins.clone();
        change(&mut source, &mut origins);
        self.adopt(source, origins, continues)
    }

    /// Applies a change that adds and removes no key or marker. One that comes to nothing is no step to undo.
    fn amend(&mut self, change: impl FnOnce(&Self, &mut TrackSource) -> Result<(), String>) -> Result<(), String> {
        let mut source = self.source().clone();
        change(self, &mut source)?;
        if source == *self.source() { Ok(()) } else { self.adopt(source, self.state.origins.clone(), false) }
    }

    fn adopt(&mut self, source: TrackSource, origins: Origins, continues: bool) -> Result<(), String> {
        let track = has_enough_keys(&source)
            .then(|| Track::new(source.clone()))
            .transpose()
            .map_err(|error| error.to_string())?;
        let before = std::mem::replace(&mut self.state, State::new(source, origins, track));
        if !continues {
            self.history.push(before);
        }
        let kept = (KEYS_IN_HISTORY / self.state.source.keys.len().max(1)).max(1);
        self.history.drain(..self.history.len().saturating_sub(kept));
        self.undone.clear();
        Ok(())
    }

    pub fn undo(&mut self) -> bool {
        self.history.pop().map(|state| self.undone.push(std::mem::replace(&mut self.state, state))).is_some()
    }

    pub fn redo(&mut self) -> bool {
        self.undone.pop().map(|state| self.history.push(std::mem::replace(&mut self.state, state))).is_some()
    }

    /// Saves, and says where. An imported file, or one that someone else has changed, is left as it
    /// is, and the document moves to a new file beside it.
    pub fn save(&mut self) -> Result<String, String> {
        if self.track().is_none() {
            let is_empty = self.source().keys.is_empty();
            return Err(if is_empty { "There are no keys to save." } else { "A path needs a second waypoint." }.into());
        }
        let first = self.path().ok_or(NO_FILE)?;
        let is_in_place = self.is_ours && (!first.exists() || snapshot(first).ok() == self.on_disk);
        let path = if is_in_place { first.into() } else { unused_name(first, self.format()) };
        let note = if path == first { "" } else { ", and left the first file as it is" };
        let bytes: Arc<[u8]> = self.write(&path)?.into();
        let notice = format!("Saved {}{note}.", path.display());
        self.on_disk = Some(bytes.clone());
        self.last_seen = Some(bytes);
        self.saved = self.state.clone();
        self.problem = None;
        self.path = Some(path);
        self.is_ours = true;
        self.is_detached = false;
        self.settings = ReadSettings::default();
        Ok(notice)
    }

    /// Rescues the edits, even a path of one waypoint, to a new file beside the document's own, and says where.
    pub fn save_copy(&self) -> Result<String, String> {
        if self.source().keys.is_empty() {
            return Err("There are no keys to save.".into());
        }
        let path = unused_name(self.path().ok_or(NO_FILE)?, self.format());
        self.write(&path).map(|_| format!("Saved a copy as {}.", path.display()))
    }

    /// What a save is written in.
    fn format(&self) -> Format {
        let by_name = || Format::from_file_name(&self.path()?.to_string_lossy());
        let own = self.on_disk.as_deref().map(Format::detect).or_else(by_name);
        own.filter(|&own| self.is_ours && own == Format::Json).unwrap_or(Format::Ron)
    }

    /// Writes the author's text with the edits in it, or the library's spelling if that would not read back.
    fn write(&self, path: &Path) -> Result<Vec<u8>, String> {
        let source = self.source();
        let own = self.spelling.as_ref().and_then(|spelling| spelling.of(source, &self.state.origins));
        let plain = || if self.format() == Format::Json { source.to_json() } else { source.to_ron() };
        let bytes = own.map_or_else(|| plain().map(String::into_bytes), Ok).map_err(|error| error.to_string())?;
        if let Some(folder) = path.parent().filter(|_| self.is_ours && self.on_disk.is_none()) {
            // A game's first track may be its first asset.
            std::fs::create_dir_all(folder).map_err(|error| format!("{}: {error}", folder.display()))?;
        }
        file::write_atomically(path, &bytes).map_err(|error| error.to_string())?;
        Ok(bytes)
    }
}

/// What shows that a file has changed: its bytes. A recording may be huge, so its opening, size and date stand in.
fn snapshot(path: &Path) -> Result<Arc<[u8]>, TrackError> {
    let of_recording = || {
        let mut opening = [0; 8];
        let mut file = std::fs::File::open(path).ok()?;
        std::io::Read::read_exact(&mut file, &mut opening).ok()?;
        let metadata = file.metadata().ok().filter(|_| Format::detect(&opening) == Format::Mcap)?;
        let version = format!("{} {:?}", metadata.len(), metadata.modified().ok());
        Some([&opening[..], version.as_bytes()].concat())
    };
    of_recording().map_or_else(|| file::read_bytes(path), Ok).map(Arc::from)
}

/// One waypoint is not a path yet, but every path begins so.
fn has_enough_keys(source: &TrackSource) -> bool {
    source.keys.len() > usize::from(source.has_waypoints())
}

fn is_track_file(format: Format) -> bool {
    matches!(format, Format::Ron | Format::Json)
}

fn unused_name(beside: &Path, format: Format) -> PathBuf {
    let extension = if format == Format::Json { "json" } else { "ron" };
    let stem = beside.file_stem().unwrap_or_default().to_string_lossy();
    let name = |number: u32| {
        let suffix = if number == 1 { String::new() } else { format!("-{number}") };
        beside.with_file_name(format!("{}{suffix}.track.{extension}", stem.trim_end_matches(".track")))
    };
    (1..u32::MAX).map(name).find(|path| path.symlink_metadata().is_err()).unwrap_or_else(|| name(u32::MAX))
}
