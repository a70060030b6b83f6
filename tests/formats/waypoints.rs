//! Tables without times, and paths of waypoints through every writer.

use crate::common::*;
use crate::{read, read_with};
use bevy_manifold_track::format::{self, Format, QuaternionOrder, ReadSettings, WorldAxes, WriteSettings};
use bevy_manifold_track::glam::{DQuat, DVec3};
use bevy_manifold_track::{Method, Track};

const PATROL: &str = r#"(speed: 3, closed: true, aim: Along(), markers: [(key: 2, name: "gate")], keys: [
    (position: (0, 0, 0), wait: 1), (position: (12, 0, 0), wait: 2), (position: (13, 1, 9)), (position: (-2, 0, 7)),
])"#;

#[track_caller]
fn at_speed(text: &str, speed: f64) -> Track {
    read_with(text, |settings| settings.speed = Some(speed)).unwrap()
}

fn places(track: &Track) -> Vec<[f64; 3]> {
    track.source().keys.iter().map(|key| key.position.unwrap().to_array()).collect()
}

#[test]
fn rows_without_times_play_at_the_speed() {
    for text in [
        "x,y,z\n0,0,0\n1.5,0,0\n10,0,0\n",
        "0,0,0\n1.5,0,0\n10,0,0\n",
        "My route\r\n0;0;0\r\n\r\n1,5;0;0\r\n10;0;0",
        "# x y z\n0 0 0\n1.5 0 0\n10 0 0\n",
        "frame,name,X [cm],Y [cm],Z [cm],vx,vy,vz\n7,a,0,0,0,1,1,1\n3,b,150,0,0,1,1,1\n3,c,1000,0,0,1,1,1\n",
    ] {
        let track = at_speed(text, 2.0);
        assert_eq!(places(&track), [[0.0; 3], [1.5, 0.0, 0.0], [10.0, 0.0, 0.0]], "{text}");
        assert_eq!((track.source().method, &track.source().epoch), (Method::Taut, &None));
        assert_below(track.duration() - 5.0, 5e-3, text);
        assert_below(track.exact(2.0).position.x - 4.0, 4e-3, text);
    }
}

