//! ROS 2 recordings, which `tests/imports/mcap/generate.py` wrote with the format's own library.

use crate::common::*;
use crate::{read_with, settings};
use bevy_manifold_track::format::{self, Companions, Format, Import, ReadSettings, WorldAxes};
use bevy_manifold_track::glam::{DQuat, DVec3};
use bevy_manifold_track::{Track, TrackError, file};
use std::io::{Seek, SeekFrom, Write};
use std::ops::Range;

const MESSAGE: u8 = 5;
const CHUNK: u8 = 6;
const DATA_END: u8 = 15;

pub fn sample(name: &str) -> Vec<u8> {
    std::fs::read(in_project(&format!("tests/imports/mcap/{name}.mcap"))).unwrap()
}

fn all(bytes: &[u8]) -> Result<Vec<Import>, TrackError> {
    format::read_all(bytes, &Companions::new(), &ReadSettings::default())
}

#[track_caller]
fn chosen(name: &str, track: &str) -> Track {
    read_with(sample(name), |s| s.track = Some(track.into())).unwrap()
}

/// Where the first record with this opcode lies.
fn record(bytes: &[u8], opcode: u8) -> Range<usize> {
    let mut start = 8;
    loop {
        let end = start + 9 + u64::from_le_bytes(bytes[start + 1..start + 9].try_into().unwrap()) as usize;
        if bytes[start] == opcode {
            return start..end;
        }
        start = end;
    }
}

fn with_number(name: &str, opcode: u8, offset: usize, number: u64) -> Vec<u8> {
    let mut bytes = sample(name);
    let at = record(&bytes, opcode).start + offset;
    bytes[at..at + 8].copy_from_slice(&number.to_le_bytes());
    bytes
}

/// The generator's motion: a body that climbs and turns left, with its nose level.
#[track_caller]
fn assert_true_motion(track: &Track) {
    assert_eq!((track.start(), track.end()), (0.0, 1.0));
    for t in times(0.0, 1.0, 12) {
        let pose = track.exact(t);
        assert_below(pose.position.distance(DVec3::new(t, 3.0 * t, -2.0 * t)), 1e-9, t);
        assert_below((pose.rotation * DVec3::NEG_Z).distance(DVec3::new(t.cos(), 0.0, -t.sin())), 1e-9, t);
        assert_below((pose.rotation * DVec3::Y).distance(DVec3::Y), 1e-9, t);
    }
}

#[test]
fn every_kind_of_message_is_read_in_every_packing() {
    for name in ["zstd", "lz4", "uncompressed", "big_endian"] {
        let imports = all(&sample(name)).unwrap();
        let names: Vec<&str> = imports.iter().map(|import| import.name.as_str()).collect();
        let expected = ["/amcl_pose", "/odom", "/pose", "base_link", "camera_optical_frame", "laser", "/vicon/wand"];
        assert_eq!(names, expected);
        assert_eq!(imports[0].format, Format::Mcap);
        for topic in ["/amcl_pose", "/odom", "odom", "/pose", "base_link", "/vicon/wand", "3"] {
            let track = chosen(name, topic);
            assert_true_motion(&track);
            assert_eq!(track.source().epoch.as_deref(), Some("2023-11-14T22:13:20Z"));
            assert!(track.warnings().is_empty(), "{:?}", track.warnings());
        }
    }
    assert_true_motion(&crate::read(sample("unchunked")));
}

#[test]
fn a_missing_or_wrong_choice_lists_the_tracks() {
    assert_mentions(read_with(sample("zstd"), |_| {}).unwrap_err(), &["7 tracks", "--track", "/odom"]);
    assert_mentions(read_with(sample("zstd"), |s| s.track = Some("/image".into())).unwrap_err(), &["base_link"]);
    assert_mentions(all(&sample("image_zstd")).unwrap_err(), &["PoseStamped", "/image", "CompressedImage"]);
    let table = read_with("t,x,y,z\n0,0,0,0\n", |s| s.format = Some(Format::Mcap));
    assert_mentions(table.unwrap_err(), &["does not begin as MCAP"]);
}

