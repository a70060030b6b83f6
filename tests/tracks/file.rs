//! The track file: saving, and every way to get it wrong.

use crate::common::*;
use bevy_manifold_track::glam::DVec3;
use bevy_manifold_track::{Key, Method, Rotation, Track, TrackSource};

#[test]
fn numbers_and_text_survive_a_save_exactly() {
    let mut source = reference("smooth3").source().clone().with_marker(0.1 + 0.2, "\"keys\":[] \\ \n)]é");
    source.keys.push(
        Key::at(20.0).with_rotation(Rotation::euler(1.0 / 3.0, 0.0, 1e-300)).with_value("a\"b", 1e17).with_stop(),
    );
    assert_eq!(TrackSource::from_ron(&source.to_ron().unwrap()).unwrap(), source);
    assert_eq!(TrackSource::from_json(&source.to_json().unwrap()).unwrap(), source);
    assert!(!source.to_ron().unwrap().contains("Some"));
}

#[test]
fn a_save_writes_the_lowest_version_that_the_track_needs() {
    let version = |setting: &str, field: &str| {
        let source = TrackSource::from_ron(&format!("({setting} keys: [(time: 0, {field})])")).unwrap();
        let version = serde_json::to_value(&source).unwrap()["version"].as_u64().unwrap();
        assert!(source.to_ron().unwrap().starts_with(&format!("(\n    version: {version},")));
        assert!(source.to_json().unwrap().starts_with(&format!("{{\"version\":{version},")));
        assert_eq!(TrackSource::from_ron(&source.to_ron().unwrap()).unwrap(), source);
        version
    };
    assert_eq!(version("version: 2, ease: In, pace: ConstantSpeed,", "rotation: Euler(roll: 5)"), 1);
    for setting in ["version: 1, horizon: Level,", "steady: 1,", "braking: 1,", "method: Taut,", "scale_method: Taut,"]
    {
        assert_eq!(version(setting, ""), 2, "{setting}");
    }
    for field in ["roll: 0", "ease: In", "method: Taut"] {
        assert_eq!(version("", field), 2, "{field}");
    }
}

#[test]
fn a_version_1_track_is_saved_as_its_release_saved_it() {
    let keys = [Key::at(0.0).with_position([1.0, 2.0, 3.0]), Key::at(1.0).with_value("keys", 2.0)];
    let source = TrackSource::new(Method::Natural, keys).with_pivot(DVec3::X).with_marker(1.0, "keys");
    let json = r#"{"version":1,"method":"Natural","pivot":[1.0,0.0,0.0],"keys":[
  {"time":0.0,"position":[1.0,2.0,3.0]},
  {"time":1.0,"values":{"keys":2.0}}
],"markers":[{"time":1.0,"name":"keys"}]}
"#;
    let ron = r#"(
    version: 1,
    method: Natural,
    pivot: (1.0, 0.0, 0.0),
    keys: [
        (time: 0.0, position: (1.0, 2.0, 3.0)),
        (time: 1.0, values: {"keys": 2.0}),
    ],
    markers: [
        (time: 1.0, name: "keys"),
    ],
)
"#;
    assert_eq!(source.to_json().unwrap(), json);
    assert_eq!(source.to_ron().unwrap(), ron);
}

#[test]
fn json_has_the_same_fields() {
    let json = r#"{"method": {"Smooth": 3}, "keys": [{"time": 0, "rotation": {"Quat": [0, 0, 0, 1]}, "position": [1, 2, 3]}]}"#;
    let ron = "(method: Smooth(3), keys: [(time: 0, rotation: Quat(0, 0, 0, 1), position: (1, 2, 3))])";
    assert_eq!(TrackSource::from_json(json), TrackSource::from_ron(ron));
}

#[test]
fn keys_can_be_read_back_and_changed() {
    let mut source = reference("energy0").source().clone();
    source.keys[2].position = Some(DVec3::X);
    let saved = track(&source.to_ron().unwrap());
    assert_eq!(saved.exact(source.keys[2].time).position, DVec3::X);
}

