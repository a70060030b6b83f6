//! Loading and reloading through the asset server.

use crate::bevy_version::dynamic;
use crate::common::*;
use crate::stage::{RAMP, Stage};
use bevy::asset::LoadState;
use bevy::math::{DQuat, DVec3};
use bevy::prelude::*;
use bevy_manifold_track::prelude::*;

#[test]
#[ignore = "needs MANIFOLD_TRACK_DATA"]
fn a_motion_capture_file_plays_through_its_rows() {
    let folder = recording("tum");
    let name = "freiburg1_xyz-groundtruth.txt";
    let rows = numbers(&std::fs::read_to_string(folder.join(name)).unwrap());
    let mut stage = Stage::with(default(), &folder);
    let track = stage.server().load(name);
    let track = ManifoldTrack(stage.loaded(track));
    let entity = stage.world_mut().spawn(track).id();
    assert_eq!(rows.len(), 3000);
    for (previous, row) in rows[..1].iter().chain(&rows).zip(&rows) {
        // The stamps have four decimals.
        stage.step(((row[0] - previous[0]) * 1e4).round() / 1e4);
        let transform = stage.get::<Transform>(entity);
        assert_below(transform.translation.as_dvec3().distance(DVec3::from_slice(&row[1..])), 1e-6, row[0]);
        assert_below(angle(transform.rotation.as_dquat(), DQuat::from_slice(&row[4..])), 1e-5, row[0]);
    }
}

#[test]
fn a_reload_keeps_the_playhead_and_a_broken_save_keeps_the_track() {
    let folder = tempfile::tempdir().unwrap();
    let save = |text: String| std::fs::write(folder.path().join("a.track.ron"), text).unwrap();
    save(format!("({RAMP})"));
    let mut stage = Stage::with(default(), folder.path());
    let track: Handle<Track> = stage.server().load("a.track.ron");
    let entity = stage.world_mut().spawn(ManifoldTrack(track.clone())).id();
    stage.loaded(track.clone());
    assert_eq!(stage.xs(entity, [1.0]), [1.0]);

    stage.playback(entity).pause();
    save(format!("({})", RAMP.replace("(4, 0, 0)", "(8, 0, 0)")));
    stage.server().reload("a.track.ron");
    stage.wait(|stage| stage.x(entity) == 2.0);

    save("(keys: [\n(tiem: 0)])".into());
    stage.server().reload("a.track.ron");
    stage.wait(|stage| stage.server().load_state(&track).is_failed());
    let LoadState::Failed(error) = stage.server().load_state(&track) else { unreachable!() };
    assert_mentions(error, &["a.track.ron", "line 2", "did you mean `time`"]);
    stage.playback(entity).resume();
    assert_eq!(stage.xs(entity, [1.0]), [4.0]);
}

#[test]
fn a_resting_entity_is_left_alone() {
    let mut stage = Stage::new();
    let loading = stage.world_mut().spawn(ManifoldTrack::default()).id();
    let [playing, paused, finished, waiting] = [
        Playback::looping(),
        Playback::once().with_time(1.0).paused(),
        Playback::once().with_time(4.0),
        Playback::once().with_delay(99.0),
    ]
    .map(|playback| stage.play(RAMP, playback));
    stage.step(0.1);
    assert_eq!([stage.x(paused), stage.x(finished)], [1.0, 4.0]);
    stage.world_mut().get_mut::<Transform>(finished).unwrap().translation.x = -9.0;
    assert_eq!(
        [playing, paused, finished, waiting, loading].map(|entity| stage.dirties(entity)),
        [true, false, false, false, false]
    );
    assert_eq!(stage.x(finished), -9.0);
}

#[test]
fn the_pose_is_propagated_in_the_same_frame_and_spares_other_channels() {
    let mut stage = Stage::new();
    let start = Transform::from_scale(Vec3::splat(2.0)).with_rotation(Quat::from_rotation_z(1.0));
    let entity = stage.play("keys: [(time: 0, position: (0, 0, 0)), (time: 2, position: (2, 0, 0))]", start);
    stage.step(1.0);
    assert!(
        stage
            .get::<GlobalTransform>(entity)
            .affine()
            .abs_diff_eq(start.with_translation(Vec3::X).compute_affine(), 1e-6)
    );
}

