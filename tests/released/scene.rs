//! A scene saved one second into play. Its entities are named for their state.
//!
//! They play the ramp, which is at (t, 0, 3) for t up to 4, turns 20 degrees a second about Y, has
//! the value `glow` at 2t, and has a marker at 2.25. Some fade to the lift, which is at (0, t, 0).

use crate::common::*;
use crate::game::Game;
use approx::assert_abs_diff_eq;
use bevy::math::{DQuat, DVec3};
use bevy::prelude::*;
use bevy_manifold_track::prelude::*;

fn restored() -> Game {
    let mut game = Game::new();
    game.restore("playing.scn.ron");
    game
}

fn a_second_later() -> Game {
    let mut game = restored();
    game.step(1.0);
    game
}

#[track_caller]
fn assert_at(game: &Game, name: &str, position: [f32; 3]) {
    let found = game.get::<Transform>(name).translation;
    assert_below(found.distance(position.into()).into(), 1e-5, (name, found));
}

#[track_caller]
fn assert_yaw(game: &Game, name: &str, degrees: f64) {
    let found = game.get::<Transform>(name).rotation.as_dquat();
    assert_below(angle(found, DQuat::from_rotation_y(degrees.to_radians())), 1e-5, (name, found));
}

fn track_of(game: &Game, name: &str) -> String {
    game.get::<ManifoldTrack>(name).0.path().unwrap().to_string()
}

#[test]
fn playheads_come_back_as_they_were() {
    let game = restored();
    for (name, time, speed, laps) in [
        ("running", 0.5, 1.5, 1),
        ("returning", 3.5, 1.0, 1),
        ("paused", 1.0, 1.0, 0),
        ("unplaced", 4.0, -1.0, 0),
        ("placed", 2.0, 1.0, 0),
        ("scrubbed", 2.5, 1.0, 0),
        ("finished", 4.0, 1.0, 1),
    ] {
        let playback = game.get::<Playback>(name);
        assert_eq!((playback.time(), playback.speed(), playback.laps()), (time, speed, laps), "{name}");
        assert_eq!((playback.is_paused(), playback.is_finished()), (name == "paused", name == "finished"), "{name}");
        assert_eq!(track_of(&game, name), "ramp.track.ron");
    }
}

#[test]
fn every_phase_plays_on() {
    let mut game = a_second_later();
    // `unplaced` had half a second of delay left, and `placed` a quarter.
    for (name, time) in [
        ("running", 2.0),
        ("returning", 2.5),
        ("paused", 1.0),
        ("unplaced", 3.5),
        ("placed", 2.75),
        ("scrubbed", 3.5),
        ("finished", 4.0),
    ] {
        assert_at(&game, name, [time, 0.0, 3.0]);
        assert_yaw(&game, name, 20.0 * f64::from(time));
    }
    let paused = game.entity("paused");
    game.world_mut().get_mut::<Playback>(paused).unwrap().resume();
    game.step(2.0);
    assert_at(&game, "paused", [3.0, 0.0, 3.0]);
    game.step(9.0);
    let limited = game.get::<Playback>("running");
    assert_eq!((limited.laps(), limited.is_finished()), (3, true));
    assert_at(&game, "returning", [0.5, 0.0, 3.0]);
}

#[test]
fn a_saved_scrub_fires_its_marker_and_a_finish_is_not_repeated() {
    #[derive(Resource, Default)]
    struct Heard(Vec<String>);

    let mut game = restored();
    game.init_resource::<Heard>();
    game.add_observer(|event: On<TrackMarkerReached>, names: Query<&Name>, mut heard: ResMut<Heard>| {
        heard.0.push(format!("{} passed the {}", names.get(event.entity).unwrap(), event.name));
    });
    game.add_observer(|event: On<TrackFinished>, names: Query<&Name>, mut heard: ResMut<Heard>| {
        heard.0.push(format!("{} ended", names.get(event.entity).unwrap()));
    });
    game.step(0.1);
    assert_eq!(game.world().resource::<Heard>().0, ["scrubbed passed the door"]);
}

