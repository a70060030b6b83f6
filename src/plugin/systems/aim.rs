//! Turns each `AimAt` towards where its target is in this frame.

use super::crowd;
use crate::track::geometry::{level, swing, turn_between};
use crate::{AimAt, PrecisePose, TrackKinematics};
use bevy::ecs::entity::EntityHashSet;
use bevy::ecs::query::QueryData;
use bevy::ecs::system::NonSendMarker;
use bevy::math::{DQuat, DVec3};
use bevy::prelude::*;
use std::sync::{Mutex, PoisonError};

/// Radians of roll allowed for each radian that the view swings. It keeps the horizon level up to
/// 71 degrees from it, and turns a pass overhead into a roll where level would flip.
const ROLL_PER_SWING: f64 = 3.0;
/// Radians per second of roll allowed on top of that.
const ROLL_RATE: f64 = 1.5;

#[derive(QueryData)]
#[query_data(mutable)]
pub(super) struct Aimer {
    entity: Entity,
    aim: &'static mut AimAt,
    transform: &'static mut Transform,
    parent: Option<&'static ChildOf>,
    kinematics: Option<&'static mut TrackKinematics>,
    precise: Option<&'static mut PrecisePose>,
}

/// The entities that aiming does not turn.
type Others<'w, 's> = Query<'w, 's, (&'static Transform, Option<&'static ChildOf>), Without<AimAt>>;

/// An entity's own transform, and its parent.
type Link = (Transform, Option<Entity>);

/// Those whose parents or targets may aim too. It is kept between frames for its memory.
#[derive(Default)]
pub(super) struct Dependants {
    found: Mutex<Vec<Entity>>,
    waiting: EntityHashSet,
    stack: Vec<Entity>,
}

pub(super) fn aim(
    _: NonSendMarker,
    time: Res<Time>,
    mut aimers: Query<Aimer>,
    others: Others,
    mut dependants: Local<Dependants>,
) {
    let seconds = time.delta_secs_f64();
    let found = &dependants.found;
    crowd::for_each(&mut aimers, |mut aimer| {
        let parent = aimer.parent.map(ChildOf::parent);
        match target_point(&aimer.aim, parent, |entity| link_of_other(&others, entity)) {
            Some(point) => aimer.turn_to(Some(point), seconds),
            None => found.lock().unwrap_or_else(PoisonError::into_inner).push(aimer.entity),
        }
    });
    dependants.aim_in_order(&mut aimers, &others, seconds);
}

impl Dependants {
    /// Each is turned after those that move it or its target. A circle of them is cut where it closes.
    fn aim_in_order(&mut self, aimers: &mut Query<Aimer>, others: &Others, seconds: f64) {
        let found = self.found.get_mut().unwrap_or_else(PoisonError::into_inner);
        // So that the cut does not depend on the threads.
        found.sort_unstable();
        self.waiting.extend(found.iter().copied());
        for first in found.drain(..) {
            if self.waiting.remove(&first) {
                self.stack.push(first);
            }
            while let Some(&entity) = self.stack.last() {
                let link = |entity: Entity| link_of_other(others, entity).or_else(|| link_of_aimer(aimers, entity));
                let Ok(aimer) = aimers.get(entity) else { break };
                let parent = aimer.parent.map(ChildOf::parent);
                let lineage = |first: Option<Entity>| std::iter::successors(first, |&entity| link(entity)?.1);
                // A target's own turn moves every point of it but its origin.
                let of_target = lineage(Some(aimer.aim.target())).skip(usize::from(aimer.aim.offset == Vec3::ZERO));
                if let Some(earlier) = lineage(parent).chain(of_target).find(|entity| self.waiting.remove(entity)) {
                    self.stack.push(earlier);
                    continue;
                }
                let parent = parent.filter(|&parent| global_transform(parent, link).is_some());
                let point = target_point(aimer.aim, parent, link);
                if let Ok(mut aimer) = aimers.get_mut(entity) {
                    aimer.turn_to(point, seconds);
                }
                self.stack.pop();
            }
        }
    }
}

#[inline]
fn link_of_other(others: &Others, entity: Entity) -> Option<Link> {
    let (transform, parent) = others.get(entity).ok()?;
    Some((*transform, parent.map(ChildOf::parent)))
}