#[test]
fn errors_name_the_place_the_cause_and_the_cure() {
    let a = "(time: 0, position: (0, 0, 0), rotation: Euler())";
    let with_key = |key: &str| format!("(keys: [{a},\n({key})])");
    let with_field =
        |field: &str| format!("({field}, keys: [{a}, (time: 2, position: (1, 0, 0), velocity: (1, 0, 0))])");
    let cases: [(String, &[&str]); 25] = [
        (with_key(r#"time: 1, values: {"a": 1, "a": 2}"#), &["line 2", "twice"]),
        ("(keys: [])".into(), &["no keys"]),
        ("(shiny: [Thing(1)], version: 3)".into(), &["version 3", "needs a newer release"]),
        (with_key("time: 1, postion: (1, 0, 0)"), &["line 2", "postion", "did you mean `position`"]),
        (with_key("time: 1, rotation: Eular()"), &["line 2", "did you mean `Euler`"]),
        (with_key("position: (1, 0, 0)"), &["line 2", "`time` is missing"]),
        (with_key("time: 1, position: (NaN, 0, 0)"), &["keys[1]", "position", "finite"]),
        (with_key("time: inf, position: (0, 0, 0)"), &["keys[1]", "finite"]),
        (with_key("time: 1, rotation: Euler(yaw: inf)"), &["keys[1]", "finite"]),
        (with_key("time: 1, rotation: Quat(0, 0, 0, 0)"), &["keys[1] (time 1)", "zero"]),
        (with_key("time: 1, rotation: Turn(axis: (0, 0, 0), degrees: 5)"), &["keys[1]", "axis", "zero"]),
        (with_key("time: 1, rotation: LookAt(target: (0, 0, 1))"), &["keys[1]", "needs a `position`"]),
        (with_key("time: 1, rotation: Turn(axis: (0, 1, 0), degrees: 4e7)"), &["keys[1]", "100000"]),
        (with_key("time: 1, rotation: Euler(), angular_velocity: (1e12, 0, 0)"), &["100000"]),
        (with_key("time: 0, position: (1, 0, 0)"), &["keys[0]", "keys[1]", "cut: true"]),
        (with_key("time: 1e-12, position: (1, 0, 0)"), &["keys[1]", "nanosecond"]),
        (with_key("time: 1"), &["keys[1]", "sets nothing"]),
        (with_key("time: 1, scale: (1, 1, 1), velocity: (1, 0, 0)"), &["keys[1]", "no `position`"]),
        (with_key("time: 1, position: (1, 0, 0), velocity: (1, 0, 0), stop: true"), &["keys[1]", "stop"]),
        (with_field("method: Linear"), &["keys[1]", "Linear cannot honour", "velocity"]),
        (with_field("method: Smooth(17)"), &["1 to 16"]),
        (with_field("method: MinTorque(inertia: (1, 0, 1))"), &["positive"]),
        (with_field("period: 1"), &["keys[1]", "period"]),
        (with_field("period: 2"), &["keys[0]", "keys[1]", "repeat"]),
        (with_field("tolerance: (degrees: -1)"), &["tolerance", "positive"]),
    ];
    for (text, words) in cases {
        assert_mentions(TrackSource::from_ron(&text).and_then(Track::new).expect_err(&text), words);
    }
    assert_mentions(TrackSource::from_json(r#"{"new": 1, "version": 7}"#).unwrap_err(), &["needs a newer release"]);
    assert_mentions(TrackSource::from_json("{\n\"kyes\": []}").unwrap_err(), &["line 2", "did you mean `keys`"]);
}

#[test]
fn a_track_that_needs_too_many_pieces_is_refused() {
    let key = |i: u32| Key::at(f64::from(i)).with_rotation(Rotation::Turn { axis: DVec3::Y, degrees: 3.6e7 });
    assert_mentions(Track::from_keys(Method::Linear, (0..100).map(key)).unwrap_err(), &["1 GiB"]);
}

#[test]
fn one_key_holds_under_every_method() {
    for method in
        [Method::Step, Method::Bezier, Method::Smooth(2), Method::NearGeodesic, Method::Taut].into_iter().chain(SOLVED)
    {
        let source =
            TrackSource::new(method, [Key::at(3.0).with_position([1.0, 2.0, 3.0]).with_rotation(Rotation::IDENTITY)]);
        for track in [source.clone(), source.with_period(2.0)].map(|source| Track::new(source).unwrap()) {
            assert!([-1.0, 3.0, 8.5].iter().all(|&time| track.sample(time).position.z == 3.0));
        }
    }
}
