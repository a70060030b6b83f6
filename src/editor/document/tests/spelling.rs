//! A save changes what was edited and nothing else.

use super::Subject::{Key, Marker, Track};
use super::{Subject, of_text, open, reopened, saved, track_files};

/// Each edit, made on its own, turns the first text into the second.
fn check(text: &str, edits: &[(Subject, &str, &str, &str, &str)]) {
    for ending in ["\n", "\r\n"] {
        for &(subject, label, typed, from, to) in edits {
            let (_folder, mut document) = of_text(&text.replace('\n', ending));
            document.set(subject, label, typed).unwrap();
            assert_eq!(saved(&mut document), text.replacen(from, to, 1).replace('\n', ending), "{label}: {typed}");
        }
    }
}

#[test]
fn one_field_of_ron_changes() {
    let text = r#"#![enable(implicit_some)]
(
    version: 1,
    method: Smooth(3), // soft
    ease: In,
    period: 1e1, // a lap
    keys: [
        (time: 0, position: (0, /* up */ 1, 2e0), rotation: Euler(pitch: 0, yaw: 10), stop: true),
        (
            time: 4, // the door
            position: (4, 0, 0),
            values: {"fov": 40, "Focus": 2},
        ),
    ],
    markers: [(name: r"go", time: 1)],
)"#;
    check(
        text,
        &[
            (Key(0), "y", "1.5", "*/ 1", "*/ 1.5"),
            (Key(0), "pitch", "5", "pitch: 0", "pitch: 5.0"),
            (Key(0), "yaw", "0", ", yaw: 10", ""),
            (Key(0), "stop", "false", ", stop: true", ""),
            (Key(0), "cut", "true", "stop: true", "stop: true, cut: true"),
            (Key(0), "fov", "30", "10), ", "10), values: {\"fov\": 30.0}, "),
            (Key(1), "time", "4.5", "4, //", "4.5, //"),
            (Key(1), "fov", "", "\"fov\": 40, ", ""),
            (Key(1), "add value", "focus = 3", "2}", "2, \"focus\": 3.0}"),
            (Key(1), "x", "", "\n            position: (4, 0, 0),", ""),
            (Key(1), "stop", "true", "2},", "2},\n            stop: true,"),
            (Track, "method", "Smooth(2)", "(3)", "(2)"),
            (Track, "method", "Taut", "1,\n    method: Smooth(3)", "2,\n    method: Taut"),
            (Track, "ease", "", "\n    ease: In,", ""),
            (Track, "loop", "", "period: 1e1, ", ""),
            (Track, "pace", "ConstantSpeed", "lap", "lap\n    pace: ConstantSpeed,"),
            (Marker(0), "time", "2", "time: 1)", "time: 2.0)"),
            (Marker(0), "name", "say \"hi\"", "r\"go\"", r#""say \"hi\"""#),
        ],
    );
}

#[test]
fn one_field_of_json_changes() {
    let text = r#"{
  "$schema": "track.schema.json",
  "keys": [
    {"time": 0, "position": [0, 1, 2], "rotation": {"Euler": {"yaw": 10}}},
    {"time": 4, "position": [4, 0, 0], "rotation": {"Quat": [0, 0, 0, 1]}}
  ],
  "ease": "In"
}"#;
    check(
        text,
        &[
            (Key(0), "roll", "5", "10}", "10, \"roll\": 5.0}"),
            (Key(1), "yaw", "20", "\"Quat\": [0, 0, 0, 1]", "\"Euler\": {\"yaw\": 20.0}"),
            (Key(1), "stop", "true", "1]}", "1]}, \"stop\": true"),
            (Track, "ease", "", ",\n  \"ease\": \"In\"", ""),
            (Track, "method", "Smooth(2)", "{\n", "{\n  \"method\": {\"Smooth\": 2},\n"),
        ],
    );
    let compact = r#"{"keys":[{"time":0,"position":[0,1,2]}]}"#;
    check(compact, &[(Key(0), "fov", "30", "2]", "2],\"values\":{\"fov\":30.0}")]);
}

