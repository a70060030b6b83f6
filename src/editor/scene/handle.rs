//! The arrows and rings on the picked key, and what dragging one does.
//!
//! Bevy's transform gizmo keeps a second 3D camera for good, which would cost a game a pass and break its queries for one camera.

use super::camera::View;
use super::space::Space;
use crate::DPose;
use crate::editor::session::{Session, Tool};
use bevy::math::{DQuat, DVec3};
use bevy::prelude::*;
use std::f32::consts::TAU;

/// Pixels within which the pointer takes hold.
const REACH: f32 = 16.0;
/// As a share of its distance from the eye.
const SIZE: f32 = 0.1;

/// An axis of the world, or that of the view.
pub(in crate::editor) type Grip = usize;
const VIEW: Grip = 3;

#[derive(Clone, Copy)]
pub(in crate::editor) struct KeyHandle {
    pub index: usize,
    pub tool: Tool,
    /// In the space that is drawn.
    pub position: DVec3,
    pub rotation: DQuat,
    size: f32,
    forward: Vec3,
}

impl KeyHandle {
    pub fn of(session: &Session, space: &Space, view: &View) -> Option<Self> {
        let index = session.key().filter(|_| !session.is_through_camera)?;
        let (_, pose) = session.paper()?.document.key_pose(index)?;
        let position = space.drawn(pose.position);
        let size = SIZE * view.place.translation().distance(position.as_vec3());
        let rotation = space.drawn_rotation(pose.rotation);
        Some(Self { index, tool: session.tool, position, rotation, size, forward: *view.place.forward() })
    }

    fn axis(&self, grip: Grip) -> Vec3 {
        Vec3::AXES.get(grip).copied().unwrap_or(self.forward)
    }

    /// The line that is drawn for a grip, and that it is held by.
    pub fn outline(&self, grip: Grip) -> Vec<Vec3> {
        let (centre, axis) = (self.position.as_vec3(), self.axis(grip));
        let radius = match (self.tool, grip) {
            (Tool::Move, VIEW) => 0.15,
            (Tool::Move, _) => return vec![centre + axis * 0.2 * self.size, centre + axis * self.size],
            (Tool::Turn, VIEW) => 1.15,
            (Tool::Turn, _) => 1.0,
        };
        let spoke = axis.any_orthonormal_vector() * radius * self.size;
        (0..=48u8).map(|step| centre + Quat::from_axis_angle(axis, TAU * f32::from(step) / 48.0) * spoke).collect()
    }

    pub fn grip_at(&self, view: &View, pointer: Vec2) -> Option<Grip> {
        let pixels = |grip: Grip| {
            let points: Vec<Vec2> = self.outline(grip).into_iter().filter_map(|point| view.pixel(point)).collect();
            let distance = |ends: &[Vec2]| Segment2d::new(ends[0], ends[1]).closest_point(pointer).distance(pointer);
            (points.windows(2).map(distance).fold(f32::INFINITY, f32::min), grip)
        };
        (0..=VIEW).map(pixels).filter(|found| found.0 < REACH).min_by(|a, b| a.0.total_cmp(&b.0)).map(|found| found.1)
    }

    /// Where the pointer is from the handle, in the plane that the grip moves in.
    fn arm(&self, grip: Grip, view: &View, pointer: Vec2) -> Option<Vec3> {
        let (ray, centre, axis) = (view.ray(pointer)?, self.position.as_vec3(), self.axis(grip));
        let slides = self.tool == Tool::Move && grip != VIEW;
        let normal = if slides { (centre - view.place.translation()).reject_from(axis) } else { axis };
        let plane = InfinitePlane3d { normal: Dir3::new(normal).ok()? };
        let arm = ray.get_point(ray.intersect_plane(centre, plane)?) - centre;
        Some(if slides { arm.project_onto(axis) } else { arm })
    }
}

pub(in crate::editor) struct HandleDrag {
    pub grip: Grip,
    /// Where the pointer has taken it.
    pub handle: KeyHandle,
    start: KeyHandle,
    arm: Vec3,
    /// As it was: under `RelativeTo`, moving the first key moves the space too.
    space: Space,
    pub has_edited: bool,
    pub is_pending: bool,
}

impl HandleDrag {
    pub fn begin(handle: KeyHandle, space: Space, view: &View, pointer: Vec2) -> Option<Self> {
        let grip = handle.grip_at(view, pointer)?;
        let arm = handle.arm(grip, view, pointer)?;
        Some(Self { grip, handle, start: handle, arm, space, has_edited: false, is_pending: false })
    }

    pub fn follow(&mut self, view: &View, pointer: Vec2) {
        let Some(arm) = self.start.arm(self.grip, view, pointer) else { return };
        match self.start.tool {
            Tool::Move => self.handle.position = self.start.position + (arm - self.arm).as_dvec3(),
            Tool::Turn => {
                let axis = self.start.axis(self.grip);
                let angle = axis.dot(self.arm.cross(arm)).atan2(self.arm.dot(arm));
                self.handle.rotation =
                    DQuat::from_axis_angle(axis.as_dvec3().normalize(), angle.into()) * self.start.rotation;
            }
        }
        self.is_pending = true;
    }

    /// In the track's own space.
    pub fn pose(&self) -> DPose {
        let (position, rotation) =
            (self.space.own(self.handle.position), self.space.own_rotation(self.handle.rotation));
        DPose { position, rotation, ..default() }
    }
}
