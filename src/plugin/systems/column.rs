//! One component of many entities, with the ticks that say when each last changed.

use crate::{DPose, PrecisePose};
use bevy::ecs::change_detection::{ContiguousComponentTicksMut, ContiguousMut, Tick};
use bevy::prelude::*;
use std::ops::RangeTo;
use std::slice::from_mut;

/// It is empty if the entities lack the component.
pub(super) struct Column<'a, T> {
    pub values: &'a mut [T],
    pub ticks: &'a mut [Tick],
}

impl<T> Column<'_, T> {
    #[inline]
    pub fn split_off(&mut self, front: RangeTo<usize>) -> Self {
        Self {
            values: self.values.split_off_mut(front).unwrap_or_default(),
            ticks: self.ticks.split_off_mut(front).unwrap_or_default(),
        }
    }

    /// Marks a component changed only if it is, since that wakes propagation, physics and networking.
    #[inline]
    pub fn set(&mut self, row: usize, value: T, now: Tick)
    where
        T: PartialEq,
    {
        if self.values[row] != value {
            self.values[row] = value;
            self.ticks[row] = now;
        }
    }
}

impl Column<'_, PrecisePose> {
    /// As [`set`](Self::set), for a pose that a track has worked out. One that `Transform` cannot hold is ignored.
    #[inline]
    pub fn set_pose(&mut self, row: usize, pose: DPose, now: Tick) {
        let precise = self.values[row];
        if Transform::from(pose.as_pose()).is_finite() && (precise.get() != Some(pose) || precise.is_only_position()) {
            self.values[row] = PrecisePose::new(pose);
            self.ticks[row] = now;
        }
    }
}

/// Lends a table's component as a column.
pub(super) struct OfTable<'w, T>(Option<(&'w mut [T], ContiguousComponentTicksMut<'w>)>);

impl<'w, T> OfTable<'w, T> {
    pub fn new(component: impl Into<Option<ContiguousMut<'w, T>>>) -> Self {
        Self(component.into().map(ContiguousMut::bypass_change_detection_split))
    }

    pub fn column(&mut self) -> Column<'_, T> {
        match &mut self.0 {
            Some((values, ticks)) => Column { values, ticks: ticks.changed_mut() },
            None => Column { values: &mut [], ticks: &mut [] },
        }
    }
}

/// Lends one entity's component as a column of one row.
pub(super) struct OfEntity<'w, T>(Option<(Mut<'w, T>, Tick)>);

impl<'w, T> OfEntity<'w, T> {
    pub fn new(component: impl Into<Option<Mut<'w, T>>>) -> Self {
        Self(component.into().map(|component| {
            let tick = component.last_changed();
            (component, tick)
        }))
    }

    pub fn column(&mut self) -> Column<'_, T> {
        match &mut self.0 {
            Some((value, tick)) => Column { values: from_mut(value.bypass_change_detection()), ticks: from_mut(tick) },
            None => Column { values: &mut [], ticks: &mut [] },
        }
    }
}

impl<T> Drop for OfEntity<'_, T> {
    fn drop(&mut self) {
        if let Some((component, tick)) = &mut self.0 {
            component.set_last_changed(*tick);
        }
    }
}