fn link_of_aimer(aimers: &Query<Aimer>, entity: Entity) -> Option<Link> {
    let aimer = aimers.get(entity).ok()?;
    Some((*aimer.transform, aimer.parent.map(ChildOf::parent)))
}

/// The point aimed at, in the frame of `parent`, if `link` knows every entity on the way.
#[inline]
fn target_point(aim: &AimAt, parent: Option<Entity>, link: impl Fn(Entity) -> Option<Link>) -> Option<Vec3> {
    let (mut point, mut next) = (aim.offset, Some(aim.target()));
    while let Some(entity) = next {
        let (transform, above) = link(entity)?;
        point = transform.transform_point(point);
        next = above;
    }
    match parent {
        Some(parent) => Some(global_transform(parent, link)?.affine().inverse().transform_point3(point)),
        None => Some(point),
    }
}

/// `GlobalTransform` itself is still the last frame's.
fn global_transform(entity: Entity, link: impl Fn(Entity) -> Option<Link>) -> Option<GlobalTransform> {
    let (transform, mut next) = link(entity)?;
    let mut global = GlobalTransform::from(transform);
    while let Some(entity) = next {
        let (transform, above) = link(entity)?;
        global = transform * global;
        next = above;
    }
    Some(global)
}

impl AimerItem<'_, '_> {
    #[inline]
    fn turn_to(&mut self, point: Option<Vec3>, seconds: f64) {
        let last = self.aim.rotation;
        let turned = point.and_then(|point| self.rotation_towards(point, seconds));
        if let Some(kinematics) = self.kinematics.as_mut().filter(|_| seconds > 0.0) {
            let turn = last.zip(turned).map_or(DVec3::ZERO, |(last, turned)| turn_between(last, turned, None));
            let mut rates = kinematics.0;
            rates.angular_velocity = turn / seconds;
            rates.angular_acceleration = (rates.angular_velocity - kinematics.angular_velocity) / seconds;
            kinematics.set_if_neq(TrackKinematics(rates));
        }
        let Some(turned) = turned else { return };
        self.aim.bypass_change_detection().rotation = Some(turned);
        if !self.transform.rotation.abs_diff_eq(turned.as_quat(), 1e-7) {
            self.transform.rotation = turned.as_quat();
            if let Some(pose) = self.precise.as_mut().and_then(|precise| precise.0.as_mut()) {
                pose.rotation = turned;
            }
        }
    }

    #[inline]
    fn rotation_towards(&self, point: Vec3, seconds: f64) -> Option<DQuat> {
        let offset = point - self.transform.translation;
        if offset.length_squared() <= 1e-12 * self.transform.translation.length_squared() {
            return None;
        }
        let forward = offset.as_dvec3().try_normalize()?;
        let level = level(forward, self.aim.up.as_dvec3());
        let turned = match self.aim.rotation {
            Some(last) => rolled_towards(level, last, forward, seconds),
            None => level.unwrap_or_else(|| swing(self.transform.rotation.as_dquat(), forward)),
        };
        turned.is_finite().then_some(turned)
    }
}

/// `last` swung to `forward`, and rolled as far towards `level` as is allowed.
#[inline]
fn rolled_towards(level: Option<DQuat>, last: DQuat, forward: DVec3, seconds: f64) -> DQuat {
    if let Some(level) = level {
        // Most frames need no angles: the roll is at most 2 |z / w|, and the swing at least 2 |(x, y)|.
        let DQuat { x, y, z, w } = last.conjugate() * level;
        let surely_allowed = ROLL_PER_SWING * 2.0 * (x * x + y * y).sqrt() + ROLL_RATE * seconds;
        if 2.0 * z.abs() < surely_allowed * w.abs() {
            return level * w.signum();
        }
    }
    let swung = swing(last, forward);
    let allowed = ROLL_PER_SWING * turn_between(last, swung, None).length() + ROLL_RATE * seconds;
    let roll = level.map_or(DVec3::ZERO, |level| turn_between(swung, level, None));
    (DQuat::from_scaled_axis(roll.clamp_length_max(allowed)) * swung).normalize()
}
