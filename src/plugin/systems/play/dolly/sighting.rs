//! Where a dolly's target is in this frame, in `f64`, so that a precise one loses no digits.

use crate::plugin::systems::placing::present_pose;
use crate::{Dolly, FloatingOrigin, PrecisePose};
use bevy::math::{DAffine3, DVec3};
use bevy::prelude::*;

type Member = (&'static Transform, Option<&'static PrecisePose>, Option<&'static ChildOf>, Option<&'static Dolly>);
pub(super) type Scene<'w, 's> = Query<'w, 's, Member>;

/// The entities whose motion changes where a dolly sees its target.
pub(super) fn movers<'a>(scene: &'a Scene, dolly: Entity) -> impl Iterator<Item = Entity> + 'a {
    lineage(scene, parent_of(scene, dolly)).chain(lineage(scene, target_of(scene, dolly)))
}

/// The target's origin, in the frame that the dolly's track plays in.
pub(super) fn target(scene: &Scene, dolly: Entity, origin: &FloatingOrigin) -> Option<DVec3> {
    let target = target_of(scene, dolly).filter(|&target| scene.contains(target))?;
    let point = global(scene, target, origin).translation;
    let (_, precise, parent, _) = scene.get(dolly).ok()?;
    Some(match parent {
        Some(parent) => global(scene, parent.parent(), origin).inverse().transform_point3(point),
        None if precise.is_some() => point + origin.0,
        None => point,
    })
}

fn target_of(scene: &Scene, dolly: Entity) -> Option<Entity> {
    let (.., dolly) = scene.get(dolly).ok()?;
    Some(dolly?.target())
}

fn parent_of(scene: &Scene, entity: Entity) -> Option<Entity> {
    let (_, _, parent, _) = scene.get(entity).ok()?;
    parent.map(ChildOf::parent)
}

fn lineage<'a>(scene: &'a Scene, first: Option<Entity>) -> impl Iterator<Item = Entity> + 'a {
    std::iter::successors(first, |&entity| parent_of(scene, entity))
}

/// What `GlobalTransform` will be.
fn global(scene: &Scene, entity: Entity, origin: &FloatingOrigin) -> DAffine3 {
    let members = lineage(scene, Some(entity)).filter_map(|entity| scene.get(entity).ok());
    members.fold(DAffine3::IDENTITY, |below, (transform, precise, parent, _)| {
        let pose = present_pose(transform, precise, parent.is_some(), origin);
        let shift = if precise.is_some() && parent.is_none() { origin.0 } else { DVec3::ZERO };
        DAffine3::from_scale_rotation_translation(pose.scale, pose.rotation, pose.position - shift) * below
    })
}
