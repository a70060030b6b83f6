//! How large a file may be.

use crate::TrackError;

/// The largest file, 256 MiB.
pub const MAX_BYTES: usize = 256 << 20;

pub(crate) fn too_large() -> TrackError {
    TrackError::new("the file is over 256 MiB; split it")
}
