//! Several tracks from one file, in a game that has Bevy's own glTF loader.

use bevy::asset::processor::{AssetProcessor, FileTransactionLogFactory};
use bevy::asset::{AssetMode, LoadState};
use bevy::ecs::entity::EntityHashMap;
use bevy::gltf::{GltfAssetLabel, GltfPlugin};
use bevy::mesh::MeshPlugin;
use bevy::prelude::*;
use bevy::time::TimeUpdateStrategy;
use bevy::world_serialization::WorldSerializationPlugin;
use bevy_manifold_track::file;
use bevy_manifold_track::format::{ReadSettings, WriteSettings};
use bevy_manifold_track::prelude::*;
use std::time::Duration;
use tempfile::TempDir;

/// Two segments that overlap, at 1 and at 2 kilometres along X.
const ORBITS: &str = "CCSDS_OEM_VERS = 2.0
META_START\nREF_FRAME = EME2000\nTIME_SYSTEM = UTC\nMETA_STOP
2020-01-01T00:00:00 1 0 0 0 0 0.1\n2020-01-01T00:00:20 1 0 2 0 0 0.1
META_START\nREF_FRAME = EME2000\nTIME_SYSTEM = UTC\nMETA_STOP
2020-01-01T00:00:00 2 0 0 0 0 0.1\n2020-01-01T00:00:20 2 0 2 0 0 0.1
";

const SET_META: &str = r#"(meta_format_version: "1.0",
    asset: Load(loader: "bevy_manifold_track::plugin::loader::TrackSetLoader", settings: ()))"#;

struct Game {
    app: App,
    /// The label of the track in `shot.glb`, which starts 7 units along X.
    shot: String,
    folder: TempDir,
}

impl Game {
    fn new(mode: AssetMode, files: &[(&str, &str)]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let assets = folder.path().join("assets");
        std::fs::create_dir(&assets).unwrap();
        let keys = [Key::at(0.0).with_position([7.0, 0.0, 0.0]), Key::at(2.0).with_position([9.0, 1.0, 0.0])];
        let track = Track::from_keys(Method::Natural, keys).unwrap();
        file::save(assets.join("shot.glb"), &track, &WriteSettings::default()).unwrap();
        let name = file::read(assets.join("shot.glb"), &ReadSettings::default()).unwrap().name;
        let shot = format!("ManifoldTrack/{name}");
        for (name, text) in files.iter().chain(&[("orbits.oem", ORBITS)]) {
            std::fs::write(assets.join(name), text.replace("SHOT", &shot)).unwrap();
        }

        let plugin = AssetPlugin {
            file_path: assets.to_string_lossy().into(),
            processed_file_path: folder.path().join("processed").to_string_lossy().into(),
            watch_for_changes_override: Some(false),
            use_asset_processor_override: Some(true),
            mode,
            ..default()
        };
        let mut app = App::new();
        app.add_plugins((MinimalPlugins, plugin, TransformPlugin, WorldSerializationPlugin, MeshPlugin));
        app.add_plugins((AnimationPlugin, GltfPlugin::default(), ManifoldTrackPlugin::default()));
        app.insert_resource(TimeUpdateStrategy::ManualDuration(Duration::ZERO));
        if let Some(processor) = app.world().get_resource::<AssetProcessor>() {
            let log = FileTransactionLogFactory { file_path: folder.path().join("log") };
            processor.data().set_log_factory(Box::new(log)).unwrap();
        }
        app.finish();
        app.cleanup();
        Self { app, shot, folder }
    }

    fn server(&self) -> AssetServer {
        self.app.world().resource::<AssetServer>().clone()
    }

    #[track_caller]
    fn wait(&mut self, is_done: impl Fn(&Self) -> bool) {
        for _ in 0..5000 {
            self.app.update();
            if is_done(self) {
                return;
            }
            std::thread::sleep(Duration::from_millis(4));
        }
        panic!("the asset never came");
    }

    #[track_caller]
    fn track(&mut self, handle: &Handle<Track>) -> Track {
        self.wait(|game| game.server().is_loaded(handle));
        self.app.world().resource::<Assets<Track>>().get(handle).unwrap().clone()
    }

