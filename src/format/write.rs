//! Hands a track to its format's writer.

use super::{Format, MAX_BYTES, WriteSettings, codec};
use crate::{Limits, Pace, Track, TrackError};

/// A file's bytes, and what the format could not hold.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Export {
    /// The whole file.
    pub bytes: Vec<u8>,
    /// What was left out.
    pub warnings: Vec<String>,
}

/// Writes a track: its keys to a track file, and its motion to any other format.
///
/// # Errors
/// If the format is read-only, or cannot hold the track within the settings.
pub fn write(track: &Track, format: Format, settings: &WriteSettings) -> Result<Export, TrackError> {
    let bytes = match format {
        Format::Ron => track.source().to_ron()?.into_bytes(),
        Format::Json => track.source().to_json()?.into_bytes(),
        Format::Csv | Format::Tum => codec::table::write(track, format, settings)?,
        #[cfg(feature = "gltf")]
        Format::Gltf | Format::Glb => codec::gltf::write(track, format, settings)?,
        #[cfg(not(feature = "gltf"))]
        Format::Gltf | Format::Glb => return Err(codec::needs_gltf()),
        _ => return Err(TrackError::new(format!("{format:?} is only read; write a track file, CSV, TUM or glTF"))),
    };
    if bytes.len() > MAX_BYTES {
        return Err(TrackError::new("the file would be over 256 MiB, too large to read back; reduce the track first"));
    }
    Ok(Export { bytes, warnings: losses(track, format) })
}

/// A warning for each part of the track that the format cannot hold.
fn losses(track: &Track, format: Format) -> Vec<String> {
    if format.is_track_file() {
        return Vec::new();
    }
    let is_gltf = matches!(format, Format::Gltf | Format::Glb);
    let parts = [
        ("scale", track.channels().scale && matches!(format, Format::Csv | Format::Tum)),
        ("named values", track.value_names().any(|name| !is_gltf || name != "fov")),
        ("markers", !track.markers().is_empty()),
        // The fastest motion has them in its timing.
        ("limits", track.source().limits != Limits::default() && track.source().pace != Some(Pace::Fastest)),
    ];
    let lost = parts.into_iter().filter(|(_, is_lost)| *is_lost);
    let warnings = lost.map(|(part, _)| format!("this format has no place for the track's {part}"));
    #[cfg(feature = "gltf")]
    let warnings = warnings.chain(codec::gltf::zoom_warning(track).filter(|_| is_gltf));
    warnings.collect()
}
