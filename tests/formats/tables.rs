//! Tables as people save them.

use crate::common::*;
use crate::{read, read_with};
use bevy_manifold_track::Track;
use bevy_manifold_track::format::{
    self, AngleUnit, BodyAxes, CsvWriter, Format, QuaternionOrder, WorldAxes, WriteSettings,
};
use bevy_manifold_track::glam::{DQuat, DVec3};

pub const CLEAN: &str = "time,x,y,z,qx,qy,qz,qw\n0,0,0,0,0,0,0,1\n0.5,1.25,0,-2,0,0.6,0,0.8\n1.5,3,1.5,-2,0.8,0,0,0.6\n2,4,1,0,0,0,0.28,0.96\n";

/// A small file as another program writes it.
pub fn sample(name: &str) -> String {
    std::fs::read_to_string(in_project(&format!("tests/imports/{name}"))).unwrap()
}

#[track_caller]
pub fn assert_at(track: &Track, time: f64, position: [f64; 3]) {
    assert_below(track.exact(time).position.distance(position.into()), 1e-9, (time, track.exact(time).position));
}

#[test]
fn every_way_to_save_a_table_gives_the_same_track() {
    let rows = CLEAN.split_once('\n').unwrap().1;
    let utf16 = |unit: fn(u16) -> [u8; 2], mark: &str| {
        format!("{mark}{CLEAN}").encode_utf16().flat_map(unit).collect::<Vec<u8>>()
    };
    let texts = [
        format!("\u{feff}{CLEAN}"),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace(',', ";").replace('.', ","),
        CLEAN.replace(',', "\t").replace('.', ","),
        CLEAN.replace(',', "  "),
        CLEAN.replace('-', "−"),
        CLEAN.replace('\n', ",\n,,,,,,,,\n\n"),
        format!("\"{}\"", CLEAN.trim().replace(',', "\"|\"").replace(['.', '|'], ",").replace('\n', "\"\n\"")),
        format!("Flight 7, 2026\nsep=,\n\n Time (s) , Pos X,Pos Y,Pos Z, Quat X,Quat Y,Quat Z,Quat W\n{rows}"),
        format!("t,x,y,z,qx,qy,qz,qw\ns,m,m,m,-,-,,\n{rows}"),
        format!("# a comment\n{}", rows.replace(',', " ")),
        format!("{CLEAN}{CLEAN}"),
        format!("# timestamp tx ty tz qx qy qz qw as measured\n{}", rows.replace(',', " ")),
        "qw,qx,qy,qz,note,z [mm],y [mm],x [mm],time_ms\n1,0,0,0,a,0,0,0,7000\n0.8,0,0.6,0,\"b, c\",-2000,0,1250,7500\n\
         0.96,0,0,0.28,,0,1000,4000,9000\n0.6,0.8,0,0,é,-2000,1500,3000,8500\n"
            .into(),
    ];
    let encodings = [
        utf16(u16::to_le_bytes, "\u{feff}"),
        utf16(u16::to_be_bytes, "\u{feff}"),
        utf16(u16::to_le_bytes, ""),
        [b"Caf\xe9\n", CLEAN.as_bytes()].concat(),
    ];
    for bytes in texts.map(String::into_bytes).into_iter().chain(encodings) {
        let track =
            read_with(&bytes, |_| {}).unwrap_or_else(|error| panic!("{error} in {}", String::from_utf8_lossy(&bytes)));
        assert_same_motion(&track, &read(CLEAN), 1e-12);
    }
    assert_below(read(CLEAN).exact(0.5).position.distance(DVec3::new(1.25, 0.0, -2.0)), 0.0, "a row");
}

