//! Readers, writers and key reduction.

#[path = "../common/mod.rs"]
mod common;

mod blender;
mod capture;
mod ccsds;
mod ccsds_xml;
mod clocks;
mod engines;
mod ephemerides;
mod gaps;
mod gltf;
mod gltf_scenes;
#[cfg(feature = "mcap")]
mod mcap;
mod memory;
mod mutations;
mod recordings;
mod reduce;
mod robots;
mod tables;
mod units;
mod waypoints;

use bevy_manifold_track::format::{self, ReadSettings};
use bevy_manifold_track::glam::{DQuat, DVec3};
use bevy_manifold_track::{Track, TrackError};

fn settings(change: impl FnOnce(&mut ReadSettings)) -> ReadSettings {
    let mut settings = ReadSettings::default();
    change(&mut settings);
    settings
}

fn read_with(bytes: impl AsRef<[u8]>, change: impl FnOnce(&mut ReadSettings)) -> Result<Track, TrackError> {
    format::read(bytes.as_ref(), &settings(change))?.build()
}

#[track_caller]
fn read(bytes: impl AsRef<[u8]>) -> Track {
    read_with(bytes, |_| {}).unwrap()
}

fn from_z_up(position: DVec3, rotation: DQuat) -> (DVec3, DQuat) {
    (DVec3::new(position.x, position.z, -position.y), DQuat::from_rotation_x(-std::f64::consts::FRAC_PI_2) * rotation)
}