    #[track_caller]
    fn assert_starts_at(&mut self, path: String, x: f64) {
        let handle = self.server().load(path.clone());
        assert_eq!(self.track(&handle).exact(0.0).position.x, x, "{path}");
    }
}

#[test]
fn labels_name_the_tracks_of_any_file() {
    let mut game = Game::new(AssetMode::Unprocessed, &[]);
    game.assert_starts_at("orbits.oem#ManifoldTrack/segment 2".into(), 2000.0);
    game.assert_starts_at("orbits.oem#ManifoldTrack/segment 1".into(), 1000.0);
    game.assert_starts_at(format!("shot.glb#{}", game.shot), 7.0);
}

#[test]
fn choosing_by_a_setting_warns_that_labels_are_the_way() {
    let mut game = Game::new(AssetMode::Unprocessed, &[]);
    let server = game.server();
    let choose = |settings: &mut ReadSettings| settings.track = Some("2".into());
    let handle = server.load_builder().with_settings(choose).load("orbits.oem");
    let warnings = game.track(&handle).warnings().join("\n");
    assert!(warnings.contains("orbits.oem#ManifoldTrack/segment 2"), "{warnings}");
}

#[test]
fn a_scene_names_a_member_and_one_glb_is_both_a_world_and_a_track() {
    let scene = r#"(resources: {}, entities: {4294967231: (components: {
        "bevy_manifold_track::plugin::ManifoldTrack": (Path("shot.tracks.ron#SHOT"))})})"#;
    for mode in [AssetMode::Unprocessed, AssetMode::Processed] {
        let mut game = Game::new(mode, &[("shot.tracks.ron", r#"(file: "shot.glb")"#), ("level.scn.ron", scene)]);
        let level: Handle<WorldAsset> = game.server().load(GltfAssetLabel::Scene(0).from_asset("shot.glb"));
        let saved: Handle<DynamicWorld> = game.server().load("level.scn.ron");
        game.wait(|game| game.server().is_loaded(&level) && game.server().is_loaded(&saved));
        game.app.world_mut().resource_scope(|world, scenes: Mut<Assets<DynamicWorld>>| {
            scenes.get(&saved).unwrap().write_to_world(world, &mut EntityHashMap::default()).unwrap();
        });
        game.wait(|game| {
            let mut players = game.app.world().try_query_filtered::<&Transform, With<ManifoldTrack>>().unwrap();
            players.single(game.app.world()).unwrap().translation.x == 7.0
        });
    }
}

#[test]
fn members_survive_processing_and_each_link_has_its_own_settings() {
    let link = r#"(file: "orbits.oem", settings: (length_unit: 1))"#;
    let mut game = Game::new(AssetMode::Processed, &[("orbits.oem.meta", SET_META), ("km.tracks.ron", link)]);
    game.assert_starts_at("orbits.oem#ManifoldTrack/segment 2".into(), 2000.0);
    game.assert_starts_at("km.tracks.ron#ManifoldTrack/segment 2".into(), 2.0);
}

#[test]
fn a_broken_link_says_what_is_wrong() {
    let files = [("lost.tracks.ron", r#"(file: "gone.glb")"#), ("odd.tracks.ron", r#"(files: "shot.glb")"#)];
    let mut game = Game::new(AssetMode::Unprocessed, &files);
    for (path, words) in [("lost.tracks.ron", "gone.glb: cannot read it"), ("odd.tracks.ron", "(file: ")] {
        let handle: Handle<TrackSet> = game.server().load(path);
        game.wait(|game| game.server().load_state(&handle).is_failed());
        let LoadState::Failed(error) = game.server().load_state(&handle) else { unreachable!() };
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn a_recording_is_streamed_to_the_same_tracks_as_from_disk() {
    let mut game = Game::new(AssetMode::Unprocessed, &[]);
    let recording = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/imports/mcap/zstd.mcap");
    std::fs::copy(recording, game.folder.path().join("assets/drive.mcap")).unwrap();
    let expected = file::read_all(recording, &ReadSettings::default()).unwrap();
    assert!(expected.len() > 1);
    for import in expected {
        let handle = game.server().load(format!("drive.mcap#ManifoldTrack/{}", import.name));
        assert_eq!(game.track(&handle).source(), &import.source, "{}", import.name);
    }
}
