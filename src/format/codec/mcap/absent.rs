//! Stands in for the reader when its feature is off, so that callers need no `cfg`.

use crate::TrackError;
use crate::format::{Import, ReadSettings};

pub(crate) enum McapStream {}

impl McapStream {
    pub fn new(_: &ReadSettings) -> Result<Self, TrackError> {
        Err(TrackError::new("MCAP needs the `mcap` feature of bevy_manifold_track; turn it on in Cargo.toml"))
    }

    pub fn push(&mut self, _: &[u8]) -> Result<(), TrackError> {
        match *self {}
    }

    pub fn finish(self) -> Result<Vec<Import>, TrackError> {
        match self {}
    }
}
