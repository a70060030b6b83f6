//! A track's named values.

use bevy::prelude::*;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// The named values of the entity's track at the playhead. Add it, and read it after
/// [`ManifoldTrackSystems`](crate::ManifoldTrackSystems).
#[derive(Component, Clone, Debug, Default, PartialEq, Reflect, Serialize, Deserialize)]
#[reflect(Component, Default, Clone, Debug, PartialEq, Serialize, Deserialize)]
#[type_path = "bevy_manifold_track::plugin::values"]
pub struct TrackValues(pub(in crate::plugin) BTreeMap<String, f64>);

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
