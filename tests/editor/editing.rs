//! The inspector, the timeline and the handle.

use crate::common::*;
use crate::game::*;
use KeyCode::*;
use bevy::input::ButtonState;
use bevy::math::DVec3;
use bevy::prelude::*;
use bevy_manifold_track::prelude::*;
use std::f32::consts::FRAC_PI_2;

fn opened(text: &str) -> (Game, Handle<Track>) {
    let mut game = Game::new();
    let walk = game.load("walk.track.ron", text);
    game.spawn("walker", &walk, ());
    game.press(&[F9]);
    (game, walk)
}

#[test]
fn what_is_typed_shows_at_once_on_every_entity_and_is_saved_among_the_comments() {
    let (mut game, walk) = opened(WALK);
    let twin = game.spawn("twin", &walk, Playback::once().with_time(2.0).paused());
    game.click(at_second(2.0, KEYS));
    game.fill_in("y", "1.5");
    game.assert_at(twin, [2.0, 1.5, 0.0]);
    game.fill_in("time", "soon");
    assert_mentions(game.screen(), &["soon"]);
    game.fill_in("fov", "35");
    game.click_field("stop");
    game.press(&[Escape]);
    game.fill_in("method", "Smooth(3)");
    game.click(at_second(1.0, MARKERS));
    game.fill_in("name", "say \"hi\"");
    game.press(&[ControlLeft, KeyS]);

    let saved = game.read("walk.track.ron");
    assert_mentions(&saved, &["// A walk.", "// straight", "// here", "// there"]);
    let source = TrackSource::from_ron(&saved).unwrap();
    assert_eq!(
        (source.method, source.keys.len(), source.markers[0].name.as_str()),
        (Method::Smooth(3), 3, "say \"hi\"")
    );
    assert_eq!(source.keys[1], Key::at(2.0).with_position([2.0, 1.5, 0.0]).with_value("fov", 35.0).with_stop());
}

#[test]
fn keys_and_markers_are_dragged_along_a_timeline_that_zooms() {
    let (mut game, walk) = opened(WALK);
    game.drag(at_second(2.0, KEYS), at_second(3.0, KEYS));
    game.drag(at_second(1.0, MARKERS), at_second(0.5, MARKERS));
    // Ten lines leave 0.8 to the tenth of the span, about the pointer.
    game.wheel(at_second(3.0, KEYS), 10.0);
    game.drag(at_second(3.0, KEYS), at_second(2.0, KEYS));
    assert_below(game.track(&walk).source().keys[1].time - (3.0 - 0.8f64.powi(10)), 1e-3, "time");
    assert_eq!(game.track(&walk).markers()[0].time, 0.5);
    game.press(&[ControlLeft, KeyZ]);
    assert_eq!(game.track(&walk).source().keys[1].time, 3.0);

    game.press(&[KeyB]);
    assert_eq!(game.track(&walk).markers().iter().map(|marker| marker.time).collect::<Vec<_>>(), [0.5, 3.0]);
    game.press(&[Delete]);
    assert_eq!((game.track(&walk).markers().len(), game.track(&walk).source().keys.len()), (1, 3));
}

#[test]
fn the_graph_shows_a_rate_that_is_not_flat_and_then_the_others() {
    let (mut game, _) = opened(WALK);
    for caption in ["speed, up to 1.0 units/s", "acceleration, up to 0.0 units/s2", "angular speed, up to 0.0 deg/s"] {
        game.find(caption);
        game.press(&[KeyG]);
    }
}

#[test]
fn a_warning_shows_on_its_own_segment() {
    let keys = "(time: 0, position: (0, 0, 0)), (time: 0.1, position: (3, 0, 0)), (time: 4, position: (3.1, 0, 0))";
    let (mut game, _) = opened(&format!("(keys: [{keys}])"));
    game.click(at_second(0.05, RULER));
    assert!(!game.screen().contains("keys[1]"), "{}", game.screen());
    game.click(at_second(2.0, RULER));
    assert_mentions(game.screen(), &["keys[1]"]);
}