#[test]
fn rates_and_values_come_back_and_follow_the_playhead() {
    let mut game = restored();
    assert!(game.world().entity(game.entity("running")).contains::<ShowTrackGizmo>());
    for glow in [1.0, 4.0] {
        let rates = game.get::<TrackKinematics>("running");
        assert_abs_diff_eq!(rates.velocity, DVec3::X * 1.5, epsilon = 1e-9);
        assert_abs_diff_eq!(rates.angular_velocity, DVec3::Y * 30f64.to_radians(), epsilon = 1e-9);
        assert_abs_diff_eq!(game.get::<TrackValues>("running").get("glow").unwrap(), glow, epsilon = 1e-5);
        game.step(1.0);
    }
}

#[test]
fn offsets_and_masks_still_hold() {
    let game = a_second_later();
    // It began at (0, 5, 0), and must not begin again from where it was saved.
    assert_at(&game, "anchored here", [2.0, 5.0, 0.0]);
    assert_at(&game, "not yet anchored", [1.0, 7.0, 0.0]);
    // Both frames are at (10, 0, 0), a quarter turn about Y.
    assert_at(&game, "relative to a start", [10.0, 0.0, -2.0]);
    assert_at(&game, "relative to an origin", [13.0, 0.0, -2.0]);
    assert_yaw(&game, "relative to an origin", 130.0);
    assert_eq!(game.get::<TrackChannels>("masked").0, Channels::ROTATION);
    assert_at(&game, "masked", [7.0, 8.0, 9.0]);
    assert_yaw(&game, "masked", 40.0);
}

/// It stands at (2, 11, 3) with Z up, and aims at a point one unit above its target.
#[test]
fn an_aim_finds_its_target_again() {
    let game = a_second_later();
    assert_eq!(game.get::<AimAt>("aiming").target(), game.entity("returning"));
    let rotation = game.get::<Transform>("aiming").rotation;
    assert_abs_diff_eq!(rotation * Vec3::NEG_Z, Vec3::new(0.5, -10.0, 0.0).normalize(), epsilon = 1e-5);
    assert_abs_diff_eq!(rotation * Vec3::Y, Vec3::Z, epsilon = 1e-5);
}

/// The anchor plays the ramp 1e9 along X, where an `f32` has steps of 64.
#[test]
fn the_floating_origin_keeps_its_precision() {
    let mut game = restored();
    for time in [1.0, 2.0] {
        let origin = DVec3::new(1e9 + f64::from(time), 0.0, 3.0);
        assert_abs_diff_eq!(game.world().resource::<FloatingOrigin>().0, origin, epsilon = 1e-6);
        assert_abs_diff_eq!(game.get::<PrecisePose>("anchor").get().unwrap().position, origin, epsilon = 1e-6);
        assert_at(&game, "anchor", [0.0; 3]);
        assert_at(&game, "planet", [0.125 - time, 20.0, -3.0]);
        assert_yaw(&game, "planet", 90.0);
        assert_eq!(game.get::<Transform>("planet").scale, Vec3::splat(2.0));
        assert_at(&game, "moon", [0.25 - time, 30.0, -3.0]);
        game.step(1.0);
    }
    assert_eq!(restored().get::<PrecisePose>("not yet precise").get(), None);
    let played = game.get::<PrecisePose>("not yet precise").get().unwrap();
    assert_abs_diff_eq!(played.position, DVec3::new(2.0, 0.0, 3.0), epsilon = 1e-9);
}

/// Each fade lasts two seconds.
#[test]
fn saved_fades_run_and_end() {
    let mut game = a_second_later();
    // Half way from the ramp at 2 to the lift, which plays at half speed.
    assert_at(&game, "about to fade", [1.0, 0.25, 1.5]);
    // It left (0, 6, 3) at (0, 0, 4) a second. Half way, the quintic keeps 1/2 of the gap to the ramp,
    // and 5/32 of the gap in velocity times the duration.
    assert_at(&game, "about to fade in", [0.6875, 3.0, 4.25]);
    game.step(1.5);
    for (name, track, position) in [
        ("about to fade", "lift.track.ron", [0.0, 1.25, 0.0]),
        ("about to fade in", "ramp.track.ron", [2.5, 0.0, 3.0]),
        ("fading", "lift.track.ron", [0.0, 3.5, 0.0]),
    ] {
        assert_at(&game, name, position);
        assert_eq!(track_of(&game, name), track);
        assert!(!game.world().entity(game.entity(name)).contains::<Crossfade>(), "{name}");
    }
}
