//! A scene of clocks, ranges, sequences and a live track, saved one second into play.

use crate::common::*;
use crate::game::Game;
use bevy::prelude::*;
use bevy_manifold_track::prelude::*;

const SCENE: &str = "scenes/cast.scn.ron";

fn staged() -> Game {
    let mut game = Game::in_folder("tests/frozen");
    let [ramp, lift] = ["0.1.0/ramp.track.ron", "0.1.0/lift.track.ron"].map(|path| {
        let handle: Handle<Track> = game.server().load(path);
        game.loaded(handle)
    });
    let shots = || TrackSequence::new(ramp.clone()).then_fade(lift.clone(), 0.25);
    let world = game.world_mut();
    let clock = world.spawn((Name::new("clock"), SharedClock::default().with_speed(0.5), PlayOnRealTime)).id();
    world.spawn((
        Name::new("actor"),
        ManifoldTrack(ramp.clone()),
        Playback::once().with_delay(0.25),
        PlayOnClock::new(clock),
    ));
    world.spawn((Name::new("ranged"), ManifoldTrack(ramp.clone()), Playback::looping(), LoopRange::new(1.0, 2.5)));
    world.spawn((Name::new("shots"), shots()));
    world.spawn((Name::new("shots on the clock"), shots(), PlayOnClock::new(clock)));
    world.spawn((Name::new("live"), LiveTrack::with_delay(0.4), PlayInFixedStep));
    game.step(1.0);
    game
}

fn assert_plays_on(mut game: Game) {
    game.step(3.75);
    for (name, position) in [
        ("actor", [2.125, 0.0, 3.0]),
        ("ranged", [1.75, 0.0, 3.0]),
        ("shots", [0.0, 0.75, 0.0]),
        ("shots on the clock", [2.375, 0.0, 3.0]),
    ] {
        assert_below(game.get::<Transform>(name).translation.distance(position.into()).into(), 1e-5, name);
    }
    assert_eq!(game.get::<LiveTrack>("live").delay(), 0.4);
}

/// Without the file, this test writes it, once.
#[test]
fn it_plays_on_as_if_it_had_never_been_saved() {
    let (mut original, path) = (staged(), in_project("tests/frozen").join(SCENE));
    if !path.exists() {
        let named: Vec<Entity> =
            original.world_mut().query_filtered::<Entity, With<Name>>().iter(original.world()).collect();
        let registry = original.world().resource::<AppTypeRegistry>().read();
        let scene =
            DynamicWorldBuilder::from_world(original.world(), &registry).extract_entities(named.into_iter()).build();
        std::fs::write(&path, scene.serialize(&registry).unwrap()).unwrap();
        panic!("wrote {path:?}; commit it");
    }
    assert_plays_on(original);
    let mut restored = Game::in_folder("tests/frozen");
    restored.restore(SCENE);
    assert_plays_on(restored);
}
