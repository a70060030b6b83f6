//! The columns of the entities that aim.

use crate::plugin::systems::column::{Column, OfEntity, OfTable};
use crate::plugin::systems::crowd::Crowd;
use crate::plugin::systems::stepping::{Asked, Timing};
use crate::{AimAt, PrecisePose, TrackKinematics};
use bevy::ecs::query::{ContiguousQueryData, QueryItem};
use bevy::prelude::*;
use std::slice::from_ref;

pub(in crate::plugin::systems) type Aimer = (
    Entity,
    &'static mut AimAt,
    &'static mut Transform,
    Option<&'static ChildOf>,
    Option<&'static mut TrackKinematics>,
    Option<&'static mut PrecisePose>,
    Timing,
);

/// The column of a component that the table lacks is empty.
pub(super) struct Aimers<'a> {
    pub entities: &'a [Entity],
    pub aims: &'a mut [AimAt],
    pub transforms: Column<'a, Transform>,
    pub parents: &'a [ChildOf],
    pub kinematics: Column<'a, TrackKinematics>,
    pub precise: Column<'a, PrecisePose>,
    pub asked: Asked,
}

/// Lends a whole table to `visit`.
pub(super) fn of_table(table: <Aimer as ContiguousQueryData>::Contiguous<'_, '_>, visit: impl FnOnce(Aimers)) {
    let (entities, aims, transforms, parents, kinematics, precise, asked) = table;
    visit(Aimers {
        entities,
        aims: OfTable::new(aims).column().values,
        transforms: OfTable::new(transforms).column(),
        parents: parents.unwrap_or_default(),
        kinematics: OfTable::new(kinematics).column(),
        precise: OfTable::new(precise).column(),
        asked,
    });
}

/// Lends one entity to `visit`, as a table of one row.
pub(super) fn of_entity(aimer: QueryItem<Aimer>, visit: impl FnOnce(Aimers)) {
    let (entity, aim, transform, parent, kinematics, precise, asked) = aimer;
    visit(Aimers {
        entities: &[entity],
        aims: OfEntity::new(aim).column().values,
        transforms: OfEntity::new(transform).column(),
        parents: parent.map(from_ref).unwrap_or_default(),
        kinematics: OfEntity::new(kinematics).column(),
        precise: OfEntity::new(precise).column(),
        asked,
    });
}

impl Crowd for Aimers<'_> {
    #[inline]
    fn len(&self) -> usize {
        self.entities.len()
    }

    fn split_off(&mut self, count: usize) -> Option<Self> {
        let front = ..count.min(self.len());
        Some(Self {
            entities: self.entities.split_off(front).filter(|front| !front.is_empty())?,
            aims: self.aims.split_off_mut(front)?,
            transforms: self.transforms.split_off(front),
            parents: self.parents.split_off(front).unwrap_or_default(),
            kinematics: self.kinematics.split_off(front),
            precise: self.precise.split_off(front),
            asked: self.asked,
        })
    }
}
