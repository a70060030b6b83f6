//! Precise poses that the game gives, and an origin that it moves.

use crate::stage::{RAMP, STILL, Stage};
use approx::assert_abs_diff_eq;
use bevy::math::DVec3;
use bevy::prelude::*;
use bevy_manifold_track::prelude::*;

fn turned_and_scaled() -> Transform {
    Transform::from_rotation(Quat::from_rotation_z(1.0)).with_scale(Vec3::new(2.0, 3.0, 4.0))
}

#[track_caller]
fn assert_turned_and_scaled_at(stage: &Stage, entity: Entity, x: f32) {
    let transform = stage.get::<Transform>(entity);
    assert_eq!(transform.translation, Vec3::X * x);
    assert_eq!(transform.scale, turned_and_scaled().scale);
    assert_abs_diff_eq!(transform.rotation, turned_and_scaled().rotation, epsilon = 1e-6);
}

#[test]
fn a_precise_position_keeps_the_entitys_rotation_and_scale() {
    let mut stage = Stage::new();
    let planet = stage.world_mut().spawn((turned_and_scaled(), PrecisePose::from_position(DVec3::X * 5.0))).id();
    let played = stage.play(STILL, (turned_and_scaled(), PrecisePose::from_position(DVec3::ZERO)));
    stage.step(0.1);
    assert_turned_and_scaled_at(&stage, planet, 5.0);
    assert_turned_and_scaled_at(&stage, played, 10.0);
    stage.edit(planet).insert(PrecisePose::from_position(DVec3::X * 8.0));
    stage.insert_resource(FloatingOrigin(DVec3::X));
    stage.step(0.1);
    assert_turned_and_scaled_at(&stage, planet, 7.0);
}

#[test]
fn a_whole_precise_pose_gives_what_the_track_does_not_drive() {
    let mut stage = Stage::new();
    let entity = stage.play(STILL, PrecisePose::new(turned_and_scaled()));
    stage.step(0.1);
    assert_turned_and_scaled_at(&stage, entity, 10.0);
}

#[test]
fn the_game_may_turn_a_precise_entity_whose_track_only_moves_it() {
    let mut stage = Stage::new();
    let entity = stage.play(RAMP, (PrecisePose::new(Transform::IDENTITY), TrackChannels(Channels::POSITION)));
    stage.step(1.0);
    *stage.transform(entity) = turned_and_scaled();
    stage.step(1.0);
    assert_turned_and_scaled_at(&stage, entity, 2.0);
}

#[test]
fn a_default_precise_pose_without_a_track_starts_from_the_transform() {
    let mut stage = Stage::new();
    stage.insert_resource(FloatingOrigin(DVec3::X * 1e9));
    let start = turned_and_scaled().with_translation(Vec3::X * 3.0);
    let entity = stage.world_mut().spawn((start, PrecisePose::default())).id();
    stage.step(0.1);
    assert_turned_and_scaled_at(&stage, entity, 3.0);
    stage.insert_resource(FloatingOrigin(DVec3::X * (1e9 + 1.0)));
    stage.step(0.1);
    assert_turned_and_scaled_at(&stage, entity, 2.0);
}

#[test]
fn an_anchor_without_a_track_moves_the_origin_as_the_game_moves_it() {
    let mut stage = Stage::new();
    let ship = stage.world_mut().spawn((Transform::from_xyz(1e9, 0.0, 0.0), FloatingOriginAnchor)).id();
    let buoy = stage.world_mut().spawn(PrecisePose::from_position(DVec3::X * (1e9 + 1.0))).id();
    for travelled in [0.0, 0.25, 0.5] {
        stage.step(0.1);
        assert_eq!(stage.world().resource::<FloatingOrigin>().x, 1e9 + f64::from(travelled));
        assert_eq!([stage.x(ship), stage.x(buoy)], [0.0, 1.0 - travelled]);
        stage.transform(ship).translation.x += 0.25;
    }
    *stage.transform(ship) = turned_and_scaled().with_translation(Vec3::X);
    stage.step(0.1);
    assert_turned_and_scaled_at(&stage, ship, 0.0);
    assert!(!stage.dirties(ship) && !stage.dirties(buoy));
}
