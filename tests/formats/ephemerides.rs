//! CCSDS messages against the motions that they were written from.

use crate::ccsds::aem;
use crate::common::*;
use crate::{from_z_up, read, read_with, settings};
use bevy_manifold_track::Track;
use bevy_manifold_track::format::{self, Companions, Format, WriteSettings};
use bevy_manifold_track::glam::{DQuat, DVec3, EulerRot};

pub fn case(name: &str) -> String {
    std::fs::read_to_string(in_project(&format!("tests/imports/{name}"))).unwrap()
}

fn date(seconds: f64) -> String {
    format!("2026-01-01T{:02}:{:02}:{:09.6}", (seconds / 3600.0) as u32, (seconds / 60.0) as u32 % 60, seconds % 60.0)
}

/// Radians a second, on a circle of 7000 km.
const ORBIT_RATE: f64 = 0.001_078_007_6;

/// In metres and Bevy's axes.
fn circle(time: f64) -> DVec3 {
    DQuat::from_rotation_y(ORBIT_RATE * time) * DVec3::X * 7e6
}

fn segment(method: &str, degree: u32, rows: impl IntoIterator<Item = f64>) -> String {
    let row = |time: f64| {
        let position = DQuat::from_rotation_z(ORBIT_RATE * time) * DVec3::X * 7e3;
        let velocity = DVec3::Z.cross(position) * ORBIT_RATE;
        format!("{} {:.9} {:.9} 0 {:.9} {:.9} 0\n", date(time), position.x, position.y, velocity.x, velocity.y)
    };
    format!(
        "META_START\nREF_FRAME = EME2000\nTIME_SYSTEM = UTC\nINTERPOLATION = {method}\nINTERPOLATION_DEGREE = {degree}\nMETA_STOP\n{}",
        rows.into_iter().map(row).collect::<String>()
    )
}

fn oem(method: &str, degree: u32, rows: impl IntoIterator<Item = f64>) -> String {
    format!("CCSDS_OEM_VERS = 2.0\n{}", segment(method, degree, rows))
}

fn miss(track: &Track, from: f64, to: f64, truth: impl Fn(f64) -> DVec3) -> f64 {
    worst(times(from, to, 601).map(|time| track.exact(time).position.distance(truth(time))))
}

/// Against a table of the true orbit, where the track's time 0 is the table's `start`.
fn miss_of_table(track: &Track, name: &str, start: f64) -> f64 {
    let rows = numbers(&case(name)).into_iter().filter(|row| track.key_range().contains(&(row[0] - start)));
    let misses: Vec<f64> =
        rows.map(|row| track.exact(row[0] - start).position.distance(DVec3::from_slice(&row[1..]))).collect();
    assert!(misses.len() > 50);
    worst(misses)
}

/// Lagrange's, of the node `own` at `time`.
fn weight(nodes: impl Iterator<Item = f64>, own: f64, time: f64) -> f64 {
    nodes.filter(|&node| node != own).map(|node| (time - node) / (own - node)).product()
}

fn saved(track: &Track, format: Format) -> Vec<u8> {
    let mut writing = WriteSettings::default();
    writing.rate = None;
    format::write(track, format, &writing).unwrap().bytes
}

#[test]
fn sparse_orbits_are_within_3_cm_also_when_cropped_or_saved() {
    for (name, truth) in [("sparse", "sparse"), ("close_rows", "sparse"), ("burn", "burn")] {
        let (text, truth) = (case(&format!("{name}.oem")), format!("{truth}.true.csv"));
        let whole = read(&text);
        assert_eq!(whole.warnings(), [""; 0]);
        for track in [read(saved(&whole, Format::Ron)), read(saved(&whole, Format::Json)), whole] {
            assert_below(miss_of_table(&track, &truth, 0.0), 0.03, name);
        }
        for (start, end) in [(111.0, 2777.0), (1500.0, 2950.0), (10.0, 1500.0)] {
            let part = read_with(&text, |s| (s.start, s.end) = (Some(start), Some(end))).unwrap();
            assert_below(miss_of_table(&read(saved(&part, Format::Ron)), &truth, start), 0.03, (name, start));
        }
    }
}

