//! Compares a game's poses in a browser with its native ones. `scripts/check-web` runs it.

#[path = "../common/mod.rs"]
mod common;
mod scene;

use bevy::math::{DQuat, DVec3};
use common::*;
use std::collections::BTreeMap;

/// What baking promises. The two sides have different `sin` and `cos`, so they may split a curve differently.
const TOLERANCE: f64 = 1e-5;

fn rows(report: &str) -> BTreeMap<&str, Vec<f64>> {
    let lines = report.lines().map(|line| line.split_once(": ").unwrap());
    lines.map(|(name, cells)| (name, numbers(cells).concat())).collect()
}

/// Without a browser's report it still shows that the game runs, so that it cannot rot unseen.
#[test]
fn the_game_plays_as_it_does_in_the_browser() {
    let (sender, receiver) = std::sync::mpsc::channel();
    scene::app(env!("CARGO_MANIFEST_DIR"), move |report| sender.send(report.to_string()).unwrap()).run();
    let native = receiver.try_recv().unwrap();
    let native = checked(&native);

    let Some(path) = std::env::var_os("MANIFOLD_TRACK_WEB_REPORT") else { return };
    let web = std::fs::read_to_string(path).unwrap();
    let web = checked(&web);
    assert!(web.keys().eq(native.keys()));
    let errors = native.iter().map(|(name, native)| {
        let [(here, facing), (there, web_facing)] = [native, &web[name]].map(|row| pose(row));
        let errors = (here.distance(there) / here.length().max(1.0), angle(facing, web_facing));
        assert_below(worst([errors.0, errors.1]), TOLERANCE, name);
        errors
    });
    let (distances, angles): (Vec<f64>, Vec<f64>) = errors.unzip();
    println!("{} poses agree within {:.1e} of their size and {:.1e} rad.", web.len(), worst(distances), worst(angles));
}

fn pose(row: &[f64]) -> (DVec3, DQuat) {
    (DVec3::from_slice(row), DQuat::from_slice(&row[3..]))
}

/// A report's poses. Two games in which nothing moved would agree, so each is checked alone first.
fn checked(report: &str) -> BTreeMap<&str, Vec<f64>> {
    let mut rows = rows(report);
    assert_below(rows.remove("real clock").unwrap()[0] - 1.0, 1e-3, "the real clock");
    assert_eq!(rows.keys().filter(|name| name.starts_with("crowd")).count(), scene::CROWD as usize);
    for (name, row) in &rows {
        if let Some(body) = name.strip_suffix(" in frame 50") {
            assert_ne!(row, &rows[format!("{body} in frame 1").as_str()], "{body} stands still");
        }
        if name.starts_with("crowd") {
            assert_ne!(pose(row).0, DVec3::ZERO, "{name} was passed over");
        }
    }
    // The sender goes round a unit circle.
    let (live, _) = pose(&rows["live in frame 80"]);
    assert_below(live.x.hypot(live.z) - 1.0, 1e-3, "the live track");
    rows
}
