//! The entities whose parents or targets may aim too.

use super::aimers::{self, Aimer};
use super::hierarchy::{Link, Others, View, global_transform, link_of_other};
use super::turn::{Step, turn_to};
use bevy::ecs::entity::EntityHashSet;
use bevy::prelude::*;
use std::sync::{Mutex, PoisonError};

/// It is kept between frames for its memory.
#[derive(Default)]
pub(in crate::plugin::systems) struct Dependants {
    found: Mutex<Vec<Entity>>,
    waiting: EntityHashSet,
    stack: Vec<Entity>,
}

impl Dependants {
    pub(super) fn push(&self, entity: Entity) {
        self.found.lock().unwrap_or_else(PoisonError::into_inner).push(entity);
    }

    /// Each is turned after those that move it or its target. A circle of them is cut where it closes.
    pub(super) fn aim_in_order(&mut self, aimers: &mut Query<Aimer>, others: &Others, step: Step) {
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
                let Ok((_, aim, _, parent, ..)) = aimers.get(entity) else { break };
                let mut view = View::new(aim, parent);
                let lineage = |first: Option<Entity>| std::iter::successors(first, |&entity| link(entity)?.parent);
                // A target's own turn moves every point of it but its origin.
                let of_target = lineage(Some(view.target)).skip(usize::from(view.offset == Vec3::ZERO));
                let mut movers = lineage(view.parent).chain(of_target);
                if let Some(earlier) = movers.find(|entity| self.waiting.remove(entity)) {
                    self.stack.push(earlier);
                    continue;
                }
                view.parent = view.parent.filter(|&parent| global_transform(parent, link).is_some());
                let point = view.point(link);
                if let Ok(aimer) = aimers.get_mut(entity) {
                    aimers::of_entity(aimer, |mut aimer| turn_to(&mut aimer, 0, point, step));
                }
                self.stack.pop();
            }
        }
    }
}

fn link_of_aimer(aimers: &Query<Aimer>, entity: Entity) -> Option<Link> {
    aimers.get(entity).ok().map(|(_, _, transform, parent, ..)| Link::new(transform, parent))
}
