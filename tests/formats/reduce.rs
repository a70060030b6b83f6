//! Fewer keys within bounds, and less shake.

use crate::common::*;
use crate::settings;
use bevy_manifold_track::glam::{DQuat, DVec3};
use bevy_manifold_track::{DPose, Key, Method, Tolerance, Track, TrackSource, file};

/// Reduces, checks every row against the saved and baked result, and counts its rotation and position keys.
fn reduced(original: &Track, degrees: f64, distance: f64) -> (usize, usize) {
    let mut shares = Vec::new();
    let source = original
        .source()
        .reduced(Tolerance::default().with_angle(degrees.to_radians()).with_distance(distance), |share| {
            shares.push(share)
        })
        .unwrap();
    assert!(shares.is_sorted() && shares.last() == Some(&1.0));
    let result = track(&source.to_ron().unwrap());
    for key in &original.source().keys {
        let (row, pose) = (original.exact(key.time), DPose::from(result.sample(key.time)));
        assert_below(angle(row.rotation, pose.rotation).to_degrees(), degrees, key.time);
        assert_below(row.position.distance(pose.position), distance, key.time);
    }
    let count = |sets: fn(&&Key) -> bool| source.keys.iter().filter(sets).count();
    (count(|key| key.rotation.is_some()), count(|key| key.position.is_some()))
}

/// How many rows a polyline keeps, when each of its straight runs is made longer until a row strays.
///
/// `is_near(from, to, share, row)` says whether `row` is within bounds of the point `share` of the way along a run.
fn polyline_keys(track: &Track, is_near: impl Fn(DPose, DPose, f64, DPose) -> bool) -> usize {
    let stamps: Vec<f64> = track.source().keys.iter().map(|key| key.time).collect();
    let rows: Vec<DPose> = stamps.iter().map(|&time| track.exact(time)).collect();
    let fits = |from: usize, to: usize| {
        let share = |row: usize| (stamps[row] - stamps[from]) / (stamps[to] - stamps[from]);
        (from + 1..to).all(|row| is_near(rows[from], rows[to], share(row), rows[row]))
    };
    let next_key = |&from: &usize| (from + 1..rows.len()).take_while(|&to| fits(from, to)).last();
    std::iter::successors(Some(0), next_key).count()
}

#[test]
#[ignore = "needs MANIFOLD_TRACK_DATA"]
fn real_recordings_need_far_fewer_keys_than_a_polyline() {
    let (degrees, distance) = (0.5, 0.005);
    for name in ["euroc/V102_groundtruth.first8001lines.csv", "tum/freiburg1_xyz-groundtruth.txt"] {
        let original = file::load(recording(name), &settings(|_| {})).unwrap();
        let slerped = polyline_keys(&original, |from, to, share, row| {
            angle(from.rotation.slerp(to.rotation, share), row.rotation).to_degrees() <= degrees
        });
        let lerped = polyline_keys(&original, |from, to, share, row| {
            from.position.lerp(to.position, share).distance(row.position) <= distance
        });
        let (rotations, positions) = reduced(&original, degrees, distance);
        let counts = format!("{name}: {rotations} rotations to {slerped}, and {positions} positions to {lerped}");
        assert!(4 * rotations < 3 * slerped && 3 * positions < 2 * lerped, "{counts}");
    }
}

#[test]
fn a_polyline_keeps_the_corners_of_a_zigzag() {
    let key = |i: i32| Key::at(f64::from(i)).with_position([f64::from(i), f64::from((i % 10 - 5).abs()), 0.0]);
    let zigzag = Track::from_keys(Method::Linear, (0..=30).map(key)).unwrap();
    let count = polyline_keys(&zigzag, |from, to, share, row| {
        from.position.lerp(to.position, share).distance(row.position) <= 0.01
    });
    assert_eq!(count, 7);
}

fn helix(shake: f64) -> TrackSource {
    let key = |time: f64| {
        let shaken = time + shake * (50.0 * time * std::f64::consts::TAU / 5.0).sin();
        Key::at(time)
            .with_position([(0.2 * std::f64::consts::PI * time).sin(), 0.0, shaken - time])
            .with_rotation(DQuat::from_rotation_y(0.2 * std::f64::consts::PI * shaken))
    };
    TrackSource::new(Method::Natural, (0..1000).map(|i| key(f64::from(i) / 100.0)))
}

#[test]
fn loops_gaps_and_cuts_survive_reduction() {
    let mut broken = helix(0.0);
    broken.keys.drain(300..500);
    broken.keys[300].gap = true;
    broken.keys[600].cut = true;
    broken.keys[600..].iter_mut().for_each(|key| key.position = key.position.map(|position| position + 5.0));
    for source in [helix(0.0).with_period(10.0), broken.clone(), broken.with_period(13.0)] {
        let counts = reduced(&Track::new(source).unwrap(), 0.1, 1e-3);
        assert!(counts.0 < 60 && counts.1 < 60, "{counts:?}");
    }
}

#[test]
fn a_bound_that_noise_defeats_keeps_the_rows() {
    let poses = random_poses(&mut fastrand::Rng::with_seed(40), 80, 20.0, 3.0);
    assert_eq!(reduced(&Track::from_keys(Method::Natural, keys(&poses)).unwrap(), 0.01, 1e-4), (80, 80));
}

#[test]
fn denoising_has_the_documented_gain_and_no_lag() {
    let frequency = 10.0 * std::f64::consts::TAU;
    for (seconds, period) in [(0.02, None), (0.1, None), (0.1, Some(10.0))] {
        let mut shaky = helix(0.01);
        shaky.period = period;
        let (calm, truth) = (Track::new(shaky.denoised(seconds).unwrap()).unwrap(), Track::new(helix(0.0)).unwrap());
        let rows = || (200..800).map(|i| (calm.exact(f64::from(i) / 100.0), truth.exact(f64::from(i) / 100.0)));
        let shake = (2.0 * rows().map(|(calm, _)| calm.position.z.powi(2)).sum::<f64>() / 600.0).sqrt();
        let gain = 1.0 / (1.0 + (frequency * seconds).powi(4));
        assert_below(shake / 0.01 / gain - 1.0, 0.01, seconds);
        for (calm, truth) in rows() {
            assert_below((calm.position - truth.position).dot(DVec3::X), 2e-5, seconds);
            assert_below(angle(calm.rotation, truth.rotation), 0.01 * gain, seconds);
        }
    }
}
