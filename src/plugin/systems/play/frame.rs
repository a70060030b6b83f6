//! What is the same for every entity in a frame.

use crate::plugin::systems::end_fades::EndedFades;
use crate::plugin::systems::events::EventQueue;
use crate::plugin::systems::shared_clocks::Readings;
use crate::plugin::systems::stepping::{Asked, Clocks, Stepping};
use crate::{FloatingOrigin, Track};
use bevy::ecs::change_detection::Tick;
use bevy::ecs::system::{SystemChangeTick, SystemParam};
use bevy::prelude::*;

#[derive(Clone, Copy)]
pub(super) struct Frame<'a> {
    /// For the entities at hand, once it is [`timed`](Self::timed).
    pub seconds: f64,
    pub stepping: Stepping,
    pub clocks: &'a Readings,
    pub now: Tick,
    pub tracks: &'a Assets<Track>,
    pub origin: &'a FloatingOrigin,
    pub events: &'a EventQueue,
    pub ended_fades: &'a EndedFades,
}

impl Frame<'_> {
    /// `None` for entities that play in another schedule.
    #[inline]
    pub fn timed(self, asked: Asked) -> Option<Self> {
        Some(Self { seconds: self.stepping.seconds(asked)?, ..self })
    }
}

/// What a system makes a [`Frame`] from.
#[derive(SystemParam)]
pub(in crate::plugin::systems) struct Surroundings<'w> {
    ticks: SystemChangeTick,
    clocks: Clocks<'w>,
    readings: Res<'w, Readings>,
    tracks: Res<'w, Assets<Track>>,
    origin: Res<'w, FloatingOrigin>,
    events: Res<'w, EventQueue>,
    ended_fades: Res<'w, EndedFades>,
}

impl Surroundings<'_> {
    pub(super) fn frame(&self) -> Frame<'_> {
        Frame {
            seconds: 0.0,
            stepping: self.clocks.stepping(),
            clocks: &self.readings,
            now: self.ticks.this_run(),
            tracks: &self.tracks,
            origin: &self.origin,
            events: &self.events,
            ended_fades: &self.ended_fades,
        }
    }
}
