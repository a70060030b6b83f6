//! The track being viewed and edited, its history, and its file. Nothing here knows of a window.

mod edits;
mod markers;
mod precision;
mod spelling;
#[cfg(test)]
mod tests;
mod waypoints;

// The library's own, compiled here too so that they need not be public.
#[path = "../../../../format/common/encoding.rs"]
mod encoding;
#[path = "../../../../format/codec/track_file/tokens.rs"]
mod tokens;

use bevy_manifold_track::format::{self, Format, ReadSettings};
use bevy_manifold_track::{Key, Method, Pace, Track, TrackError, TrackSource, file};
use spelling::Spelling;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Undo keeps at least one step, and more while they hold no more keys than this in all.
const KEYS_IN_HISTORY: usize = 500_000;

#[derive(Clone, Default)]
struct State {
    source: TrackSource,
    /// Each key's place in the text that was loaded.
    origins: Vec<Option<usize>>,
    /// `None` until there are [enough keys](has_enough_keys).
    track: Option<Track>,
}

pub struct Document {
    path: PathBuf,
    settings: ReadSettings,
    /// The file is a track file, or none yet, and so is ours to write.
    is_ours: bool,
    spelling: Option<Spelling>,
    /// The bytes that the state was loaded from or saved as, and those last seen on disk.
    on_disk: Option<Vec<u8>>,
    last_seen: Option<Vec<u8>>,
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
        let state = Arc::new(State { source, ..State::default() });
        let mut document = Self {
            path: path.into(),
            settings,
            is_ours: true,
            spelling: None,
            on_disk: None,
            last_seen: None,
            saved: state.clone(),
            state,
            undone: Vec::new(),
            history: Vec::new(),
            problem: None,
        };
        document.poll();
        Ok(document)
    }

    pub fn path(&self) -> &Path {
        &self.path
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
        let bytes = snapshot(&self.path);
        if let Err(error) = &bytes
            && (self.path.exists() || self.on_disk.is_some())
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
        self.problem = self.load().err().map(|error| error.to_string());
        self.problem.is_none()
    }

    fn load(&mut self) -> Result<(), TrackError> {
        let bytes = snapshot(&self.path)?;
        let format = self.settings.format.unwrap_or_else(|| Format::detect(&bytes));
        let is_ours = is_track_file(format) && !self.is_altered_by_flags(&bytes);
        let mut settings = self.settings.clone();
        let import = if is_ours {
            settings.format = Some(format);
            // The viewer applies the method itself, so that saving does not change the file's own.
            settings.method = None;
            format::read(&bytes, &settings).map_err(|error| error.within(self.path.display()))
        } else {
            file::read(&self.path, &settings)
        }?;
        let source = import.source.clone();
        let track = has_enough_keys(&source)
            .then(|| import.build())
            .transpose()
            .map_err(|error| error.within(self.path.display()))?;
        self.spelling = is_ours.then(|| Spelling::new(bytes.clone(), format, &source.keys)).flatten();
        self.state = Arc::new(State { origins: (0..source.keys.len()).map(Some).collect(), source, track });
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
        let mut plain = ReadSettings::default();
        plain.format = flags.format;
        let source = |settings: &ReadSettings| format::read(bytes, settings).ok().map(|import| import.source);
        flags.denoise.is_some() || (flags != plain && source(&flags) != source(&plain))
    }

    /// Applies a change unless it makes no track. One that `continues` the last is undone with it.
    fn edit(
        &mut self,
        continues: bool,
        change: impl FnOnce(&mut TrackSource, &mut Vec<Option<usize>>),
    ) -> Result<(), String> {
        let mut source = self.state.source.clone();
        let mut origins = self.state.origins.clone();
        change(&mut source, &mut origins);
        let track = has_enough_keys(&source)
            .then(|| Track::new(source.clone()))
            .transpose()
            .map_err(|error| error.to_string())?;
        let before = std::mem::replace(&mut self.state, Arc::new(State { source, origins, track }));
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
        let has_changed = self.path.exists() && snapshot(&self.path).ok() != self.on_disk;
        let is_json = self.is_ours
            && self.on_disk.as_deref().map(Format::detect).or(Format::from_file_name(&self.path.to_string_lossy()))
                == Some(Format::Json);
        let path = if self.is_ours && !has_changed {
            self.path.clone()
        } else {
            unused_name(&self.path, if is_json { "json" } else { "ron" })
        };
        let bytes = self.spell(if is_json { Format::Json } else { Format::Ron }).map_err(|error| error.to_string())?;
        file::write_atomically(&path, &bytes).map_err(|error| error.to_string())?;
        let note = if path == self.path { "" } else { ", and left the first file as it is" };
        self.on_disk = Some(bytes.clone());
        self.last_seen = Some(bytes);
        self.saved = self.state.clone();
        self.problem = None;
        self.path = path;
        self.is_ours = true;
        self.settings = ReadSettings::default();
        Ok(format!("Saved {}{note}.", self.path.display()))
    }

    /// The author's text with the edits in it, or the library's spelling if that would not read back.
    fn spell(&self, format: Format) -> Result<Vec<u8>, TrackError> {
        if let Some(spelling) = &self.spelling
            && let Some(bytes) = spelling.with_keys(&self.source().keys, &self.state.origins)
            && let Some(bytes) = markers::respell(&bytes, &self.source().markers)
            && format::read(&bytes, &ReadSettings::default()).is_ok_and(|import| import.source == *self.source())
        {
            return Ok(bytes);
        }
        Spelling::of(self.source(), format)
    }
}

/// What shows that a file has changed: its bytes. A recording may be huge, so its opening, size and date stand in.
fn snapshot(path: &Path) -> Result<Vec<u8>, TrackError> {
    let of_recording = || {
        let mut opening = [0; 8];
        let mut file = std::fs::File::open(path).ok()?;
        std::io::Read::read_exact(&mut file, &mut opening).ok()?;
        let metadata = file.metadata().ok().filter(|_| Format::detect(&opening) == Format::Mcap)?;
        let version = format!("{} {:?}", metadata.len(), metadata.modified().ok());
        Some([&opening[..], version.as_bytes()].concat())
    };
    of_recording().map_or_else(|| file::read_bytes(path), Ok)
}

/// One waypoint is not a path yet, but every path begins so.
fn has_enough_keys(source: &TrackSource) -> bool {
    source.keys.len() > usize::from(source.has_waypoints())
}

fn is_track_file(format: Format) -> bool {
    matches!(format, Format::Ron | Format::Json)
}

fn unused_name(beside: &Path, extension: &str) -> PathBuf {
    let stem = beside.file_stem().unwrap_or_default().to_string_lossy();
    let name = |number: u32| {
        let suffix = if number == 1 { String::new() } else { format!("-{number}") };
        beside.with_file_name(format!("{}{suffix}.track.{extension}", stem.trim_end_matches(".track")))
    };
    (1..u32::MAX).map(name).find(|path| path.symlink_metadata().is_err()).unwrap_or_else(|| name(u32::MAX))
}
