//! What the inspector shows, and typing into it.

use super::Subject::{Key, Marker, Track};
use super::{Document, FieldKind, Subject, field, of_text, open, track_files};
use crate::{Aim, Method, Pace};
use glam::DVec3;
use std::collections::BTreeSet;

const SHOT: &str = r#"(markers: [(time: 1, name: "go"), (key: 1, name: "there")], keys: [
    (time: 0, position: (0, 0, 0), rotation: Euler(yaw: 10), values: {"fov": 40, "focus": 2}),
    (time: 2, values: {"fov": 50}),
    (time: 4, position: (4, 8, 0), rotation: Quat(0, 1, 0, 1), stop: true),
])"#;

fn shown(document: &Document, subject: Subject) -> String {
    let fields = document.fields(subject).into_iter().map(|field| format!("{}={}", field.label, field.text));
    fields.collect::<Vec<_>>().join(" ")
}

#[test]
fn each_subject_shows_its_fields() {
    let (_folder, document) = of_text(SHOT);
    let first = "time=0 x=0 y=0 z=0 yaw=10 pitch=0 roll=0 fov=40 focus=2 add value= stop=false cut=false";
    assert_eq!(shown(&document, Key(0)), first);
    assert_eq!(shown(&document, Key(1)), "time=2 x= y= z= yaw= pitch= roll= fov=50 add value= stop=false cut=false");
    assert!(shown(&document, Key(2)).contains("yaw=90 pitch=0 roll=0 fov= "));
    assert_eq!(field(&document, Key(2), "stop").kind, FieldKind::Toggle(true));
    assert_eq!(shown(&document, Track), "method=Natural loop= pace= ease= aim=");
    assert_eq!([0, 1].map(|index| shown(&document, Marker(index))), ["name=go time=1", "name=there time=key 1"]);
    assert!(document.fields(Key(3)).is_empty() && document.fields(Marker(2)).is_empty());
}

#[test]
fn a_key_without_a_pose_takes_the_rest_of_it_from_the_track() {
    let (_folder, mut document) = of_text(&SHOT.replace("(markers", "(method: Linear, markers"));
    document.set(Key(1), "z", " 7 ").unwrap();
    document.set(Key(1), "pitch", "-5").unwrap();
    assert!(shown(&document, Key(1)).contains("x=2 y=4 z=7 yaw=50 pitch=-5 roll=0"));
    document.set(Key(1), "x", "").unwrap();
    document.set(Key(1), "yaw", "").unwrap();
    assert_eq!(document.source().keys[1], crate::Key::at(2.0).with_value("fov", 50.0));
    assert_eq!(std::iter::from_fn(|| document.undo().then_some(())).count(), 4);
}

#[test]
fn values_are_added_changed_and_cleared_whatever_their_names() {
    let (_folder, mut document) = of_text(SHOT);
    let names = ["x", "light intensity a", "light intensity b", "stop", "ééééééééééé"];
    names.iter().for_each(|name| document.set(Key(1), "add value", &format!("{name} = 3")).unwrap());
    let fields = document.fields(Key(1));
    let labels: BTreeSet<&str> = fields.iter().map(|field| field.label.as_str()).collect();
    assert!(labels.len() == fields.len() && labels.iter().all(|label| label.chars().count() <= 10));
    document.set(Key(1), "light in~2", "4").unwrap();
    document.set(Key(1), "x~", "").unwrap();
    let value = |name: &str| document.track().unwrap().value(name, 2.0);
    assert_eq!(names.map(value), [None, Some(3.0), Some(4.0), Some(3.0), Some(3.0)]);
}

