//! Entities that miss some frames.

use crate::stage::{Asleep, RAMP, STILL, Stage};
use bevy::ecs::entity_disabling::Disabled;
use bevy::math::DVec3;
use bevy::prelude::*;
use bevy_manifold_track::prelude::*;

#[test]
fn a_sparse_disabling_component_stops_only_the_entities_that_have_it() {
    let mut stage = Stage::with_sparse_disabling();
    let awake = stage.play(RAMP, ());
    let asleep = stage.play(RAMP, Asleep);
    stage.step(1.0);
    assert_eq!([stage.x(awake), stage.x(asleep)], [1.0, 0.0]);
    stage.edit(asleep).remove::<Asleep>();
    stage.step(1.0);
    assert_eq!([stage.x(awake), stage.x(asleep)], [2.0, 1.0]);
}

/// Where a paused entity at 1 is, once it is enabled again some frames after a change.
fn x_after(change: impl FnOnce(&mut Stage, Entity)) -> f32 {
    let mut stage = Stage::new();
    let entity = stage.play(RAMP, Playback::once().with_time(1.0).paused());
    stage.step(0.1);
    stage.edit(entity).insert(Disabled);
    change(&mut stage, entity);
    assert_eq!(stage.xs(entity, [0.1; 3]), [1.0; 3]);
    stage.edit(entity).remove::<Disabled>();
    stage.xs(entity, [0.1])[0]
}

#[test]
fn a_seek_while_disabled_shows_afterwards() {
    assert_eq!(x_after(|stage, entity| stage.playback(entity).seek(3.0)), 3.0);
}

#[test]
fn a_new_option_track_or_asset_while_disabled_shows_afterwards() {
    let shifted = RelativeTo::origin(Transform::from_xyz(5.0, 0.0, 0.0));
    assert_eq!(x_after(|stage, entity| _ = stage.edit(entity).insert(shifted)), 6.0);
    let swap = |stage: &mut Stage, entity: Entity| {
        let still = ManifoldTrack(stage.add(STILL));
        stage.edit(entity).insert(still);
    };
    assert_eq!(x_after(swap), 10.0);
    let reload = |stage: &mut Stage, entity: Entity| {
        let id = stage.get::<ManifoldTrack>(entity).id();
        let still = crate::common::track(&format!("({STILL})"));
        stage.world_mut().resource_mut::<Assets<Track>>().insert(id, still).unwrap();
    };
    assert_eq!(x_after(reload), 10.0);
}

#[test]
fn a_fade_waits_while_disabled_and_can_be_cancelled_then() {
    let mut stage = Stage::new();
    let [kept, cancelled] = [(); 2].map(|()| stage.play(STILL, Crossfade::from_here(2.0)));
    stage.step(0.5);
    stage.edit(kept).insert(Disabled);
    stage.edit(cancelled).insert(Disabled).remove::<Crossfade>();
    stage.step(9.0);
    stage.edit(kept).remove::<Disabled>();
    stage.edit(cancelled).remove::<Disabled>();
    stage.step(0.5);
    assert_eq!([stage.x(kept), stage.x(cancelled)], [5.0, 10.0]);
}

#[test]
fn an_entity_that_is_disabled_while_the_origin_shifts_catches_up() {
    let mut stage = Stage::new();
    let planet = stage.world_mut().spawn(PrecisePose::from_position(DVec3::X * 10.0)).id();
    let finished = stage.play(STILL, PrecisePose::default());
    stage.step(0.1);
    stage.edit(planet).insert(Disabled);
    stage.edit(finished).insert(Disabled);
    // One that stays enabled, so that the systems run meanwhile.
    stage.world_mut().spawn(PrecisePose::from_position(DVec3::ZERO));
    stage.insert_resource(FloatingOrigin(DVec3::X * 3.0));
    assert_eq!(stage.xs(planet, [0.1; 3]), [10.0; 3]);
    stage.edit(planet).remove::<Disabled>();
    stage.edit(finished).remove::<Disabled>();
    stage.step(0.1);
    assert_eq!([stage.x(planet), stage.x(finished)], [7.0, 7.0]);
}
