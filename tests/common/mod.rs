//! Helpers shared by the test programs, each of which uses only some.
#![allow(dead_code)]

use approx::assert_abs_diff_eq;
use bevy_manifold_track::glam::{DQuat, DVec3};
use bevy_manifold_track::{Key, Method, Track, TrackSource};
use fastrand::Rng;
use proptest::strategy::Strategy;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use std::path::{Path, PathBuf};

pub const SOLVED: [Method; 3] =
    [Method::Natural, Method::MinJerk, Method::MinTorque { inertia: DVec3::new(1.0, 2.0, 2.8) }];

pub fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A file among other people's recordings. Mark a test that calls this `#[ignore]`.
#[track_caller]
pub fn recording(name: &str) -> PathBuf {
    let folder = std::env::var_os("MANIFOLD_TRACK_DATA").expect("MANIFOLD_TRACK_DATA names the recordings' folder");
    let path = Path::new(&folder).join(name);
    assert!(path.exists(), "{path:?} is missing");
    path
}

pub fn track(ron: &str) -> Track {
    Track::new(TrackSource::from_ron(ron).unwrap()).unwrap()
}

pub fn reference(name: &str) -> Track {
    track(&std::fs::read_to_string(in_project(&format!("tests/reference/{name}.track.ron"))).unwrap())
}

/// The lines of a table that hold only numbers.
pub fn numbers(text: &str) -> Vec<Vec<f64>> {
    let row = |line: &str| line.split([',', ' ']).map(|cell| cell.trim().parse().ok()).collect();
    text.lines().filter_map(row).collect()
}

pub fn expected(name: &str) -> Vec<Vec<f64>> {
    let rows = numbers(&std::fs::read_to_string(in_project(&format!("tests/reference/{name}.expected.csv"))).unwrap());
    assert!(rows.len() > 10);
    rows
}

/// Radians between two rotations. Unlike `angle_between` it resolves small ones.
pub fn angle(a: DQuat, b: DQuat) -> f64 {
    turn(a, b).length()
}

/// The shortest rotation vector from `a` to `b`, in the parent's frame.
pub fn turn(a: DQuat, b: DQuat) -> DVec3 {
    let difference = b * a.conjugate();
    let sine = difference.xyz().length();
    let factor = 2.0 * sine.atan2(difference.w.abs()) / sine * difference.w.signum();
    // A quaternion of zeros is no rotation at all, and gives NaN.
    if sine == 0.0 && difference.w != 0.0 { DVec3::ZERO } else { difference.xyz() * factor }
}

/// The greatest of some errors, or NaN if any is NaN. `f64::max` would drop that one.
#[track_caller]
pub fn worst(errors: impl IntoIterator<Item = f64>) -> f64 {
    let worse = |a: f64, b: f64| if a.is_nan() || a > b { a } else { b };
    errors.into_iter().reduce(worse).expect("there is something to compare")
}

/// For a comparison that must say where in a loop it failed. A plain one uses `approx`.
#[track_caller]
pub fn assert_below(value: f64, bound: f64, what: impl std::fmt::Debug) {
    assert!(value.is_finite() && value.abs() <= bound, "{what:?}: {value:e} is beyond {bound:e}");
}

/// `count + 1` even times, ends included.
pub fn times(from: f64, to: f64, count: usize) -> impl Iterator<Item = f64> + Clone {
    (0..=count).map(move |i| if i == count { to } else { from + (to - from) * i as f64 / count as f64 })
}

/// Checks the same `cases` inputs on every run, and shrinks the first that panics.
#[track_caller]
pub fn for_all<S: Strategy>(seed: u64, cases: u32, inputs: S, check: impl Fn(S::Value)) {
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(seed),
        failure_persistence: None,
        max_shrink_iters: 1000,
        ..Config::default()
    };
    let outcome = TestRunner::new(config).run(&inputs, |input| {
        check(input);
        Ok(())
    });
    if let Err(failure) = outcome {
        panic!("{failure}");
    }
}

pub fn random_vector(rng: &mut Rng) -> DVec3 {
    DVec3::new(rng.f64(), rng.f64(), rng.f64()) * 2.0 - 1.0
}

pub fn random_rotation(rng: &mut Rng) -> DQuat {
    DQuat::from_scaled_axis(random_vector(rng) * 3.0)
}

/// Times, positions and rotations: turns of up to `degrees`, and intervals that vary up to `ratio` to 1.
pub fn random_poses(rng: &mut Rng, count: usize, degrees: f64, ratio: f64) -> Vec<(f64, DVec3, DQuat)> {
    let (mut time, mut rotation) = (0.0, random_rotation(rng));
    let pose = |_| {
        let pose = (time, random_vector(rng) * 5.0, rotation);
        time += 2.0 / ratio.powf(if rng.bool() { rng.f64() } else { rng.f64().round() });
        let turn = random_vector(rng).normalize() * (degrees * (1.0 - 0.9 * rng.f64().powi(2))).to_radians();
        rotation = DQuat::from_scaled_axis(turn) * rotation;
        pose
    };
    (0..count).map(pose).collect()
}

pub fn keys(poses: &[(f64, DVec3, DQuat)]) -> Vec<Key> {
    poses
        .iter()
        .map(|&(time, position, rotation)| Key::at(time).with_position(position).with_rotation(rotation))
        .collect()
}

/// The greatest distance and angle between two tracks' exact curves.
pub fn difference(a: &Track, b: &Track) -> (f64, f64) {
    assert_abs_diff_eq!(a.end(), b.end(), epsilon = 1e-6);
    let poses: Vec<_> = times(a.start(), a.end(), 997).map(|time| (a.exact(time), b.exact(time))).collect();
    let distances = poses.iter().map(|(a, b)| a.position.distance(b.position));
    let angles = poses.iter().map(|(a, b)| angle(a.rotation, b.rotation));
    (worst(distances), worst(angles))
}

#[track_caller]
pub fn assert_same_motion(a: &Track, b: &Track, bound: f64) {
    let (distance, angle) = difference(a, b);
    assert_below(distance, bound, "position");
    assert_below(angle, bound, "rotation");
}

#[track_caller]
pub fn assert_mentions(message: impl ToString, words: &[&str]) {
    let message = message.to_string();
    assert!(words.iter().all(|word| message.contains(word)), "{message:?} lacks one of {words:?}");
}

/// How many colours a PNG has. A blank picture has one.
#[cfg(feature = "cli")]
pub fn colours_in(path: &Path) -> usize {
    let mut reader =
        png::Decoder::new(std::io::BufReader::new(std::fs::File::open(path).unwrap())).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    let channels = reader.next_frame(&mut pixels).unwrap().color_type.samples();
    pixels.chunks(channels).collect::<std::collections::HashSet<_>>().len()
}