#[test]
fn a_mistake_names_its_field_and_cure_and_leaves_no_trace() {
    let (_folder, mut document) = of_text(SHOT);
    for (subject, label, text, cure) in [
        (Key(0), "x", "1,5", "such as 1.5"),
        (Key(0), "yaw", "NaN", "such as 1.5"),
        (Key(0), "fov", "1e999", "such as 1.5"),
        (Key(0), "time", "", "type a number"),
        (Key(0), "time", "4", "one time"),
        (Key(0), "stop", "maybe", "true or false"),
        (Key(0), "add value", "focus", "focus = 3"),
        (Key(0), "wait", "1", "set one of time"),
        (Key(1), "fov", "", "give it a `position`"),
        (Track, "method", "Tuat", "Taut"),
        (Track, "method", "Smooth", "Smooth(2)"),
        (Track, "method", "", "Taut"),
        (Track, "method", "Taut, period: 9", "nothing after"),
        (Track, "loop", "3", "period"),
        (Track, "loop", "-3", "above 0"),
        (Track, "pace", "Fastest", "limits"),
        (Track, "aim", "At", "target"),
        (Marker(0), "time", "soon", "such as 1.5"),
        (Marker(0), "time", "key 7", "counted from 0"),
    ] {
        let error = document.set(subject, label, text).unwrap_err();
        assert!(error.starts_with(&format!("`{label}`: ")) && error.contains(cure), "{text}: {error}");
    }
    assert!(document.set(Key(9), "x", "1").is_err() && document.set(Marker(9), "name", "a").is_err());
    document.set(Key(0), "time", "0.00").unwrap();
    assert!(!document.has_unsaved_edits() && !document.undo());
}

#[test]
fn settings_are_typed_as_in_a_file_with_its_slips() {
    let (_folder, mut document) = of_text(SHOT);
    for (label, typed, shown) in [
        ("method", "smooth(3)", "Smooth(3)"),
        ("ease", "ease_in_out", "InOut"),
        ("ease", "None", ""),
        ("aim", "Along", "Along()"),
        ("aim", "At(1, 20.5, 3)", "At(target: (1, 20.5, 3))"),
        ("loop", "1e1", "10"),
    ] {
        document.set(Track, label, typed).unwrap();
        assert_eq!(field(&document, Track, label).text, shown);
    }
    assert_eq!((document.source().method, document.source().aim), (Method::Smooth(3), Some(Aim::at([1.0, 20.5, 3.0]))));
    assert!(document.set(Key(0), "yaw", "5").unwrap_err().contains("`aim`"));
    document.set(Key(0), "roll", "540").unwrap();
    assert_eq!(document.source().keys[0].roll, Some(crate::Degrees(540.0)));
}

#[test]
fn waypoints_go_from_a_speed_to_a_duration_to_the_fastest_and_back() {
    let text = "(speed: 2, limits: (speed: 4, acceleration: 4), keys: [(position: (0,0,0)), (position: (8,0,0))])";
    let (_folder, mut document) = of_text(text);
    assert_eq!(shown(&document, Track), "method=Taut loop=false speed=2 duration= pace= ease= aim=");
    for (label, text, seconds) in [("duration", "5", 5.0), ("pace", "Fastest", 3.0), ("speed", "1", 8.0)] {
        document.set(Track, label, text).unwrap();
        assert!((document.track().unwrap().duration() - seconds).abs() < 0.05, "{label}");
    }
    assert!(document.undo() && document.source().pace == Some(Pace::Fastest));
    document.set(Track, "pace", "").unwrap();
    document.set(Key(1), "wait", "1").unwrap();
    assert_eq!(document.key_pose(1).unwrap().1.position.round(), DVec3::X * 8.0);
}

#[test]
fn setting_what_is_shown_changes_no_file() {
    for (name, text) in track_files() {
        let (_folder, mut document) = open(&name, Some(&text));
        let keys = (0..document.source().keys.len()).map(Key);
        for subject in keys.chain((0..document.source().markers.len()).map(Marker)).chain([Track]) {
            for field in document.fields(subject) {
                document.set(subject, &field.label, &field.text).unwrap();
            }
        }
        assert!(!document.has_unsaved_edits(), "{name}");
    }
}

#[test]
fn clicking_a_choice_goes_round() {
    let names = ["flyby", "patrol", "satellite", "at.", "steady", "level", "transported"];
    for (name, text) in track_files().iter().filter(|(name, _)| names.iter().any(|own| name.starts_with(own))) {
        for label in ["method", "pace", "ease", "aim"] {
            let (_folder, mut document) = open(name, Some(text));
            let mut seen = BTreeSet::new();
            while let FieldKind::Choice { next } = field(&document, Track, label).kind
                && seen.insert(next.clone())
            {
                document.set(Track, label, &next).unwrap_or_else(|error| panic!("{name}: {next}: {error}"));
                assert_eq!(field(&document, Track, label).text, next);
            }
            assert!(seen.len() > 1 || label == "pace", "{name}: {label}");
        }
    }
}
