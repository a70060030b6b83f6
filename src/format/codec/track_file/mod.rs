//! The track file, in RON and JSON.

mod tokens;

use crate::format::common::misspelling::{json_error, unknown};
use crate::format::common::text::{check_intact, decode};
use crate::{TrackError, TrackSource};
use serde::de::{IgnoredAny, MapAccess, Visitor};
use serde::{Deserializer, Serialize};
use tokens::tokens;

fn ron_options() -> ron::Options {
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
    let source = ron_options().from_str(text).map_err(|error| {
        let parser = ron::Deserializer::from_str_with_options(text, &ron_options());
        let cause = match &error.code {
            ron::Error::NoSuchStructField { expected, found, .. } => unknown("field", found, expected),
            ron::Error::NoSuchEnumVariant { expected, found, .. } => unknown("name", found, expected),
            ron::Error::MissingStructField { field, .. } => format!("`{field}` is missing; add it"),
            other => other.to_string(),
        };
        let newer = parser.ok().and_then(|mut parser| newer_version(&mut parser));
        newer.unwrap_or_else(|| TrackError::at_line(error.span.end.line, cause))
    })?;
    intact(source)
}

pub(crate) fn read_json(text: &str) -> Result<TrackSource, TrackError> {
    check_length(text)?;
    let source = serde_json::from_str(text).map_err(|error| {
        newer_version(&mut serde_json::Deserializer::from_str(text)).unwrap_or_else(|| json_error(&error))
    })?;
    intact(source)
}

fn intact(source: TrackSource) -> Result<TrackSource, TrackError> {
    let values = source.keys.iter().flat_map(|key| key.values.keys());
    let markers = source.markers.iter().map(|marker| &marker.name);
    values.chain(markers).chain(&source.epoch).try_for_each(|name| check_intact(name))?;
    Ok(source)
}

/// A newer file may fail on any field, wherever its `version` stands, and that is the error to give.
fn newer_version<'de>(deserializer: impl Deserializer<'de>) -> Option<TrackError> {
    struct Probe<'a>(&'a mut Option<u64>);
    #[derive(serde::Deserialize)]
    #[serde(field_identifier, rename_all = "lowercase")]
    enum Field {
        Version,
        #[serde(other)]
        Other,
    }
    impl<'de> Visitor<'de> for Probe<'_> {
        type Value = ();

        fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
            f.write_str("a track")
        }

        fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<(), A::Error> {
            while let Some(field) = fields.next_key()? {
                if let Field::Version = field {
                    *self.0 = Some(fields.next_value()?);
                    break;
                }
                fields.next_value::<IgnoredAny>()?;
            }
            Ok(())
        }
    }
    let mut version = None;
    // Whatever follows the version is left unread, which the parser takes for an error.
    let _ = deserializer.deserialize_struct("TrackSource", &[], Probe(&mut version));
    TrackSource::check_version(version?).err().map(TrackError::new)
}

/// RON that breaks lines down to this depth.
fn to_ron(value: &impl Serialize, depth: usize) -> Result<String, TrackError> {
    let layout = ron::ser::PrettyConfig::new().depth_limit(depth).new_line("\n");
    ron_options().to_string_pretty(value, layout).map_err(|error| TrackError::new(error.to_string()))
}

fn write_json(source: &TrackSource) -> Result<String, TrackError> {
    fn compact(value: &impl Serialize) -> Result<String, TrackError> {
        serde_json::to_string(value).map_err(|error| TrackError::new(error.to_string()))
    }
    let keys: Vec<String> = source.keys.iter().map(compact).collect::<Result<_, _>>()?;
    let mut rest = source.clone();
    rest.keys.clear();
    // Inside a string the quotes would be escaped, so this can only match the field.
    Ok(compact(&rest)?.replacen("\"keys\":[]", &format!("\"keys\":[\n  {}\n]", keys.join(",\n  ")), 1) + "\n")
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
