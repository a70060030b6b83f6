//! Files as people type them without the manual.

use crate::common::*;
use bevy_manifold_track::format::{self, Format, ReadSettings};
use bevy_manifold_track::{TrackError, TrackSource};

fn read(text: &str) -> Result<TrackSource, TrackError> {
    format::read(text.as_bytes(), &ReadSettings::default()).map(|import| import.source)
}

/// The right spelling is read by the `ron` crate alone.
fn assert_means(slip: &str, right: &str) {
    let right: TrackSource = ron::from_str(&format!("#![enable(implicit_some)] {right}")).unwrap();
    assert_eq!(read(slip), Ok(right), "{slip}");
}

fn on_key(fields: &str) -> String {
    format!("(keys: [\n(time: 0, position: (0, 0, 0)),\n(time: 1, {fields}),\n])")
}

fn on_track(fields: &str) -> String {
    format!("(\n\n{fields},\nkeys: [(time: 0, position: (0, 0, 0))])")
}

fn on_json_key(fields: &str) -> String {
    format!("// a shot\n{{\"keys\": [\n{{\"time\": 1, {fields}}}\n]}}")
}

#[test]
fn slips_on_a_key_with_one_meaning_are_accepted() {
    let cases: [(&str, &[&str]); 9] = [
        (
            "position: (1, -2, 0.1)",
            &[
                "translation: (1, -2, 0.1)",
                "pos: [1, -2, 1e-1]",
                "position: Vec3(1, -2, .1)",
                "position: Some(Vec3::new(1.0f32, -2., 0.1_f32))",
                "Position = {z: 0.1, x: 1, y: \"-2\"}",
                "'position':\u{a0}(1, −2, 0.1)",
            ],
        ),
        ("position: (0, 0, -1)", &["position: Vec3::NEG_Z"]),
        ("scale: (2, 2, 2)", &["scale: 2", "scale: Vec3::splat(2.0)"]),
        ("rotation: Quat(0, 0, 0, 1)", &["rotation: Quat::IDENTITY", "rot: identity", "rotation: Quat::default()"]),
        (
            "rotation: Quat(1, 2, 3, 4)",
            &["rotation: Quat::from_xyzw(1, 2, 3, 4)", "rotation: (w: 4, x: 1, y: 2, z: 3)", "rot: Quat([1, 2, 3, 4])"],
        ),
        ("rotation: Euler(yaw: 90)", &["rotation: (yaw: 90)", "rotation: Rotation::Euler { yaw: 90 }"]),
        (
            "rotation: LookAt(target: (0, 1, 0))",
            &["rotation: LookAt(0, 1, 0)", "rotation: LookAt((0, 1, 0))", "rotation: look_at(Vec3::Y)"],
        ),
        (r#"values: {"fov": 35, "a": 1}"#, &[r#"fov: 35, values: {"a": 1}"#, "values: (a: 1, fov: 35)"]),
        ("stop: true, angular_velocity: (1, 0, 0)", &["stop: True angularVelocity: (1, 0, 0)"]),
    ];
    for (right, slips) in cases {
        slips.iter().for_each(|slip| assert_means(&on_key(slip), &on_key(right)));
    }
}

#[test]
fn slips_in_a_setting_with_one_meaning_are_accepted() {
    for (slip, right) in [
        ("method: linear", "method: Linear"),
        ("interpolation: \"min_jerk\"", "method: MinJerk"),
        ("method: Method::Smooth(3.0)", "method: Smooth(3)"),
        ("pace: fastest, constraints: {maxVelocity = 3}", "pace: Fastest, limits: (speed: 3)"),
        ("limits: (max_angular_velocity: 6, MAX_JERK: 2)", "limits: (angular_speed: 6, jerk: 2)"),
        ("limits: (torque: 2, inertia: Vec3::new(1, 2, 3))", "limits: (torque: 2, inertia: (1, 2, 3))"),
        ("aim: Along", "aim: Along()"),
        ("aim: LookAt(Vec3::ZERO)", "aim: At(target: (0, 0, 0))"),
        ("easing: \"ease-in-out\"", "ease: InOut"),
        ("markers: [Marker {t: 1, name: 'a # b'}]", r#"markers: [(time: 1, name: "a # b")]"#),
    ] {
        assert_means(&on_track(slip), &on_track(right));
    }
}

#[test]
fn whole_files_in_other_styles_are_recognised_and_read() {
    let right = "(keys: [(time: 0, position: (0, 0, 0)), (time: 1, position: (1, 2, 3))])";
    let keys = "(time: 0, position: (0, 0, 0))\n(time: 1, position: (1, 2, 3))";
    let json = r#"{"time": 0, "position": [0, 0, 0]}, {"time": 1, "position": {"x": 1, "y": 2, "z": 3},},"#;
    for (format, slip) in [
        (Format::Ron, format!("(keys: [{keys}])")),
        (Format::Ron, format!("# Ann's shot (1\nCameraTrack(keyframes: vec![{keys}]);")),
        (Format::Ron, format!("#![enable(implicit_some)]\n(r#keys = [{keys}]) # end")),
        (Format::Ron, format!("[{keys}]")),
        (Format::Json, format!("[{json}]")),
        (Format::Json, format!("{{ keys: [{keys}] }}")),
        (Format::Json, format!("/* a\nshot */ {{\"version\": 1.0, // one\n\"keys\": [{json}],}}")),
    ] {
        assert_eq!(Format::detect(slip.as_bytes()), format, "{slip}");
        assert_means(&slip, right);
    }
    for title in ["Flight (keys: 2)", "[run 1]", "# keys: [a]"] {
        assert_eq!(Format::detect(format!("{title}\nt,x,y,z\n0,0,0,0\n1,1,0,0\n").as_bytes()), Format::Csv, "{title}");
    }
}

#[test]
fn any_other_slip_gets_its_line_and_the_right_spelling() {
    let cases: &[(String, &[&str])] = &[
        (
            on_key("rotation: Euler(0, 90, 5)"),
            &["Euler(pitch: 0, yaw: 90, roll: 5)", "Euler(yaw: 0, pitch: 90, roll: 5)"],
        ),
        (on_key("rotation: (0, 90, 5)"), &["Euler(pitch: 0, yaw: 90, roll: 5)"]),
        (on_key("rotation: (1, 0, 0.5, 0)"), &["Quat(1, 0, 0.5, 0)", "Quat(0, 0.5, 0, 1)"]),
        (on_key("rotation: 45"), &["Euler(yaw: 45)"]),
        (on_key("rotation: Euler(y: 45)"), &["`yaw` for Y"]),
        (on_key("rotation: Quat::from_rotation_y(1.5708)"), &["Euler(yaw: 90)"]),
        (on_key("rotation: AxisAngle((0, 1, 0), 30)"), &["AxisAngle(axis: (0, 1, 0), degrees: 30)"]),
        (on_key("rotation: Turn(axis: Vec3::Y, angle: 3)"), &["`degrees`"]),
        (on_key("rotation: Euler(yaw: 90deg)"), &["write `90`"]),
        (on_key("rotation: Euler(yaw: PI / 2)"), &["arithmetic", "degrees"]),
        (on_key("position: (4, 5)"), &["(4, 5, 0)", "(4, 0, 5)"]),
        (on_key("position: (1,5 2)"), &["comma is missing"]),
        (on_key("position: (1, 2, 3, 4)"), &["(x, y, z)"]),
        (on_key("position: (x: 1, x: 2, z: 3)"), &["(x, y, z)"]),
        (on_key("position: (–1, 2, 3)"), &["a number", "–1"]),
        (on_key("position: 1, 2, 3"), &["(x, y, z)"]),
        (on_key("position: (1, 2, 3, stop: true"), &["`)`", "bracket of line 3"]),
        (on_key("scale: 1,5"), &["decimals"]),
        (on_key("look_at: (1, 2, 3)"), &["rotation: LookAt(target: (1, 2, 3))"]),
        (on_key("pos: (1, 2, 3), position: (1, 2, 4)"), &["`position` is given twice"]),
        (on_key(r#"fov: 3, values: {"fov": 4}"#), &["`fov` is given twice"]),
        (on_key("stop"), &["`stop` needs a `:`"]),
        (on_track("looping: true"), &["period: SECONDS", "Playback::looping()"]),
        (on_track("max_speed: 3"), &["limits: (speed: 3)"]),
        (on_track("inertia: (1, 2, 3)"), &["limits: (inertia: (1, 2, 3))"]),
        (on_track("limits: (acceleraton: 3)"), &["did you mean `acceleration`"]),
        (on_track("limits: (torque: 1, inertia: 3)"), &["(x, y, z)"]),
        (on_track("pace: Fast"), &["`Fastest`"]),
        (on_track("fov: 50"), &[r#"values: {"fov": 50}"#]),
        (on_track("method: Smooth"), &["Smooth(2)"]),
        (on_track("method: \"Smooth(3)\""), &["write `Smooth(3)`"]),
        (on_track("method: CatmullRom"), &["Natural"]),
        (on_track("version: 1.5"), &["whole number"]),
        (on_track("markers: [(4, \"door\")]"), &["(time: 4, name: \"door\")"]),
        (on_track("markers: [(time: 4, name: door)]"), &["`\"door\"`"]),
        ("\n\nkeys: [(time: 0)]".into(), &["(keys: […])"]),
        ("(keys: [\n\n(1, 2, 3)])".into(), &["(time: SECONDS, position: (1, 2, 3))"]),
        ("(keys: [\n(time: 0),\n(time: 1)".into(), &["`]`", "line 1", "the file ends"]),
        (on_json_key(r#""rotation": [0, 0, 0, 1]"#), &[r#"{"Quat": [0, 0, 0, 1]}"#, "column 25"]),
        (on_json_key(r#""rotation": {"Euler": [0, 9, 0]}"#), &[r#"{"Euler": {"pitch": 0, "yaw": 9, "roll": 0}}"#]),
        (on_json_key(r#""rotation": {"x": 0, "y": 9, "z": 0}"#), &["`w`", "Euler"]),
    ];
    for (text, words) in cases {
        let error = read(text).expect_err(text).to_string();
        assert!(error.starts_with("line 3"), "{text}: {error}");
        assert_mentions(error, words);
    }
}

#[test]
fn a_slip_changes_nothing_else_in_a_file() {
    let paths = std::fs::read_dir(in_project("tests/frozen")).unwrap().map(|entry| entry.unwrap().path());
    let tracks: Vec<_> = paths.filter(|path| path.is_file() && path.extension().unwrap() != "csv").collect();
    assert!(!tracks.is_empty());
    for path in tracks {
        let text = std::fs::read_to_string(&path).unwrap();
        let source = read(&text).unwrap().with_marker(0.1 + 0.2, "'\"\\ # // \n é \u{1}");
        assert_eq!(read(&format!("# a slip\n{text}")), read(&text), "{path:?}");
        for saved in [source.to_ron().unwrap(), source.to_json().unwrap()] {
            assert_eq!(read(&format!("# a slip\n{saved}")).as_ref(), Ok(&source), "{path:?}");
        }
    }
}

#[test]
fn a_file_that_is_cut_short_is_never_accepted() {
    let text = on_key("pos: Vec3::new(1, 2, 3), rot: Euler(yaw: 9) /* é */ values: {'é': 1}, method: Smooth(2)");
    assert!(read(&text).is_ok());
    for (end, _) in text.char_indices() {
        assert!(TrackSource::from_ron(&text[..end]).is_err(), "{}", &text[..end]);
    }
}

#[test]
fn an_fov_in_radians_gets_a_warning() {
    assert_mentions(track(&on_key("fov: 0.785")).warnings().join("\n"), &["keys[1]", "radians", "45.0"]);
    assert!(track(&on_key("fov: 3.2")).warnings().is_empty());
}
