//! Editing keys, and following and saving their file.

use super::{Document, at, open, saved};
use crate::format::ReadSettings;
use crate::{DPose, Method, Rotation};
use glam::{DQuat, DVec3};
use std::fs::{read_to_string, write};

const WRITTEN: &str = "// keys: [(a decoy)]
( markers: [(time: 1, name: r#\"keys: \"[\"#)], /* nested /* ) */ ] */
    keys: [
        (time: 0, position: (0,0,0),  rotation: Euler()), // first
        // second
        (time: 2, position: (1e0, 0, 0)),
        (time: 4, position: (2, 0, 0), rotation: Turn(axis: (0, 1, 0), degrees: 400))
    ],
)";

#[test]
fn saving_changes_only_the_keys_that_were_edited() {
    for ending in ["\n", "\r\n"] {
        let expected = |from: &str, to: &str| WRITTEN.replace(from, to).replace('\n', ending);
        let (_folder, mut document) = open("a.track.ron", Some(&expected("", "")));
        document.move_key(1, DVec3::new(1.0, 0.123456789, 0.0), false).unwrap();
        assert_eq!(
            saved(&mut document),
            expected("(time: 2, position: (1e0, 0, 0))", "(time: 2, position: (1e0, 0.1235, 0))")
        );
        document.undo();
        document.delete_key(1).unwrap();
        assert_eq!(saved(&mut document), expected("\n        (time: 2, position: (1e0, 0, 0)),", ""));
        document.undo();
        document.record(1.0, at(5.0)).unwrap();
        let recorded = "// first\n        (time: 1.0, position: (5.0, 0.0, 0.0), rotation: Euler()),";
        assert_eq!(saved(&mut document), expected("// first", recorded));
        document.undo();
        assert_eq!(saved(&mut document), expected("", ""));
    }
}

#[test]
fn random_edits_keep_every_comment_and_untouched_key() {
    let json = "{\"keys\": [{\"time\": 0, \"position\": [0,0,0]},\n {\"time\": 2, \"position\": [1e0, 0, 0]}], \"epoch\": \"keys\"}";
    let mut rng = fastrand::Rng::with_seed(50);
    for (name, text, kept) in [("a.track.ron", WRITTEN, "// second"), ("a.track.json", json, "\"epoch\": \"keys\"")]
        .into_iter()
        .cycle()
        .take(40)
    {
        let (_folder, mut document) = open(name, Some(text));
        for _ in 0..6 {
            let index = rng.usize(..document.source().keys.len());
            let _refused = match rng.u8(..3) {
                0 if document.source().keys.len() > 1 => document.delete_key(index),
                1 => document.retime_key(index, 0.5),
                _ => document.record(rng.f64() * 6.0 - 1.0, at(rng.f64())).map(drop),
            };
            let is_untouched = document.source().keys.iter().any(|key| key.position == Some(DVec3::X));
            let text = saved(&mut document);
            assert!(text.contains(kept) && text.contains("1e0") == is_untouched, "{text}");
        }
    }
}

#[test]
fn a_file_with_slips_keeps_them_and_its_comments() {
    let keys = "{t = 0, pos: Vec3::ZERO, fov: 40} # it's (first\n Key(t: 2, /* inner */ pos: [1, 0, 0])\n";
    let json = r#"/* head */ {"$schema": "s.json", "version": 1.0, "keys": [
        {"t": 0, "pos": {"x": 0, "y": 0, "z": 0}, "fov": 40}, // first
        {"time": 2, /* inner */ "position": [1, 0, 0]},
    ]}"#;
    let named = format!("# head\nTrack(method: 'linear' keyframes = vec![{keys}])");
    for text in [named, format!("// head\n[{keys}]"), json.into()].iter().map(String::as_str) {
        let (_folder, mut document) = open("a.track.ron", Some(text));
        assert_eq!(saved(&mut document).replace(',', ""), text.replace(',', ""));
        document.move_key(1, DVec3::Y, false).unwrap();
        document.record(1.0, at(5.0)).unwrap();
        let written = saved(&mut document);
        let untouched = &text[..text.find("first").unwrap()];
        assert!(written.replace(',', "").starts_with(&untouched.replace(',', "")), "{written}");
        assert!(written.contains("first\n") && written.contains("/* inner */"), "{written}");
        assert_eq!(
            Document::open(document.path().unwrap(), ReadSettings::default()).unwrap().source(),
            document.source()
        );
    }
}

