//! The one path that every playing entity takes: a batched sampler, then a small step for each option.

mod batch;
mod clocked;
mod dolly;
mod exact;
mod fade;
mod frame;
mod part_turns;
mod relative;
mod rows;
mod sampler;
mod values;

pub(super) use dolly::follow;
pub(super) use exact::come_to_rest;

use super::crowd;
use crate::Dolly;
use bevy::ecs::system::NonSendMarker;
use bevy::prelude::*;
use frame::Surroundings;
use rows::{Player, Rows};

pub(super) fn play(_: NonSendMarker, surroundings: Surroundings, mut players: Query<Player, Without<Dolly>>) {
    let frame = surroundings.frame();
    let play = |rows: Rows| {
        if let Some(frame) = frame.timed(rows.asked) {
            crowd::share(rows, |rows| batch::play(&frame, rows));
        }
    };
    match players.contiguous_iter_mut() {
        Ok(tables) => {
            tables.for_each(|table| rows::of_table(table, play));
        }
        // Once a disabling component is kept in a sparse set, a table may hold entities that must not play.
        Err(_) => players.par_iter_mut().for_each(|player| rows::of_entity(player, play)),
    }
}
