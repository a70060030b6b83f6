//! Between bytes and [`TrackSource`], with no I/O.

mod csv_writer;
mod recording;
mod stamp;
pub(crate) mod text;
mod track_file;
mod tum;

pub use csv_writer::CsvWriter;

use crate::{Method, Track, TrackError, TrackSource};
use serde::{Deserialize, Serialize};

/// The largest file, 256 MiB.
pub const MAX_BYTES: usize = 256 << 20;

/// How to read a file.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ReadSettings {
    /// Replaces the file's method.
    pub method: Option<Method>,
}

/// A track as read from a file, not yet fitted.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Import {
    /// Tells it from the file's other tracks.
    pub name: String,
    /// Its keys and settings.
    pub source: TrackSource,
    /// What was odd about the file.
    pub warnings: Vec<String>,
}

impl Import {
    /// Fits the track, which keeps the warnings.
    ///
    /// # Errors
    /// As [`Track::new`].
    pub fn build(self) -> Result<Track, TrackError> {
        Track::with_warnings(self.source, self.warnings)
    }
}

/// Reads a file's bytes.
///
/// # Errors
/// If they are no track.
pub fn read(bytes: &[u8], settings: &ReadSettings) -> Result<Import, TrackError> {
    if bytes.len() > MAX_BYTES {
        return Err(TrackError::new("the file is over 256 MiB; split it"));
    }
    let text = text::decode(bytes);
    let authored = |source| Import { name: String::new(), source, warnings: Vec::new() };
    let mut import = match text.trim_start().chars().next() {
        Some('{') => authored(track_file::read_json(&text)?),
        Some('(' | '/') => authored(track_file::read_ron(&text)?),
        _ => tum::read(&text)?,
    };
    if let Some(method) = settings.method {
        import.warnings.extend(import.source.replace_method(method));
    }
    Ok(import)
}

/// Reads a list of times in seconds, one a line. Blank lines and `#` comments are skipped.
///
/// # Errors
/// If a line is not a finite number.
pub fn read_times(bytes: &[u8]) -> Result<Vec<f64>, TrackError> {
    let parse = |(line, time): (usize, &str)| {
        let cause = || format!("{} is not a time; write one number of seconds a line", text::quoted(time));
        time.parse().ok().filter(|time: &f64| time.is_finite()).ok_or_else(|| TrackError::at_line(line, cause()))
    };
    text::lines(&text::decode(bytes)).filter(|(_, line)| !line.starts_with('#')).map(parse).collect()
}

impl TrackSource {
    /// Parses a `.track.ron` file.
    ///
    /// # Errors
    /// If the text is no track file. The error names the line.
    pub fn from_ron(text: &str) -> Result<Self, TrackError> {
        track_file::read_ron(&text::decode(text.as_bytes()))
    }

    /// Parses a `.track.json` file.
    ///
    /// # Errors
    /// If the text is no track file. The error names the line.
    pub fn from_json(text: &str) -> Result<Self, TrackError> {
        track_file::read_json(&text::decode(text.as_bytes()))
    }

    /// The text of a `.track.ron` file, which reads back exactly.
    ///
    /// # Errors
    /// If the serialiser fails.
    pub fn to_ron(&self) -> Result<String, TrackError> {
        track_file::write_ron(self)
    }

    /// The text of a `.track.json` file, which reads back exactly.
    ///
    /// # Errors
    /// If the serialiser fails.
    pub fn to_json(&self) -> Result<String, TrackError> {
        track_file::write_json(self)
    }
}
