//! What the game sees of the editor: nothing, but for its edits.

use crate::common::*;
use crate::game::*;
use KeyCode::*;
use bevy::input::ButtonState;
use bevy::prelude::*;
use bevy::window::{CursorGrabMode, CursorOptions};
use bevy_manifold_track::prelude::*;

#[derive(Resource, Default)]
struct Heard(usize);

fn listening() -> Game {
    let mut game = Game::new();
    game.init_resource::<Heard>()
        .add_observer(|_: On<TrackMarkerReached>, mut heard: ResMut<Heard>| heard.0 += 1)
        .add_observer(|_: On<TrackFinished>, mut heard: ResMut<Heard>| heard.0 += 100);
    game
}

#[test]
fn closed_it_has_no_entities_and_takes_no_input() {
    let mut game = Game::new();
    let walk = game.load("walk.track.ron", WALK);
    let walker = game.spawn("walker", &walk, ());
    for _ in 0..2 {
        [KeyK, Space, Delete, KeyN].into_iter().for_each(|key| game.press(&[key]));
        assert!(!game.get::<Playback>(walker).is_paused() && !game.world().resource::<TrackEditor>().is_open());
        assert_eq!((game.screen(), game.track(&walk).source().keys.len()), (String::new(), 3));
        game.press(&[F9]);
        assert!(game.world_mut().run_system_cached(track_editor_is_open).unwrap());
        assert_mentions(game.screen(), &["walk.track.ron", "walker", "3 keys"]);
        game.press(&[F9]);
    }
}

#[test]
fn closing_gives_back_the_camera_the_cursor_and_the_playback() {
    let mut game = listening();
    let (walk, camera, window) = (game.load("walk.track.ron", WALK), game.camera, game.window);
    let lens = Projection::from(PerspectiveProjection { fov: 1.2, ..default() });
    game.world_mut().entity_mut(camera).insert((ManifoldTrack(walk), Playback::once().with_speed(2.0), lens));
    game.world_mut().entity_mut(window).insert(CursorOptions {
        grab_mode: CursorGrabMode::Locked,
        visible: false,
        ..default()
    });
    game.step(0.25);
    let before = game.get::<Playback>(camera).clone();
    game.press(&[F9]);
    assert!(game.get::<CursorOptions>(window).visible);

    game.key(KeyE, ButtonState::Pressed, None);
    game.step(0.25);
    game.key(KeyE, ButtonState::Released, None);
    game.press(&[Space]);
    (0..20).for_each(|_| game.step(0.25));
    // The eye has risen, and the camera's own pose has played on along the ground.
    assert!(game.get::<GlobalTransform>(camera).translation().y > 1.0);
    game.assert_at(camera, [1.5, 0.0, 0.0]);

    game.press(&[F9]);
    assert_eq!((game.get::<Playback>(camera), game.world().resource::<Heard>().0), (&before, 0));
    assert_eq!(game.get::<GlobalTransform>(camera).translation(), game.get::<Transform>(camera).translation);
    game.assert_at(camera, [0.5, 0.0, 0.0]);
    assert!(matches!(game.get::<Projection>(camera), Projection::Perspective(lens) if lens.fov == 1.2));
    assert_eq!(
        (game.get::<CursorOptions>(window).grab_mode, game.get::<CursorOptions>(window).visible),
        (CursorGrabMode::Locked, false)
    );
    assert!(
        game.world().get::<ShowTrackGizmo>(camera).is_none() && game.world().get::<PlayOnRealTime>(camera).is_none()
    );
    (0..8).for_each(|_| game.step(0.25));
    assert_eq!(game.world().resource::<Heard>().0, 101);
}