#[test]
fn optical_frames_have_their_own_axes() {
    // The camera's Z, along which it looks, is the world's up, and its right is the world's X.
    let camera = chosen("zstd", "camera_optical_frame").exact(0.0).rotation;
    assert_below((camera * DVec3::NEG_Z).distance(DVec3::Y), 1e-9, "forward");
    assert_below((camera * DVec3::X).distance(DVec3::X), 1e-9, "right");
    // Seen by a camera: 1 to the right, 2 below and 3 ahead.
    let marker = chosen("oddities", "/marker").exact(1.0).position;
    assert_below(marker.distance(DVec3::new(1.0, -2.0, -3.0)), 1e-9, "marker");
}

#[test]
fn a_fixed_frame_is_one_key_relative_to_its_parent() {
    let laser = read_with(sample("zstd"), |s| (s.track, s.start) = (Some("laser".into()), Some(0.5))).unwrap();
    assert_eq!(laser.source().keys.len(), 1);
    assert_below(laser.exact(9.0).position.distance(DVec3::new(0.5, 1.5, -1.0)), 1e-9, "laser");
    assert_mentions(laser.warnings().join("\n"), &["relative to `base_link`"]);
}

#[test]
fn stamps_of_zero_give_way_to_the_time_of_recording() {
    for (topic, epoch, warning) in [
        ("/unstamped", Some("2023-11-14T22:13:20.007Z"), "times of recording"),
        ("/frozen", Some("2023-11-14T22:13:20.007Z"), "never advance"),
        ("/patchy", Some("2023-11-14T22:13:20Z"), "0 in 2 of its poses"),
        ("/simulated", None, ""),
    ] {
        let track = chosen("oddities", topic);
        assert_true_motion(&track);
        assert_eq!(track.source().epoch.as_deref(), epoch, "{topic}");
        assert_eq!(track.warnings().is_empty(), warning.is_empty(), "{topic}");
        assert_mentions(track.warnings().join("\n"), &[warning]);
    }
}

#[test]
fn what_was_not_measured_is_left_out() {
    for (topic, warning) in [("/hidden", "pose 3: what is not a number"), ("/shuffled", "pose 3")] {
        let track = chosen("oddities", topic);
        assert_true_motion(&track);
        assert_mentions(track.warnings().join("\n"), &[warning]);
    }
    assert!(!chosen("oddities", "/gps").channels().rotation);
    assert_mentions(all(&sample("oddities")).unwrap()[0].warnings.join("\n"), &["left out", "/unseen"]);
    assert_mentions(read_with(sample("oddities"), |s| s.track = Some("/unseen".into())).unwrap_err(), &["/unseen"]);
}

#[test]
fn poses_in_different_frames_never_share_a_track() {
    assert_eq!(chosen("oddities", "cup@table").source().keys.len(), 2);
    assert_eq!(chosen("oddities", "cup@hand").source().keys.len(), 3);
    assert_true_motion(&chosen("oddities", "/b/tf:base@odom"));
    for (number, import) in (1..).zip(all(&sample("oddities")).unwrap()).take(5) {
        assert_eq!(chosen("oddities", &import.name).source().keys, import.source.keys);
        assert_eq!(chosen("oddities", &format!("{number}")).source().keys, import.source.keys);
    }
}

#[test]
fn settings_apply() {
    assert_eq!(chosen("zstd", "/odom").source().keys[2].velocity, None);
    let moving = read_with(sample("zstd"), |s| (s.track, s.velocities) = (Some("/odom".into()), Some(true))).unwrap();
    assert_true_motion(&moving);
    assert_below(moving.source().keys[2].velocity.unwrap().distance(DVec3::new(1.0, 3.0, -2.0)), 1e-9, "twist");
    let part = read_with(sample("unchunked"), |s| {
        (s.start, s.end) = (Some(0.25), Some(0.75));
        (s.world, s.body) = (Some(WorldAxes::YUp), Some(format::BodyAxes::Bevy));
        s.length_unit = Some(2.0);
        s.method = Some(bevy_manifold_track::Method::Linear);
    })
    .unwrap();
    assert_eq!((part.duration(), part.source().method), (0.5, bevy_manifold_track::Method::Linear));
    assert_below(part.exact(0.25).position.distance(DVec3::new(1.0, 2.0, 3.0)), 1e-9, "position");
    assert_below(angle(part.exact(0.25).rotation, DQuat::from_rotation_z(0.5)), 1e-9, "rotation");
}

