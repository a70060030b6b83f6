//! A file or folder for each format. None knows of another.

pub(crate) mod ccsds;
#[cfg(feature = "gltf")]
pub(crate) mod gltf;
pub(crate) mod mcap;
pub(crate) mod nerfstudio;
pub(crate) mod table;
pub(crate) mod track_file;

#[cfg(not(feature = "gltf"))]
pub(crate) fn needs_gltf() -> crate::TrackError {
    crate::TrackError::new("glTF needs the `gltf` feature of bevy_manifold_track; turn it on in Cargo.toml")
}
