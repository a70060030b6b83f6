//! The shipped JSON Schema, judged by an independent validator.

use crate::common::*;
use bevy_manifold_track::format::ReadSettings;
use bevy_manifold_track::{TrackSource, file};

fn validator() -> impl Fn(&str) -> Result<(), String> {
    let schema = serde_json::from_slice(&std::fs::read(in_project("track.schema.json")).unwrap()).unwrap();
    let mut schemas = boon::Schemas::new();
    let mut compiler = boon::Compiler::new();
    compiler.add_resource("urn:track", schema).unwrap();
    let index = compiler.compile("urn:track", &mut schemas).unwrap();
    move |json| schemas.validate(&serde_json::from_str(json).unwrap(), index).map_err(|error| format!("{error:#}"))
}

#[test]
fn our_tracks_are_valid() {
    let validate = validator();
    for folder in ["assets", "tests/frozen", "tests/frozen/0.1.0"] {
        let paths = std::fs::read_dir(in_project(folder)).unwrap().map(|entry| entry.unwrap().path());
        let is_track = |name: &str| name.ends_with(".track.ron") || name.ends_with(".track.json");
        let tracks: Vec<_> = paths.filter(|path| is_track(&path.to_string_lossy())).collect();
        assert!(tracks.len() >= 2, "{folder}");
        for path in tracks {
            let source = file::read(&path, &ReadSettings::default()).unwrap().source;
            assert_eq!(validate(&source.to_json().unwrap()), Ok(()), "{path:?}");
            if path.extension().unwrap() == "json" {
                assert_eq!(validate(&std::fs::read_to_string(&path).unwrap()), Ok(()), "{path:?}");
            }
        }
    }
}

#[test]
fn bad_tracks_are_not() {
    let validate = validator();
    let json = |setting: &str, field: &str| format!(r#"{{{setting} "keys": [{{{field} "time": 0}}]}}"#);
    assert_eq!(validate(&json(r#""$schema": "a", "version": 2,"#, r#""roll": 5, "ease": "In","#)), Ok(()));
    let settings = [r#""version": 3,"#, r#""method": "Smooth","#, r#""looping": true,"#, r#""aim": {"At": {}},"#];
    let fields =
        [r#""position": [0, 0],"#, r#""rotation": [0, 0, 0, 1],"#, r#""values": {"a": "b"},"#, r#""postion": 1,"#];
    let others = ["{}".to_string(), r#"{"keys": [{}]}"#.into()];
    for bad in settings.map(|text| json(text, "")).into_iter().chain(fields.map(|text| json("", text))).chain(others) {
        assert!(validate(&bad).is_err(), "{bad}");
    }
}

#[test]
fn a_link_to_the_schema_stays_in_json_and_out_of_ron() {
    let source = TrackSource::from_json(r#"{"keys": [{"time": 0}], "$schema": "../\"a\".json"}"#).unwrap();
    assert!(source.to_json().unwrap().starts_with(r#"{"$schema":"../\"a\".json","version":1,"#));
    assert_eq!(TrackSource::from_json(&source.to_json().unwrap()).unwrap(), source);
    assert_eq!(TrackSource::from_ron(&source.to_ron().unwrap()).unwrap(), source);
}