#[test]
fn a_table_of_a_sparse_orbit_reads_back_within_3_cm() {
    let table = saved(&read(case("sparse.oem")), Format::Csv);
    assert_below(miss_of_table(&read(table), "sparse.true.csv", 0.0), 0.03, "the path");
}

#[test]
fn a_tables_rows_lie_on_the_orbit() {
    let rows =
        numbers(&String::from_utf8(saved(&read(oem("HERMITE", 7, times(0.0, 3000.0, 10))), Format::Csv)).unwrap());
    assert!(rows.len() > 11);
    assert_below(worst(rows.iter().map(|row| DVec3::from_slice(&row[1..]).distance(circle(row[0])))), 0.03, "rows");
}

#[test]
fn a_burn_is_a_corner_even_if_its_rows_are_a_moment_apart() {
    let text = case("burn.oem");
    let later = text.replace(
        "00.000 -611.389712639 4259.270126640 5375.865254977 -7.578640074 -0.408571468 -0.515254051",
        "00.001 -611.397291279 4259.269718066 5375.864739720 -7.578639328 -0.408576668 -0.515260614",
    );
    assert_ne!(later, text);
    for track in [read(&text), read(later), read(text.replace("DEGREE = 7", "DEGREE = 9"))] {
        let velocity = |time: f64| track.kinematics(time).velocity;
        assert_below(velocity(1499.999).distance(DVec3::new(-7578.640, -523.254, 414.571)), 0.02, "before");
        assert_below(velocity(1500.001).distance(DVec3::new(-7578.640, -515.254, 408.571)), 0.02, "after");
        assert_below(miss_of_table(&track, "burn.true.csv", 0.0), 0.03, "the path");
    }
    let cubics = miss_of_table(&read(text.replace("DEGREE = 7", "DEGREE = 3")), "burn.true.csv", 0.0);
    assert_eq!(cubics.round(), 216.0);
}

#[test]
fn an_extra_row_anywhere_does_no_harm() {
    for (method, degree, step) in
        [("HERMITE", 7, 240.0), ("LAGRANGE", 7, 120.0), ("HERMITE", 5, 120.0), ("LAGRANGE", 8, 120.0)]
    {
        for offset in [1e-6, 1e-3, 0.5, 1.0, 5.0, 29.0, 70.0] {
            for extra in [offset, 5.0 * step + offset, 12.0 * step - offset, 12.0 * step + offset] {
                let mut rows: Vec<f64> = times(0.0, 12.0 * step, 12).chain([extra]).collect();
                rows.sort_by(f64::total_cmp);
                let track = read(oem(method, degree, rows));
                assert_below(miss(&track, 0.0, track.end(), circle), 0.03, (method, degree, extra));
                assert_eq!(track.warnings(), [""; 0]);
            }
        }
    }
}

#[test]
fn low_degrees_are_followed_though_they_miss_the_orbit() {
    let rows = || times(0.0, 3000.0, 10);
    for (method, degree, count) in [("LINEAR", 7, 2), ("LAGRANGE", 1, 2), ("LAGRANGE", 3, 4), ("lagrange", 5, 6)] {
        let lagrange = |time: f64| {
            let first = ((time / 300.0) as i32 + 1 - count / 2).clamp(0, 11 - count);
            let nodes = (first..first + count).map(|row| f64::from(row) * 300.0);
            nodes.clone().map(|node| circle(node) * weight(nodes.clone(), node, time)).sum()
        };
        assert_below(miss(&read(oem(method, degree, rows())), 0.0, 3000.0, lagrange), 0.002, (method, degree));
    }
    let tangent = |time: f64| DVec3::Y.cross(circle(time)) * ORBIT_RATE;
    let middle = circle(300.0).midpoint(circle(600.0)) + (tangent(300.0) - tangent(600.0)) * 300.0 / 8.0;
    assert_below(read(oem("HERMITE", 3, rows())).exact(450.0).position.distance(middle), 0.001, "a cubic");
    let chosen =
        read_with(oem("HERMITE", 7, rows()), |s| s.method = Some(bevy_manifold_track::Method::Linear)).unwrap();
    assert_same_motion(&chosen, &read(oem("LINEAR", 1, rows())), 1e-6);
    assert_mentions(read(oem("PROPAGATE", 7, rows())).warnings().concat(), &["line 5", "PROPAGATE"]);
    assert_mentions(read_with(oem("HERMITE", 99, rows()), |_| {}).unwrap_err(), &["line 6", "DEGREE"]);
}

