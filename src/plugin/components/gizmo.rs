//! Which tracks are drawn, and how.

use bevy::prelude::*;
use serde::{Deserialize, Serialize};

/// Draws the entity's track: its path coloured by speed, its keys with their axes, its markers and the playhead.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Reflect, Serialize, Deserialize)]
#[reflect(Component, Default, Clone, Debug, PartialEq, Serialize, Deserialize)]
#[type_path = "bevy_manifold_track::plugin::gizmos"]
pub struct ShowTrackGizmo;

/// How tracks are drawn. Reach it through Bevy's `GizmoConfigStore`.
#[derive(Clone, Debug, PartialEq, Reflect, GizmoConfigGroup)]
#[reflect(Clone, Debug, Default)]
#[non_exhaustive]
#[type_path = "bevy_manifold_track::plugin::gizmos"]
pub struct TrackGizmoConfigGroup {
    /// Draws every track, not only those with [`ShowTrackGizmo`].
    pub draw_all: bool,
    /// The path's colour at the track's least speed.
    pub slow_color: Color,
    /// The path's colour at the track's greatest speed.
    pub fast_color: Color,
    /// The colour of markers and their names.
    pub marker_color: Color,
    /// The length of a key's axes, in the track's units. `None` scales them to the path.
    pub axes_length: Option<f32>,
    /// The most points in a path. A longer track is drawn more coarsely, so its cost is bounded.
    pub max_points: usize,
    /// The most keys, and the most markers, drawn of one track. They are picked evenly.
    pub max_keys: usize,
}

impl Default for TrackGizmoConfigGroup {
    fn default() -> Self {
        Self {
            draw_all: false,
            slow_color: Color::srgb(0.15, 0.5, 1.0),
            fast_color: Color::srgb(1.0, 0.72, 0.15),
            marker_color: Color::srgb(0.95, 0.55, 1.0),
            axes_length: None,
            max_points: 8192,
            max_keys: 128,
        }
    }
}
