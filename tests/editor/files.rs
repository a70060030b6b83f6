//! Where edits go, and that none is lost.

use crate::common::*;
use crate::game::*;
use KeyCode::*;
use bevy::input::ButtonState;
use bevy::prelude::*;
use bevy_manifold_track::prelude::*;

fn edited(name: &'static str, text: &str) -> (Game, Handle<Track>) {
    let mut game = Game::new();
    let walk = game.load(name, text);
    game.spawn("walker", &walk, ());
    game.press(&[F9]);
    game.click(at_second(2.0, KEYS));
    game.fill_in("y", "1.5");
    (game, walk)
}

/// Rewrites the file, and waits until the game has loaded it again.
fn reload(game: &mut Game, text: &str) {
    std::fs::write(game.path("walk.track.ron"), text).unwrap();
    let messages = |game: &Game| game.world().resource::<Messages<AssetEvent<Track>>>().get_cursor_current();
    let cursor = std::cell::RefCell::new(messages(game));
    game.world().resource::<AssetServer>().reload("walk.track.ron");
    let is_load = |event: &AssetEvent<Track>| matches!(event, AssetEvent::LoadedWithDependencies { .. });
    game.wait(|game| cursor.borrow_mut().read(game.world().resource()).any(is_load));
    game.update();
}

#[test]
fn a_reload_loses_no_edit_whether_it_is_open_or_closed() {
    for is_closed in [false, true] {
        let (mut game, walk) = edited("walk.track.ron", WALK);
        if is_closed {
            game.press(&[F9]);
        }
        let theirs = WALK.replace("(4, 0, 0)", "(9.5, 0, 0)");
        reload(&mut game, &theirs);
        assert_eq!(game.track(&walk).sample(2.0).position.y, 1.5);
        if is_closed {
            game.press(&[F9]);
        }
        assert_mentions(game.screen(), &["changed on disk"]);
        game.press(&[ControlLeft, KeyS]);
        assert_eq!(game.read("walk.track.ron"), theirs);
        assert_eq!(track(&game.read("walk-2.track.ron")).sample(2.0).position.y, 1.5);
    }
}

#[test]
fn without_edits_a_reload_shows_and_after_a_save_undo_still_works() {
    let (mut game, walk) = edited("walk.track.ron", WALK);
    game.press(&[ControlLeft, KeyS]);
    let saved = game.read("walk.track.ron");
    reload(&mut game, &saved);
    game.press(&[ControlLeft, KeyZ]);
    assert_eq!(game.track(&walk).sample(2.0).position.y, 0.0);
    game.press(&[ControlLeft, KeyS]);
    reload(&mut game, &WALK.replace("(4, 0, 0)", "(9.5, 0, 0)"));
    assert_eq!(game.track(&walk).sample(4.0).position.x, 9.5);
}

#[test]
fn an_imported_file_is_left_as_it_is() {
    let table = "time,x,y,z\n0,0,0,0\n2,2,0,0\n4,4,0,0\n";
    let (mut game, _) = edited("walk.csv", table);
    game.press(&[ControlLeft, KeyS]);
    assert_eq!(game.read("walk.csv"), table);
    assert_eq!(track(&game.read("walk.track.ron")).sample(2.0).position.y, 1.5);
}

#[test]
fn a_track_made_in_code_says_that_it_has_no_file() {
    let mut game = Game::new();
    let walk = game.world_mut().add_asset(track(WALK));
    game.spawn("walker", &walk, ());
    game.press(&[F9]);
    game.press(&[KeyK]);
    game.press(&[ControlLeft, KeyS]);
    assert_mentions(game.screen(), &["no file"]);
    assert_eq!(std::fs::read_dir(game.path("")).unwrap().count(), 0);
}

#[test]
fn a_new_track_is_flown_and_saved_among_the_assets() {
    let mut game = Game::new();
    game.press(&[F9]);
    game.click(game.find("New track"));
    game.press(&[KeyK]);
    game.key(KeyW, ButtonState::Pressed, None);
    game.step(0.25);
    game.key(KeyW, ButtonState::Released, None);
    game.press(&[KeyK]);
    game.press(&[ControlLeft, KeyS]);
    let saved = game.read("new.track.ron");
    assert_mentions(&saved, &["Euler"]);
    let flown = track(&saved);
    assert!(flown.sample(0.0).position == Vec3::new(2.0, 0.0, 10.0) && flown.sample(2.0).position.z < 9.5, "{saved}");
}

#[test]
fn edits_outlive_a_game_that_ends_without_saving() {
    let (mut game, _) = edited("walk.track.ron", WALK);
    game.press(&[F9]);
    game.world_mut().write_message(AppExit::Success);
    game.update();
    assert_eq!(game.read("walk.track.ron"), WALK);
    assert_eq!(track(&game.read("walk-2.track.ron")).sample(2.0).position.y, 1.5);
}
