//! When a track writes to an entity that is not moving, and when it leaves it to the game.

use crate::stage::{RAMP, STILL, Stage};
use bevy::prelude::*;
use bevy_manifold_track::prelude::*;

/// An entity that has finished at 4, and that the game has then moved to -9.
fn finished_and_moved() -> (Stage, Entity) {
    let mut stage = Stage::new();
    let entity = stage.play(RAMP, ());
    assert_eq!(stage.xs(entity, [5.0]), [4.0]);
    stage.transform(entity).translation.x = -9.0;
    (stage, entity)
}

#[test]
fn a_change_that_moves_no_playhead_leaves_a_finished_entity_alone() {
    let (mut stage, entity) = finished_and_moved();
    let changes: [fn(&mut Playback); 5] = [
        |playback| playback.set_speed(2.0),
        |playback| playback.set_speed(0.0),
        |playback| playback.seek(f64::NAN),
        Playback::pause,
        Playback::resume,
    ];
    for change in changes {
        change(&mut stage.playback(entity));
        assert_eq!(stage.xs(entity, [0.1]), [-9.0]);
    }
}

#[test]
fn a_seek_writes_the_pose_even_if_the_playhead_is_there_already() {
    let (mut stage, entity) = finished_and_moved();
    stage.playback(entity).pause();
    stage.playback(entity).seek(4.0);
    assert_eq!(stage.xs(entity, [0.1]), [4.0]);
}

#[test]
fn a_component_that_is_inserted_takes_effect_on_a_resting_entity() {
    let insertions: [fn(&mut EntityWorldMut); 4] = [
        |entity| _ = entity.insert(TrackChannels(Channels::POSITION)),
        |entity| _ = entity.insert(RelativeTo::origin(Transform::IDENTITY)),
        |entity| _ = entity.insert(entity.get::<Playback>().unwrap().clone()),
        |entity| {
            let track = entity.take::<ManifoldTrack>().unwrap();
            entity.insert(track);
        },
    ];
    for (index, insert) in insertions.into_iter().enumerate() {
        let (mut stage, entity) = finished_and_moved();
        insert(&mut stage.edit(entity));
        assert_eq!(stage.xs(entity, [0.1]), [4.0], "insertion {index}");
    }
}

#[test]
fn a_hold_does_not_mark_the_transform_changed() {
    let hold = "keys: [(time: 0, position: (1, 2, 3), rotation: Euler(yaw: 33, roll: 7), scale: (2, 3, 4)),
        (time: 3, position: (1, 2, 3), rotation: Euler(yaw: 33, roll: 7), scale: (2, 3, 4)),
        (time: 5, position: (7, 0, 0), rotation: Euler(), scale: (1, 1, 1))]";
    for mut stage in [Stage::new(), Stage::with_sparse_disabling()] {
        let target = stage.world_mut().spawn(Transform::from_xyz(5.0, 1.0, 0.0)).id();
        let entities = [
            stage.play(hold, ()),
            stage.play(hold, RelativeTo::start(Transform::from_rotation(Quat::from_rotation_x(1.0)))),
            stage.play(hold, TrackChannels(Channels::ROTATION)),
            stage.play(hold, (PrecisePose::default(), TrackKinematics::default())),
            stage.play(hold, AimAt::new(target)),
        ];
        stage.step(0.1);
        assert_eq!(entities.map(|entity| stage.dirties(entity)), [false; 5]);
        stage.step(3.0);
        assert_eq!(entities.map(|entity| stage.dirties(entity)), [true; 5]);
    }
}

#[test]
fn a_hold_still_overwrites_what_the_game_writes() {
    let mut stage = Stage::new();
    let entity = stage.play("keys: [(time: 0, position: (1, 0, 0)), (time: 9, position: (1, 0, 0))]", ());
    stage.step(0.1);
    stage.transform(entity).translation.x = -9.0;
    assert!(stage.dirties(entity));
    assert_eq!(stage.x(entity), 1.0);
}

#[test]
fn a_pause_halts_a_fade_until_it_is_resumed() {
    let mut stage = Stage::new();
    let entity = stage.play(RAMP, TrackKinematics::default());
    let still = stage.add(STILL);
    stage.step(1.0);
    stage.edit(entity).insert(Crossfade::to(still, 2.0));
    assert_eq!(stage.xs(entity, [1.0]), [6.0]);
    stage.playback(entity).pause();
    assert_eq!(stage.xs(entity, [0.5, 9.0]), [6.0, 6.0]);
    assert!(stage.has::<Crossfade>(entity) && !stage.dirties(entity));
    assert_eq!(*stage.get::<TrackKinematics>(entity), default());
    stage.playback(entity).resume();
    assert_eq!(stage.xs(entity, [0.0, 1.0]), [6.0, 10.0]);
    assert!(!stage.has::<Crossfade>(entity));
}

#[test]
fn a_fade_into_a_paused_playback_runs_to_its_still_pose() {
    let mut stage = Stage::new();
    let entity = stage.play(RAMP, (Playback::once().with_time(4.0).paused(), Crossfade::from_here(2.0)));
    assert_eq!(stage.xs(entity, [1.0, 1.0]), [2.0, 4.0]);
    assert!(!stage.has::<Crossfade>(entity));
}

#[test]
fn an_entity_that_loses_its_track_or_playback_reports_no_motion() {
    let mut stage = Stage::new();
    let entities = [(); 2].map(|()| stage.play(RAMP, TrackKinematics::default()));
    stage.step(1.0);
    assert!(entities.iter().all(|&entity| stage.get::<TrackKinematics>(entity).velocity.x > 0.9));
    stage.edit(entities[0]).remove::<ManifoldTrack>();
    stage.edit(entities[1]).remove::<Playback>();
    stage.step(0.1);
    assert_eq!(entities.map(|entity| *stage.get::<TrackKinematics>(entity)), [default(); 2]);
}

#[test]
fn a_fade_reports_no_motion_in_a_channel_that_it_does_not_drive() {
    let mut stage = Stage::new();
    let fade = Crossfade::from_here(2.0).with_velocity(Vec3::Z, Vec3::Z);
    let masked = stage.play(RAMP, (fade.clone(), TrackKinematics::default(), TrackChannels(Channels::POSITION)));
    let keyless = stage.play(STILL, (fade, TrackKinematics::default()));
    stage.step(0.25);
    for entity in [masked, keyless] {
        assert_eq!(stage.get::<Transform>(entity).rotation, Quat::IDENTITY);
        assert_eq!(stage.get::<TrackKinematics>(entity).angular_velocity.length(), 0.0);
        assert!(stage.get::<TrackKinematics>(entity).velocity.z > 0.1);
    }
}