#[test]
fn a_file_in_utf_16_keeps_its_comments() {
    let (_folder, mut document) = open("a.track.ron", None);
    write(document.path().unwrap(), WRITTEN.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<u8>>()).unwrap();
    assert!(document.poll());
    assert_eq!(saved(&mut document), WRITTEN);
}

#[test]
fn stepping_through_keys_leaves_the_selected_one() {
    let (_folder, document) = open("a.track.ron", Some(WRITTEN));
    assert_eq!(document.next_key(2.0, None, true), Some(1));
    assert_eq!(document.next_key(2.0, Some(1), true), Some(2));
    assert_eq!(document.next_key(2.0, Some(1), false), Some(0));
    assert_eq!(document.next_key(4.0, Some(2), true), None);
}

#[test]
fn a_new_track_is_recorded_key_after_key() {
    let (_folder, mut document) = open("new.track.ron", None);
    assert!(document.problem().is_none() && document.save().is_err());
    for x in [0.0, 1.0, 2.0] {
        document.record(document.track().map_or(0.0, |track| track.end()), at(x)).unwrap();
    }
    document.save().unwrap();
    let reopened = Document::open(document.path().unwrap(), ReadSettings::default()).unwrap();
    assert_eq!(reopened.track().unwrap().sample(3.0).position.x, 1.5);
    assert_eq!(reopened.source().method, Method::Taut);
}

#[test]
fn undo_and_redo_step_through_whole_drags_and_refused_edits_leave_no_trace() {
    let (_folder, mut document) = open("a.track.ron", Some(WRITTEN));
    let x = |document: &Document| document.key_pose(1).unwrap().1.position.x;
    [(5.0, false), (6.0, true), (7.0, true)]
        .into_iter()
        .for_each(|(x, continues)| document.move_key(1, DVec3::X * x, continues).unwrap());
    assert!(document.retime_key(1, 2.0).unwrap_err().contains("one time"));
    assert!(document.undo() && x(&document) == 1.0 && !document.has_unsaved_edits() && !document.undo());
    assert!(document.redo() && x(&document) == 7.0 && document.has_unsaved_edits() && !document.redo());
}

#[test]
fn turning_a_key_keeps_its_whole_turns() {
    let (_folder, mut document) = open("a.track.ron", Some(WRITTEN));
    document.turn_key(2, DQuat::from_rotation_y(50f64.to_radians()), false).unwrap();
    assert_eq!(document.source().keys[2].rotation, Some(Rotation::Turn { axis: DVec3::Y, degrees: 410.0 }));
}

#[test]
fn a_broken_save_keeps_the_last_good_track() {
    let (_folder, mut document) = open("a.track.ron", Some(WRITTEN));
    write(document.path().unwrap(), "(kyes: [])").unwrap();
    assert!(!document.poll() && document.problem().unwrap().contains("did you mean") && document.track().is_some());
    write(document.path().unwrap(), WRITTEN.replace("time: 4", "time: 5")).unwrap();
    assert!(document.poll() && document.problem().is_none() && document.track().unwrap().end() == 5.0);
}

#[test]
fn an_imported_file_and_a_change_on_disk_are_never_overwritten() {
    let (table, theirs) = ("t,x,y,z\n0,0,0,0\n1,1,0,0\n", WRITTEN.replace("first", "theirs"));
    let (folder, mut document) = open("a.csv", Some(table));
    write(folder.path().join("a.track.ron"), WRITTEN).unwrap();
    document.move_key(0, DVec3::Y, false).unwrap();
    document.save().unwrap();
    assert_eq!(
        (document.path().unwrap(), &*read_to_string(folder.path().join("a.csv")).unwrap()),
        (&*folder.path().join("a-2.track.ron"), table)
    );

    let mut document = Document::open(&folder.path().join("a.track.ron"), ReadSettings::default()).unwrap();
    document.move_key(0, DVec3::Y, false).unwrap();
    write(document.path().unwrap(), &theirs).unwrap();
    assert!(!document.poll() && document.problem().is_some() && document.has_unsaved_edits());
    assert!(saved(&mut document).contains("// first") && document.path().unwrap().ends_with("a-3.track.ron"));
    assert_eq!(read_to_string(folder.path().join("a.track.ron")).unwrap(), theirs);
}

