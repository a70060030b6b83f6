//! `manifold-track view`

#[cfg(feature = "viewer")]
mod app;
#[cfg(feature = "viewer")]
mod window;

#[cfg(feature = "viewer")]
pub use app::run;

use bevy_manifold_track::format::ReadSettings;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// A track in any supported format, or a new .track.ron
    file: PathBuf,
    /// A glTF model that rides the track
    #[arg(long, value_name = "GLTF")]
    model: Option<PathBuf>,
    /// A glTF scene that stands still around it
    #[arg(long, value_name = "GLTF")]
    scene: Option<PathBuf>,
    #[command(flatten)]
    reading: ReadSettings,
}

#[cfg(not(feature = "viewer"))]
pub fn run(_: &Arguments) -> Result<(), crate::failure::Failure> {
    let cure = "install it with `--features viewer`, or draw the track with `manifold-track plot`";
    Err(crate::failure::Failure::BadCall(format!("this build has no viewer; {cure}")))
}