#[test]
fn a_table_is_the_track_file_with_the_same_keys() {
    let written = track(
        "(speed: 3, closed: true, keys: [
            (position: (0, 0, 0), rotation: Euler(yaw: 0), values: {\"fov\": 40}),
            (position: (12, 0, 0), wait: 2),
            (position: (13, 1, 9), rotation: Euler(yaw: 90), values: {\"fov\": 60}),
        ])",
    );
    for (name, wait) in [("wait", "2"), ("Wait time", "2"), ("wait_ms", "2000"), ("WAIT (ms)", "2000")] {
        let table = format!("x,y,z,yaw [deg],fov,{name}\n0,0,0,0,40,0\n12,0,0,,,{wait}\n13,1,9,90,60,\n0,0,0,0,40,\n");
        let track = read_with(table, |settings| (settings.speed, settings.closed) = (Some(3.0), true)).unwrap();
        assert_same_motion(&track, &written, 1e-9);
        assert_eq!((track.value("fov", 5.0), track.period()), (written.value("fov", 5.0), written.period()));
        assert_eq!(track.warnings(), written.warnings());
    }
}

#[test]
fn seven_bare_columns_are_a_pose_and_axes_are_converted() {
    let track = read_with("0,0,0,1,0,0,0\n0,4,3,0,0,0,1\n", |settings| {
        settings.speed = Some(1.0);
        settings.quaternion_order = Some(QuaternionOrder::Wxyz);
        settings.world = Some(WorldAxes::ZUp);
    });
    let end = track.unwrap().exact(9.0);
    let (position, rotation) = crate::from_z_up(DVec3::new(0.0, 4.0, 3.0), DQuat::from_xyzw(0.0, 0.0, 1.0, 0.0));
    assert_below(end.position.distance(position) + angle(end.rotation, rotation), 1e-7, "the last pose");
}

#[test]
fn repeated_rows_are_one_waypoint_and_their_waits_add() {
    let track = at_speed("x,y,z,wait\n0,0,0,\n0,0,0,\n4,0,0,1\n4,0,0,\n4,0,0,2\nNaN,NaN,NaN,1\n9,0,0,\n9,0,0,\n", 1.0);
    assert_eq!(places(&track), [[0.0; 3], [4.0, 0.0, 0.0], [9.0, 0.0, 0.0]]);
    assert_eq!(track.source().keys.iter().map(|key| key.wait).collect::<Vec<_>>(), [None, Some(3.0), None]);
    assert_mentions(track.warnings().join("\n"), &["line 3: its place repeats", "line 7: a row without a position"]);
}

#[test]
fn a_row_that_differs_after_a_wait_turns_on_the_spot() {
    let track = at_speed("x,y,z,yaw [deg],wait\n0,0,0,0,\n4,0,0,0,2\n4,0,0,90,\n9,0,0,90,\n", 1.0);
    let arrival = track.source().keys[1].time;
    for (time, degrees) in [(arrival, 0.0_f64), (arrival + 2.0, 90.0)] {
        let pose = track.exact(time);
        assert_below(pose.position.distance(DVec3::X * 4.0), 1e-6, time);
        assert_below(angle(pose.rotation, DQuat::from_rotation_y(degrees.to_radians())), 1e-6, time);
    }
}

#[test]
fn a_closing_row_that_differs_from_the_first_brings_a_warning() {
    let table = "x,y,z,wait\n0,0,0,1\n4,0,0,\n0,0,3,\n0,0,0,2\n";
    let track = read_with(table, |settings| (settings.speed, settings.closed) = (Some(1.0), true)).unwrap();
    assert_eq!((track.source().keys.len(), track.source().keys[0].wait), (3, Some(1.0)));
    assert_mentions(track.warnings().concat(), &["last row", "differs"]);
}

#[test]
fn a_timed_table_leaves_a_wait_unused() {
    assert_mentions(read("t,x,y,z,wait\n0,0,0,0,1\n1,1,0,0,1\n").warnings().concat(), &["not used", "wait"]);
}

#[test]
fn settings_that_do_not_suit_the_file_are_refused() {
    type Change = fn(&mut ReadSettings);
    let speed: Change = |settings| settings.speed = Some(1.0);
    let closed: Change = |settings| settings.closed = true;
    let bare = "x,y,z\n0,0,0\n1,0,0\n";
    let timed = "(keys: [(time: 0, position: (0, 0, 0)), (time: 1, position: (1, 0, 0))])";
    let cases: [(&str, Change, &[&str]); 14] = [
        ("name,x,y,z\na,1,0,0\nb,2,0,0\nTotal,3,0,0\n", speed, &["line 4", "Total"]),
        (bare, |_| {}, &["--frame-rate", "--speed"]),
        (bare, closed, &["--speed"]),
        (bare, |settings| settings.speed = Some(0.0), &["--speed", "positive"]),
        (bare, |settings| (settings.speed, settings.end) = (Some(1.0), Some(1.0)), &["--speed", "--end"]),
        ("0,0,0\n1,0,0\n", |_| {}, &["line 1", "3 columns", "--speed"]),
        ("0,0,0,1\n1,0,0,2\n", speed, &["4 columns", "x,y,z,wait"]),
        ("lat,lon,alt\n0,0,0\n1,0,0\n", speed, &["line 1", "x, y and z"]),
        ("t,x,y,z\n0,0,0,0\n1,1,0,0\n", speed, &["--speed", "gives times"]),
        ("yaw [deg],pitch\n0,0\n1,1\n", speed, &["need positions"]),
        ("x,y,z,wait\n0,0,0,\n1,0,0,-1\n", speed, &["line 3", "negative"]),
        ("1 0 0 0 0 1 0 0 0 0 1 0\n", speed, &["--speed", "Kitti"]),
        (timed, speed, &["--speed", "have times"]),
        (timed, closed, &["--closed", "period"]),
    ];
    for (text, change, words) in cases {
        assert_mentions(read_with(text, change).unwrap_err(), words);
    }
}

#[test]
fn the_settings_override_a_waypoint_files_own() {
    let file =
        |head: &str| format!("({head}, keys: [(position: (0, 0, 0)), (position: (4, 0, 0)), (position: (0, 3, 0))])");
    for own in ["speed: 1", "duration: 60"] {
        let found = read_with(file(own), |settings| (settings.speed, settings.closed) = (Some(5.0), true)).unwrap();
        assert_same_motion(&found, &track(&file("speed: 5, closed: true")), 1e-12);
    }
}

#[test]
fn a_saved_track_file_stays_untimed() {
    let patrol = track(PATROL);
    for format in [Format::Ron, Format::Json] {
        let text = String::from_utf8(format::write(&patrol, format, &WriteSettings::default()).unwrap().bytes).unwrap();
        assert!(!text.contains("time") && !text.contains("period"), "{text}");
        assert_eq!(read(text).source(), patrol.source());
    }
}

#[test]
fn an_export_holds_the_whole_lap_with_its_waits() {
    let patrol = track(PATROL);
    let formats = [Format::Csv, Format::Tum].into_iter().chain(cfg!(feature = "gltf").then_some(Format::Glb));
    for format in formats {
        let export = format::write(&patrol, format, &WriteSettings::default()).unwrap();
        assert_mentions(export.warnings.concat(), &["markers"]);
        let back = read(export.bytes);
        assert_below(back.duration() - patrol.duration(), 1.0 / 60.0, format);
        let miss = |time: f64| back.exact(time).position.distance(patrol.exact(time).position);
        assert_below(worst(times(0.0, back.end(), 500).map(miss)), 1e-3, format);
    }
}

#[test]
fn a_row_at_each_waypoint_keeps_the_waits_and_the_way_home() {
    let patrol = track(PATROL);
    let mut settings = WriteSettings::default();
    settings.rate = None;
    let back = read(format::write(&patrol, Format::Csv, &settings).unwrap().bytes);
    let arrival = patrol.source().keys[1].time;
    for time in times(arrival, arrival + 2.0, 9) {
        assert_below(back.exact(time).position.distance(DVec3::X * 12.0), 1e-6, time);
    }
    assert_below(back.end() - patrol.period().unwrap(), 1e-6, "the lap");
    assert_below(back.exact(back.end()).position.length(), 1e-6, "home");
}
