//! A game's own component may hold our types, which Bevy then saves field by field, without serde.
//! So a new field of one needs `#[reflect(default)]`.

use crate::common::in_project;
use crate::game::Game;
use bevy::prelude::*;
use bevy_manifold_track::format::ReadSettings;
use bevy_manifold_track::{Pose, TrackSource, file};

#[derive(Component, Debug, PartialEq, Reflect)]
#[reflect(Component)]
#[type_path = "game"]
pub struct Shot {
    source: TrackSource,
    mark: Pose,
}

/// The release's frozen tracks, which between them use every field.
pub const NAMES: [&str; 7] = [
    "along.track.ron",
    "at.track.json",
    "keys.track.ron",
    "loop.track.ron",
    "spin-fitted.track.ron",
    "spin-given.track.ron",
    "wide.track.ron",
];

pub fn shot(name: &str) -> Shot {
    let track = file::load(in_project("tests/frozen").join(name), &ReadSettings::default()).unwrap();
    let rotation = Quat::from_xyzw(0.0, 0.6, 0.0, 0.8);
    let mark = Pose { position: Vec3::new(1.0, 2.0, 3.0), rotation, scale: Vec3::splat(2.0) };
    Shot { source: track.source().clone(), mark }
}

#[test]
fn sources_inside_a_games_component_come_back_whole() {
    let mut game = Game::new();
    game.register_type::<Shot>();
    game.restore("sources.scn.ron");
    for name in NAMES {
        assert_eq!(game.get::<Shot>(name), &shot(name));
    }
}
