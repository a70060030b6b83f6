//! Tells formats apart by their content.

use super::Format;
use super::text::{decode, lines};

/// Enough for any header.
const HEAD: usize = 1 << 16;

impl Format {
    /// The format of a file's bytes. Whatever is nothing else is taken for a table.
    pub fn detect(bytes: &[u8]) -> Self {
        if bytes.starts_with(b"glTF") {
            return Self::Glb;
        }
        let head = decode(&bytes[..bytes.len().min(HEAD)]);
        let first = lines(&head).map(|(_, line)| line).find(|line| !line.starts_with("COMMENT")).unwrap_or_default();
        if lines(&head)
            .map(|(_, line)| line)
            .find(|line| !line.starts_with("//"))
            .is_some_and(|line| line.starts_with('{'))
        {
            json_kind(&decode(bytes))
        } else if is_ron(&head) {
            Self::Ron
        } else if first.starts_with('<') || first.get(..6).is_some_and(|start| start.eq_ignore_ascii_case("CCSDS_")) {
            Self::Ccsds
        } else {
            super::table::kind(&head)
        }
    }

    /// The format that a file name asks to be written in.
    pub fn from_file_name(name: &str) -> Option<Self> {
        match &*name.rsplit_once('.')?.1.to_ascii_lowercase() {
            "ron" => Some(Self::Ron),
            "json" => Some(Self::Json),
            "csv" => Some(Self::Csv),
            "tum" | "txt" => Some(Self::Tum),
            "gltf" => Some(Self::Gltf),
            "glb" => Some(Self::Glb),
            _ => None,
        }
    }
}

/// A table may begin with `//` comments too, so what follows them decides.
fn is_ron(head: &str) -> bool {
    let code = lines(head).map(|(_, line)| line).find(|line| !line.starts_with("//"));
    code.map_or(!head.trim().is_empty(), |line| {
        line.starts_with(['(']) || line.starts_with("/*") || line.starts_with("#![") || line.starts_with("TrackSource")
    })
}

fn json_kind(text: &str) -> Format {
    #[derive(serde::Deserialize)]
    struct Fields {
        keys: Option<serde::de::IgnoredAny>,
        asset: Option<serde::de::IgnoredAny>,
        camera_path: Option<serde::de::IgnoredAny>,
    }
    let (is_gltf, is_camera_path) = match serde_json::from_str::<Fields>(text) {
        Ok(fields) => {
            (fields.keys.is_none() && fields.asset.is_some(), fields.keys.is_none() && fields.camera_path.is_some())
        }
        // A broken file still deserves its own format's error.
        Err(_) => (text.contains("\"accessors\""), text.contains("\"camera_to_world\"")),
    };
    if is_gltf {
        Format::Gltf
    } else if is_camera_path {
        Format::Nerfstudio
    } else {
        Format::Json
    }
}
