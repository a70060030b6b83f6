//! Moves each sequence on to its next track, before the tracks play.

mod by_clock;
mod by_seconds;
mod player;

use super::events::EventQueue;
use super::shared_clocks::Readings;
use super::stepping::Clocks;
use crate::{Dolly, FloatingOrigin, SharedClock, Track};
use bevy::prelude::*;
use player::{Context, Player};

pub(super) fn advance(
    (tracks, server, origin): (Res<Assets<Track>>, Res<AssetServer>, Res<FloatingOrigin>),
    (clocks, readings, events): (Clocks, Res<Readings>, Res<EventQueue>),
    mut players: Query<Player, Without<Dolly>>,
    mut shared: Query<&mut SharedClock>,
    mut commands: Commands,
) {
    let stepping = clocks.stepping();
    let context = Context { tracks: &tracks, server: &server, origin: &origin, events: &events };
    for mut player in &mut players {
        let Some(seconds) = stepping.seconds(player.asked) else { continue };
        player.take_over();
        let fade = match player.link.as_ref().map(|link| link.clock()) {
            None => by_seconds::advance(&context, &mut player, seconds),
            Some(entity) => readings.get(entity).and_then(|reading| {
                if let Ok(clock) = shared.get_mut(entity) {
                    by_clock::skip(&context, &mut player, reading, clock);
                }
                by_clock::advance(&context, &mut player, reading)
            }),
        };
        if let Some(fade) = fade {
            commands.entity(player.entity).try_insert(fade);
        }
    }
}
