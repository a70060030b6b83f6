//! Attitude and orbit messages.

use crate::common::*;
use crate::{from_z_up, read, read_with, settings};
use bevy_manifold_track::file;
use bevy_manifold_track::format::{self, Companions};
use bevy_manifold_track::glam::{DQuat, DVec3};

pub fn aem(version: u32, metadata: &str, rows: &str) -> String {
    let frames = if metadata.contains("REF_FRAME_A =") { "" } else { "REF_FRAME_A = J2000\nREF_FRAME_B = SC_BODY_1\n" };
    format!(
        "CCSDS_AEM_VERS = {version}.0\nMETA_START\nCOMMENT made up\n{frames}TIME_SYSTEM = utc\n{metadata}\nMETA_STOP\nDATA_START\n{rows}\nDATA_STOP\n"
    )
}

pub const OEM: &str = "CCSDS_OEM_VERS = 2.0\nMETA_START\nREF_FRAME = EME2000\nTIME_SYSTEM = UTC\nMETA_STOP\n\
    2020-01-01T00:00:00 7000 0 0 0 0 1\n2020-001T00:00:20Z 7000 0 20 0 0 1\n";

fn outside(name: &str) -> String {
    std::fs::read_to_string(recording(&format!("ccsds/{name}"))).unwrap()
}

#[test]
fn every_way_to_write_one_turn_gives_the_same_track() {
    // Body +X starts along reference +Y, tipped about itself, and turns 200 degrees about reference Z between rows.
    let at = |seconds: f64| DQuat::from_rotation_z((90.0 + 20.0 * seconds).to_radians()) * DQuat::from_rotation_x(0.5);
    let rows = |numbers: &dyn Fn(DQuat, f64) -> Vec<f64>| {
        let row = |seconds: f64| {
            format!(
                "2020-01-01T00:00:{seconds:02} {}",
                numbers(at(seconds), 90.0 + 20.0 * seconds).iter().map(|x| format!("{x} ")).collect::<String>()
            )
        };
        [0.0, 10.0, 20.0].map(row).join("\n")
    };
    let (spin, tip) = (DVec3::Z * 20.0, 0.5f64.to_degrees());
    let derivative = |q: DQuat| DQuat::from_vec4((spin.map(f64::to_radians) / 2.0).extend(0.0)) * q;
    let first = |q: DQuat| [q.w, q.x, q.y, q.z];
    let messages = [
        aem(
            2,
            "ATTITUDE_TYPE = QUATERNION/ANGVEL\nANGVEL_FRAME = SC_BODY_1",
            &rows(&|q, _| [&q.to_array()[..], &(q.inverse() * spin).to_array()].concat()),
        ),
        aem(
            2,
            "ATTITUDE_TYPE = EULER_ANGLE/DERIVATIVE\nEULER_ROT_SEQ = ZXY",
            &rows(&|_, yaw| vec![yaw, tip, 0.0, 20.0, 0.0, 0.0]),
        ),
        aem(
            2,
            "ATTITUDE_TYPE = SPIN/NUTATION_MOM",
            &rows(&|_, yaw| vec![yaw - 90.0, 90.0 - tip, 0.0, 0.0, 0.0, 90.0, 20.0]),
        ),
        aem(
            1,
            "ATTITUDE_DIR = B2A\nATTITUDE_TYPE = QUATERNION/DERIVATIVE\nQUATERNION_TYPE = FIRST",
            &rows(&|q, _| [first(q.inverse()), first(derivative(q).conjugate())].concat()),
        ),
        aem(
            1,
            "REF_FRAME_A = STARTRACKER_2\nREF_FRAME_B = GTOD\nATTITUDE_DIR = B2A\nATTITUDE_TYPE = QUATERNION/RATE\nQUATERNION_TYPE = LAST\nRATE_FRAME = REF_FRAME_B",
            &rows(&|q, _| [&q.to_array()[..], &spin.to_array()].concat()),
        ),
    ];
    for message in messages {
        let track = read(&message);
        times(0.0, 20.0, 40).for_each(|time| {
            assert_below(angle(track.exact(time).rotation, from_z_up(DVec3::ZERO, at(time)).1), 1e-9, &message)
        });
    }
}

#[test]
fn a_leap_second_is_a_second() {
    let track = read(aem(
        2,
        "ATTITUDE_TYPE = QUATERNION",
        "2016-12-31T23:59:59 0 0 0 1\n2016-12-31T23:59:60 0 0 0.1 1\n2017-01-01T00:00:00 0 0 0.2 1",
    ));
    assert_eq!((track.end(), track.source().epoch.as_deref()), (2.0, Some("2016-12-31T23:59:59 UTC")));
}

