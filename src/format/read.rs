//! Hands a file's bytes to its format's reader.

use super::codec::mcap::McapStream;
use super::codec::{self, track_file};
use super::common::import::{Companion, Companions, Import, choose};
use super::common::limit::{MAX_BYTES, too_large};
use super::common::text::decode;
use super::importer::{Family, Importer};
use super::settings::{Format, ReadSettings, setting};
use crate::TrackError;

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
    Input::new(bytes, settings)?.read_all(companions)
}

/// The files to fetch for [`read_all`], relative to the file's folder. Some are guesses and may not exist.
pub fn companions(file_name: &str, bytes: &[u8], settings: &ReadSettings) -> Vec<String> {
    Input::of_any_size(bytes, settings).companions(file_name)
}

/// How many of a file's first bytes [`is_streamed`] needs.
pub(crate) const OPENING: usize = 8;

/// Whether a file that begins so is an MCAP recording, which is read a piece at a time and may be of any size.
pub(crate) fn is_streamed(bytes: &[u8], settings: &ReadSettings) -> bool {
    settings.format.unwrap_or_else(|| Format::detect(&bytes[..bytes.len().min(OPENING)])) == Format::Mcap
}

/// A file whose format is known. Detecting it may parse the whole file, so both steps of reading share this.
pub(crate) struct Input<'a> {
    bytes: &'a [u8],
    settings: &'a ReadSettings,
    format: Format,
}

impl<'a> Input<'a> {
    pub fn new(bytes: &'a [u8], settings: &'a ReadSettings) -> Result<Self, TrackError> {
        if bytes.len() > MAX_BYTES && !is_streamed(bytes, settings) {
            Err(too_large())
        } else {
            Ok(Self::of_any_size(bytes, settings))
        }
    }

    fn of_any_size(bytes: &'a [u8], settings: &'a ReadSettings) -> Self {
        Self { bytes, settings, format: settings.format.unwrap_or_else(|| Format::detect(bytes)) }
    }

    /// As [`companions`].
    pub fn companions(&self, file_name: &str) -> Vec<String> {
        if let Some(name) = &self.settings.companion {
            return vec![name.clone()];
        }
        match self.format {
            Format::Kitti if self.settings.frame_rate.is_none() => {
                let stem = file_name.rsplit_once('.').map_or(file_name, |(stem, _)| stem);
                vec![format!("{stem}_times.txt")]
            }
            #[cfg(feature = "gltf")]
            Format::Gltf | Format::Glb => codec::gltf::buffer_files(self.bytes),
            _ => Vec::new(),
        }
    }

    /// As [`read_all`].
    pub fn read_all(&self, companions: &Companions) -> Result<Vec<Import>, TrackError> {
        self.read_with(Importer::ALL, companions)
    }

    /// As [`read_all`], but refuses a format that needs another importer than these.
    pub fn read_with(&self, importers: &[Importer], companions: &Companions) -> Result<Vec<Import>, TrackError> {
        self.settings.check()?;
        let mut imports = self.run_codec(importers, companions)?;
        // A stream applies the settings itself.
        if self.format == Format::Mcap {
            return Ok(imports);
        }
        // These have chosen already: CCSDS must before it pairs two files, and the others to save memory.
        if !matches!(self.format, Format::Ccsds | Format::Motive | Format::Vicon) {
            imports = choose(imports, |import| &import.name, self.settings)?;
        }
        imports.into_iter().map(|import| import.finished(self.settings)).collect()
    }

    fn run_codec(&self, importers: &[Importer], companions: &Companions) -> Result<Vec<Import>, TrackError> {
        let Self { bytes, settings, format } = *self;
        let companion = self.companion(companions)?;
        settings.check_for_format(format)?;
        let import = |family: Family| family.reader(importers, format)?(&decode(bytes), format, companion, settings);
        Ok(match format {
            Format::Ron => vec![Import::new(track_file::read_ron(&decode(bytes))?, format)],
            Format::Json => vec![Import::new(track_file::read_json(&decode(bytes))?, format)],
            Format::Csv | Format::Tum | Format::Euroc | Format::Kitti => import(Family::Tables)?,
            Format::Motive | Format::Vicon => import(Family::MotionCapture)?,
            Format::Colmap | Format::Nerf | Format::Nerfstudio | Format::Chan => import(Family::Cameras)?,
            Format::Ccsds => import(Family::Ccsds)?,
            Format::Mcap => {
                let mut stream = McapStream::new(settings)?;
                stream.push(bytes)?;
                stream.finish()?
            }
            #[cfg(feature = "gltf")]
            Format::Gltf | Format::Glb => codec::gltf::read(bytes, companions, settings)?,
            #[cfg(not(feature = "gltf"))]
            Format::Gltf | Format::Glb => return Err(codec::needs_gltf()),
        })
    }

    /// The one that the settings name, or else the times that were found beside a KITTI file.
    fn companion<'c>(&self, companions: &'c Companions) -> Result<Option<Companion<'c>>, TrackError> {
        let found = match (&self.settings.companion, self.format) {
            (Some(name), Format::Kitti | Format::Ccsds) => {
                Some(companions.get_key_value(name).ok_or_else(|| TrackError::new(format!("cannot read {name}")))?)
            }
            (Some(_), _) => {
                return Err(TrackError::new(format!("{} is only for KITTI and CCSDS files", setting("companion"))));
            }
            (None, Format::Kitti) => companions.first_key_value(),
            (None, _) => None,
        };
        Ok(found.map(|(name, bytes)| Companion { name, bytes }))
    }
}
