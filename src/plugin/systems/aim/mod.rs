//! Turns each `AimAt` towards where its target is in this frame.

mod aimers;
mod dependants;
mod hierarchy;
mod turn;

use super::crowd::{self, Crowd};
use super::stepping::Clocks;
use aimers::{Aimer, Aimers};
use bevy::ecs::system::{NonSendMarker, SystemChangeTick};
use bevy::prelude::*;
use dependants::Dependants;
use hierarchy::{Others, View, link_of_other};
use turn::Step;

pub(super) fn aim(
    _: NonSendMarker,
    ticks: SystemChangeTick,
    clocks: Clocks,
    mut aimers: Query<Aimer>,
    others: Others,
    mut dependants: Local<Dependants>,
) {
    let step = Step { stepping: clocks.stepping(), now: ticks.this_run() };
    let visit = |aimers: Aimers| aim_independent(aimers, &others, &dependants, step);
    match aimers.contiguous_iter_mut() {
        Ok(tables) => tables.for_each(|table| aimers::of_table(table, |aimers| crowd::share(aimers, visit))),
        Err(_) => aimers.par_iter_mut().for_each(|aimer| aimers::of_entity(aimer, visit)),
    }
    dependants.aim_in_order(&mut aimers, &others, step);
}

/// Turns those whose target no aim moves, and leaves the rest to `dependants`.
fn aim_independent(mut aimers: Aimers, others: &Others, dependants: &Dependants, step: Step) {
    if step.stepping.seconds(aimers.asked).is_none() {
        return;
    }
    // A crowd mostly watches one thing.
    let mut last_view = None;
    let mut point = None;
    for row in 0..aimers.len() {
        let view = View::new(&aimers.aims[row], aimers.parents.get(row));
        if last_view != Some(view) {
            point = view.point(|entity| link_of_other(others, entity));
            last_view = Some(view);
        }
        match point {
            Some(_) => turn::turn_to(&mut aimers, row, point, step),
            None => dependants.push(aimers.entities[row]),
        }
    }
}
