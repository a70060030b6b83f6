//! One pose, against Bevy's keyframe curves and `ozz-animation-rs`.

use crate::keys::{self, Row};
#[cfg(feature = "ozz")]
use crate::ozz::{Joint, Motion, Sampler};
use crate::timing::{duration, header, race};
use bevy::math::curve::UnevenSampleAutoCurve;
use bevy::math::{DQuat, DVec3};
use bevy::prelude::*;
use bevy_manifold_track::TrackCursor;
use bevy_manifold_track::prelude::*;
use std::hint::black_box;

const SAMPLES: usize = 20_000;

pub fn run() {
    header(&["one pose, 32 keys", "times", "ours", "slerp + lerp", "faster by", "worst error"]);
    let methods = [
        Method::Linear,
        Method::Bezier,
        Method::Smooth(3),
        Method::Smooth(8),
        Method::NearGeodesic,
        Method::Natural,
        Method::MinJerk,
    ];
    for method in methods.into_iter().chain([Method::MinTorque { inertia: DVec3::new(1.0, 2.0, 2.8) }]) {
        let mut rows = keys::usual(1, 32);
        if method == Method::NearGeodesic {
            let near_a_spin = |row: &mut Row| {
                row.rotation =
                    DQuat::from_scaled_axis(row.position.normalize_or_zero() * 0.2) * DQuat::from_rotation_y(row.time)
            };
            rows.iter_mut().for_each(near_a_spin);
        }
        let track = keys::track(method, &rows);
        compare(&track, &rows, "moving on", &frame_times(&track), {
            let mut cursor = TrackCursor::default();
            move |track, time| track.sample_with(time, &mut cursor)
        });
        if matches!(method, Method::Smooth(3) | Method::Natural) {
            let mut rng = fastrand::Rng::with_seed(2);
            compare(
                &track,
                &rows,
                "random",
                &(0..SAMPLES).map(|_| rng.f64() * track.end()).collect::<Vec<f64>>(),
                Track::sample,
            );
        }
    }
    #[cfg(feature = "ozz")]
    against_ozz();
}

fn frame_times(track: &Track) -> Vec<f64> {
    (0..SAMPLES).map(|frame| frame as f64 / 60.0 % track.end()).collect()
}

fn compare(
    track: &Track,
    rows: &[Row],
    order: &str,
    times: &[f64],
    mut sample: impl FnMut(&Track, f64) -> bevy_manifold_track::Pose,
) {
    let lerp = UnevenSampleAutoCurve::new(keys::positions(rows)).expect("there are keys");
    let slerp = UnevenSampleAutoCurve::new(keys::rotations(rows)).expect("there are keys");
    let narrow: Vec<f32> = times.iter().map(|&time| time as f32).collect();
    let mut ours = || {
        for &time in times {
            let pose = sample(black_box(track), time);
            black_box((pose.position, pose.rotation));
        }
    };
    let mut theirs = || {
        for &time in &narrow {
            black_box((black_box(&lerp).sample_unchecked(time), black_box(&slerp).sample_unchecked(time)));
        }
    };
    let [ours, theirs] = race(201, [&mut ours, &mut theirs]).map(|seconds| seconds / SAMPLES as f64);
    let (method, error) = (track.source().method.to_string(), keys::worst_error([track], 100_000));
    let name = method.split("(inertia").next().unwrap_or_default();
    println!("| `{name}` | {order} | {} | {} | {:.1}x | {error} |", duration(ours), duration(theirs), theirs / ours);
}

/// ozz gets the same keys, and then the curve sampled densely, which is how it plays a smooth motion.
#[cfg(feature = "ozz")]
fn against_ozz() {
    println!();
    header(&["one pose, moving on: peer", "its keys", "ours", "the peer", "faster by", "our worst error", "its"]);
    let rows = keys::usual(1, 32);
    let track = keys::track(Method::Natural, &rows);
    let steps = (30.0 * track.end()).ceil() as u32;
    let resample = |step: u32| {
        let time = track.end() * f64::from(step) / f64::from(steps);
        let pose = track.exact(time);
        Row { time, position: pose.position, rotation: pose.rotation }
    };
    let dense: Vec<Row> = (0..=steps).map(resample).collect();
    for (title, rows) in [("the same 32", &rows), ("30 a second", &dense)] {
        compare_with_ozz::<Joint>(&track, rows, title);
        compare_with_ozz::<Motion>(&track, rows, title);
    }
}

#[cfg(feature = "ozz")]
fn compare_with_ozz<S: Sampler>(track: &Track, rows: &[Row], title: &str) {
    let ratio = |time: f64| (time / track.end()) as f32;
    let times = frame_times(track);
    let ratios: Vec<f32> = times.iter().map(|&time| ratio(time)).collect();
    let mut cursor = TrackCursor::default();
    let mut sampler = S::new(rows);
    let mut ours = || {
        for &time in &times {
            let pose = black_box(track).sample_with(time, &mut cursor);
            black_box((pose.position, pose.rotation));
        }
    };
    let mut theirs = || {
        for &ratio in &ratios {
            let pose = black_box(&mut sampler).sample(ratio);
            black_box((pose.position, pose.rotation));
        }
    };
    let [ours, theirs] = race(201, [&mut ours, &mut theirs]).map(|seconds| seconds / SAMPLES as f64);
    let our_error = keys::worst_error([track], 100_000);
    let their_error = keys::worst_error_of([track], 100_000, |_, time| sampler.sample(ratio(time)));
    println!(
        "| {} | {title} | {} | {} | {:.1}x | {our_error} | {their_error} |",
        S::NAME,
        duration(ours),
        duration(theirs),
        theirs / ours
    );
}
