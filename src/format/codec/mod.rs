//! A file or folder for each format. None knows of another, but `mocap` splits cells as `table` does.

pub(crate) mod ccsds;
pub(crate) mod chan;
pub(crate) mod colmap;
#[cfg(feature = "gltf")]
pub(crate) mod gltf;
pub(crate) mod mcap;
pub(crate) mod mocap;
pub(crate) mod nerf;
pub(crate) mod nerfstudio;
pub(crate) mod table;
pub(crate) mod track_file;

#[cfg(not(feature = "gltf"))]
pub(crate) fn needs_gltf() -> crate::TrackError {
    crate::TrackError::new("glTF needs the `gltf` feature of bevy_manifold_track; turn it on in Cargo.toml")
}