#[test]
fn an_ambiguous_table_names_the_setting_that_settles_it() {
    let numbered = CLEAN.replace("qx,qy,qz,qw", "q0,q1,q2,q3");
    for text in [&numbered, CLEAN.split_once('\n').unwrap().1] {
        assert_mentions(read_with(text, |_| {}).unwrap_err(), &["line 1", "`quaternion_order`", "--quaternion-order"]);
        assert_eq!(
            read_with(text, |s| s.quaternion_order = Some(QuaternionOrder::Xyzw)).unwrap().source(),
            read(CLEAN).source()
        );
        assert_eq!(
            read_with(text, |s| s.quaternion_order = Some(QuaternionOrder::Wxyz)).unwrap().exact(0.0).rotation.z,
            1.0
        );
    }
    let contradiction = read_with(CLEAN, |s| s.quaternion_order = Some(QuaternionOrder::Wxyz));
    assert_mentions(contradiction.unwrap_err(), &["line 1", "contradicts"]);
    let angles = "frame,yaw,pitch,roll\n1,0,0,0\n25,1.5,0.5,0.25\n";
    assert_mentions(read_with(angles, |_| {}).unwrap_err(), &["--frame-rate"]);
    assert_mentions(
        read_with(angles, |s| s.frame_rate = Some(24.0)).unwrap_err(),
        &["degrees or radians", "--angle-unit"],
    );
    let track = read_with(angles, |s| (s.frame_rate, s.angle_unit) = (Some(24.0), Some(AngleUnit::Radians))).unwrap();
    let expected = DQuat::from_rotation_y(1.5) * DQuat::from_rotation_x(0.5) * DQuat::from_rotation_z(0.25);
    assert_below(angle(track.exact(1.0).rotation, expected), 1e-12, "radians");
    for text in ["t,yaw [deg]\n0,0\n1,90\n", "t,yaw\n0,0\n1,90\n"] {
        assert_below(angle(read(text).exact(1.0).rotation, DQuat::from_rotation_y(90f64.to_radians())), 1e-12, text);
    }
}

#[test]
fn a_broken_table_names_the_line_and_the_cause() {
    let cases: [(String, &[&str]); 9] = [
        (CLEAN.replace("\n0.5", "\n#N/A"), &["line 3", "#N/A"]),
        (CLEAN.replace("1.25", "1.2x"), &["line 3", "column 2", "1.2x"]),
        (CLEAN.replace("1.25", "NaN"), &["line 3", "finite"]),
        (CLEAN.replace("1.25", ""), &["line 3", "column 2"]),
        (CLEAN.replace("1.25", "1,25"), &["line 3", "9 cells"]),
        (CLEAN.replace(',', ";").replace("1.25", "1,250"), &["line 3", "points and commas"]),
        (CLEAN.replace("0,0,0,1", "0,0,0,0"), &["line 2", "quaternion"]),
        (CLEAN.replace(",qw", ",other"), &["line 1", "not all are there"]),
        (CLEAN.replace("time,x,y,z,qx,qy,qz,qw", "a b c d e f g h").replace(',', " "), &["line 1", "not known"]),
    ];
    for (text, words) in cases {
        assert_mentions(read_with(&text, |_| {}).expect_err(&text), words);
    }
}

#[test]
fn the_last_of_rows_with_one_stamp_is_kept() {
    let track = read(
        "1403715524.907143104 0 0 0 0 0 0 1\n1403715525.907143104 9 0 0 0 0 0 1\n1403715525.907143104 1 0 0 0 0 0 1\n",
    );
    assert_eq!((track.end(), track.exact(1.0).position.x), (1.0, 1.0));
    assert_mentions(&track.warnings()[0], &["line 3", "repeats"]);
    assert_eq!(track.source().epoch.as_deref(), Some("2014-06-25T16:58:44.907143104Z"));
    let written = format::write(&track, Format::Tum, &WriteSettings::default()).unwrap().bytes;
    assert_mentions(String::from_utf8(written).unwrap(), &["\n1403715525.907143104 1 0 0 0 0 0 1\n"]);
}

#[test]
fn settings_convert_axes_units_and_the_time_range() {
    let level = |world, body, row: &str| {
        read_with(format!("0 1 2 3 {row}\n"), |s| {
            (s.world, s.body, s.length_unit) = (Some(world), Some(body), Some(2.0))
        })
        .unwrap()
        .exact(0.0)
    };
    // Each body faces along the file's +X, the right way up.
    let poses = [
        (level(WorldAxes::ZUp, BodyAxes::Flu, "0 0 0 1"), DVec3::new(2.0, 6.0, -4.0)),
        (level(WorldAxes::ZDown, BodyAxes::Frd, "0 0 0 1"), DVec3::new(2.0, -6.0, 4.0)),
        (level(WorldAxes::YDown, BodyAxes::Optical, "0 1 0 1"), DVec3::new(2.0, -4.0, -6.0)),
    ];
    for (pose, position) in poses {
        assert_eq!(pose.position, position);
        assert_below(
            (pose.rotation * DVec3::NEG_Z).distance(DVec3::X) + (pose.rotation * DVec3::Y).distance(DVec3::Y),
            1e-12,
            position,
        );
    }
    let part = read_with(CLEAN, |s| (s.start, s.end) = (Some(0.4), Some(1.5))).unwrap();
    assert_eq!((part.end(), part.exact(0.0).position.x, part.source().epoch.as_deref()), (1.0, 1.25, Some("0.5")));
}

