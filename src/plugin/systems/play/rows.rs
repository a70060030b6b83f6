//! Matching slices of a table's columns.

use crate::plugin::components::fading::Fading;
use crate::{AimAt, ManifoldTrack, Playback, PrecisePose, RelativeTo, TrackChannels};
use bevy::ecs::change_detection::{ContiguousMut, ContiguousRef, Tick};
use bevy::ecs::query::{ContiguousQueryData, QueryItem};
use bevy::prelude::*;
use std::slice::{from_mut, from_ref};

pub(super) type Player = (
    Entity,
    &'static ManifoldTrack,
    &'static mut Playback,
    &'static mut Transform,
    Option<Ref<'static, TrackChannels>>,
    Option<&'static mut RelativeTo>,
    Option<&'static mut Fading>,
    Option<&'static PrecisePose>,
    Has<AimAt>,
    Has<ChildOf>,
);

/// The column of an option that the table lacks is empty.
pub(super) struct Rows<'a> {
    pub entities: &'a [Entity],
    pub handles: &'a [ManifoldTrack],
    pub playbacks: &'a mut [Playback],
    pub transforms: &'a mut [Transform],
    pub transform_ticks: &'a mut [Tick],
    pub masks: &'a [TrackChannels],
    pub mask_ticks: &'a [Tick],
    pub relatives: &'a mut [RelativeTo],
    pub relative_ticks: &'a mut [Tick],
    pub fades: &'a mut [Fading],
    pub precise: &'a [PrecisePose],
    pub is_aimed: bool,
    pub is_child: bool,
}

/// Lends a whole table to `visit`.
pub(super) fn of_table(table: <Player as ContiguousQueryData>::Contiguous<'_, '_>, visit: impl FnOnce(Rows)) {
    let (entities, handles, playbacks, transforms, masks, relatives, fades, precise, is_aimed, is_child) = table;
    let (transforms, mut transform_ticks) = ContiguousMut::bypass_change_detection_split(transforms);
    let (relatives, mut relative_ticks) = relatives.map(ContiguousMut::bypass_change_detection_split).unzip();
    visit(Rows {
        entities,
        handles,
        playbacks: ContiguousMut::bypass_change_detection_split(playbacks).0,
        transforms,
        transform_ticks: transform_ticks.changed_mut(),
        mask_ticks: masks.as_ref().map(ContiguousRef::changed_ticks_slice).unwrap_or_default(),
        masks: masks.map(ContiguousRef::into_inner).unwrap_or_default(),
        relatives: relatives.unwrap_or_default(),
        relative_ticks: relative_ticks.as_mut().map(|ticks| ticks.changed_mut()).unwrap_or_default(),
        fades: fades.map(|fades| ContiguousMut::bypass_change_detection_split(fades).0).unwrap_or_default(),
        precise: precise.unwrap_or_default(),
        is_aimed,
        is_child,
    });
}

/// Lends one entity to `visit`, as a table of one row.
pub(super) fn of_entity(player: QueryItem<Player>, visit: impl FnOnce(Rows)) {
    let (entity, handle, mut playback, mut transform, mask, mut relative, fading, precise, is_aimed, is_child) = player;
    let mut transform_tick = transform.last_changed();
    let mut relative_tick = relative.as_ref().map(Mut::last_changed);
    visit(Rows {
        entities: &[entity],
        handles: from_ref(handle),
        playbacks: from_mut(playback.bypass_change_detection()),
        transforms: from_mut(transform.bypass_change_detection()),
        transform_ticks: from_mut(&mut transform_tick),
        masks: mask.as_deref().map(from_ref).unwrap_or_default(),
        mask_ticks: mask.as_ref().map(Ref::last_changed).as_slice(),
        relatives: relative.as_mut().map(Mut::bypass_change_detection).map(from_mut).unwrap_or_default(),
        relative_ticks: relative_tick.as_mut_slice(),
        fades: fading.map(Mut::into_inner).map(from_mut).unwrap_or_default(),
        precise: precise.map(from_ref).unwrap_or_default(),
        is_aimed,
        is_child,
    });
    transform.set_last_changed(transform_tick);
    if let Some((mut relative, tick)) = relative.zip(relative_tick) {
        relative.set_last_changed(tick);
    }
}

impl Rows<'_> {
    #[inline]
    pub fn len(&self) -> usize {
        self.entities.len()
    }

    /// Takes up to `count` rows from the front, while there are any.
    #[inline]
    pub fn split_off(&mut self, count: usize) -> Option<Self> {
        let front = ..count.min(self.len());
        Some(Self {
            entities: self.entities.split_off(front).filter(|front| !front.is_empty())?,
            handles: self.handles.split_off(front)?,
            playbacks: self.playbacks.split_off_mut(front)?,
            transforms: self.transforms.split_off_mut(front)?,
            transform_ticks: self.transform_ticks.split_off_mut(front)?,
            masks: self.masks.split_off(front).unwrap_or_default(),
            mask_ticks: self.mask_ticks.split_off(front).unwrap_or_default(),
            relatives: self.relatives.split_off_mut(front).unwrap_or_default(),
            relative_ticks: self.relative_ticks.split_off_mut(front).unwrap_or_default(),
            fades: self.fades.split_off_mut(front).unwrap_or_default(),
            precise: self.precise.split_off(front).unwrap_or_default(),
            ..*self
        })
    }
}