#[test]
fn each_segment_keeps_its_method_when_cropped_and_paired() {
    let orbit = oem("HERMITE", 7, times(0.0, 900.0, 3))
        + &segment("LINEAR", 1, times(900.0, 1800.0, 3))
        + &segment("HERMITE", 7, times(1800.0, 3000.0, 4));
    let rows = [(100.0, "0 0 0 1"), (1000.0, "0 0 0.6 0.8"), (2900.0, "0.6 0 0 0.8")];
    let rows = rows.map(|(time, numbers)| format!("{} {numbers}", date(time))).join("\n");
    let attitude = aem(2, "ATTITUDE_TYPE = QUATERNION\nINTERPOLATION_METHOD = LINEAR", &rows);
    let slerp =
        from_z_up(DVec3::ZERO, DQuat::from_xyzw(0.0, 0.0, 0.6, 0.8).slerp(DQuat::from_xyzw(0.6, 0.0, 0.0, 0.8), 0.25))
            .1;
    for start in [0.0, 450.0, 900.0, 1000.0, 1200.0] {
        let settings = settings(|s| (s.companion, s.start, s.end) = (Some("a".into()), Some(start), Some(2555.0)));
        let companions = Companions::from([("a".into(), orbit.clone().into())]);
        let track = format::read_all(attitude.as_bytes(), &companions, &settings).unwrap().remove(0).build().unwrap();
        let track = read(saved(&track, Format::Ron));
        let pose = track.exact(1475.0 - start);
        assert_below(pose.position.distance(circle(1200.0).lerp(circle(1500.0), 275.0 / 300.0)), 0.001, start);
        assert_below(angle(pose.rotation, slerp), 1e-7, start);
        assert_below(miss(&track, 1800.0 - start, track.end(), |time| circle(time + start)), 0.03, start);
    }
}

#[test]
fn zero_velocities_are_not_used() {
    let text = case("zero_velocity.oem");
    let track = read(&text);
    assert_mentions(track.warnings().concat(), &["zero", "--velocities"]);
    assert_below((track.kinematics(720.0).velocity.length() - 7546.05).abs(), 0.01, "the speed");
    assert_below(track.exact(735.0).position.distance(DVec3::new(4_915_290.0, 0.0, -4_983_967.0)), 2.0, "the place");
    assert_eq!(track.source(), read_with(&text, |s| s.velocities = Some(false)).unwrap().source());
    assert_eq!(read_with(&text, |s| s.velocities = Some(true)).unwrap().kinematics(720.0).velocity, DVec3::ZERO);
}

#[test]
fn a_gap_is_named_and_is_bridged_if_it_can_be() {
    let track = read(case("gap.oem"));
    assert_mentions(track.warnings().concat(), &["gap", "60 s to 3660 s"]);
    assert_below(miss(&track, 0.0, 3720.0, circle), 34e3, "an hour");

    let track = read(oem("HERMITE", 7, times(0.0, 600.0, 10).chain(times(40_000.0, 40_600.0, 10))));
    assert_mentions(track.warnings().concat(), &["gap", "600 s to 40000 s"]);
    assert_below(miss(&track, 600.0, 40_000.0, |_| DVec3::ZERO), 7.001e6, "seven orbits");
    assert_below(miss(&track, 0.0, 600.0, circle).max(miss(&track, 40_000.0, 40_600.0, circle)), 0.03, "beside it");
}

#[test]
fn elapsed_time_has_no_date() {
    let text = case("met.oem");
    let track = read(&text);
    assert_eq!((track.end(), track.source().epoch.as_deref()), (20.0, None));
    assert_below(track.exact(10.0).position.distance(DVec3::new(6_999_593.269, 0.0, -75_459.071)), 0.001, "a row");
    for days in ["0000-002T", "0000-00-02T"] {
        let later = read(text.replace("0000-000T", days));
        assert_eq!((&later.source().keys, later.source().epoch.as_deref()), (&track.source().keys, Some("172800")));
    }
}

