//! Live tracks among an entity's other components.

use crate::common::*;
use crate::stage::{Asleep, STILL, Stage};
use bevy::math::{DQuat, DVec3};
use bevy::prelude::*;
use bevy_manifold_track::Kinematics;
use bevy_manifold_track::prelude::*;

const FRAME: f64 = 0.05;

/// Two units a second along X from `start`, turning about Y at one radian a second.
fn key(time: f64, start: f64) -> Key {
    Key::at(time).with_position(DVec3::X * (start + 2.0 * time)).with_rotation(DQuat::from_rotation_y(time))
}

/// Sends a key to every live entity in each of these frames.
fn feed(stage: &mut Stage, frames: std::ops::Range<u32>, start: f64) {
    for frame in frames {
        let world = stage.world_mut();
        for mut live in world.query::<&mut LiveTrack>().iter_mut(world) {
            live.push(key(f64::from(frame) * FRAME, start)).unwrap();
        }
        stage.step(FRAME);
    }
}

fn spawn(stage: &mut Stage, more: impl Bundle) -> Entity {
    stage.world_mut().spawn((LiveTrack::with_delay(0.2), more)).id()
}

#[test]
fn it_moves_the_entity_and_reports_its_rates() {
    for mut stage in [Stage::new(), Stage::with_sparse_disabling()] {
        let entity = spawn(
            &mut stage,
            (TrackKinematics::default(), Transform::from_xyz(7.0, 0.0, 0.0).with_scale(Vec3::splat(3.0))),
        );
        assert_eq!(stage.xs(entity, [FRAME]), [7.0]);
        feed(&mut stage, 0..41, 0.0);
        assert_below(stage.get::<LiveTrack>(entity).time().unwrap() - 1.8, 1e-9, "time");
        let (transform, rates) = (*stage.get::<Transform>(entity), stage.get::<TrackKinematics>(entity).0);
        assert!(transform.rotation.abs_diff_eq(Quat::from_rotation_y(1.8), 1e-6));
        assert_eq!((stage.x(entity), transform.scale), (3.6, Vec3::splat(3.0)));
        assert_below(
            rates.velocity.distance(DVec3::X * 2.0) + rates.angular_velocity.distance(DVec3::Y),
            1e-9,
            "rates",
        );
        stage.edit(entity).remove::<LiveTrack>();
        assert_eq!(stage.get::<TrackKinematics>(entity).0, Kinematics::default());
    }
}

#[test]
fn a_crowd_on_many_threads_moves_as_one_entity_does() {
    let mut stage = Stage::new();
    let crowd: Vec<Entity> = (0..8200).map(|_| spawn(&mut stage, ())).collect();
    let alone = spawn(&mut stage, TrackKinematics::default());
    feed(&mut stage, 0..8, 0.0);
    assert!(stage.x(alone) > 0.0);
    assert!(crowd.iter().all(|&entity| stage.get::<Transform>(entity) == stage.get::<Transform>(alone)));
}

#[test]
fn it_runs_on_while_the_game_is_paused_and_through_a_long_frame() {
    let mut stage = Stage::new();
    stage.insert_resource(Time::<Virtual>::default()).world_mut().resource_mut::<Time<Virtual>>().pause();
    let entity = spawn(&mut stage, ());
    feed(&mut stage, 0..21, 0.0);
    (21..41).for_each(|frame| {
        stage.edit(entity).get_mut::<LiveTrack>().unwrap().push(key(f64::from(frame) * FRAME, 0.0)).unwrap()
    });
    assert_eq!(stage.xs(entity, [1.0]), [3.6]);
}

#[test]
fn in_a_fixed_schedule_it_moves_by_fixed_steps() {
    let mut stage = Stage::with(ManifoldTrackPlugin::in_schedule(FixedUpdate), ".".as_ref());
    stage.insert_resource(Time::<Fixed>::from_seconds(FRAME / 2.0));
    let entity = spawn(&mut stage, ());
    feed(&mut stage, 0..41, 0.0);
    assert_eq!(stage.x(entity), 3.65);
}