#[test]
fn an_aem_pairs_with_an_oem_of_the_same_frame() {
    let attitude = aem(2, "ATTITUDE_TYPE = QUATERNION", "2020-01-01T00:00:05 0 0 0 1\n2020-01-01T00:00:15 0 0 0.6 0.8");
    let pair = |orbit: &str| {
        format::read_all(
            attitude.as_bytes(),
            &Companions::from([("a.oem".into(), orbit.into())]),
            &settings(|s| s.companion = Some("a.oem".into())),
        )
    };
    let pose = pair(OEM).unwrap().remove(0).build().unwrap().exact(15.0);
    let expected = from_z_up(DVec3::new(7e6, 0.0, 15e3), DQuat::from_xyzw(0.0, 0.0, 0.6, 0.8));
    assert_below(pose.position.distance(expected.0) + angle(pose.rotation, expected.1), 1e-8, "the pose");
    assert_mentions(pair(&OEM.replace("EME2000", "ITRF")).unwrap_err(), &["frames", "ITRF"]);
    assert_mentions(pair(&OEM.replace("UTC", "TAI")).unwrap_err(), &["time systems", "TAI"]);
}

#[test]
#[ignore = "needs MANIFOLD_TRACK_DATA"]
fn every_outside_message_passes_its_usable_rows_or_says_what_to_choose() {
    for path in std::fs::read_dir(recording("ccsds")).unwrap().map(|entry| entry.unwrap().path()) {
        if ["AEMExample14.txt", "OEMExample1.txt"].iter().any(|name| path.ends_with(name)) {
            assert_mentions(file::load(&path, &settings(|_| {})).unwrap_err(), &["overlap", "--track", "segment 3"]);
        }
        for import in file::read_all(&path, &settings(|_| {})).unwrap() {
            let track = import.build().unwrap();
            assert!(
                track.duration() > 0.0
                    && times(0.0, track.end(), 100).all(|time| track.sample(time).position.is_finite()),
                "{path:?}"
            );
        }
    }
    let usable = read(outside("AEMExample04.txt"));
    assert_eq!(usable.key_range(), 0.5..=5.5);
    assert_below(
        angle(
            usable.exact(1.0).rotation,
            from_z_up(DVec3::ZERO, DQuat::from_xyzw(-0.401898, 0.581344, 0.511350, 0.488916)).1,
        ),
        1e-9,
        "a row",
    );
    let tracker = read(outside("AEMExample08.txt"));
    assert_below(
        angle(
            tracker.exact(2336.3).rotation,
            from_z_up(DVec3::ZERO, DQuat::from_xyzw(0.42319, -0.45697, 0.23784, 0.74533)).1,
        ),
        1e-9,
        "as is",
    );
}

#[test]
#[ignore = "needs MANIFOLD_TRACK_DATA"]
fn the_two_gmat_files_agree() {
    let [euler, quaternion] = ["CCSDS_BasicEulerFile.aem", "CCSDS_BasicQuatFile.aem"].map(outside);
    assert_same_motion(&read(euler), &read(quaternion), 1e-5f64.to_radians());
}

#[test]
#[ignore = "needs MANIFOLD_TRACK_DATA"]
fn a_segment_of_183_degrees_a_row_turns_forwards() {
    let text = outside("AEMExample14.txt");
    let [fourth, fifth] = ["4", "segment 5"].map(|name| read_with(&text, |s| s.track = Some(name.into())).unwrap());
    assert_same_motion(&fourth, &fifth, 1e-5);
    for time in times(0.0, fourth.end(), 200) {
        assert_below(
            fourth.kinematics(time).in_body_frame(fourth.exact(time).rotation).angular_velocity.z.to_degrees() - 18.29,
            0.1,
            time,
        );
    }
}

#[test]
#[ignore = "needs MANIFOLD_TRACK_DATA"]
fn every_tenth_row_of_an_orbit_recovers_the_rest() {
    let text = outside("LEO_10s.oem");
    let (rows, header): (Vec<&str>, Vec<&str>) = text.lines().partition(|line| line.starts_with("2020-"));
    let track = read(header.iter().chain(rows.iter().step_by(10)).map(|line| format!("{line}\n")).collect::<String>());
    for (i, row) in rows.iter().enumerate() {
        let kilometres: Vec<f64> = row.split_whitespace().skip(1).map(|word| word.parse().unwrap()).collect();
        assert_below(
            track
                .exact(10.0 * i as f64)
                .position
                .distance(from_z_up(DVec3::from_slice(&kilometres) * 1e3, DQuat::IDENTITY).0),
            3.0,
            i,
        );
    }
}
