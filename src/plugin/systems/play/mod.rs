//! The one path that every playing entity takes: a batched sampler, then a small step for each option.

mod fade;
mod frame;
mod relative;
mod rows;
mod sampler;

use super::crowd::{self, TASKS_PER_THREAD};
use super::events::EventQueue;
use crate::{FloatingOrigin, Track};
use bevy::ecs::system::{NonSendMarker, SystemChangeTick};
use bevy::prelude::*;
use bevy::tasks::ComputeTaskPool;
use frame::Frame;
use rows::{Player, Rows};

/// Fewer entities than this are done before another thread could wake.
const SMALLEST_TASK: usize = 4096;

pub(super) fn play(
    _: NonSendMarker,
    ticks: SystemChangeTick,
    time: Res<Time>,
    tracks: Res<Assets<Track>>,
    origin: Res<FloatingOrigin>,
    events: Res<EventQueue>,
    mut players: Query<Player>,
) {
    let frame = Frame {
        seconds: time.delta_secs_f64(),
        now: ticks.this_run(),
        tracks: &tracks,
        origin: &origin,
        events: &events,
    };
    match players.contiguous_iter_mut() {
        Ok(tables) => tables.for_each(|table| rows::of_table(table, |rows| share(&frame, rows))),
        // Once a disabling component is kept in a sparse set, a table may hold entities that must not play.
        Err(_) => crowd::for_each(&mut players, |player| rows::of_entity(player, |rows| frame.play(rows))),
    }
}

fn share(frame: &Frame, mut rows: Rows) {
    let Some(pool) = ComputeTaskPool::try_get().filter(|_| rows.len() >= 2 * SMALLEST_TASK) else {
        return frame.play(rows);
    };
    let size = SMALLEST_TASK.max(rows.len() / (TASKS_PER_THREAD * pool.thread_num().max(1)));
    pool.scope(|scope| {
        while let Some(rows) = rows.split_off(size) {
            scope.spawn(async move { frame.play(rows) });
        }
    });
}
