//! Entities that are cloned, and components that are saved, after they have played.

use crate::bevy_version::dynamic;
use crate::stage::{RAMP, STILL, Stage};
use bevy::math::DVec3;
use bevy::prelude::*;
use bevy_manifold_track::prelude::*;
use serde::{Serialize, de::DeserializeOwned};
use std::fmt::Debug;

#[test]
fn a_clone_takes_its_own_here_and_keeps_a_given_pose() {
    let start = Transform::from_xyz(100.0, 0.0, 0.0);
    for (relative, expected) in [(RelativeTo::here(), -19.0), (RelativeTo::start(start), 101.0)] {
        let mut stage = Stage::new();
        let original = stage.play(RAMP, (start, relative));
        stage.step(1.0);
        let clone = stage.edit(original).clone_and_spawn();
        *stage.transform(clone) = Transform::from_xyz(-20.0, 0.0, 0.0);
        stage.playback(clone).restart();
        stage.step(1.0);
        assert_eq!([stage.x(original), stage.x(clone)], [102.0, expected]);
    }
}

#[test]
fn a_clone_in_mid_fade_fades_on_by_itself() {
    let mut stage = Stage::new();
    let original = stage.play(STILL, (Crossfade::from_here(2.0), PrecisePose::default()));
    stage.step(0.5);
    let clone = stage.edit(original).clone_and_spawn();
    stage.edit(original).despawn();
    assert_eq!(stage.xs(clone, [0.5, 1.0]), [5.0, 10.0]);
    assert!(!stage.has::<Crossfade>(clone));
}

#[track_caller]
fn assert_survives<C: Component + Debug + PartialEq + Serialize + DeserializeOwned + FromReflect>(component: &C) {
    assert_eq!(&ron::from_str::<C>(&ron::to_string(component).unwrap()).unwrap(), component);
    assert_eq!(&C::from_reflect(&*dynamic(component)).unwrap(), component);
}

#[test]
fn a_playback_that_has_played_equals_its_saved_self() {
    let mut stage = Stage::new();
    let fields =
        "keys: [(time: 0, position: (0, 0, 0)), (time: 1, position: (1, 5, 0)), (time: 4, position: (4, 0, 0))]";
    let entities = [
        stage.play(fields, ()),
        stage.play(fields, Playback::ping_pong()),
        stage.play(fields, (Playback::once().paused(), Crossfade::from_here(9.0))),
    ];
    for _ in 0..3 {
        stage.step(2.5);
        entities.iter().for_each(|&entity| assert_survives(stage.get::<Playback>(entity)));
    }
}

#[test]
fn options_that_have_played_equal_their_saved_selves() {
    let mut stage = Stage::new();
    let target = stage.world_mut().spawn(Transform::from_xyz(0.0, 1.0, 5.0)).id();
    let options = (RelativeTo::here(), PrecisePose::default(), AimAt::new(target), TrackKinematics::default());
    let entity = stage.play(RAMP, options);
    stage.step(1.0);
    assert_survives(stage.get::<RelativeTo>(entity));
    assert_survives(stage.get::<PrecisePose>(entity));
    assert_survives(stage.get::<AimAt>(entity));
    assert_survives(stage.get::<TrackKinematics>(entity));
    assert_survives(&PrecisePose::from_position(DVec3::X));
}