#[test]
fn a_crowd_plays_in_parallel_as_one_entity_does() {
    let mut stage = Stage::new();
    let track = stage.add(RAMP);
    let phase = |i: usize| (i % 300) as f64 / 100.0;
    let crowd = (0..10_000).map(|i| (ManifoldTrack(track.clone()), Playback::looping().with_time(phase(i))));
    let crowd: Vec<Entity> = stage.world_mut().spawn_batch(crowd).collect();
    (0..4).for_each(|_| stage.step(0.125));
    crowd
        .iter()
        .enumerate()
        .for_each(|(i, &entity)| assert_below(f64::from(stage.x(entity)) - phase(i) - 0.5, 1e-6, i));
}

#[test]
fn sources_and_playback_go_through_serde_and_reflection() {
    let (source, playback) = (reference("smooth2").source().clone(), Playback::ping_pong().with_laps(3).with_time(2.5));
    assert_eq!(ron::from_str::<Playback>(&ron::to_string(&playback).unwrap()).unwrap(), playback);
    assert_eq!(Playback::from_reflect(&*dynamic(&playback)).unwrap(), playback);
    assert_eq!(TrackSource::from_reflect(&*dynamic(&source)).unwrap(), source);
}

#[cfg(feature = "viewer")]
#[test]
fn a_scene_names_its_track_by_path() {
    let mut stage = Stage::new();
    stage.add_plugins(bevy::scene::ScenePlugin);
    let entity = stage.world_mut().spawn_scene(bsn! { ManifoldTrack("assets/satellite.track.ron") }).unwrap().id();
    stage.wait(|stage| stage.get::<Transform>(entity).translation.z > 3.9);
}

#[cfg(feature = "gltf")]
#[test]
fn a_gltf_loads_as_a_set_of_named_tracks() {
    use bevy_manifold_track::format::WriteSettings;
    let folder = tempfile::tempdir().unwrap();
    bevy_manifold_track::file::save(
        folder.path().join("a.glb"),
        &track(&format!("({RAMP})")),
        &WriteSettings::default(),
    )
    .unwrap();
    let mut stage = Stage::with(default(), folder.path());
    let set = stage.server().load::<TrackSet>("a.glb");
    let set = stage.loaded(set);
    let track = stage.world().resource::<Assets<TrackSet>>().get(&set).unwrap().get("Track/Track").unwrap().clone();
    let entity = stage.world_mut().spawn(ManifoldTrack(track)).id();
    assert_eq!(stage.xs(entity, [1.5]), [1.5]);
    for extension in ["glb", "gltf", "csv", "txt", "json", "ron"] {
        assert!(
            bevy::tasks::block_on(stage.server().get_asset_loader_with_extension(extension)).is_err(),
            "{extension} is claimed"
        );
    }
}

#[test]
fn the_loader_takes_settings_and_finds_companions() {
    use bevy_manifold_track::format::ReadSettings;
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("poses")).unwrap();
    std::fs::write(folder.path().join("poses/00.txt"), "1 0 0 0 0 1 0 0 0 0 1 0\n1 0 0 6 0 1 0 0 0 0 1 0\n").unwrap();
    std::fs::write(folder.path().join("poses/00_times.txt"), "10\n12\n").unwrap();
    let mut stage = Stage::with(default(), folder.path());
    let track = stage
        .server()
        .load_builder()
        .with_settings(|settings: &mut ReadSettings| settings.length_unit = Some(0.5))
        .load("poses/00.txt");
    let track = ManifoldTrack(stage.loaded(track));
    let entity = stage.world_mut().spawn(track).id();
    assert_eq!(stage.xs(entity, [1.0]), [1.5]);
}
