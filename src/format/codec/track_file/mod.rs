//! The track file, in RON and JSON.

mod json_layout;
mod lenient;
#[cfg(any(test, feature = "editor"))]
pub(crate) mod parts;
mod tokens;

use crate::format::Format;
use crate::format::common::text::{check_intact, decode};
use crate::{TrackError, TrackSource};
use json_layout::KeyPerLine;
use lenient::Dialect;
use serde::Serialize;
use tokens::tokens;

pub(crate) fn ron_options() -> ron::Options {
    ron::Options::default().with_default_extension(ron::extensions::Extensions::IMPLICIT_SOME)
}

/// Counts the entries of the track's lists by their brackets, which is far quicker than parsing them.
fn check_length(text: &str) -> Result<(), TrackError> {
    let text = text.as_bytes();
    let mut depth = 0;
    let mut entries = 0;
    for token in tokens(text) {
        match text[token.start] {
            b'(' | b'[' | b'{' => {
                // The track is at depth 1, its lists at 2, and their entries at 3.
                depth += 1;
                match depth {
                    2 => entries = 0,
                    3 => entries += 1,
                    _ => {}
                }
            }
            b')' | b']' | b'}' => depth -= 1,
            _ => {}
        }
        if entries > TrackSource::MAX_KEYS {
            return Err(TrackError::new(TrackSource::too_many_keys()));
        }
    }
    Ok(())
}

pub(crate) fn read_ron(text: &str) -> Result<TrackSource, TrackError> {
    check_length(text)?;
    checked(ron_options().from_str(text).ok(), text, Dialect::Ron)
}

pub(crate) fn read_json(text: &str) -> Result<TrackSource, TrackError> {
    check_length(text)?;
    checked(serde_json::from_str(text).ok(), text, Dialect::Json)
}

/// Whether the first sign outside comments opens a JSON object.
pub(crate) fn begins_object(text: &str) -> bool {
    tokens(text.as_bytes()).next().is_some_and(|token| text.as_bytes()[token.start] == b'{')
}

/// The format of a track file that begins in an unusual way, if this is one.
pub(crate) fn unusual_kind(text: &str) -> Option<Format> {
    let start = tokens(text.as_bytes()).take(2).map(|token| text.as_bytes()[token.start]);
    lenient::lists_keys(text).then(|| if start.eq(*b"[{") { Format::Json } else { Format::Ron })
}

/// `parsed` is what the dialect's own parser made of the text, if anything.
fn checked(parsed: Option<TrackSource>, text: &str, dialect: Dialect) -> Result<TrackSource, TrackError> {
    let source = parsed.map_or_else(|| lenient::read(text, dialect), Ok)?;
    if let Some((index, cause)) = source.mistimed_key() {
        return Err(lenient::error_at_key(text, dialect, index, cause));
    }
    let values = source.keys.iter().flat_map(|key| key.values.keys());
    let markers = source.markers.iter().map(|marker| &marker.name);
    values.chain(markers).chain(&source.epoch).try_for_each(|name| check_intact(name))?;
    Ok(source)
}

/// RON that breaks lines down to this depth.
fn to_ron(value: &impl Serialize, depth: usize) -> Result<String, TrackError> {
    let layout = ron::ser::PrettyConfig::new().depth_limit(depth).new_line("\n");
    ron_options().to_string_pretty(value, layout).map_err(|error| TrackError::new(error.to_string()))
}

fn write_json(source: &TrackSource) -> Result<String, TrackError> {
    let mut text = Vec::new();
    let mut serializer = serde_json::Serializer::with_formatter(&mut text, KeyPerLine::default());
    source.serialize(&mut serializer).map_err(|error| TrackError::new(error.to_string()))?;
    let mut text = String::from_utf8_lossy(&text).into_owned() + "\n";
    if let Some(link) = source.schema_link() {
        text.insert_str(1, &format!("\"$schema\":{},", serde_json::Value::from(link)));
    }
    Ok(text)
}

impl TrackSource {
    /// Parses a `.track.ron` file.
    ///
    /// # Errors
    /// If the text is no track file. The error names the line.
    pub fn from_ron(text: &str) -> Result<Self, TrackError> {
        read_ron(&decode(text.as_bytes()))
    }

    /// Parses a `.track.json` file.
    ///
    /// # Errors
    /// If the text is no track file. The error names the line.
    pub fn from_json(text: &str) -> Result<Self, TrackError> {
        read_json(&decode(text.as_bytes()))
    }

    /// The text of a `.track.ron` file, one key a line, which reads back exactly.
    ///
    /// # Errors
    /// If the serialiser fails.
    pub fn to_ron(&self) -> Result<String, TrackError> {
        to_ron(self, 2).map(|text| text + "\n")
    }

    /// The text of a `.track.json` file, one key a line, which reads back exactly.
    ///
    /// # Errors
    /// If the serialiser fails.
    pub fn to_json(&self) -> Result<String, TrackError> {
        write_json(self)
    }
}
