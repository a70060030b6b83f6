//! A track's named values, for users and for the camera.

use super::crossfade::Fading;
use super::{ManifoldTrack, Playback};
use crate::Track;
use bevy::prelude::*;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// The named values of the entity's track at the playhead. Add it, and read it after
/// [`ManifoldTrackSystems`](super::ManifoldTrackSystems).
#[derive(Component, Clone, Debug, Default, PartialEq, Reflect, Serialize, Deserialize)]
#[reflect(Component, Default, Clone, Debug, PartialEq, Serialize, Deserialize)]
#[type_path = "bevy_manifold_track::plugin::values"]
pub struct TrackValues(BTreeMap<String, f64>);

impl TrackValues {
    /// The value with this name, once a track that has it has loaded.
    pub fn get(&self, name: &str) -> Option<f64> {
        self.0.get(name).copied()
    }

    /// Every name and value, in alphabetical order.
    pub fn iter(&self) -> impl Iterator<Item = (&str, f64)> {
        self.0.iter().map(|(name, &value)| (name.as_str(), value))
    }
}

type Reader<C> = (&'static ManifoldTrack, &'static Playback, Option<&'static mut Fading>, &'static mut C);

pub(super) fn update(tracks: Res<Assets<Track>>, mut readers: Query<Reader<TrackValues>>) {
    for (handle, playback, mut fading, mut values) in &mut readers {
        let Some(track) = tracks.get(&handle.0) else { continue };
        let goal = |name: &str| track.0.motion.value(name, playback.time()).unwrap_or_default();
        if !track.value_names().eq(values.0.keys().map(String::as_str)) {
            values.0 =
                track.value_names().map(|name| (name.into(), values.get(name).unwrap_or_else(|| goal(name)))).collect();
        }
        let mut has_changed = false;
        for (name, value) in &mut values.bypass_change_detection().0 {
            let next = fading.as_mut().map_or(goal(name), |fading| fading.value(name, *value, goal(name)));
            has_changed |= std::mem::replace(value, next) != next;
        }
        if has_changed {
            values.set_changed();
        }
    }
}

/// The value `fov`, in vertical degrees, drives a perspective projection.
#[cfg(feature = "camera")]
pub(super) fn drive_fov(tracks: Res<Assets<Track>>, mut cameras: Query<Reader<Projection>>) {
    for (handle, playback, fading, mut projection) in &mut cameras {
        let goal = tracks.get(&handle.0).and_then(|track| track.0.motion.value("fov", playback.time()));
        let (Some(goal), Projection::Perspective(lens)) = (goal, &*projection) else { continue };
        let degrees = match fading {
            Some(mut fading) => fading.value("fov", f64::from(lens.fov).to_degrees(), goal),
            None if playback.is_resting() && !projection.is_added() => continue,
            None => goal,
        };
        // Outside these the projection matrix is singular.
        let fov = degrees.clamp(0.001, 179.0).to_radians() as f32;
        if fov != lens.fov
            && let Projection::Perspective(lens) = &mut *projection
        {
            lens.fov = fov;
        }
    }
}
