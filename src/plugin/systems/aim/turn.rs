//! Turns one entity to a point, level where that makes no flip.

use super::aimers::Aimers;
use crate::plugin::systems::stepping::Stepping;
use crate::space::quaternion::turn_between;
use crate::track::geometry::{level, swing};
use crate::{AimAt, TrackKinematics};
use bevy::ecs::change_detection::Tick;
use bevy::math::{DQuat, DVec3};
use bevy::prelude::*;

/// Radians of roll allowed for each radian that the view swings. It keeps the horizon level up to
/// 71 degrees from it, and turns a pass overhead into a roll where level would flip.
const ROLL_PER_SWING: f64 = 3.0;
/// Radians per second of roll allowed on top of that.
const ROLL_RATE: f64 = 1.5;

/// The frame under way.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub stepping: Stepping,
    pub now: Tick,
}

/// `point` is in the parent's frame. Without one the entity stays as it is.
#[inline(always)]
pub(super) fn turn_to(aimers: &mut Aimers, row: usize, point: Option<Vec3>, Step { stepping, now }: Step) {
    let seconds = stepping.or_real(aimers.asked.0);
    let aim = &mut aimers.aims[row];
    let transform = &mut aimers.transforms.values[row];
    let turned = point.and_then(|point| rotation_towards(aim, transform, point, seconds));
    if let Some(&TrackKinematics(mut rates)) = aimers.kinematics.values.get(row).filter(|_| seconds > 0.0) {
        let turn = aim.rotation.zip(turned).map_or(DVec3::ZERO, |(last, turned)| turn_between(last, turned, None));
        rates.angular_acceleration = (turn / seconds - rates.angular_velocity) / seconds;
        rates.angular_velocity = turn / seconds;
        aimers.kinematics.set(row, TrackKinematics(rates), now);
    }
    let Some(turned) = turned else { return };
    aim.rotation = Some(turned);
    if !transform.rotation.abs_diff_eq(turned.as_quat(), 1e-7) {
        transform.rotation = turned.as_quat();
        aimers.transforms.ticks[row] = now;
        if let Some(pose) = aimers.precise.values.get_mut(row).and_then(|precise| precise.0.as_mut()) {
            pose.rotation = turned;
            aimers.precise.ticks[row] = now;
        }
    }
}

#[inline(always)]
fn rotation_towards(aim: &AimAt, transform: &Transform, point: Vec3, seconds: f64) -> Option<DQuat> {
    let offset = point - transform.translation;
    if offset.length_squared() <= 1e-12 * transform.translation.length_squared() {
        return None;
    }
    let offset = offset.as_dvec3();
    let up = aim.up.as_dvec3();
    if let Some(level) = aim.rotation.and_then(|last| level_nearby(last, offset, up, seconds)) {
        return Some(level);
    }
    let forward = offset.try_normalize()?;
    let turned = match aim.rotation {
        Some(last) => rolled_towards(level(forward, up), last, forward, seconds),
        None => level(forward, up).unwrap_or_else(|| swing(transform.rotation.as_dquat(), forward)),
    };
    turned.is_finite().then_some(turned)
}

/// The common frame: the level rotation that looks along `offset`, if it is near `last` and the roll to it is allowed.
#[inline(always)]
fn level_nearby(last: DQuat, offset: DVec3, up: DVec3, seconds: f64) -> Option<DQuat> {
    // The axes, all at one length, which spares normalising them one after another.
    let side = offset.cross(up);
    let offset_length = offset.length();
    let side_length = side.length();
    let x = side * offset_length;
    let y = side.cross(offset);
    let z = -offset * side_length;
    let one = offset_length * side_length;
    // These are the rows of `4 q qᵀ`. Applied to `last` they give `q` with its sign, and need no branch.
    let spin = DVec3::new(y.z - z.y, z.x - x.z, x.y - y.x);
    let trace = x.x + y.y + z.z;
    let axis = last.xyz();
    let turned_twice = x * axis.x + y * axis.y + z * axis.z + DVec3::new(x.dot(axis), y.dot(axis), z.dot(axis));
    let vector = turned_twice + axis * (one - trace) + spin * last.w;
    let scaled = DQuat::from_vec4(vector.extend(spin.dot(axis) + (one + trace) * last.w));

    // No angles are needed: the roll is at most 2 |z / w|, and the swing at least 2 |(x, y)|.
    let length = scaled.length();
    let level = scaled * length.recip();
    let turn = last.conjugate() * level;
    let excess = 2.0 * turn.z.abs() - ROLL_RATE * seconds * turn.w;
    let swing_squared = 4.0 * (turn.x * turn.x + turn.y * turn.y) * turn.w * turn.w;
    let is_allowed = excess * excess.abs() < ROLL_PER_SWING * ROLL_PER_SWING * swing_squared;
    ((side_length > 1e-7 * offset_length) & (length > one) & is_allowed).then_some(level)
}

/// `last` swung to `forward`, and rolled as far towards `level` as is allowed.
#[cold]
fn rolled_towards(level: Option<DQuat>, last: DQuat, forward: DVec3, seconds: f64) -> DQuat {
    let swung = swing(last, forward);
    let allowed = ROLL_PER_SWING * turn_between(last, swung, None).length() + ROLL_RATE * seconds;
    let roll = level.map_or(DVec3::ZERO, |level| turn_between(swung, level, None));
    (DQuat::from_scaled_axis(roll.clamp_length_max(allowed)) * swung).normalize()
}