const PATROL: &str = "// The guard's round.
(speed: 2, markers: [(key: 0, name: \"key: 1\"), (name: \"gate\", key: /* the far one */ 2)], keys: [
    (position: (0, 0, 0), values: {\"key\": 1}), // home
    (position: (4,0,0), wait: 1),
    (position: (10, 0, 0)),
])";

#[test]
fn waypoints_are_moved_added_and_deleted_and_stay_untimed() {
    let (_folder, mut document) = open("a.track.ron", Some(PATROL));
    let with_gate = |key: &str, from: &str, to: &str| PATROL.replace("*/ 2", &format!("*/ {key}")).replace(from, to);
    document.move_key(1, DVec3::Y, false).unwrap();
    assert_eq!(saved(&mut document), with_gate("2", "(4,0,0), wait: 1", "(0.0,1.0,0), wait: 1"));
    assert!(document.key_pose(1).unwrap().1.position.distance(DVec3::Y) < 1e-9);
    document.undo();
    assert_eq!(document.record(1.0, at(2.0)), Ok(1));
    assert_eq!(saved(&mut document), with_gate("3", "// home", "// home\n    (position: (2.0, 0.0, 0.0)),"));
    document.undo();
    assert_eq!(document.record(document.track().unwrap().end(), at(12.0)), Ok(3));
    assert_eq!(saved(&mut document), with_gate("2", "\n])", "\n    (position: (12.0, 0.0, 0.0)),\n])"));
    document.undo();
    assert_eq!(document.record(document.key_pose(1).unwrap().0, at(5.0)), Ok(1));
    assert_eq!(saved(&mut document), with_gate("2", "(4,0,0), wait: 1", "(5.0,0,0), wait: 1"));
    document.delete_key(1).unwrap();
    assert_eq!(saved(&mut document), with_gate("1", "\n    (position: (4,0,0), wait: 1),", ""));
    assert!(document.undo() && document.undo());
    assert_eq!(saved(&mut document), PATROL);
    assert!(document.retime_key(1, 0.1).unwrap_err().contains("no time of its own"));
    assert!(document.delete_key(2).unwrap_err().contains("\"gate\""));
    assert_eq!(document.next_key(0.5, None, true), Some(1));
}

#[test]
fn a_waypoint_on_the_way_home_goes_last() {
    let text = "(duration: 9, closed: true, keys: [(position: (0,0,0)), (position: (4,0,0)), (position: (0,0,4))])";
    let (_folder, mut document) = open("a.track.ron", Some(text));
    assert_eq!(document.record(8.5, at(-1.0)), Ok(3));
    assert!(saved(&mut document).starts_with(&text[..text.len() - 2]));
}

#[test]
fn a_marker_keeps_its_timed_key() {
    let text = r#"{"keys": [{"time": 0, "position": [0,0,0]}, {"time": 2, "position": [1,0,0]}],
        "markers": [{"time": 1, "name": "a"}, {"key": 1, "name": "b"}]}"#;
    let (_folder, mut document) = open("a.track.json", Some(text));
    document.record(1.0, at(5.0)).unwrap();
    assert!(saved(&mut document).ends_with(r#"[{"time": 1, "name": "a"}, {"key": 2, "name": "b"}]}"#));
    document.delete_key(0).unwrap();
    assert!(saved(&mut document).ends_with(r#"{"key": 1, "name": "b"}]}"#));
    assert_eq!(document.track().unwrap().markers()[1].time, 2.0);
}

#[test]
fn a_waypoint_is_seen_as_it_was_turned_despite_a_roll() {
    let text = "(speed: 1, keys: [(position: (0,0,0), rotation: Euler(), roll: 10), (position: (4,0,0), roll: 50)])";
    let (_folder, mut document) = open("a.track.ron", Some(text));
    let rotation = DQuat::from_rotation_y(0.5);
    document.turn_key(1, rotation, false).unwrap();
    document.record(1.0, DPose { rotation, ..at(3.0) }).unwrap();
    for index in [1, 2] {
        assert!(document.key_pose(index).unwrap().1.rotation.angle_between(rotation) < 1e-5);
    }
}

#[test]
fn a_speed_starts_a_new_path_and_never_alters_an_old_one() {
    let (folder, _) = open("old.track.ron", Some(PATROL));
    let settings = ReadSettings { speed: Some(4.0), ..ReadSettings::default() };
    let mut document = Document::open(&folder.path().join("new.track.ron"), settings.clone()).unwrap();
    for x in [0.0, 2.0, 8.0] {
        document.record(document.track().map_or(0.0, |track| track.end()), at(x)).unwrap();
    }
    assert!(!saved(&mut document).contains("time") && (document.track().unwrap().end() - 2.0).abs() < 2e-3);

    let mut again = Document::open(document.path().unwrap(), settings.clone()).unwrap();
    again.delete_key(2).unwrap();
    assert!(!saved(&mut again).contains("8.0") && again.path().unwrap() == document.path().unwrap());
    again.delete_key(1).unwrap();
    assert!(again.save().unwrap_err().contains("second waypoint"));

    let mut document = Document::open(&folder.path().join("old.track.ron"), settings).unwrap();
    assert!(saved(&mut document).contains("speed: 4") && document.path().unwrap().ends_with("old-2.track.ron"));
}

#[test]
fn recording_again_and_again_makes_a_closed_path() {
    let (folder, _) = open("unused.track.ron", None);
    let settings = ReadSettings { speed: Some(1.0), closed: true, ..ReadSettings::default() };
    let mut document = Document::open(&folder.path().join("lap.track.ron"), settings).unwrap();
    let mut playhead = 0.0;
    for (index, position) in [DVec3::ZERO, DVec3::X, DVec3::ONE, DVec3::Z].into_iter().enumerate() {
        assert_eq!(document.record(playhead, DPose { position, ..at(0.0) }), Ok(index));
        playhead = document.key_pose(index).map_or(0.0, |(time, _)| time);
    }
    assert!(saved(&mut document).contains("closed: true"));
}

#[test]
fn a_playhead_is_at_the_same_waypoint_under_a_method_on_trial() {
    let text = "(speed: 1, keys: [(position: (0,0,0)), (position: (4,0,0)), (position: (4,0,4))])";
    let (_folder, document) = open("a.track.ron", Some(text));
    let straight = document.track().unwrap().with_method(Method::Linear).unwrap();
    let lap = document.track().unwrap().end();
    assert!(lap > 8.1);
    for share in [0.0, 0.25, 0.5, 1.0] {
        assert!((document.own_time(&straight, share * 8.0) - share * lap).abs() < 1e-3, "{share}");
    }
}

#[test]
fn a_fastest_track_is_edited_in_the_time_of_its_keys() {
    let text = "(pace: Fastest, limits: (speed: 3, acceleration: 2), keys: [
        (time: 0, position: (0, 0, 0)), (time: 100, position: (12, 0, 0))])";
    let (_folder, mut document) = open("a.track.ron", Some(text));
    assert_eq!(document.record(document.track().unwrap().end() / 2.0, at(6.0)), Ok(1));
    assert!((document.source().keys[1].time - 50.0).abs() < 0.5);
    assert_eq!(document.record(document.track().unwrap().end(), at(20.0)), Ok(3));
    assert!(saved(&mut document).contains("limits: (speed: 3, acceleration: 2)"));
}

#[test]
fn limits_start_a_fastest_path_and_never_alter_an_old_one() {
    let (folder, _) = open("old.track.ron", Some(PATROL));
    let limits = crate::Limits::default().with_speed(3.0).with_acceleration(2.0);
    let mut settings = ReadSettings { limits, ..ReadSettings::default() };
    let mut old = Document::open(&folder.path().join("old.track.ron"), settings.clone()).unwrap();
    assert!(saved(&mut old).contains("limits") && old.path().unwrap().ends_with("old-2.track.ron"));

    settings.fastest = true;
    let mut new = Document::open(&folder.path().join("new.track.ron"), settings).unwrap();
    for x in [0.0, 12.0] {
        new.record(0.0, at(x)).unwrap();
    }
    assert!(!saved(&mut new).contains("time") && (new.track().unwrap().end() - 5.5).abs() < 0.05);
}

#[test]
fn recording_among_close_keys_replaces_the_nearest() {
    let keys: String = (0..9).map(|index| format!("(time: 0.0{index}, position: ({index}, 0, 0)),")).collect();
    let (_folder, mut document) = open("a.track.ron", Some(&format!("[{keys}]")));
    assert_eq!(document.record(0.041, at(4.5)), Ok(4));
}
