//! One pose, against Bevy's keyframe curves.

use crate::keys::{self, Row};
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
        let frames: Vec<f64> = (0..SAMPLES).map(|frame| frame as f64 / 60.0 % track.end()).collect();
        compare(&track, &rows, "moving on", &frames, {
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