#[test]
fn the_frame_that_is_not_celestial_is_the_body() {
    let text = case("body_named_own.aem");
    let expected = DQuat::from_xyzw(-0.683013, 0.183013, 0.183013, 0.683013).normalize();
    for (body, sky) in [("SC_BODY1", "EME2000"), ("MySat", "ICRF3"), ("BUS", "ITRF-97"), ("SC_BODY1", "OURS")] {
        let track = read(text.replace("SC_BODY1", body).replace("EME2000", sky));
        assert_below(angle(track.exact(5.0).rotation, expected), 2e-6, body);
        assert_eq!(track.warnings(), [""; 0]);
    }
    let unknown = read(text.replace("SC_BODY1", "BUS").replace("EME2000", "OURS"));
    assert_mentions(unknown.warnings().concat(), &["`BUS`", "SC_BODY_1"]);
}

#[test]
fn a_nutation_is_followed_between_rows() {
    let track = read(case("nutation_10s.aem"));
    let expected = DQuat::from_xyzw(-0.501914, 0.405237, 0.083901, 0.759491).normalize();
    assert_below(angle(track.exact(2.5).rotation, expected).to_degrees(), 0.001, "at 2.5 s");
    assert_below(
        track.kinematics(0.0).angular_velocity.distance(DVec3::new(0.155489, 0.269314, 0.036369)),
        2e-6,
        "rate",
    );

    // Ten degrees off a momentum along Z, with more than a whole wobble between rows.
    let truth = |time: f64| {
        DQuat::from_euler(EulerRot::ZXZ, (6.0 * time).to_radians(), 10f64.to_radians(), (12.0 * time).to_radians())
    };
    let row = |time: f64| {
        format!("{} {} 80 {} 12 10 60 {}\n", date(time), 6.0 * time - 90.0, 12.0 * time, 12.0 * time - 90.0)
    };
    let track = read(aem(2, "ATTITUDE_TYPE = SPIN/NUTATION", &times(0.0, 300.0, 3).map(row).collect::<String>()));
    let miss = |time: f64| angle(track.exact(time).rotation, from_z_up(DVec3::ZERO, truth(time)).1).to_degrees();
    assert_below(worst(times(0.0, 300.0, 701).map(miss)), 0.01, "sparse rows");
}

/// Degrees from a slew of 40° sin(0.005 t) about Z.
fn miss_of_slew(track: &Track, from: f64, to: f64) -> f64 {
    let truth = |time: f64| from_z_up(DVec3::ZERO, DQuat::from_rotation_z(40f64.to_radians() * (0.005 * time).sin())).1;
    worst(times(from, to, 301).map(|time| angle(track.exact(time).rotation, truth(time)).to_degrees()))
}

#[test]
fn an_extra_row_in_a_slew_makes_no_gap() {
    assert_below(miss_of_slew(&read(case("slew_extra_row.aem")), 180.0, 480.0), 0.001, "the slew");
}

#[test]
fn an_attitudes_degree_is_followed_to_its_first_row() {
    let text: String = case("slew_extra_row.aem")
        .lines()
        .filter(|line| !line.contains("05:01"))
        .map(|line| format!("{line}\n"))
        .collect();
    let track = read(text.replace("META_STOP", "INTERPOLATION_METHOD = LAGRANGE\nINTERPOLATION_DEGREE = 7\nMETA_STOP"));
    assert_below(miss_of_slew(&track, 60.0, 660.0), 0.001, "the slew");
    let row = |time: f64| DQuat::from_rotation_z(40f64.to_radians() * (0.005 * time).sin());
    let nodes = times(0.0, 420.0, 7);
    for time in times(0.0, 60.0, 20) {
        let lagrange: DQuat = nodes.clone().map(|node| row(node) * weight(nodes.clone(), node, time)).sum();
        let expected = from_z_up(DVec3::ZERO, lagrange.normalize()).1;
        assert_below(angle(track.exact(time).rotation, expected).to_degrees(), 1e-4, time);
    }
}
