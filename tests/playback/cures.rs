//! The symptoms and cures of `docs/troubleshooting.md`, each beside the other.

use crate::common::*;
use crate::stage::{RAMP, Stage};
use bevy::prelude::*;
use bevy_manifold_track::prelude::*;

#[test]
fn a_swapped_handle_moves_once_it_has_a_new_playback() {
    let mut stage = Stage::new();
    let entity = stage.play(RAMP, ());
    stage.step(5.0);
    let next = stage.add(RAMP);
    stage.edit(entity).insert(ManifoldTrack(next));
    assert_eq!(stage.xs(entity, [1.0, 1.0]), [4.0, 4.0]);
    stage.edit(entity).insert(Playback::once());
    assert_eq!(stage.xs(entity, [1.0, 1.0]), [1.0, 2.0]);
}

#[test]
fn taut_keeps_a_position_and_a_rotation_from_swinging_wide() {
    let keys = "keys: [(time: 0, position: (0, 0, 0), rotation: Euler()),
        (time: 0.2, position: (1, 0, 0), rotation: Euler(yaw: 30)), (time: 5, position: (2, 0, 0), rotation: Euler(yaw: 60))]";
    let furthest = |method: &str| {
        let track = track(&format!("(method: {method}, {keys})"));
        let poses = || (0..=100).map(|step| track.sample(0.05 * f64::from(step)));
        let degrees = poses().map(|pose| f64::from(pose.rotation.angle_between(Quat::IDENTITY).to_degrees()));
        (worst(poses().map(|pose| f64::from(pose.position.x))), worst(degrees))
    };
    let (natural, taut) = (furthest("Natural"), furthest("Taut"));
    assert!(natural.0 > 4.0 && natural.1 > 120.0 && taut.0 < 2.001 && taut.1 < 60.01, "{natural:?} {taut:?}");
}

#[test]
fn the_spelling_and_the_rates_choose_the_way_round() {
    let degrees = |rates: &str, rotation: &str| {
        let track = track(&format!(
            "(keys: [(time: 0, rotation: Euler(), {rates}), (time: 1, rotation: {rotation}, {rates})])"
        ));
        let rates = (0..1000).map(|step| track.kinematics((f64::from(step) + 0.5) / 1000.0).angular_velocity.y);
        (rates.sum::<f64>() / 1000.0).to_degrees().round()
    };
    assert_eq!(degrees("", "Euler(yaw: 270)"), -90.0);
    assert_eq!(degrees("", "Turn(axis: (0, 1, 0), degrees: 270)"), 270.0);
    assert_eq!(degrees("angular_velocity: (0, 400, 0)", "Euler(yaw: 30)"), 390.0);
    assert_eq!(degrees("", "Euler(yaw: 30)"), 30.0);
}

#[test]
fn far_from_the_origin_it_takes_an_anchor_to_be_steady() {
    let far = "method: Linear, keys: [(time: 0, position: (7e6, 0, 0)), (time: 1, position: (7000001, 0, 0))]";
    for (is_anchored, moved) in [(false, 0.0), (true, 0.1)] {
        let mut stage = Stage::new();
        let entity = stage.play(far, PrecisePose::default());
        let camera = stage.spawn(PrecisePose::from_position(bevy::math::DVec3::X * 7e6));
        if is_anchored {
            stage.edit(camera).insert(FloatingOriginAnchor);
        }
        stage.step(0.1);
        assert_eq!(stage.x(entity) - stage.x(camera), moved);
    }
}

#[test]
fn a_controller_keeps_what_the_track_leaves_it() {
    let mut stage = Stage::new();
    let (fought, masked) = (stage.play(RAMP, ()), stage.play(RAMP, TrackChannels(Channels::POSITION)));
    let (paused, parent) = (stage.play(RAMP, ()), stage.spawn(Transform::default()));
    let child = stage.play(RAMP, ChildOf(parent));
    stage.step(1.0);
    stage.playback(paused).pause();
    let steered = Transform::from_xyz(0.0, 5.0, 0.0).with_rotation(Quat::from_rotation_x(1.0));
    for entity in [fought, masked, paused, parent] {
        *stage.transform(entity) = steered;
    }
    stage.step(1.0);
    let kept = [fought, masked, paused].map(|entity| {
        let transform = stage.get::<Transform>(entity);
        (transform.translation == steered.translation, transform.rotation == steered.rotation)
    });
    assert_eq!(kept, [(false, false), (false, true), (true, true)]);
    assert!(stage.get::<GlobalTransform>(child).translation().abs_diff_eq(Vec3::new(2.0, 5.0, 0.0), 1e-4));
}
