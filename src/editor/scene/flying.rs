//! Moves the eye: by the keys and the mouse, or to where it sees the whole track.

use super::space::Space;
use crate::editor::session::{Eye, Session};
use crate::{FloatingOrigin, Track};
use bevy::input::mouse::AccumulatedMouseMotion;
use bevy::math::DVec3;
use bevy::prelude::*;
use std::f32::consts::{FRAC_PI_2, PI};

const RADIANS_PER_DOT: f32 = 0.2 / 180.0;
/// In radii of what was framed, per second.
const WALK: f32 = 0.7;
const RUN: f32 = 2.5;
/// Per second.
const FRICTION: f32 = 40.0;

pub(in crate::editor) fn fly(world: &World, eye: &mut Eye) {
    use KeyCode::*;
    let (keys, seconds) = (world.resource::<ButtonInput<KeyCode>>(), world.resource::<Time<Real>>().delta_secs());
    let has_control = keys.any_pressed([ControlLeft, ControlRight, SuperLeft, SuperRight]);
    let axis = |more: KeyCode, less: KeyCode| f32::from(keys.pressed(more)) - f32::from(keys.pressed(less));
    match Vec3::new(axis(KeyD, KeyA), axis(KeyE, KeyQ), axis(KeyS, KeyW)).try_normalize().filter(|_| !has_control) {
        Some(way) => {
            let pace = if keys.any_pressed([ShiftLeft, ShiftRight]) { RUN } else { WALK };
            eye.velocity = way * pace * eye.radius * eye.speed_factor;
        }
        None => eye.velocity.smooth_nudge(&Vec3::ZERO, FRICTION, seconds),
    }
    // Up is the world's, however the eye is turned.
    eye.position += ((eye.rotation * eye.velocity.with_y(0.0) + Vec3::Y * eye.velocity.y) * seconds).as_dvec3();

    let dots = world.resource::<AccumulatedMouseMotion>().delta;
    if (eye.is_dragged || eye.is_held) && dots != Vec2::ZERO {
        let (yaw, pitch, _) = eye.rotation.to_euler(EulerRot::YXZ);
        let pitch = (pitch - dots.y * RADIANS_PER_DOT).clamp(1e-3 - FRAC_PI_2, FRAC_PI_2 - 1e-3);
        eye.rotation = Quat::from_euler(EulerRot::YXZ, yaw - dots.x * RADIANS_PER_DOT, pitch, 0.0);
    }
    for (key, yaw, pitch) in [(Numpad1, 0.0, 0.0), (Numpad3, -FRAC_PI_2, 0.0), (Numpad7, 0.0, FRAC_PI_2)] {
        if keys.just_pressed(key) {
            let (yaw, pitch) = if has_control { (yaw + PI, -pitch) } else { (yaw, pitch) };
            eye.rotation = Quat::from_euler(EulerRot::YXZ, yaw, pitch, 0.0);
        }
    }
}

/// In a window of its own the editor moves the floating origin too, so the view is steady however far the track is from zero.
pub(in crate::editor) fn frame(world: &mut World, session: &mut Session) {
    let (space, origin) = (Space::of(world, session), world.resource::<FloatingOrigin>().0);
    let own_place = session.entity.and_then(|entity| world.get::<GlobalTransform>(entity)).copied().unwrap_or_default();
    let samples = |track: &Track| -> Vec<DVec3> {
        let (first, last) = track.key_range().into_inner();
        let point = |step: u16| space.drawn(track.exact(first + (last - first) * f64::from(step) / 2000.0).position);
        if track.channels().position {
            (0..=2000).map(point).collect()
        } else {
            vec![own_place.translation().as_dvec3()]
        }
    };
    let points = session.track().map_or(vec![space.drawn(DVec3::ZERO)], samples);
    let (low, high) =
        points.iter().fold((DVec3::MAX, DVec3::MIN), |(low, high), &point| (low.min(point), high.max(point)));
    let radius = points.iter().map(|point| point.distance(low.midpoint(high)) as f32).fold(0.0, f32::max);
    let radius = match session.track() {
        _ if radius > 1e-9 => radius,
        Some(_) => 1.5,
        None => 6.0,
    };
    let (centre, lowest) = (low.midpoint(high) + origin, low.y + origin.y);
    if session.is_alone {
        world.resource_mut::<FloatingOrigin>().0 = centre;
    }
    let rotation = Quat::from_euler(EulerRot::YXZ, 0.45, -0.5, 0.0);
    // Lower, since the timeline covers that edge, and in a window of its own the help covers the left one.
    let offset = if session.is_alone { Vec3::new(-0.1, -0.28, 3.2) } else { Vec3::new(0.0, -0.35, 3.6) };
    let position = centre + (rotation * offset * radius).as_dvec3();
    let floor =
        if lowest.abs() < 0.5 * f64::from(radius) { lowest.min(0.0) } else { lowest - 0.05 * f64::from(radius) };
    session.eye = Eye { position, rotation, radius, floor, ..default() };
}
