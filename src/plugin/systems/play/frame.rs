//! What is the same for every entity in a frame.

use crate::plugin::systems::end_fades::EndedFades;
use crate::plugin::systems::events::EventQueue;
use crate::{FloatingOrigin, Track};
use bevy::ecs::change_detection::Tick;
use bevy::ecs::system::{SystemChangeTick, SystemParam};
use bevy::prelude::*;

pub(super) struct Frame<'a> {
    pub seconds: f64,
    pub now: Tick,
    pub tracks: &'a Assets<Track>,
    pub origin: &'a FloatingOrigin,
    pub events: &'a EventQueue,
    pub ended_fades: &'a EndedFades,
}

/// What a system makes a [`Frame`] from.
#[derive(SystemParam)]
pub(in crate::plugin::systems) struct Surroundings<'w> {
    ticks: SystemChangeTick,
    time: Res<'w, Time>,
    tracks: Res<'w, Assets<Track>>,
    origin: Res<'w, FloatingOrigin>,
    events: Res<'w, EventQueue>,
    ended_fades: Res<'w, EndedFades>,
}

impl Surroundings<'_> {
    pub(super) fn frame(&self) -> Frame<'_> {
        Frame {
            seconds: self.time.delta_secs_f64(),
            now: self.ticks.this_run(),
            tracks: &self.tracks,
            origin: &self.origin,
            events: &self.events,
            ended_fades: &self.ended_fades,
        }
    }
}
