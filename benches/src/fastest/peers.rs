//! Motions in a plane, on which a peer's limits can be made to coincide with ours.

use super::{load, load_times};
use crate::keys::{self, worse};
use crate::timing::{duration, header};
use bevy::math::DVec3;
use bevy_manifold_track::prelude::*;
use std::io::Write;
use std::process::{Command, Stdio};

const SPEED: f64 = 3.0;
const ACCELERATION: f64 = 2.5;
const JERK: f64 = 6.0;

struct Outcome {
    computing: f64,
    duration: f64,
    /// The greatest share of the limit on speed or acceleration.
    peak: f64,
}

pub fn run() {
    header(&[
        "motion",
        "keys",
        "peer",
        "computing: ours",
        "its",
        "our share",
        "duration: ours",
        "its",
        "ratio",
        "peak: ours",
        "its",
    ]);
    let line = [Key::at(0.0).with_position(DVec3::ZERO), Key::at(1.0).with_position(DVec3::X * 12.0)];
    let line = TrackSource::new(Method::Natural, line);
    compare("a line", &line, "toppra", None);
    for count in [10, 100] {
        compare("a spline", &flat_walk(Method::Natural, count), "toppra", None);
    }
    for jerk in [None, Some(JERK)] {
        compare("a line", &line, "ruckig", jerk);
        compare("corners", &flat_walk(Method::Linear, 10), "ruckig", jerk);
    }
}

/// Wide enough to reach the top speed.
fn flat_walk(method: Method, count: usize) -> TrackSource {
    let key = |row: keys::Row| Key::at(row.time).with_position(8.0 * row.position.with_z(0.0));
    TrackSource::new(method, keys::usual(4, count).into_iter().map(key))
}

fn compare(name: &str, path: &TrackSource, peer: &str, jerk: Option<f64>) {
    let ours = by_us(path, jerk);
    let columns = match by_peer(path, peer, jerk) {
        Some(its) => [
            duration(its.computing),
            format!("{:.2}x", ours.computing / its.computing),
            format!("{:.3} s", its.duration),
            format!("{:.4}", ours.duration / its.duration),
            format!("{:.4}", its.peak),
        ],
        None => ["-"; 5].map(String::from),
    };
    let [computing, share, lasting, ratio, peak] = columns;
    println!(
        "| {name}{} | {} | {peer} | {} | {computing} | {share} | {:.3} s | {lasting} | {ratio} | {:.4} | {peak} |",
        if jerk.is_some() { ", jerk limit" } else { "" },
        path.keys.len(),
        duration(ours.computing),
        ours.duration,
        ours.peak,
    );
}

fn by_us(path: &TrackSource, jerk: Option<f64>) -> Outcome {
    let mut limits = Limits::default().with_speed(SPEED).with_acceleration(ACCELERATION);
    limits.jerk = jerk;
    let source = path.clone().with_pace(Pace::Fastest).with_limits(limits);
    let [computing] = load_times([&source]);
    let track = load(&source);
    let samples = 900 * path.keys.len();
    let rates = (0..samples).map(|i| track.kinematics(track.end() * i as f64 / samples as f64));
    let shares = rates.flat_map(|rates| [rates.velocity.length() / SPEED, rates.acceleration.length() / ACCELERATION]);
    Outcome { computing, duration: track.duration(), peak: shares.fold(0.0, worse) }
}

/// What `peers.py` prints, or `None` without Python and that peer.
fn by_peer(path: &TrackSource, peer: &str, jerk: Option<f64>) -> Option<Outcome> {
    let limits = [SPEED, ACCELERATION, jerk.unwrap_or(f64::INFINITY)].map(|limit| limit.to_string());
    let mut command = Command::new("python3");
    command.args(["-c", include_str!("peers.py"), peer]).args(limits);
    let mut python = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().ok()?;
    let line = |key: &Key| key.position.map(|place| format!("{} {} {}\n", key.time, place.x, place.y));
    let lines: String = path.keys.iter().filter_map(line).collect();
    python.stdin.take()?.write_all(lines.as_bytes()).ok()?;
    let output = python.wait_with_output().ok().filter(|output| output.status.success())?;
    let text = String::from_utf8(output.stdout).ok()?;
    let mut numbers = text.split_whitespace().map(|word| word.parse().ok());
    Some(Outcome { computing: numbers.next()??, duration: numbers.next()??, peak: numbers.next()?? })
}