#[test]
fn events_say_when_it_starves_and_recovers() {
    #[derive(Resource, Default)]
    struct Log(Vec<&'static str>);
    let mut stage = Stage::new();
    stage.init_resource::<Log>();
    let entity = spawn(&mut stage, ());
    stage
        .edit(entity)
        .observe(|_: On<TrackStarved>, mut log: ResMut<Log>| log.0.push("starved"))
        .observe(|_: On<TrackRecovered>, mut log: ResMut<Log>| log.0.push("recovered"));
    feed(&mut stage, 0..20, 0.0);
    assert!(stage.world().resource::<Log>().0.is_empty());
    (20..60).for_each(|_| stage.step(FRAME));
    assert_eq!(stage.x(entity), 1.9);
    assert!(!stage.dirties(entity));
    feed(&mut stage, 62..70, 0.0);
    assert_eq!(stage.world().resource::<Log>().0, ["starved", "recovered"]);
}

#[test]
fn masks_and_aiming_keep_their_parts() {
    let mut stage = Stage::new();
    let target = stage.world_mut().spawn(Transform::from_xyz(3.6, 0.0, -5.0)).id();
    let masked = spawn(&mut stage, (TrackChannels(Channels::ROTATION), TrackKinematics::default()));
    let aimed = spawn(&mut stage, AimAt::new(target));
    feed(&mut stage, 0..41, 0.0);
    assert_eq!((stage.x(masked), stage.get::<TrackKinematics>(masked).velocity), (0.0, DVec3::ZERO));
    assert!(stage.get::<Transform>(masked).rotation.abs_diff_eq(Quat::from_rotation_y(1.8), 1e-6));
    assert_eq!(stage.x(aimed), 3.6);
    assert!(stage.get::<Transform>(aimed).forward().abs_diff_eq(Vec3::NEG_Z, 1e-5));
}

#[test]
fn it_plays_relative_to_a_pose() {
    let mut stage = Stage::new();
    let place = Transform::from_xyz(0.0, 5.0, 0.0).with_rotation(Quat::from_rotation_y(std::f32::consts::FRAC_PI_2));
    let here = spawn(&mut stage, (RelativeTo::here(), place, TrackKinematics::default()));
    let origin = spawn(&mut stage, RelativeTo::origin(place));
    feed(&mut stage, 0..41, 10.0);
    assert!(stage.get::<Transform>(here).translation.abs_diff_eq(Vec3::new(0.0, 5.0, -3.6), 1e-5));
    assert!(stage.get::<TrackKinematics>(here).velocity.abs_diff_eq(DVec3::NEG_Z * 2.0, 1e-6));
    assert!(stage.get::<Transform>(origin).translation.abs_diff_eq(Vec3::new(0.0, 5.0, -13.6), 1e-5));
}

#[test]
fn far_from_the_origin_it_keeps_its_digits() {
    let mut stage = Stage::new();
    stage.insert_resource(FloatingOrigin(DVec3::X * 7e9));
    let entity = spawn(&mut stage, PrecisePose::default());
    feed(&mut stage, 0..41, 7e9);
    assert_below(stage.get::<PrecisePose>(entity).get().unwrap().position.x - 7e9 - 3.6, 1e-5, "position");
    assert_eq!(stage.x(entity), 3.6);
}

#[test]
fn a_disabled_entity_is_left_alone_and_catches_up_when_woken() {
    let mut stage = Stage::with_sparse_disabling();
    let entity = spawn(&mut stage, ());
    feed(&mut stage, 0..21, 0.0);
    stage.edit(entity).insert(Asleep);
    feed(&mut stage, 21..61, 0.0);
    assert_eq!(stage.x(entity), 1.6);
    stage.edit(entity).remove::<Asleep>();
    feed(&mut stage, 61..101, 0.0);
    assert_eq!(stage.x(entity), 9.6);
}

#[test]
fn a_track_fades_in_from_its_motion() {
    let mut stage = Stage::new();
    let entity = spawn(&mut stage, TrackKinematics::default());
    feed(&mut stage, 0..41, 0.0);
    let track = stage.add(STILL);
    stage.edit(entity).insert(Crossfade::to(track, 1.0)).remove::<LiveTrack>();
    assert_eq!(stage.xs(entity, [1e-3, 2.0]), [3.602, 10.0]);
}

#[test]
fn its_settings_are_saved_and_its_poses_are_not() {
    let mut live = LiveTrack::with_delay(0.4).with_tolerance(0.1, 0.2).with_history(9.0);
    live.push(key(0.0, 0.0)).unwrap();
    let text = ron::to_string(&live).unwrap();
    assert_eq!(text, "(delay:Some(0.4),distance:0.1,radians:0.2,history:9.0)");
    assert_eq!(ron::to_string(&ron::from_str::<LiveTrack>(&text).unwrap()).unwrap(), text);
}
