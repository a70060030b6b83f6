//! A plugin that has only some of the readers.

use crate::common::*;
use crate::stage::Stage;
use bevy::asset::LoadState;
use bevy::prelude::*;
use bevy_manifold_track::file;
use bevy_manifold_track::format::Importer;
use bevy_manifold_track::prelude::*;
use std::path::Path;

const FILES: [(Importer, &str); 5] = [
    (Importer::TABLES, "imports/unit_fov.csv"),
    (Importer::MOTION_CAPTURE, "imports/motive.csv"),
    (Importer::MOTION_CAPTURE, "imports/vicon_helical.csv"),
    (Importer::CAMERAS, "imports/ns_scaled.json"),
    (Importer::CCSDS, "imports/met.oem"),
];

fn stage(importers: &[Importer], folder: &Path) -> Stage {
    Stage::with(ManifoldTrackPlugin::with_importers(PostUpdate, importers), folder)
}

fn refusal<A: Asset>(stage: &mut Stage, path: &'static str) -> String {
    let handle: Handle<A> = stage.server().load(path);
    stage.wait(|stage| stage.server().load_state(&handle).is_failed() || stage.server().is_loaded(&handle));
    let LoadState::Failed(error) = stage.server().load_state(&handle) else { panic!("{path} loaded") };
    error.to_string()
}

#[test]
fn each_importer_is_enough_for_its_own_files() {
    for (importer, path) in FILES {
        let mut stage = stage(&[importer], &in_project("tests"));
        let set: Handle<TrackSet> = stage.server().load(path);
        let set = stage.loaded(set);
        let (sets, tracks) = (stage.world().resource::<Assets<TrackSet>>(), stage.world().resource::<Assets<Track>>());
        let loaded = sets.get(&set).unwrap().iter().map(|(_, track)| tracks.get(track).unwrap().source().keys.clone());
        let expected = file::read_all(in_project("tests").join(path), &default()).unwrap();
        assert!(loaded.eq(expected.into_iter().map(|import| import.build().unwrap().source().keys.clone())), "{path}");
    }
}

#[test]
fn a_file_names_the_importer_that_it_lacks() {
    for (importer, path) in FILES {
        let name = format!("{importer:?}");
        let others: Vec<_> = FILES.iter().map(|file| file.0).filter(|other| format!("{other:?}") != name).collect();
        let error = refusal::<Track>(&mut stage(&others, &in_project("tests")), path);
        assert_mentions(error, &[path, &name, "with_importers"]);
    }
}

#[test]
fn track_files_need_no_importer_and_a_link_does_not_bring_one() {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [
        ("a.track.ron", "(keys: [(time: 0, position: (7, 0, 0))])"),
        ("a.track.json", r#"{"keys": [{"time": 0, "position": [7, 0, 0]}]}"#),
        ("a.csv", "time,x,y,z\n0,7,0,0\n"),
        ("a.tracks.ron", r#"(file: "a.csv")"#),
    ] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let mut stage = stage(&[], folder.path());
    for name in ["a.track.ron", "a.track.json"] {
        let track = stage.server().load(name);
        let track = ManifoldTrack(stage.loaded(track));
        let entity = stage.spawn(track);
        assert_eq!(stage.xs(entity, [0.1]), [7.0]);
    }
    assert_mentions(refusal::<TrackSet>(&mut stage, "a.tracks.ron"), &["a.csv", "Importer::TABLES"]);
}
