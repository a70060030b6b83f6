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

mod codec;
mod common;
mod detect;
mod importer;
#[cfg(feature = "cli")]
mod limit_flags;
mod read;
mod settings;
mod write;

pub use codec::table::{CsvWriter, read_times};
pub use common::import::{Companions, Import};
pub use common::limit::MAX_BYTES;
pub use importer::Importer;
pub use read::{companions, read, read_all};
pub use settings::{
    AngleUnit, BodyAxes, Format, QuaternionOrder, ReadSettings, RotationOrder, TimeUnit, WorldAxes, WriteSettings,
};
pub use write::{Export, write};

pub(crate) use codec::mcap::McapStream;
#[cfg(any(test, feature = "editor"))]
pub(crate) use codec::track_file::parts;
#[cfg(feature = "bevy")]
pub(crate) use codec::track_file::ron_options;
pub(crate) use common::limit::too_large;
#[cfg(feature = "bevy")]
pub(crate) use common::stamp::Stamp;
#[cfg(feature = "bevy")]
pub(crate) use common::text::decode;
pub(crate) use detect::known_endings;
pub(crate) use read::{Input, OPENING, is_streamed};
