//! What the gizmos draw, read back from Bevy's line buffers.

use crate::stage::{RAMP, Stage};
use bevy::gizmos::{GizmoHandles, GizmoPlugin};
use bevy::prelude::*;
use bevy_manifold_track::prelude::*;
use std::any::TypeId;

fn stage() -> Stage {
    let mut stage = Stage::new();
    stage
        .init_asset::<Mesh>()
        .init_asset::<bevy::mesh::skinning::SkinnedMeshInverseBindposes>()
        .add_plugins(GizmoPlugin)
        .finish();
    stage
}

fn strips(stage: &Stage) -> Vec<(Vec3, LinearRgba)> {
    let handle = stage.world().resource::<GizmoHandles>().handles()[&TypeId::of::<TrackGizmoConfigGroup>()].as_ref();
    let Some(drawn) = handle.and_then(|handle| stage.world().resource::<Assets<GizmoAsset>>().get(handle)) else {
        return Vec::new();
    };
    drawn.strip_positions.iter().copied().zip(drawn.strip_colors.iter().copied()).collect()
}

#[test]
fn a_path_is_drawn_under_its_moving_parent_and_coloured_by_speed() {
    let mut stage = stage();
    let parent = stage.play(RAMP, ());
    stage.step(1.0);
    assert!(strips(&stage).is_empty());
    stage.play(
        "keys: [(time: 0, position: (0, 0, 0), stop: true), (time: 1, position: (0, 3, 0))]",
        (ChildOf(parent), ShowTrackGizmo),
    );
    stage.step(1.0);
    let path: Vec<(Vec3, LinearRgba)> = strips(&stage).into_iter().take_while(|point| point.0.is_finite()).collect();
    let (first, last) = (path[0], path[path.len() - 1]);
    assert!(first.0.abs_diff_eq(Vec3::X * 2.0, 1e-5) && last.0.abs_diff_eq(Vec3::new(2.0, 3.0, 0.0), 1e-5));
    assert!(first.1.blue > first.1.red && last.1.red > last.1.blue);
}

#[test]
fn a_long_track_draws_a_bounded_number_of_points() {
    let mut stage = stage();
    let keys = (0..100_000).map(f64::from).map(|time| Key::at(time).with_position([time, time.sin(), 0.0]));
    let track = ManifoldTrack(stage.world_mut().add_asset(Track::from_keys(Method::Linear, keys).unwrap()));
    stage.world_mut().spawn((track, ShowTrackGizmo));
    stage.step(1.0);
    assert!((1000..TrackGizmoConfigGroup::default().max_points + 500).contains(&strips(&stage).len()));
}

#[test]
fn a_live_track_draws_its_poses_under_its_parent() {
    let mut stage = stage();
    let parent = stage.world_mut().spawn(Transform::from_xyz(0.0, 5.0, 0.0)).id();
    let mut live = LiveTrack::with_delay(0.15);
    [0.0, 0.1, 0.2].into_iter().for_each(|time| live.push(Key::at(time).with_position([time, 0.0, 0.0])).unwrap());
    stage.world_mut().spawn((live, ChildOf(parent), ShowTrackGizmo));
    stage.step(0.01);
    let path = strips(&stage);
    assert_eq!([0, 1, 2].map(|i| path[i].0), [0.2, 0.1, 0.0].map(|x| Vec3::new(x, 5.0, 0.0)));
    assert!(path[0].1 == path[1].1 && path[1].1 != path[2].1);
}