#[test]
fn one_field_changes_among_slips() {
    let text = "# mine
Track(interpolation = 'lerp' keyframes = vec![
    {t = 0 pos: Vec3::new(0, 1, 2) FOV: 40, rot: {yaw: 10 /* left */}}
    Key(t: 2, pos: Some(Vec3::X), rot: {\"Euler\": {}})
])";
    check(
        text,
        &[
            (Key(0), "time", "-1", "t = 0", "t = -1.0"),
            (Key(0), "z", "3", "1, 2)", "1, 3.0)"),
            (Key(0), "fov", "45", "40", "45.0"),
            (Key(0), "yaw", "20", "{yaw: 10 /* left */}", "/* left */ Euler(yaw: 20.0)"),
            (Key(1), "y", "1", "Some(Vec3::X)", "(1.0, 1.0, 0.0)"),
            (Key(1), "yaw", "5", "{\"Euler\": {}}", "Euler(yaw: 5.0)"),
            (Track, "method", "Bezier", "'lerp'", "Bezier"),
        ],
    );
}

#[test]
fn a_bare_list_of_keys_gets_settings_and_markers() {
    let keys = "[(time: 0, position: (0,0,0)), /* far */ (time: 1, position: (1,0,0))]";
    let (_folder, mut document) = of_text(&format!("// mine\n{keys}\n"));
    document.set(Track, "loop", "3").unwrap();
    document.add_marker(0.5).unwrap();
    let expected = format!("// mine\n(period: 3.0, keys: {keys}, markers: [(time: 0.5, name: \"marker 1\")])\n");
    assert_eq!(saved(&mut document), expected);
}

#[test]
fn markers_come_and_go_between_comments() {
    let text = "(keys: [(time: 0, position: (0,0,0)), (time: 4, position: (1,0,0))], markers: [
    (time: 1, name: \"a\"),
    // the end
    (key: 1, name: \"b\"), // last
])";
    let (_folder, mut document) = of_text(text);
    document.delete_marker(0).unwrap();
    document.move_marker_to(0, 3.0).unwrap();
    document.add_marker(2.0).unwrap();
    let expected = text.replace("\n    (time: 1, name: \"a\"),", "").replace("key: 1", "time: 3.0");
    assert_eq!(saved(&mut document), expected.replace("last", "last\n    (time: 2.0, name: \"marker 2\"),"));
}

#[test]
fn random_edits_to_every_file_keep_its_comments_and_read_back() {
    let mut rng = fastrand::Rng::with_seed(18);
    let mut accepted = 0;
    for (name, text) in track_files() {
        let text = text
            .replace(",\n", ", // note\n")
            .replace("time:", "time /* when */:")
            .replace("\"time\":", "\"time\": /* when */");
        let (_folder, mut document) = open(&name, Some(&format!("// mine\n{text}")));
        assert_eq!(saved(&mut document), format!("// mine\n{text}"));
        for _ in 0..6 {
            let marker = Marker(document.source().markers.len().saturating_sub(1));
            let key = Key(rng.usize(..document.source().keys.len()));
            let subject = [key, key, key, Track, marker][rng.usize(..5)];
            let edited = match rng.choice(document.fields(subject)) {
                None => document.add_marker(rng.f64()).map(drop),
                Some(field) => {
                    let typed = match field.kind {
                        super::FieldKind::Toggle(is_on) => (!is_on).to_string(),
                        super::FieldKind::Choice { next } => next,
                        super::FieldKind::Text if field.label == "add value" => "glow = 1".into(),
                        super::FieldKind::Text if rng.u8(..4) == 0 => String::new(),
                        super::FieldKind::Text => (field.text.parse().unwrap_or(20.0) + 0.125).to_string(),
                    };
                    document.set(subject, &field.label, &typed)
                }
            };
            accepted += usize::from(edited.is_ok());
        }
        let written = saved(&mut document);
        for comment in ["// note", "/* when */"] {
            assert_eq!(written.matches(comment).count(), text.matches(comment).count(), "{name}: {written}");
        }
        assert!(written.starts_with("// mine\n"), "{name}: {written}");
        assert_eq!(reopened(&document).source(), document.source(), "{name}");
    }
    assert!(accepted > 80, "{accepted}");
}
