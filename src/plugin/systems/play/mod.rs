//! The one path that every playing entity takes: a batched sampler, then a small step for each option.

mod batch;
mod exact;
mod fade;
mod frame;
mod part_turns;
mod relative;
mod rows;
mod sampler;
mod values;

pub(super) use exact::come_to_rest;

use super::crowd;
use super::end_fades::EndedFades;
use super::events::EventQueue;
use crate::{FloatingOrigin, Track};
use bevy::ecs::system::{NonSendMarker, SystemChangeTick};
use bevy::prelude::*;
use frame::Frame;
use rows::Player;

pub(super) fn play(
    (_, ticks): (NonSendMarker, SystemChangeTick),
    time: Res<Time>,
    tracks: Res<Assets<Track>>,
    origin: Res<FloatingOrigin>,
    events: Res<EventQueue>,
    ended_fades: Res<EndedFades>,
    mut players: Query<Player>,
) {
    let frame = Frame {
        seconds: time.delta_secs_f64(),
        now: ticks.this_run(),
        tracks: &tracks,
        origin: &origin,
        events: &events,
        ended_fades: &ended_fades,
    };
    match players.contiguous_iter_mut() {
        Ok(tables) => {
            tables.for_each(|table| rows::of_table(table, |rows| crowd::share(rows, |rows| batch::play(&frame, rows))));
        }
        // Once a disabling component is kept in a sparse set, a table may hold entities that must not play.
        Err(_) => players.par_iter_mut().for_each(|player| rows::of_entity(player, |rows| batch::play(&frame, rows))),
    }
}
