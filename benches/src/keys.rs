//! The keys that every contender gets.

use bevy::math::{DQuat, DVec3};
use bevy::prelude::*;
use bevy_manifold_track::prelude::*;
use bevy_manifold_track::{DPose, Pose};
use fastrand::Rng;

#[derive(Clone, Copy)]
pub struct Row {
    pub time: f64,
    pub position: DVec3,
    pub rotation: DQuat,
}

pub fn vector(rng: &mut Rng) -> DVec3 {
    DVec3::new(rng.f64(), rng.f64(), rng.f64()) * 2.0 - 1.0
}

/// A random walk: 0.5 to 1.5 s, up to a unit along each axis, and the given range of degrees from key to key.
pub fn walk(seed: u64, count: usize, (least, most): (f64, f64)) -> Vec<Row> {
    let mut rng = Rng::with_seed(seed);
    let next = |row: &Row| {
        let turn = vector(&mut rng).normalize() * (least + (most - least) * rng.f64()).to_radians();
        let rotation = (DQuat::from_scaled_axis(turn) * row.rotation).normalize();
        Some(Row { time: row.time + 0.5 + rng.f64(), position: row.position + vector(&mut rng), rotation })
    };
    std::iter::successors(Some(Row { time: 0.0, position: DVec3::ZERO, rotation: DQuat::IDENTITY }), next)
        .take(count)
        .collect()
}

pub fn usual(seed: u64, count: usize) -> Vec<Row> {
    walk(seed, count, (20.0, 90.0))
}

pub fn source(method: Method, rows: &[Row]) -> TrackSource {
    TrackSource::new(
        method,
        rows.iter().map(|row| Key::at(row.time).with_position(row.position).with_rotation(row.rotation)),
    )
}

pub fn track(method: Method, rows: &[Row]) -> Track {
    Track::new(source(method, rows)).expect("the walk is a valid track")
}

pub fn positions(rows: &[Row]) -> impl Iterator<Item = (f32, Vec3)> {
    rows.iter().map(|row| (row.time as f32, row.position.as_vec3()))
}

pub fn rotations(rows: &[Row]) -> impl Iterator<Item = (f32, Quat)> {
    rows.iter().map(|row| (row.time as f32, row.rotation.as_quat()))
}

/// The greatest angle in radians, and distance, between the pieces and the exact curve.
pub fn worst_error<'a>(tracks: impl IntoIterator<Item = &'a Track>, samples: u32) -> String {
    worst_error_of(tracks, samples, Track::sample)
}

/// The greatest angle in radians, and distance, between what `sample` gives and the exact curve.
pub fn worst_error_of<'a>(
    tracks: impl IntoIterator<Item = &'a Track>,
    samples: u32,
    mut sample: impl FnMut(&Track, f64) -> Pose,
) -> String {
    let (mut angle, mut distance) = (0.0, 0.0);
    for track in tracks {
        for i in 0..=samples {
            let time = track.end() * f64::from(i) / f64::from(samples);
            let exact = track.exact(time);
            let found = DPose::from(sample(track, time));
            let turn = exact.rotation * found.rotation.conjugate();
            angle = worse(angle, 2.0 * turn.xyz().length().atan2(turn.w.abs()));
            distance = worse(distance, exact.position.distance(found.position));
        }
    }
    format!("{angle:.1e} rad, {distance:.1e}")
}

/// The greater error. Unlike `f64::max`, it keeps a NaN.
pub fn worse(worst: f64, error: f64) -> f64 {
    if error > worst || error.is_nan() { error } else { worst }
}
