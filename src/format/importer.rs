//! The readers of other tools' text files, as values. A program that never names one is linked without it.

use super::codec::{ccsds, chan, colmap, mocap, nerf, nerfstudio, table};
use super::common::import::{Companion, Import};
use super::settings::{Format, ReadSettings};
use crate::TrackError;
use std::fmt;

type Read = fn(&str, Format, Option<Companion>, &ReadSettings) -> Result<Vec<Import>, TrackError>;

/// The readers of a family of text formats, for a game that ships only those it uses.
///
/// `ManifoldTrackPlugin::with_importers` takes them. Track files need none, and glTF and MCAP come with their features.
#[derive(Clone, Copy)]
pub struct Importer {
    family: Family,
    read: Read,
}

impl Importer {
    /// CSV, TUM, EuRoC and KITTI.
    pub const TABLES: Self = Self {
        family: Family::Tables,
        read: |text, format, companion, settings| match format {
            Format::Kitti => Ok(vec![table::read_kitti(text, companion, settings)?]),
            _ => table::read(text, format, settings),
        },
    };

    /// The CSV of Motive and of Vicon.
    pub const MOTION_CAPTURE: Self = Self {
        family: Family::MotionCapture,
        read: |text, format, _, settings| match format {
            Format::Motive => mocap::motive::read(text, settings),
            _ => mocap::vicon::read(text, settings),
        },
    };

    /// COLMAP, NeRF, nerfstudio and `.chan`.
    pub const CAMERAS: Self = Self {
        family: Family::Cameras,
        read: |text, format, _, settings| {
            Ok(vec![match format {
                Format::Colmap => colmap::read(text, settings)?,
                Format::Nerf => nerf::read(text, settings)?,
                Format::Nerfstudio => nerfstudio::read(text, settings)?,
                _ => chan::read(text, settings)?,
            }])
        },
    };

    /// CCSDS AEM and OEM.
    pub const CCSDS: Self =
        Self { family: Family::Ccsds, read: |text, _, companion, settings| ccsds::read(text, companion, settings) };

    pub(crate) const ALL: &[Self] = &[Self::TABLES, Self::MOTION_CAPTURE, Self::CAMERAS, Self::CCSDS];
}

impl fmt::Debug for Importer {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.family.constant())
    }
}

/// Names an [`Importer`] without linking it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Family {
    Tables,
    MotionCapture,
    Cameras,
    Ccsds,
}

impl Family {
    pub fn reader(self, importers: &[Importer], format: Format) -> Result<Read, TrackError> {
        importers.iter().find(|importer| importer.family == self).map(|importer| importer.read).ok_or_else(|| {
            let cure = format!("give {} to ManifoldTrackPlugin::with_importers", self.constant());
            TrackError::new(format!("its format seems to be {format:?}, whose reader was left out; {cure}"))
        })
    }

    fn constant(self) -> &'static str {
        match self {
            Self::Tables => "Importer::TABLES",
            Self::MotionCapture => "Importer::MOTION_CAPTURE",
            Self::Cameras => "Importer::CAMERAS",
            Self::Ccsds => "Importer::CCSDS",
        }
    }
}
