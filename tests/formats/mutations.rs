//! Truncated and mutated input gives a track or an error, and never a panic, a hang or NaN.

use crate::common::*;
use crate::{ccsds, settings, tables};
use bevy_manifold_track::format::{self, Companions, Format, WriteSettings};
use proptest::prelude::*;
use proptest::sample::{Index, select};

const RICH: &str = r#"(method: Smooth(3), period: 12, pace: ConstantSpeed, ease: InOut, pivot: (1, 0, 0), tolerance: (degrees: 0.1), keys: [
    (time: 0, position: (0, 2, 8), rotation: LookAt(target: (0, 0, 0)), stop: true, scale: (1, 2, 1)),
    (time: 2.5, position: (6, 3, 0), rotation: Euler(yaw: 90, pitch: -15), values: {"fov": 35}, method: Natural),
    (time: 4, rotation: Turn(axis: (0, 1, 0), degrees: 720), angular_velocity: (0, 20, 0)),
    (time: 9, position: (-4, 1, 2), rotation: Quat(0, 0.707, 0, 0.707), velocity: (0, 0, 3), cut: true)], markers: [(time: 4, name: "door")])"#;

fn samples() -> Vec<Vec<u8>> {
    let small = track(
        "(keys: [(time: 0, position: (0, 0, 0), rotation: Euler()), (time: 1, position: (1, 0, 0), rotation: Euler(yaw: 9))])",
    );
    let frame = |x: u32| format!(r#"{{"camera_to_world": [1,0,0,{x},0,1,0,0,0,0,1,0,0,0,0,1], "fov": 50}}"#);
    let usable = "ATTITUDE_TYPE = SPIN\nUSEABLE_START_TIME = 2020-01-01T00:00:01";
    let texts = [
        RICH.into(),
        track(RICH).source().to_json().unwrap(),
        "(aim: Along(bank: 1), keys: [(time: 0, position: (0, 0, 0)), (time: 1, position: (1, 2, 0)), (time: 2.5, position: (1, 0, 3))])".into(),
        tables::CLEAN.into(),
        tables::sample("ros_transform.csv"),
        tables::sample("plotjuggler.csv"),
        tables::sample("px4_attitude.csv"),
        crate::robots::TF.into(),
        "date,time,x [ft],y,z,note\n13/04/2024,1:00:00 PM,0,0,0,\"a\nb\"\n13/04/2024,1:00:01 PM,1,0,0,\n".into(),
        include_str!("../imports/pointer_zoom.gltf").into(),
        "t;yaw [deg];x;y;z;vx;vy;vz\n0;0;0;0;0;1;0;0\n0,1;5;1;0;0;1;0;0\n9;80;2;3;4;0;1;0\n".into(),
        "1 0 0 0 0 1 0 0 0 0 1 0\n0 -1 0 6 1 0 0 0 0 0 1 0\n".into(),
        ccsds::aem(2, usable, "2020-01-01T00:00:00 10 20 30 4\n2020-01-01T00:00:09 11 21 66 4"),
        format!("{}{}", ccsds::OEM, ccsds::OEM.split_once('\n').unwrap().1.replace("T00", "T01")),
        format!("{}2020-001T00:00:20 7000 0 20 0 0 2\n2020-001T00:00:21 7000 0 22 0 0 2\n", ccsds::OEM),
        include_str!("../imports/nutation_10s.aem").into(),
        crate::ccsds_xml::to_xml(include_str!("../imports/met.oem"), crate::ccsds_xml::STATE),
        format!(r#"{{"seconds": 2, "is_cycle": true, "camera_path": [{}, {}]}}"#, frame(0), frame(1)),
    ];
    let written = [Format::Gltf, Format::Glb, Format::Tum].map(|format| {
        let mut writing = WriteSettings::default();
        writing.rate = Some(3.0);
        format::write(&small, format, &writing).unwrap().bytes
    });
    texts.map(String::into_bytes).into_iter().chain(written).chain(crate::capture::SAMPLES.map(Vec::from)).collect()
}

/// What a parser is likely to trip over.
const PIECES: &[&[u8]] =
    &[b"0", b"9", b"-", b".", b",", b"\n", b"e9", b"e-9", b"e300", b"99999999999", b"\"", b"\xff", b"\0", b"NaN"];

#[derive(Clone, Debug)]
enum Damage {
    Truncate { at: Index },
    Replace { at: Index, length: usize, with: Vec<u8> },
}

impl Damage {
    fn any() -> impl Strategy<Value = Self> {
        let piece = prop_oneof![
            10 => select(PIECES).prop_map(<[u8]>::to_vec),
            1 => any::<u8>().prop_map(|byte| vec![byte]),
        ];
        prop_oneof![
            1 => any::<Index>().prop_map(|at| Self::Truncate { at }),
            11 => (any::<Index>(), 0..3usize, piece).prop_map(|(at, length, with)| Self::Replace { at, length, with }),
        ]
    }

    fn apply(self, bytes: &mut Vec<u8>) {
        match self {
            Self::Truncate { at } => bytes.truncate(at.index(bytes.len() + 1)),
            Self::Replace { at, length, with } => {
                let start = at.index(bytes.len() + 1);
                let end = (start + length).min(bytes.len());
                bytes.splice(start..end, with);
            }
        }
    }
}

#[test]
fn damaged_files_never_panic() {
    let rounds = std::env::var("MANIFOLD_TRACK_MUTATIONS").map_or(400, |rounds| rounds.parse().unwrap());
    let settings = settings(|s| s.frame_rate = Some(10.0));
    let read = |bytes: &[u8]| format::read_all(bytes, &Companions::new(), &settings)?.remove(0).build();
    let is_sound = |track: bevy_manifold_track::Track| {
        times(track.start(), track.end(), 20)
            .map(|time| track.sample(time))
            .all(|pose| pose.position.is_finite() && pose.rotation.is_normalized())
    };
    let samples = samples();
    #[cfg(feature = "mcap")]
    let samples = samples.into_iter().chain(["unchunked", "zstd", "lz4"].map(crate::mcap::sample));
    for (seed, sample) in (0..).zip(samples) {
        read(&sample).unwrap();
        for_all(seed, rounds, prop::collection::vec(Damage::any(), 1..4), |damages| {
            let mut bytes = sample.clone();
            damages.into_iter().for_each(|damage| damage.apply(&mut bytes));
            let outcome =
                std::panic::catch_unwind(|| read(&bytes).map_or_else(|error| !error.cause().is_empty(), is_sound));
            assert!(outcome.unwrap_or(false), "{}", String::from_utf8_lossy(&bytes));
        });
    }
}
