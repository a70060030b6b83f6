//! The flags that say how to read a file.

use crate::failure::{Failure, tell};
use bevy_manifold_track::format::{self, ReadSettings};
use bevy_manifold_track::{Method, Track};
use std::path::Path;

#[derive(clap::Args, Clone)]
pub struct Input {
    /// Use this method in place of the file's, such as Natural or 'Smooth(3)'
    #[arg(long, value_name = "M")]
    method: Option<Method>,
}

impl Input {
    pub fn load(&self, path: &Path) -> Result<Track, Failure> {
        let mut settings = ReadSettings::default();
        settings.method = self.method;
        let bytes = std::fs::read(path).map_err(|error| Failure::BadInput(format!("{}: {error}", path.display())))?;
        let track =
            format::read(&bytes, &settings).and_then(format::Import::build).map_err(|e| e.within(path.display()))?;
        track.warnings().iter().for_each(|warning| tell("warning", warning));
        Ok(track)
    }
}