#[test]
fn a_crashed_recording_is_read_only_on_request() {
    let bytes = sample("crashed");
    assert_mentions(all(&bytes).unwrap_err(), &["cut off after 1 s", "--end"]);
    let track = read_with(&bytes, |s| s.end = Some(1.0)).unwrap();
    assert_true_motion(&track);
    assert_mentions(track.warnings().join("\n"), &["cut off"]);
    assert_mentions(all(&bytes[..bytes.len() - 60]).unwrap_err(), &["cut off after 0.75 s"]);
    let whole = sample("unchunked");
    for length in 5..record(&whole, DATA_END).end {
        assert_mentions(all(&whole[..length]).unwrap_err(), &["cut off"]);
    }
}

#[test]
fn damage_is_an_error_that_costs_little_memory() {
    let mut flipped = sample("uncompressed");
    let end = record(&flipped, CHUNK).end;
    flipped[end - 3] ^= 1;
    let mut huge_window = sample("zstd");
    let frame = record(&huge_window, CHUNK).start + 53;
    huge_window[frame + 4..frame + 6].copy_from_slice(&[0, 0xf0]);
    for (bytes, cause) in [
        (flipped, "checksum"),
        (huge_window, "cannot be unpacked"),
        (with_number("zstd", CHUNK, 1, u64::MAX), "claims"),
        (with_number("zstd", CHUNK, 1, 200 << 20), "past the end of the file"),
        (with_number("unchunked", MESSAGE, 1, 1 << 30), "claims"),
        (with_number("zstd", CHUNK, 25, 1 << 40), "over 1 GiB"),
        (with_number("zstd", CHUNK, 25, 1 << 29), "less than it claims"),
        (with_number("image_lz4", CHUNK, 25, 100), "more than it claims"),
    ] {
        let used = allocation_counter::measure(|| assert_mentions(all(&bytes).unwrap_err(), &["byte ", cause]));
        assert_below(used.bytes_max as f64, 2e5, cause);
    }
}

#[test]
fn images_cost_neither_memory_nor_a_refusal() {
    let poses = sample("unchunked");
    let (before, after) = poses.split_at(record(&poses, DATA_END).start);
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("drive.mcap");
    let peak = |write_images: &dyn Fn(&mut std::fs::File)| {
        let mut recording = std::fs::File::create(&path).unwrap();
        recording.write_all(before).unwrap();
        write_images(&mut recording);
        recording.write_all(after).unwrap();
        let mut import = None;
        let used = allocation_counter::measure(|| import = Some(file::read(&path, &settings(|_| {})).unwrap()));
        assert_true_motion(&import.unwrap().build().unwrap());
        println!("a file of {} bytes took {}", path.metadata().unwrap().len(), used.bytes_max);
        used.bytes_max as f64
    };
    let chunk_of = |name: &str| {
        let bytes = sample(name);
        bytes[record(&bytes, CHUNK)].to_vec()
    };
    // An image's chunk brings its own channel, whose number it takes over from the poses.
    for name in ["image_zstd", "image_lz4"] {
        let [one, many] = [1, 16].map(|count| peak(&|file| file.write_all(&chunk_of(name).repeat(count)).unwrap()));
        assert_below(many, one + 2e5, name);
        assert_below(many, 5e6, name);
    }
    let huge = peak(&|file| {
        file.write_all(&chunk_of("image_lz4")).unwrap();
        for _ in 0..10 {
            file.write_all(&[&[MESSAGE][..], &(30u64 << 20).to_le_bytes(), &[1, 0]].concat()).unwrap();
            file.seek(SeekFrom::Current((30 << 20) - 2)).unwrap();
        }
    });
    assert_below(huge, 3e5, "300 MiB of images");
    let bytes = std::fs::read(&path).unwrap();
    assert!(bytes.len() > format::MAX_BYTES);
    assert_true_motion(&crate::read(bytes));
}
