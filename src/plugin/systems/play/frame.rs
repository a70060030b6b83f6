//! What is the same for every entity in a frame.

use crate::plugin::systems::end_fades::EndedFades;
use crate::plugin::systems::events::EventQueue;
use crate::{FloatingOrigin, Track};
use bevy::ecs::change_detection::Tick;
use bevy::prelude::*;

pub(super) struct Frame<'a> {
    pub seconds: f64,
    pub now: Tick,
    pub tracks: &'a Assets<Track>,
    pub origin: &'a FloatingOrigin,
    pub events: &'a EventQueue,
    pub ended_fades: &'a EndedFades,
}