#[test]
fn scrubbing_a_shared_clock_moves_the_cast_and_any_shot_can_be_picked() {
    let mut game = listening();
    let walk = game.load("walk.track.ron", WALK);
    let long = game.load("long.track.ron", &WALK.replace("time: 4, position: (4,", "time: 12, position: (12,"));
    let [second, third] =
        ["second.track.ron", "third.track.ron"].map(|name| game.load(name, &WALK.replace(", 0)", ", 5)")));
    let clock = game.world_mut().spawn(SharedClock::default()).id();
    let shots = TrackSequence::new(walk.clone()).then(second).then(third);
    let camera = game.spawn("camera", &walk, (shots, PlayOnClock::new(clock)));
    let extra = game.spawn("extra", &long, PlayOnClock::new(clock));
    game.step(0.25);
    game.press(&[F9]);
    game.click(at_second(3.0, RULER));
    game.assert_at(extra, [3.0, 0.0, 0.0]);

    game.click(game.find("third"));
    game.wait(|game| game.screen().starts_with("third.track.ron") || game.screen().contains(" third.track.ron"));
    game.drag(at_second(1.0, RULER), at_second(9.0, RULER));
    game.assert_at(camera, [4.0, 0.0, 5.0]);
    game.click(at_second(1.0, RULER));
    game.assert_at(extra, [9.0, 0.0, 0.0]);
    game.press(&[ShiftLeft, Tab]);
    game.update();
    game.assert_at(extra, [4.0, 0.0, 0.0]);

    game.press(&[F9]);
    game.step(0.25);
    [camera, extra].into_iter().for_each(|entity| game.assert_at(entity, [0.5, 0.0, 0.0]));
    assert_eq!(game.world().resource::<Heard>().0, 0);
}

#[test]
fn a_sequence_without_a_clock_is_put_aside_and_plays_on_afterwards() {
    let mut game = Game::new();
    let (walk, second) =
        (game.load("walk.track.ron", WALK), game.load("second.track.ron", &WALK.replace(", 0)", ", 5)")));
    let entity = game.spawn("camera", &walk, TrackSequence::new(walk.clone()).then(second));
    game.step(0.25);
    game.press(&[F9]);
    game.press(&[Tab]);
    game.assert_at(entity, [0.0, 0.0, 5.0]);
    game.press(&[F9]);
    (0..16).for_each(|_| game.step(0.25));
    game.assert_at(entity, [0.25, 0.0, 5.0]);
}

#[test]
fn it_plays_while_the_game_is_paused_and_outlives_what_it_edits() {
    let mut game = Game::new();
    let walk = game.load("walk.track.ron", WALK);
    let walker = game.spawn("walker", &walk, ());
    game.world_mut().resource_mut::<Time<Virtual>>().pause();
    game.press(&[F9]);
    game.press(&[Space]);
    game.step(0.5);
    game.assert_at(walker, [0.5, 0.0, 0.0]);
    game.world_mut().despawn(walker);
    [KeyK, KeyF, KeyC, Tab, BracketRight, Space].into_iter().for_each(|key| game.press(&[key]));
    assert_mentions(game.screen(), &["Pick a track"]);
    game.press(&[F9]);
}

#[test]
fn what_is_being_typed_never_lands_in_the_next_shot() {
    let mut game = Game::new();
    let [first, second] = ["first.track.ron", "second.track.ron"].map(|name| game.load(name, WALK));
    let clock = game.world_mut().spawn(SharedClock::default()).id();
    game.spawn("camera", &first, (TrackSequence::new(first.clone()).then(second.clone()), PlayOnClock::new(clock)));
    game.step(0.25);
    game.press(&[F9]);
    game.press(&[Space]);
    game.click_field("method");
    game.key(KeyT, ButtonState::Pressed, Some("Taut"));
    game.step(5.0);
    game.press(&[Enter]);
    assert_eq!([&first, &second].map(|shot| game.track(shot).source().method), [Method::Taut, Method::Linear]);

    // The game itself moves the clock on.
    game.click_field("method");
    game.key(KeyB, ButtonState::Pressed, Some("Bezier"));
    game.world_mut().get_mut::<SharedClock>(clock).unwrap().seek(5.0);
    game.update();
    game.press(&[Enter]);
    assert_mentions(game.screen(), &["second.track.ron"]);
    assert_eq!(game.track(&second).source().method, Method::Linear);
}

#[test]
fn a_long_list_scrolls_by_parts_of_a_line() {
    let mut game = Game::new();
    let walk = game.load("walk.track.ron", WALK);
    for number in 10..40 {
        game.world_mut().spawn((Name::new(format!("extra {number}")), ManifoldTrack(walk.clone())));
    }
    game.press(&[F9]);
    let top = game.find("extra 10");
    (0..20).for_each(|_| game.wheel(top, -0.25));
    assert_eq!(game.find("extra 15"), top);
}
