//! What the editor draws in the world, beside the track's own gizmo.

use super::handle::{Grip, KeyHandle};
use super::space::Space;
use crate::FloatingOrigin;
use crate::editor::session::{Session, Tool};
use bevy::prelude::*;
use std::f32::consts::FRAC_PI_2;

pub(in crate::editor) const WARNING: Color = Color::srgb(1.0, 0.3, 0.25);
const AXES: [Color; 4] =
    [Color::srgb(1.0, 0.25, 0.25), Color::srgb(0.3, 0.9, 0.3), Color::srgb(0.35, 0.5, 1.0), Color::WHITE];

/// Drawn in front of the level.
#[derive(Default, Reflect, GizmoConfigGroup)]
#[reflect(no_auto_register)]
pub(in crate::editor) struct Overlay;

/// What this frame is to draw.
#[derive(Resource, Default)]
pub(in crate::editor) struct Sketch {
    pub handle: Option<KeyHandle>,
    pub lit: Option<Grip>,
    pub space: Option<Space>,
}

pub(in crate::editor) fn draw(session: Res<Session>, sketch: Res<Sketch>, mut gizmos: Gizmos<Overlay>) {
    if let Some(((paper, track), space)) = session.paper().zip(session.track()).zip(sketch.space) {
        for times in paper.shown.concerns.iter().filter_map(|concern| concern.times.as_ref()) {
            let time = |step: u8| times.start + (times.end - times.start) * f64::from(step) / 32.0;
            gizmos.linestrip((0..=32).map(|step| space.drawn(track.exact(time(step)).position).as_vec3()), WARNING);
        }
    }
    let Some(handle) = &sketch.handle else { return };
    for (grip, color) in AXES.into_iter().enumerate() {
        let color = if sketch.lit == Some(grip) { Color::srgb(1.0, 0.9, 0.3) } else { color };
        match handle.outline(grip)[..] {
            [from, to] => _ = gizmos.arrow(from, to, color),
            ref ring => gizmos.linestrip(ring.iter().copied(), color),
        }
    }
    if handle.tool == Tool::Turn {
        let centre = handle.position.as_vec3();
        let reach = handle.outline(0)[0].distance(centre);
        gizmos.arrow(centre, centre + handle.rotation.as_quat() * Vec3::NEG_Z * reach, Color::WHITE);
    }
}

/// A window of its own has no level to judge sizes by.
pub(in crate::editor) fn draw_grid(session: Res<Session>, origin: Res<FloatingOrigin>, mut gizmos: Gizmos) {
    let (eye, step) = (&session.eye, session.eye.grid_step());
    let centre = ((origin.0 / step).round() * step).with_y(eye.floor) - origin.0;
    let cells = UVec2::splat(2 * (1.25 * f64::from(eye.radius) / step).ceil() as u32);
    let place = Isometry3d::new(centre.as_vec3(), Quat::from_rotation_x(FRAC_PI_2));
    gizmos.grid(place, cells, Vec2::splat(step as f32), Color::srgb(0.18, 0.195, 0.23)).outer_edges();
}
