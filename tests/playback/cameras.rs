//! Aiming at entities, and named values.

use crate::common::*;
use crate::stage::{RAMP, Stage};
use bevy::prelude::*;
use bevy_manifold_track::prelude::*;

const ZOOM: &str =
    r#"method: Linear, keys: [(time: 0, values: {"fov": 20, "focus": 1}), (time: 4, values: {"fov": 60, "focus": 9})]"#;

#[test]
fn a_camera_under_a_moving_parent_aims_at_this_frames_target() {
    let mut stage = Stage::new();
    let target = stage.play("keys: [(time: 0, position: (9, 0, -9)), (time: 4, position: (-9, 3, -5))]", ());
    let parent = stage.play(RAMP, ());
    let camera = stage.play(RAMP, (ChildOf(parent), AimAt::new(target)));
    for frame in 0..40 {
        stage.step(0.1);
        let (camera, target) = (stage.get::<GlobalTransform>(camera), stage.get::<GlobalTransform>(target));
        assert!(
            camera.forward().abs_diff_eq((target.translation() - camera.translation()).normalize(), 1e-5),
            "{frame}"
        );
        assert_below(camera.right().y.into(), 1e-5, frame);
    }
    stage.step(0.1);
    assert!(!stage.dirties(camera));
}

#[test]
fn a_target_passing_overhead_rolls_the_camera_and_never_flips_it() {
    let mut stage = Stage::new();
    let target = stage.play("keys: [(time: 0, position: (-8, 4, 0)), (time: 4, position: (8, 4, 0))]", ());
    let camera = stage.world_mut().spawn(AimAt::new(target)).id();
    stage.step(0.0);
    for frame in 0..320 {
        let before = stage.get::<Transform>(camera).rotation.as_dquat();
        stage.step(1.0 / 64.0);
        assert_below(angle(before, stage.get::<Transform>(camera).rotation.as_dquat()), 0.08, frame);
    }
    assert!(stage.get::<Transform>(camera).up().y > 0.8);
}

#[test]
fn named_values_follow_the_playhead_and_fades() {
    let mut stage = Stage::new();
    let entity = stage.play(ZOOM, TrackValues::default());
    stage.step(1.0);
    assert_eq!(stage.get::<TrackValues>(entity).iter().collect::<Vec<_>>(), [("focus", 3.0), ("fov", 30.0)]);
    let next = stage.add(r#"keys: [(time: 0, values: {"focus": 5})]"#);
    stage.world_mut().entity_mut(entity).insert(Crossfade::to(next, 2.0));
    stage.step(1.0);
    assert_eq!(stage.get::<TrackValues>(entity).iter().collect::<Vec<_>>(), [("focus", 4.0)]);
}

#[cfg(feature = "camera")]
#[test]
fn the_value_fov_drives_a_perspective_projection() {
    let mut stage = Stage::new();
    let entity = stage.play(ZOOM, Projection::default());
    stage.step(1.0);
    let Projection::Perspective(lens) = stage.get::<Projection>(entity) else { panic!("the projection changed kind") };
    assert_below(f64::from(lens.fov.to_degrees()) - 30.0, 1e-5, "the field of view");
}