#[test]
fn our_own_samples_read_back() {
    let track = reference("smooth3");
    let [with_rates, without] = [true, false].map(|derivatives| {
        let mut bytes = Vec::new();
        CsvWriter::new(&track).derivatives(derivatives).write(track.times_at_rate(30.0), &mut bytes).unwrap();
        read(bytes)
    });
    assert!(
        with_rates.warnings().is_empty() && difference(&with_rates, &track).0 < 0.1 * difference(&without, &track).0
    );
    for time in track.times_at_rate(30.0) {
        assert_below(without.exact(time).position.distance(track.exact(time).position), 1e-12, time);
        assert_below(
            with_rates.kinematics(time).angular_velocity.distance(track.kinematics(time).angular_velocity),
            1e-9,
            time,
        );
    }
}

#[test]
fn velocities_that_do_not_describe_the_rows_are_not_used() {
    let rows: String = (0..40).map(|i| format!("{i},{i},0,0,0,1,0\n")).collect();
    let track = read(format!("t,x,y,z,vx,vy,vz\n{rows}"));
    assert_mentions(&track.warnings()[0], &["do not match", "--velocities"]);
    assert_below(track.exact(3.25).position.distance(DVec3::X * 3.25), 1e-9, "the path");
}

#[test]
fn the_limits_are_refused() {
    assert_mentions(
        read_with(format!("(keys: [{}])", "(),".repeat(2_000_001)), |_| {}).unwrap_err(),
        &["2000000 keys"],
    );
    assert_mentions(read_with(vec![b' '; format::MAX_BYTES + 1], |_| {}).unwrap_err(), &["256 MiB"]);
    assert_mentions(
        read_with(format!("t,x,y,z\n{}", "0,0,0,0\n".repeat(2_000_001)), |_| {}).unwrap_err(),
        &["line 2000002", "2000000 keys"],
    );
}

#[test]
fn a_row_of_nan_is_a_missing_row() {
    for word in ["NaN", "nan", "-nan(ind)", "NA", "#N/A", "null"] {
        let track = read(sample("dropout.csv").replace("NaN", word));
        assert_eq!((track.end(), track.source().keys.len()), (3.0, 3));
        assert_at(&track, 1.0, [1.0, 0.0, 0.0]);
        assert_mentions(&track.warnings()[0], &["line 3", "left out"]);
    }
    let lost = ["NaN"; 8].join(",");
    assert_eq!(read(CLEAN.replacen('\n', &format!("\n{lost}\n"), 3)).source(), read(CLEAN).source());
    let track = read(CLEAN.replace("1.25,0,-2", "nan,nan,nan"));
    assert!(track.source().keys[1].position.is_none() && track.source().keys[1].rotation.is_some());
}

#[test]
fn a_quoted_line_break_stays_in_its_cell() {
    let text = "t,note,x,y,z\n0,\"one\n\n# \"\"two\"\"\n5,a,9,9,9\",0,0,0\n1,,1,0,0\n2,\"a\r\nb\",2,0,0\n";
    assert_eq!(read(text).end(), 2.0);
    assert_at(&read(text), 1.5, [1.5, 0.0, 0.0]);
    assert_mentions(read_with(format!("{text}3,,x,0,0\n"), |_| {}).unwrap_err(), &["line 9"]);
    let stray = read("t,x,y,z,note\n0,0,0,0,5\"\n1,7,0,0,\"open\n2,2,0,0,6\" pipe\n");
    assert_at(&stray, 1.0, [7.0, 0.0, 0.0]);
    assert_eq!(stray.end(), 2.0);
}

#[test]
fn a_header_in_a_comment_may_have_words_around_it() {
    let text = sample("comment_format.txt");
    let rows = text.split_once('\n').unwrap().1;
    let comments = [
        "# Each line is timestamp tx ty tz qx qy qz qw in SI units",
        "# columns = [timestamp, tx, ty, tz, qx, qy, qz, qw]",
        "# x and y lie in the floor",
        "# timestamp tx ty tz qx qy qz qw\n# x and y lie in the floor",
    ];
    for text in comments.map(|comment| format!("{comment}\n{rows}")).into_iter().chain([text.clone()]) {
        for format in [None, Some(Format::Tum)] {
            let track = read_with(&text, |s| s.format = format).unwrap_or_else(|error| panic!("{error} in {text}"));
            assert_at(&track, 0.0, [5.0, 6.0, 7.0]);
            assert_at(&track, 1.0, [6.0, 6.0, 7.0]);
        }
    }
    assert_eq!(read(text.replace("qx qy qz qw", "qw qx qy qz")).exact(0.0).rotation.z, 1.0);
}
