//! Rotations as yaw, pitch and roll, which a vector holds in that order and in degrees.

use super::precision::rounded;
use crate::space::quaternion::turn_between;
use crate::{Degrees, Key, Rotation, TrackSource};
use glam::{DQuat, DVec3, EulerRot};

/// Of a degree. Poses come from `f32`, so more would only clutter the file.
const DECIMALS: usize = 4;
/// Radians: twice what rounding three angles can lose.
const ROUNDING: f64 = 6e-6;

/// A key's own rotation, before any `roll` or aim.
#[derive(Clone, Copy)]
pub(super) struct Attitude {
    pub rotation: DQuat,
    pub angles: DVec3,
}

impl Attitude {
    /// `None` if the key has no rotation, or one that depends on the key before it.
    pub fn of(key: &Key) -> Option<Self> {
        let written = key.rotation?;
        let after = |previous: DQuat| written.resolve(previous, key.position).ok();
        let rotation = after(DQuat::IDENTITY)?;
        let stands_alone = after(DQuat::from_xyzw(0.1, 0.7, 0.5, 0.5)) == Some(rotation);
        stands_alone.then(|| Self { rotation, angles: written_angles(written).unwrap_or_else(|| angles_of(rotation)) })
    }

    /// That of each key. The yaw of a `Turn` goes on from the key before it, whole turns and all.
    pub fn of_all(source: &TrackSource) -> Vec<Option<Self>> {
        let mut all = vec![None; source.keys.len()];
        let mut yaw = 0.0;
        for (index, rotation) in source.resolved_rotations() {
            let written = source.keys[index].rotation;
            let mut angles = written.and_then(written_angles).unwrap_or_else(|| angles_of(rotation));
            if let Some(route) = written.and_then(route) {
                angles.x = unwrapped(angles.x, yaw + route.y.to_degrees());
            }
            yaw = angles.x;
            all[index] = Some(Self { rotation, angles });
        }
        all
    }
}

pub(super) fn euler(angles: DVec3) -> Rotation {
    let [yaw, pitch, roll] = angles.to_array().map(Degrees);
    Rotation::Euler { yaw, pitch, roll }
}

fn written_angles(rotation: Rotation) -> Option<DVec3> {
    let Rotation::Euler { yaw, pitch, roll } = rotation else { return None };
    Some(DVec3::new(yaw.0, pitch.0, roll.0))
}

pub(super) fn quaternion(angles: DVec3) -> DQuat {
    let [yaw, pitch, roll] = angles.to_array().map(f64::to_radians);
    DQuat::from_euler(EulerRot::YXZ, yaw, pitch, roll)
}

/// Looking straight up or down, yaw and roll are one turn, and it is all given to the yaw.
pub(super) fn angles_of(rotation: DQuat) -> DVec3 {
    let (right, back) = (rotation * DVec3::X, rotation * DVec3::Z);
    let level = back.x.hypot(back.z);
    let pitch = (-back.y).atan2(level);
    let is_level = right.y.abs() < ROUNDING / 6.0 && (rotation * DVec3::Y).y > -ROUNDING / 6.0;
    let yaw = if is_level { (-right.z).atan2(right.x) } else { back.x.atan2(back.z) };
    let rolled = DQuat::from_euler(EulerRot::YXZ, yaw, pitch, 0.0).conjugate() * right;
    DVec3::new(yaw, pitch, rolled.y.atan2(rolled.x)).map(|angle| rounded(angle.to_degrees(), DECIMALS))
}

/// The same angle, within half a turn of `near`.
fn unwrapped(angle: f64, near: f64) -> f64 {
    let turns = ((near - angle) / 360.0).round();
    if (near - angle).abs() <= 180.0 { angle } else { rounded(angle + 360.0 * turns, DECIMALS) }
}

/// The angles of the same rotation that are nearest to `near`, though their pitch may be over the top.
fn nearest(angles: DVec3, near: DVec3) -> DVec3 {
    let over_the_top = DVec3::new(angles.x + 180.0, 180.0 - angles.y, angles.z + 180.0).map(|x| rounded(x, DECIMALS));
    let [plain, other] =
        [angles, over_the_top].map(|own| DVec3::from(std::array::from_fn(|i| unwrapped(own[i], near[i]))));
    if (other - near).abs().element_sum() < (plain - near).abs().element_sum() { other } else { plain }
}

/// The written angles of the rotation keys that play before and after this one, unless a cut comes between.
fn neighbours(keys: &[Key], index: usize) -> [Option<DVec3>; 2] {
    let rank = |i: usize| if keys[i].untimed { (0.0, false, i) } else { (keys[i].time, keys[i].cut, i) };
    let turning = || (0..keys.len()).filter(|&i| keys[i].rotation.is_some());
    let before = turning().filter(|&i| rank(i) < rank(index)).reduce(|a, b| if rank(b) > rank(a) { b } else { a });
    let after = turning().filter(|&i| rank(i) > rank(index)).reduce(|a, b| if rank(b) < rank(a) { b } else { a });
    [before.filter(|_| !keys[index].cut), after.filter(|&i| !keys[i].cut)].map(|i| written_angles(keys[i?].rotation?))
}

/// A rotation for the key at `index`, as `Euler` if the track then does just what it would with a quaternion.
///
/// Written angles say which way an exact half turn goes, and get a warning if they are over half a turn apart.
pub(super) fn tidy_rotation(keys: &[Key], index: usize, rotation: DQuat) -> Rotation {
    let rotation = rotation.normalize();
    let angles = angles_of(rotation);
    let [before, after] = neighbours(keys, index);
    let says_nothing_more = |own: &DVec3| {
        let is_short_way = |other: DVec3| {
            (other - *own).abs().max_element() <= 180.0 && quaternion(other).dot(rotation).abs() > ROUNDING
        };
        turn_between(quaternion(*own), rotation, None).length() < ROUNDING
            && before.into_iter().chain(after).all(is_short_way)
    };
    let references = [keys[index].rotation.and_then(written_angles), before, after].into_iter().flatten();
    let found = references.map(|near| nearest(angles, near)).chain([angles]).find(says_nothing_more);
    found.map_or_else(|| DQuat::from_array(rotation.to_array().map(|x| rounded(x, 6))).into(), euler)
}

/// The angles of a key that is about to be written with them, each within half a turn of its neighbour's.
pub(super) fn beside_neighbours(keys: &[Key], index: usize, angles: DVec3) -> DVec3 {
    let [before, after] = neighbours(keys, index);
    let Some(near) = before.or(after) else { return angles };
    DVec3::from(std::array::from_fn(|i| unwrapped(angles[i], near[i])))
}

/// A `Turn`, as its axis times its radians.
fn route(rotation: Rotation) -> Option<DVec3> {
    let Rotation::Turn { axis, degrees } = rotation else { return None };
    Some(axis.normalize() * degrees.to_radians())
}

/// The route of a `Turn` that must stay one, since it does not go the short way.
pub(super) fn long_turn(rotation: Rotation) -> Option<DVec3> {
    route(rotation).filter(|route| route.length() > std::f64::consts::PI - ROUNDING)
}

/// A `Turn` that took `route` to `present`, changed to end at `goal` by the way that is nearest to `hint`.
pub(super) fn rerouted(route: DVec3, present: DQuat, goal: DQuat, hint: DVec3) -> Rotation {
    let turn = turn_between(DQuat::from_scaled_axis(-route) * present, goal, Some(hint));
    Rotation::Turn {
        axis: turn.normalize_or(route.normalize()).map(|x| rounded(x, 8)),
        degrees: rounded(turn.length().to_degrees(), DECIMALS),
    }
}
