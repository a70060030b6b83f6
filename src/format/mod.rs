//! Between bytes and tracks, with no I/O. The [`file`](crate::file) module adds that.
//!
//! ```
//! use bevy_manifold_track::format::{self, ReadSettings};
//!
//! let table = "Time;X;Y;Z\n0;0;0;0\n2;1,5;0;0\n";
//! let track = format::read(table.as_bytes(), &ReadSettings::default())?.build()?;
//! assert_eq!(track.sample(1.0).position.x, 0.75);
//! # Ok::<(), bevy_manifold_track::TrackError>(())
//! ```

mod ccsds;
mod detect;
#[cfg(feature = "gltf")]
mod gltf;
mod import;
mod nerfstudio;
mod recording;
mod settings;
mod stamp;
mod table;
pub(crate) mod text;
mod track_file;

pub use import::Import;
pub use settings::{AngleUnit, BodyAxes, Format, QuaternionOrder, ReadSettings, TimeUnit, WorldAxes, WriteSettings};
pub use table::{CsvWriter, read_times};

use crate::track::edit::crop;
use crate::{Track, TrackError};
use std::collections::BTreeMap;

/// The largest file, 256 MiB.
pub const MAX_BYTES: usize = 256 << 20;

/// The bytes of the files that go with a file, by the names that [`companions`] gives.
pub type Companions = BTreeMap<String, Vec<u8>>;

/// Reads the one track of a file that needs no companion, or the one that `settings.track` names.
///
/// # Errors
/// If the bytes are no track, or are ambiguous. The error names the place and any setting that helps.
pub fn read(bytes: &[u8], settings: &ReadSettings) -> Result<Import, TrackError> {
    Import::only(read_all(bytes, &Companions::new(), settings)?)
}

/// Reads every track of a file, or only the one that `settings.track` names.
///
/// # Errors
/// As [`read`].
pub fn read_all(bytes: &[u8], companions: &Companions, settings: &ReadSettings) -> Result<Vec<Import>, TrackError> {
    if bytes.len() > MAX_BYTES {
        return Err(too_large());
    }
    settings.check()?;
    let format = settings.format.unwrap_or_else(|| Format::detect(bytes));
    let companion = match &settings.companion {
        Some(_) if !matches!(format, Format::Kitti | Format::Ccsds) => {
            return Err(TrackError::new(format!(
                "{} is only for KITTI and CCSDS files",
                settings::setting("companion")
            )));
        }
        Some(name) => {
            Some(companions.get_key_value(name).ok_or_else(|| TrackError::new(format!("cannot read {name}")))?)
        }
        None => companions.iter().next().filter(|_| format == Format::Kitti),
    };
    let companion = companion.map(|(name, bytes)| (name.as_str(), bytes.as_slice()));
    let text = || text::decode(bytes);
    let imports = match format {
        Format::Ron | Format::Json => {
            settings.check_for_track_file()?;
            let source =
                if format == Format::Ron { track_file::read_ron(&text()) } else { track_file::read_json(&text()) };
            vec![Import::new(source?, format)]
        }
        Format::Csv | Format::Tum | Format::Euroc => vec![table::read(&text(), format, settings)?],
        Format::Kitti => vec![table::read_kitti(&text(), companion, settings)?],
        Format::Nerfstudio => vec![nerfstudio::read(&text(), settings)?],
        Format::Ccsds => ccsds::read(&text(), companion, settings)?,
        #[cfg(feature = "gltf")]
        Format::Gltf | Format::Glb => gltf::read(bytes, companions, settings)?,
        #[cfg(not(feature = "gltf"))]
        Format::Gltf | Format::Glb => return Err(needs_gltf()),
    };
    // CCSDS has chosen already, since it must before it pairs two files.
    let imports =
        if format == Format::Ccsds { imports } else { import::choose(imports, |import| &import.name, settings)? };
    imports.into_iter().map(|import| import.finished(settings)).collect()
}

/// The files to fetch for [`read_all`], relative to the file's folder. Some are guesses and may not exist.
pub fn companions(file_name: &str, bytes: &[u8], settings: &ReadSettings) -> Vec<String> {
    if let Some(name) = &settings.companion {
        return vec![name.clone()];
    }
    match settings.format.unwrap_or_else(|| Format::detect(bytes)) {
        Format::Kitti if settings.frame_rate.is_none() => {
            vec![format!("{}_times.txt", file_name.rsplit_once('.').map_or(file_name, |(stem, _)| stem))]
        }
        #[cfg(feature = "gltf")]
        Format::Gltf | Format::Glb => gltf::buffer_files(bytes),
        _ => Vec::new(),
    }
}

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
        Format::Csv | Format::Tum => table::write(track, format, settings)?,
        #[cfg(feature = "gltf")]
        Format::Gltf | Format::Glb => gltf::write(track, format, settings)?,
        #[cfg(not(feature = "gltf"))]
        Format::Gltf | Format::Glb => return Err(needs_gltf()),
        _ => return Err(TrackError::new(format!("{format:?} is only read; write a track file, CSV, TUM or glTF"))),
    };
    if bytes.len() > MAX_BYTES {
        return Err(TrackError::new("the file would be over 256 MiB, too large to read back; reduce the track first"));
    }
    let parts = [
        ("scale", track.channels().scale && matches!(format, Format::Csv | Format::Tum)),
        ("named values", track.value_names().next().is_some()),
        ("markers", !track.markers().is_empty()),
    ];
    let lost = parts.into_iter().filter(|(_, is_lost)| *is_lost && !matches!(format, Format::Ron | Format::Json));
    Ok(Export {
        bytes,
        warnings: lost.map(|(part, _)| format!("this format has no place for the track's {part}")).collect(),
    })
}

pub(crate) fn too_large() -> TrackError {
    TrackError::new("the file is over 256 MiB; split it")
}

#[cfg(not(feature = "gltf"))]
fn needs_gltf() -> TrackError {
    TrackError::new("glTF needs the `gltf` feature of bevy_manifold_track; turn it on in Cargo.toml")
}
