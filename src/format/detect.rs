//! Tells formats apart, by their content or by a file's name.

use super::Format;
use super::codec::mocap::{motive, vicon};
use super::codec::{chan, colmap, table, track_file};
use super::common::text::{decode, first_line};

/// The endings of the files that can be written. Only what follows the last dot counts.
const ENDINGS: [(&str, Format); 7] = [
    (".track.ron", Format::Ron),
    (".track.json", Format::Json),
    (".csv", Format::Csv),
    (".tum", Format::Tum),
    (".txt", Format::Tum),
    (".gltf", Format::Gltf),
    (".glb", Format::Glb),
];

/// Enough for any header.
const HEAD: usize = 1 << 16;

impl Format {
    /// The format of a file's bytes. Whatever is nothing else is taken for a table.
    pub fn detect(bytes: &[u8]) -> Self {
        if bytes.starts_with(b"glTF") {
            return Self::Glb;
        }
        if bytes.starts_with(b"\x89MCAP") {
            return Self::Mcap;
        }
        let head = decode(&bytes[..bytes.len().min(HEAD)]);
        // A table may begin with `//` comments too, so what follows them decides.
        match first_line(&head, "//") {
            Some(_) if track_file::begins_object(&head) => json_kind(&decode(bytes)),
            Some(line) if begins_ron(line) => Self::Ron,
            None if !head.trim().is_empty() => Self::Ron,
            _ if first_line(&head, "COMMENT").is_some_and(begins_ccsds) => Self::Ccsds,
            _ => track_file::unusual_kind(&head).unwrap_or_else(|| rows_kind(&head)),
        }
    }

    /// The format that a file name asks to be written in.
    pub fn from_file_name(name: &str) -> Option<Self> {
        let extension = name[name.rfind('.')?..].to_ascii_lowercase();
        ENDINGS.into_iter().find(|(ending, _)| ending.ends_with(&extension)).map(|(_, format)| format)
    }
}

/// The endings that [`Format::from_file_name`] knows, for a message.
pub(crate) fn known_endings() -> String {
    let [others @ .., last] = ENDINGS.map(|(ending, _)| ending);
    format!("{} or {last}", others.join(", "))
}

fn begins_ron(line: &str) -> bool {
    ["(", "/*", "#![", "TrackSource"].iter().any(|start| line.starts_with(start))
}

/// No other format is XML.
fn begins_ccsds(line: &str) -> bool {
    line.starts_with('<') || line.get(..6).is_some_and(|start| start.eq_ignore_ascii_case("CCSDS_"))
}

/// A tool's own layout goes before a table, which would take any of them for its own.
fn rows_kind(head: &str) -> Format {
    if motive::begins(head) {
        Format::Motive
    } else if vicon::begins(head) {
        Format::Vicon
    } else if colmap::begins(head) {
        Format::Colmap
    } else if chan::begins(head) {
        Format::Chan
    } else {
        table::kind(head)
    }
}

fn json_kind(text: &str) -> Format {
    #[derive(serde::Deserialize)]
    struct Fields {
        keys: Option<serde::de::IgnoredAny>,
        asset: Option<serde::de::IgnoredAny>,
        camera_path: Option<serde::de::IgnoredAny>,
    }
    match serde_json::from_str::<Fields>(text) {
        Ok(Fields { keys: None, asset: Some(_), .. }) => Format::Gltf,
        Ok(Fields { keys: None, camera_path: Some(_), .. }) => Format::Nerfstudio,
        // A broken file still deserves its own format's error.
        Err(_) if text.contains("\"accessors\"") => Format::Gltf,
        Err(_) if text.contains("\"camera_to_world\"") => Format::Nerfstudio,
        Ok(Fields { keys: None, .. }) | Err(_) if text.contains("\"transform_matrix\"") => Format::Nerf,
        _ => Format::Json,
    }
}
