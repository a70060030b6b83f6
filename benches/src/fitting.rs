//! Fitting and baking, against SciPy's `RotationSpline`, which fits rotations only.

use crate::keys::{self, Row};
use crate::timing::{duration, header, race};
use bevy::math::{DQuat, DVec3};
use bevy_manifold_track::prelude::*;
use std::io::Write;
use std::process::{Command, Stdio};

/// What `scipy_peer.py` prints for these tracks, or `None` without Python and SciPy.
pub fn scipy(task: &str, tracks: &[Vec<Row>]) -> Option<Vec<f64>> {
    let mut command = Command::new("python3");
    command
        .args(["-c", include_str!("scipy_peer.py"), task])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null());
    let mut python = command.spawn().ok()?;
    let line = |rows: &Vec<Row>| {
        let numbers = rows.iter().flat_map(|row| [row.time].into_iter().chain(row.rotation.to_array()));
        numbers.map(|x| x.to_string()).collect::<Vec<_>>().join(" ")
    };
    python.stdin.take()?.write_all(tracks.iter().map(line).collect::<Vec<_>>().join("\n").as_bytes()).ok()?;
    let output = python.wait_with_output().ok().filter(|output| output.status.success())?;
    String::from_utf8(output.stdout).ok()?.lines().map(|line| line.parse().ok()).collect()
}

pub fn run() {
    header(&[
        "fit and bake",
        "keys",
        "ours",
        "SciPy, fit only",
        "our share",
        "bytes a key: pieces, all, peak",
        "worst error",
    ]);
    let torque = Method::MinTorque { inertia: DVec3::new(1.0, 2.0, 2.8) };
    let natural = [100, 1000, 10_000, 100_000].map(|count| (Method::Natural, count));
    let others = [Method::Bezier, Method::Smooth(3), Method::MinJerk, torque].map(|method| (method, 10_000));
    for (method, count) in natural.into_iter().chain(others) {
        let rows = keys::usual(4, count);
        let rounds = (100_000 / count).clamp(3, 101);
        let mut sources = vec![keys::source(method, &rows); rounds];
        let [seconds] = race(rounds, [&mut || drop(sources.pop().map(Track::new))]);
        let theirs = (method == Method::Natural).then(|| scipy("time", std::slice::from_ref(&rows))).flatten();
        let (theirs, share) = theirs
            .map_or(("-".into(), "-".into()), |theirs| (duration(theirs[0]), format!("{:.2}x", seconds / theirs[0])));
        let mut kept = Vec::with_capacity(1);
        let counted = allocation_counter::measure(|| kept.push(keys::track(method, &rows)));
        let [pieces, all, peak] =
            [256 * kept[0].piece_count(), counted.bytes_current as usize, counted.bytes_max as usize]
                .map(|bytes| bytes / count);
        // The counter sees one thread, and a large track is built on several.
        let is_counted = count <= 10_000 && method != torque;
        let bytes = if is_counted { format!("{pieces}, {all}, {peak}") } else { "-".into() };
        let (name, error) = (method.to_string(), keys::worst_error(&kept, 1_000_000));
        let name = name.split("(inertia").next().unwrap_or_default();
        println!("| `{name}` | {count} | {} | {theirs} | {share} | {bytes} | {error} |", duration(seconds));
    }
}

/// Even keys up a helix, on which `Natural` keeps `Taut`'s bound.
fn helix(count: usize) -> Vec<Row> {
    let row = |time: f64| Row {
        time,
        position: DVec3::new((0.5 * time).cos(), (0.5 * time).sin(), 0.1 * time),
        rotation: DQuat::from_rotation_y(0.75 * time) * DQuat::from_rotation_x(0.3 * (0.5 * time).sin()),
    };
    (0..count).map(|i| row(i as f64)).collect()
}

/// The usual walk with durations up to 4 to 1, on which `Natural` overshoots. At 50 to 1 its solver takes minutes.
fn uneven(count: usize) -> Vec<Row> {
    let mut rng = fastrand::Rng::with_seed(4);
    let mut rows = keys::usual(4, count);
    let mut time = 0.0;
    for row in &mut rows {
        row.time = time;
        time += 0.5 * 4f64.powf(rng.f64());
    }
    rows
}

pub fn taut() {
    header(&["fit and bake", "keys", "`Taut`", "`Natural`", "ratio"]);
    for count in [1000, 100_000] {
        for (name, rows) in [("nothing overshoots", helix(count)), ("overshoots", uneven(count))] {
            let rounds = (100_000 / count).clamp(3, 31);
            let [mut taut, mut natural] =
                [Method::Taut, Method::Natural].map(|method| vec![keys::source(method, &rows); rounds]);
            let fit = |sources: &mut Vec<TrackSource>| {
                drop(sources.pop().map(|source| Track::new(source).expect("the rows are a valid track")));
            };
            let [ours, theirs] = race(rounds, [&mut || fit(&mut taut), &mut || fit(&mut natural)]);
            println!("| {name} | {count} | {} | {} | {:.2}x |", duration(ours), duration(theirs), ours / theirs);
        }
    }
}
