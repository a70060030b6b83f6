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

#[test]
fn real_recordings_need_far_fewer_keys_than_a_polyline() {
    for (name, most) in
        [("euroc/V102_groundtruth.first8001lines.csv", (200, 140)), ("tum/freiburg1_xyz-groundtruth.txt", (282, 146))]
    {
        let Some(path) = outside_file(name) else { return };
        let counts = reduced(&file::load(path, &settings(|_| {})).unwrap(), 0.5, 0.005);
        assert!(counts.0 < most.0 && counts.1 < most.1, "{name}: {counts:?}");
    }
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
