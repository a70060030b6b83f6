//! Relative play, chosen channels, precise poses, curves and clips.

use crate::common::*;
use crate::stage::{RAMP, Stage};
use bevy::math::DVec3;
use bevy::prelude::*;
use bevy_manifold_track::prelude::*;
use std::f32::consts::FRAC_PI_2;

#[test]
fn one_asset_plays_relative_to_many_poses() {
    let mut stage = Stage::new();
    let raised = "keys: [(time: 0, position: (0, 7, 0), rotation: Euler()), (time: 2, position: (2, 7, 0))]";
    let pose = Transform::from_xyz(10.0, 0.0, 0.0).with_rotation(Quat::from_rotation_y(FRAC_PI_2));
    let entities =
        [(pose, RelativeTo::here()), (default(), RelativeTo::start(pose)), (default(), RelativeTo::origin(pose))]
            .map(|parts| stage.play(raised, parts));
    stage.step(0.5);
    stage.step(0.5);
    for (entity, height) in entities.into_iter().zip([0.0, 0.0, 7.0]) {
        let transform = stage.get::<Transform>(entity);
        assert!(
            transform.translation.abs_diff_eq(Vec3::new(10.0, height, -1.0), 1e-5)
                && transform.rotation.abs_diff_eq(pose.rotation, 1e-6)
        );
    }
}

#[test]
fn only_the_chosen_channels_are_driven() {
    let mut stage = Stage::new();
    let entity = stage.play(RAMP, (Transform::from_xyz(-3.0, 0.0, 0.0), TrackChannels(Channels::ROTATION)));
    assert_eq!(stage.xs(entity, [4.0]), [-3.0]);
    assert!(stage.get::<Transform>(entity).rotation.abs_diff_eq(Quat::from_rotation_y(80f32.to_radians()), 1e-5));
    assert!(!stage.dirties(entity));
}

#[test]
fn a_satellite_far_from_the_centre_is_steady_to_a_millimetre() {
    let mut stage = Stage::new();
    let orbit = |height: f64| {
        let key = |i: u32| {
            let (sin, cos) = (f64::from(i) * std::f64::consts::TAU / 16.0).sin_cos();
            format!("(time: {}, position: ({}, {height}, {}))", i * 360, 7e6 * cos, 7e6 * sin)
        };
        format!("period: 5760, keys: [{}]", (0..16).map(key).collect::<Vec<_>>().join(","))
    };
    let satellite = stage.play(&orbit(0.0), (PrecisePose::default(), Playback::looping().with_time(500.0)));
    let camera = stage.play(&orbit(10.0), (FloatingOriginAnchor, Playback::looping().with_time(500.0)));
    let planet = stage.world_mut().spawn(PrecisePose::from_position(DVec3::ZERO)).id();
    for frame in 0..200 {
        stage.step(1.0 / 60.0);
        let seen = |entity: Entity| stage.get::<GlobalTransform>(entity).translation().as_dvec3();
        assert_below(
            (seen(satellite) - seen(camera)).distance(DVec3::NEG_Y * 10.0) + seen(camera).length(),
            1e-3,
            frame,
        );
        assert_below(seen(planet).length() / 7e6 - 1.0, 1e-3, frame);
    }
}

#[test]
fn curves_sample_the_track_and_take_bevys_adaptors() {
    let ramp = track(&format!("({RAMP})"));
    assert_eq!((ramp.pose_curve().domain().end(), ramp.position_curve().sample(5.0)), (4.0, None));
    assert_eq!(ramp.position_curve().reverse().unwrap().sample(1.0), Some(Vec3::X * 3.0));
    assert_eq!(ramp.rotation_curve().sample_clamped(9.0), ramp.pose_curve().sample_clamped(4.0).rotation);
    assert_eq!(track("(keys: [(time: 0, scale: (2, 2, 2))])").scale_curve().sample(0.0), Some(Vec3::splat(2.0)));
}

#[cfg(feature = "animation")]
#[test]
fn a_clip_blends_with_bevys_own_in_a_graph() {
    use bevy::animation::{AnimatedBy, AnimationTargetId, animated_field};
    let mut stage = Stage::new();
    stage.add_plugins(AnimationPlugin);
    let target = AnimationTargetId::from_name(&Name::new("bone"));
    let mut keyframed = AnimationClip::default();
    let keys = AnimatableKeyframeCurve::new([(0.0, Vec3::Y * 8.0), (4.0, Vec3::Y * 8.0)]).unwrap();
    keyframed.add_curve_to_target(target, AnimatableCurve::new(animated_field!(Transform::translation), keys));
    let clips = [track(&format!("({RAMP})")).to_clip(target), keyframed].map(|clip| stage.world_mut().add_asset(clip));
    let (graph, nodes) = AnimationGraph::from_clips(clips);
    let mut player = AnimationPlayer::default();
    for node in nodes {
        player.play(node);
    }
    let graph = AnimationGraphHandle(stage.world_mut().add_asset(graph));
    let entity = stage.world_mut().spawn((player, graph, target, Transform::default())).id();
    stage.world_mut().entity_mut(entity).insert(AnimatedBy(entity));
    [0.0, 0.0, 2.0].into_iter().for_each(|seconds| stage.step(seconds));
    assert!(stage.get::<Transform>(entity).translation.abs_diff_eq(Vec3::new(1.0, 4.0, 0.0), 1e-5));
}
