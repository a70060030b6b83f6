//! Fades, and the rates reported through them and through changes of speed.

use crate::common::*;
use crate::stage::{RAMP, Stage};
use bevy::math::DVec3;
use bevy::prelude::*;
use bevy_manifold_track::prelude::*;
use bevy_manifold_track::{DPose, Kinematics};

const FRAME: f64 = 0.002;

fn spinning(start: &str, degrees: f64, height: f64) -> String {
    format!(
        "keys: [(time: 0, position: (0, {height}, 0), rotation: {start}), (time: 1.5, position: (2, 1, {height})),
                (time: 4, position: (-3, 0, 1), rotation: Turn(axis: (0, 1, 0), degrees: {degrees}))]"
    )
}

fn precise() -> impl Bundle {
    (PrecisePose::default(), TrackKinematics::default())
}

/// Plays on, and checks that the pose is the integral of the reported rates, which change gradually.
#[track_caller]
fn assert_flows(stage: &mut Stage, entity: Entity, seconds: f64) {
    let state = |stage: &Stage| -> (DPose, Kinematics) {
        (stage.get::<PrecisePose>(entity).get().unwrap(), stage.get::<TrackKinematics>(entity).0)
    };
    for frame in 0..(seconds / FRAME).round() as usize {
        let (from, before) = state(stage);
        stage.step(FRAME);
        let (to, after) = state(stage);
        let follows = |change: DVec3, a: DVec3, b: DVec3| {
            assert_below(
                change.distance((a + b) * FRAME / 2.0),
                FRAME * (0.02 + 0.002 * a.length() + 0.3 * a.distance(b)),
                frame,
            )
        };
        follows(to.position - from.position, before.velocity, after.velocity);
        follows(turn(from.rotation, to.rotation), before.angular_velocity, after.angular_velocity);
        follows(after.velocity - before.velocity, before.acceleration, after.acceleration);
        follows(
            after.angular_velocity - before.angular_velocity,
            before.angular_acceleration,
            after.angular_acceleration,
        );
        assert_below(after.angular_velocity.length(), 40.0, frame);
    }
}

#[test]
fn rates_are_right_at_any_speed_and_zero_at_rest() {
    let mut stage = Stage::new();
    let frame = RelativeTo::origin(Transform::from_rotation(Quat::from_rotation_x(1.0)));
    let entity = stage.play(&spinning("Euler()", 300.0, 0.0), (precise(), frame));
    for speed in [1.0, 2.5, -1.5] {
        stage.playback(entity).set_speed(speed);
        stage.step(FRAME);
        assert!(stage.get::<TrackKinematics>(entity).velocity.length() > 0.1);
        assert_flows(&mut stage, entity, 0.4);
    }
    stage.playback(entity).pause();
    stage.step(FRAME);
    assert_eq!(stage.get::<TrackKinematics>(entity).0, Kinematics::default());
}

#[test]
fn a_fade_is_smooth_even_as_the_tracks_pass_half_and_whole_turns_apart() {
    for (start, degrees) in
        [("Euler(yaw: 30)", 0.0), ("Euler(yaw: 170, pitch: 2)", 500.0), ("Euler(yaw: 150, roll: 0.1)", 3000.0)]
    {
        let mut stage = Stage::new();
        let entity = stage.play(&spinning("Euler()", -90.0, 0.0), precise());
        let next = stage.add(&spinning(start, degrees, 5.0));
        stage.step(0.2);
        stage.world_mut().entity_mut(entity).insert(Crossfade::to(next.clone(), 1.0));
        assert_flows(&mut stage, entity, 1.2);
        let goal = stage.world().resource::<Assets<Track>>().get(&next).unwrap().exact(1.2);
        let pose = stage.get::<PrecisePose>(entity).get().unwrap();
        assert_below(pose.position.distance(goal.position) + angle(pose.rotation, goal.rotation), 1e-9, start);
        assert!(!stage.world().entity(entity).contains::<Crossfade>());
    }
}

#[test]
fn half_way_through_a_fade_is_half_way_between_the_tracks() {
    let mut stage = Stage::new();
    let (entity, still) = (stage.play(RAMP, ()), stage.add("keys: [(time: 0, position: (10, 0, 0))]"));
    stage.step(1.0);
    stage.world_mut().entity_mut(entity).insert(Crossfade::to(still, 2.0));
    assert_eq!(stage.xs(entity, [1.0, 1.0]), [6.0, 10.0]);
}

#[test]
fn a_fade_may_interrupt_a_fade() {
    let mut stage = Stage::new();
    let entity = stage.play(&spinning("Euler()", 100.0, 0.0), precise());
    stage.step(0.2);
    for (start, height) in [("Euler(pitch: 120)", 4.0), ("Euler(roll: -170)", -2.0), ("Euler()", 1.0)] {
        let next = stage.add(&spinning(start, 200.0, height));
        stage
            .world_mut()
            .entity_mut(entity)
            .insert(Crossfade::to(next, 1.0).with_playback(Playback::once().with_speed(0.5)));
        assert_flows(&mut stage, entity, 0.4);
    }
    assert_flows(&mut stage, entity, 1.0);
}

#[test]
fn a_fade_in_leaves_from_the_entitys_own_pose_and_velocity() {
    let mut stage = Stage::new();
    let start = Transform::from_xyz(9.0, 9.0, 9.0).with_rotation(Quat::from_rotation_x(3.0));
    let entity = stage.play(RAMP, (start, precise(), Crossfade::from_here(1.0).with_velocity(Vec3::Z, Vec3::Y)));
    stage.step(0.0);
    let rates = stage.get::<TrackKinematics>(entity);
    assert_below(rates.velocity.distance(DVec3::Z) + rates.angular_velocity.distance(DVec3::Y), 1e-9, "the rates");
    assert_eq!(stage.get::<Transform>(entity).translation, start.translation);
    assert_flows(&mut stage, entity, 1.5);
    assert_eq!(stage.x(entity), 1.5);
}

#[test]
fn a_fade_waits_for_its_track() {
    let mut stage = Stage::new();
    let (entity, pending) = (stage.play(RAMP, ()), stage.world().resource::<Assets<Track>>().reserve_handle());
    stage.world_mut().entity_mut(entity).insert(Crossfade::to(pending.clone(), 1.0));
    assert_eq!(stage.xs(entity, [1.0, 1.0]), [1.0, 2.0]);
    stage
        .world_mut()
        .resource_mut::<Assets<Track>>()
        .insert(&pending, track("(keys: [(time: 0, position: (-5, 0, 0))])"))
        .unwrap();
    assert_eq!(stage.xs(entity, [0.0, 1.0]), [2.0, -5.0]);
}
