//! Where a target is in this frame. `GlobalTransform` is still the last frame's.

use crate::AimAt;
use bevy::prelude::*;

/// The entities that aiming does not turn.
pub(in crate::plugin::systems) type Others<'w, 's> =
    Query<'w, 's, (&'static Transform, Option<&'static ChildOf>), Without<AimAt>>;

/// An entity's own transform, and its parent.
pub(super) struct Link {
    pub transform: Transform,
    pub parent: Option<Entity>,
}

impl Link {
    #[inline]
    pub fn new(transform: &Transform, parent: Option<&ChildOf>) -> Self {
        Self { transform: *transform, parent: parent.map(ChildOf::parent) }
    }
}

#[inline]
pub(super) fn link_of_other(others: &Others, entity: Entity) -> Option<Link> {
    others.get(entity).ok().map(|(transform, parent)| Link::new(transform, parent))
}

/// A point of a target, as seen from a parent.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct View {
    pub target: Entity,
    pub offset: Vec3,
    pub parent: Option<Entity>,
}

impl View {
    #[inline]
    pub fn new(aim: &AimAt, parent: Option<&ChildOf>) -> Self {
        Self { target: aim.target(), offset: aim.offset, parent: parent.map(ChildOf::parent) }
    }

    /// The point in the parent's frame, if `link` knows every entity on the way.
    pub fn point(self, link: impl Fn(Entity) -> Option<Link>) -> Option<Vec3> {
        let mut point = self.offset;
        let mut next = Some(self.target);
        while let Some(entity) = next {
            let Link { transform, parent } = link(entity)?;
            point = transform.transform_point(point);
            next = parent;
        }
        match self.parent {
            Some(parent) => Some(global_transform(parent, link)?.affine().inverse().transform_point3(point)),
            None => Some(point),
        }
    }
}

pub(super) fn global_transform(entity: Entity, link: impl Fn(Entity) -> Option<Link>) -> Option<GlobalTransform> {
    let mut global = GlobalTransform::IDENTITY;
    let mut next = Some(entity);
    while let Some(entity) = next {
        let Link { transform, parent } = link(entity)?;
        global = transform * global;
        next = parent;
    }
    Some(global)
}