#[test]
fn edits_are_right_under_a_parent_relative_to_a_pose_and_far_from_the_origin() {
    let turned = Transform::from_xyz(1.0, -1.0, 0.0).with_rotation(Quat::from_rotation_z(FRAC_PI_2));
    for kind in 0..3 {
        let mut game = Game::new();
        let far = if kind == 2 { 7e9 } else { 0.0 };
        let keys =
            [0.0, 2.0, 4.0].map(|time| format!("(time: {time}, position: ({}, 0, 0))", far + time / 2.0)).join(",");
        let walk = game.load("walk.track.ron", &format!("(method: Linear, keys: [{keys}])"));
        let walker = game.spawn("walker", &walk, ());
        let parent = game.world_mut().spawn(turned.with_scale(Vec3::splat(0.5))).id();
        match kind {
            0 => game.world_mut().entity_mut(walker).insert(ChildOf(parent)),
            1 => game.world_mut().entity_mut(walker).insert(RelativeTo::start(turned)),
            _ => game
                .insert_resource(FloatingOrigin(DVec3::X * far))
                .world_mut()
                .entity_mut(walker)
                .insert(PrecisePose::default()),
        };
        game.update();
        game.press(&[F9]);
        let place = |game: &Game| *game.get::<GlobalTransform>(walker);
        game.click(at_second(2.0, RULER));
        let key = place(&game).translation();
        game.click(game.pixel(key));
        // Up the arrow of the world's Y, by half a unit.
        game.drag(game.pixel(key + Vec3::Y * 0.7), game.pixel(key + Vec3::Y * 1.2));
        assert!(
            place(&game).translation().abs_diff_eq(key + Vec3::Y * 0.5, 2e-3),
            "{kind}: {}",
            place(&game).translation()
        );

        game.click(at_second(3.0, RULER));
        game.press(&[KeyK]);
        let eye = *game.get::<GlobalTransform>(game.camera);
        assert!(
            place(&game).translation().abs_diff_eq(eye.translation(), 2e-3),
            "{kind}: {}",
            place(&game).translation()
        );
        // Under `RelativeTo::start` a first rotation would swing the path, so none is recorded.
        assert!(kind == 1 || place(&game).rotation().abs_diff_eq(eye.rotation(), 1e-4), "{kind}");
    }
}

#[test]
fn a_ring_turns_the_key() {
    let (mut game, walk) = opened(&WALK.replace("0, 0))", "0, 0), rotation: Euler())"));
    game.click(at_second(2.0, KEYS));
    game.press(&[KeyR]);
    let on_ring = |degrees: f32| Vec3::X * 2.0 + Quat::from_rotation_z(degrees.to_radians()) * Vec3::X * 0.97;
    game.drag(game.pixel(on_ring(30.0)), game.pixel(on_ring(70.0)));
    assert!(game.track(&walk).sample(2.0).rotation.abs_diff_eq(Quat::from_rotation_z(40f32.to_radians()), 1e-3));
}

#[test]
fn a_long_recording_draws_few_nodes_and_is_fitted_while_frames_go_on() {
    let mut game = Game::new();
    let keys =
        (0..100_000).map(|row| f64::from(row) / 100.0).map(|time| Key::at(time).with_position([time, time.sin(), 0.0]));
    let recording = game.world_mut().add_asset(Track::from_keys(Method::Linear, keys).unwrap());
    game.spawn("recording", &recording, ());
    game.press(&[F9]);
    assert_mentions(game.screen(), &["100000 keys"]);
    assert!(game.world_mut().query::<&Node>().iter(game.world()).len() < 1000);
    game.press(&[BracketRight]);
    game.press(&[Delete]);
    assert_mentions(game.screen(), &["Working"]);
    // It waits its turn.
    game.press(&[BracketRight]);
    game.wait(|game| game.screen().contains("99999 keys | keys[0] at 0.01 s"));
}

#[test]
fn edits_that_wait_stay_with_their_track_when_the_game_picks_another() {
    let mut game = Game::new();
    let keys = (0..5000).map(f64::from).map(|time| Key::at(time).with_position([time, time.sin(), 0.0]));
    let recording = game.world_mut().add_asset(Track::from_keys(Method::Linear, keys).unwrap());
    let walk = game.load("walk.track.ron", WALK);
    game.spawn("recording", &recording, ());
    let walker = game.spawn("walker", &walk, ());
    game.press(&[F9]);
    for key in [KeyB, KeyB, KeyB, Delete] {
        game.key(key, ButtonState::Pressed, None);
    }
    game.update();
    game.world_mut().resource_mut::<TrackEditor>().pick(walker);
    game.update();
    assert_eq!((game.track(&recording).markers().len(), game.track(&walk).markers().len()), (2, 1));
}

#[test]
fn the_path_is_hidden_in_the_very_frame_that_looks_along_it() {
    let (mut game, _) = opened(WALK);
    let entity = game.world().resource::<TrackEditor>().entity().unwrap();
    for is_drawn in [false, true] {
        game.key(KeyC, ButtonState::Pressed, None);
        game.update();
        assert_eq!(game.world().get::<ShowTrackGizmo>(entity).is_some(), is_drawn);
    }
}
