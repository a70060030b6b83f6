//! The columns of the entities that play.

use crate::plugin::components::fading::Fading;
use crate::plugin::systems::column::{Column, OfEntity, OfTable};
use crate::plugin::systems::crowd::Crowd;
use crate::plugin::systems::placing::Placing;
use crate::plugin::systems::stepping::{Asked, Timing};
use crate::{AimAt, Kinematics, LoopRange, ManifoldTrack, PlayOnClock, Playback, PrecisePose, RelativeTo};
use crate::{TrackChannels, TrackKinematics, TrackValues};
use bevy::ecs::change_detection::{ContiguousMut, ContiguousRef, Tick};
use bevy::ecs::query::{ContiguousQueryData, QueryItem};
use bevy::prelude::*;
use prefetch_index::prefetch_index;
use std::slice::{from_mut, from_ref};

pub(super) type Player = (
    (Entity, &'static ManifoldTrack, &'static mut Playback, &'static mut Transform),
    (Option<Ref<'static, TrackChannels>>, Option<&'static mut RelativeTo>, Option<&'static mut Fading>),
    (Option<&'static mut PrecisePose>, Option<&'static mut TrackKinematics>, Option<&'static mut TrackValues>),
    (Option<&'static mut LoopRange>, Option<&'static mut PlayOnClock>),
    (Has<AimAt>, Has<ChildOf>, Timing),
);

/// The column of an option that the table lacks is empty.
pub(super) struct Rows<'a> {
    pub entities: &'a [Entity],
    pub handles: &'a [ManifoldTrack],
    pub playbacks: &'a mut [Playback],
    pub transforms: Column<'a, Transform>,
    pub masks: &'a [TrackChannels],
    pub mask_ticks: &'a [Tick],
    pub relatives: Column<'a, RelativeTo>,
    pub fades: &'a mut [Fading],
    pub precise: Column<'a, PrecisePose>,
    pub kinematics: Column<'a, TrackKinematics>,
    pub named: Column<'a, TrackValues>,
    pub ranges: &'a mut [LoopRange],
    pub links: &'a mut [PlayOnClock],
    pub asked: Asked,
    pub is_aimed: bool,
    pub is_child: bool,
    /// For a single row, whose playhead a dolly has already set.
    pub guided: Option<&'a Guided>,
}

/// How a dolly is moving an entity.
#[derive(Default)]
pub(super) struct Guided {
    /// Seconds of the track per second.
    pub rate: f64,
    pub rates: Kinematics,
}

/// Lends a whole table to `visit`.
pub(super) fn of_table(table: <Player as ContiguousQueryData>::Contiguous<'_, '_>, visit: impl FnOnce(Rows)) {
    let (
        required,
        (masks, relatives, fades),
        (precise, kinematics, named),
        (ranges, links),
        (is_aimed, is_child, asked),
    ) = table;
    let (entities, handles, playbacks, transforms) = required;
    visit(Rows {
        entities,
        handles,
        playbacks: ContiguousMut::bypass_change_detection_split(playbacks).0,
        transforms: OfTable::new(transforms).column(),
        mask_ticks: masks.as_ref().map(ContiguousRef::changed_ticks_slice).unwrap_or_default(),
        masks: masks.map(ContiguousRef::into_inner).unwrap_or_default(),
        relatives: OfTable::new(relatives).column(),
        fades: OfTable::new(fades).column().values,
        precise: OfTable::new(precise).column(),
        kinematics: OfTable::new(kinematics).column(),
        named: OfTable::new(named).column(),
        ranges: OfTable::new(ranges).column().values,
        links: OfTable::new(links).column().values,
        asked,
        is_aimed,
        is_child,
        guided: None,
    });
}

/// Lends one entity to `visit`, as a table of one row.
pub(super) fn of_entity(player: QueryItem<Player>, visit: impl FnOnce(Rows)) {
    let (
        required,
        (mask, relative, fading),
        (precise, kinematics, named),
        (ranges, links),
        (is_aimed, is_child, asked),
    ) = player;
    let (entity, handle, mut playback, transform) = required;
    visit(Rows {
        entities: &[entity],
        handles: from_ref(handle),
        playbacks: from_mut(playback.bypass_change_detection()),
        transforms: OfEntity::new(transform).column(),
        masks: mask.as_deref().map(from_ref).unwrap_or_default(),
        mask_ticks: mask.as_ref().map(Ref::last_changed).as_slice(),
        relatives: OfEntity::new(relative).column(),
        fades: OfEntity::new(fading).column().values,
        precise: OfEntity::new(precise).column(),
        kinematics: OfEntity::new(kinematics).column(),
        named: OfEntity::new(named).column(),
        ranges: OfEntity::new(ranges).column().values,
        links: OfEntity::new(links).column().values,
        asked,
        is_aimed,
        is_child,
        guided: None,
    });
}

impl Rows<'_> {
    #[inline]
    pub fn placing(&self, row: usize) -> Placing<'_> {
        Placing::new(self.relatives.values.get(row), self.masks.get(row), self.is_aimed)
    }

    /// Seconds of the track per second, right now.
    #[inline]
    pub fn rate(&self, row: usize) -> f64 {
        self.playbacks[row].rate() * self.links.get(row).map_or(1.0, |link| link.state.0.pace)
    }

    /// Asks memory for a row that a later batch will need. It may lie past the end.
    #[inline(always)]
    pub fn prefetch(&self, row: usize) {
        prefetch_index(self.handles, row);
        prefetch_index(&*self.playbacks, row);
        prefetch_index(&*self.transforms.values, row);
    }
}

impl Crowd for Rows<'_> {
    #[inline]
    fn len(&self) -> usize {
        self.entities.len()
    }

    #[inline(always)]
    fn split_off(&mut self, count: usize) -> Option<Self> {
        let front = ..count.min(self.len());
        Some(Self {
            entities: self.entities.split_off(front).filter(|front| !front.is_empty())?,
            handles: self.handles.split_off(front)?,
            playbacks: self.playbacks.split_off_mut(front)?,
            transforms: self.transforms.split_off(front),
            masks: self.masks.split_off(front).unwrap_or_default(),
            mask_ticks: self.mask_ticks.split_off(front).unwrap_or_default(),
            relatives: self.relatives.split_off(front),
            fades: self.fades.split_off_mut(front).unwrap_or_default(),
            precise: self.precise.split_off(front),
            kinematics: self.kinematics.split_off(front),
            named: self.named.split_off(front),
            ranges: self.ranges.split_off_mut(front).unwrap_or_default(),
            links: self.links.split_off_mut(front).unwrap_or_default(),
            ..*self
        })
    }
}
