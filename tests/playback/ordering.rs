//! What is read in a frame has already been written in that frame.

use crate::common::*;
use crate::stage::{RAMP, Stage};
use bevy::ecs::schedule::{LogLevel, ScheduleBuildSettings, ScheduleLabel};
use bevy::prelude::*;
use bevy_manifold_track::prelude::*;
use std::path::Path;

#[track_caller]
fn assert_aims(stage: &Stage, entity: Entity, point: Vec3) {
    let aimer = stage.get::<GlobalTransform>(entity);
    assert_below(aimer.forward().distance((point - aimer.translation()).normalize()).into(), 1e-5, entity);
}

#[test]
fn aimers_that_carry_or_watch_other_aimers_are_not_late() {
    for order in [[0, 1, 2, 3], [3, 2, 1, 0], [2, 0, 3, 1]] {
        let mut stage = Stage::new();
        let plane = stage.play("keys: [(time: 0, position: (9, 2, -9)), (time: 4, position: (-9, 3, -5))]", ());
        let car = stage.play(RAMP, ());
        let spawned = [(); 4].map(|()| stage.world_mut().spawn(Transform::from_xyz(1.0, 0.5, 6.0)).id());
        let [turret, gun, sight, watcher] = order.map(|index| spawned[index]);
        let muzzle = Vec3::NEG_Z * 2.0;
        stage.edit(turret).insert(AimAt::new(plane));
        stage.edit(gun).insert((ChildOf(turret), AimAt::new(car)));
        stage.edit(sight).insert((ChildOf(gun), AimAt::new(plane)));
        stage.edit(watcher).insert(AimAt::new(gun).with_offset(muzzle));
        for _ in 0..8 {
            stage.step(0.4);
            let global = |entity: Entity| stage.get::<GlobalTransform>(entity);
            assert_aims(&stage, turret, global(plane).translation());
            assert_aims(&stage, gun, global(car).translation());
            assert_aims(&stage, sight, global(plane).translation());
            assert_aims(&stage, watcher, global(gun).transform_point(muzzle));
        }
    }
}

#[test]
fn two_entities_may_aim_at_each_other() {
    let mut stage = Stage::new();
    let walker = stage.play(RAMP, ());
    let stander = stage.world_mut().spawn((Transform::from_xyz(0.0, 1.0, 5.0), AimAt::new(walker))).id();
    stage.edit(walker).insert(AimAt::new(stander));
    stage.step(2.0);
    assert_aims(&stage, stander, Vec3::X * 2.0);
    assert_aims(&stage, walker, Vec3::new(0.0, 1.0, 5.0));
}

#[test]
fn systems_that_share_data_have_an_order() {
    #[derive(ScheduleLabel, Clone, Debug, PartialEq, Eq, Hash)]
    struct Animate;

    let mut stage = Stage::with(ManifoldTrackPlugin::in_schedule(Animate), Path::new("."));
    stage.world_mut().schedule_scope(Animate, |world, schedule| {
        schedule.set_build_settings(ScheduleBuildSettings { ambiguity_detection: LogLevel::Error, ..default() });
        assert!(schedule.initialize(world).is_ok());
        assert!(schedule.systems_len() > 4);
    });
}

#[cfg(feature = "camera")]
#[test]
fn the_projection_shows_this_frames_value_of_fov_through_a_fade() {
    let mut stage = Stage::new();
    let entity = stage.play(r#"keys: [(time: 0, values: {"fov": 20})]"#, TrackValues::default());
    let wide = stage.add(r#"keys: [(time: 0, values: {"fov": 60})]"#);
    stage.step(0.1);
    // The lens comes with another angle, which the fade would leave from if it met the lens first.
    stage.edit(entity).insert((Projection::default(), Crossfade::to(wide, 2.0)));
    for degrees in [40.0, 60.0] {
        stage.step(1.0);
        let Projection::Perspective(lens) = stage.get::<Projection>(entity) else { panic!("it changed kind") };
        assert_below(f64::from(lens.fov.to_degrees()) - degrees, 1e-4, "the lens");
        assert_below(stage.get::<TrackValues>(entity).get("fov").unwrap() - degrees, 1e-9, "the value");
    }
}
