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

const FPS: f64 = 24.0;

/// A pose that an animator keys at a frame, and whether it is kept until the next such key.
struct Keyed {
    frame: f64,
    position: DVec3,
    rotation: DQuat,
    is_constant: bool,
}

/// Random poses at these frames.
fn keyed(seed: u64, frames: &[(u32, bool)]) -> Vec<Keyed> {
    let mut rng = fastrand::Rng::with_seed(seed);
    let key = |&(frame, is_constant): &(u32, bool)| Keyed {
        frame: frame.into(),
        position: 3.0 * random_vector(&mut rng),
        rotation: DQuat::from_scaled_axis(0.7 * random_vector(&mut rng)),
        is_constant,
    };
    frames.iter().map(key).collect()
}

/// The animator's curve, whose moves start and end at speed.
fn authored(keys: &[Keyed], frame: f64) -> Key {
    let next = keys.partition_point(|key| key.frame <= frame);
    let from = &keys[next - 1];
    let key = Key::at(frame / FPS);
    let Some(to) = keys.get(next).filter(|_| !from.is_constant) else {
        return key.with_position(from.position).with_rotation(from.rotation);
    };
    let u = (frame - from.frame) / (to.frame - from.frame);
    let share = 0.5 * u + 0.5 * u * u * (3.0 - 2.0 * u);
    let position = from.position.lerp(to.position, share) + DVec3::Y * u * (1.0 - u);
    key.with_position(position).with_rotation(from.rotation.slerp(to.rotation, share))
}

fn baked(keys: &[Keyed], method: Method) -> TrackSource {
    TrackSource::new(method, (0..=120).map(|frame| authored(keys, frame.into())))
}

fn fine_bounds() -> Tolerance {
    Tolerance::default().with_angle(0.1f64.to_radians()).with_distance(0.001)
}

fn cut_frames(source: &TrackSource) -> Vec<f64> {
    let mut frames: Vec<f64> = source.keys.iter().filter(|key| key.cut).map(|key| (key.time * FPS).round()).collect();
    frames.dedup();
    frames
}

/// Reduces the frames, and compares the saved result with the animator's curve between them.
fn assert_unbaked(keys: &[Keyed], frames: &TrackSource, cuts: &[f64]) {
    let source = frames.reduced(fine_bounds(), |_| {}).unwrap();
    assert_eq!(cut_frames(&source), cuts);
    assert!(source.keys.len() <= 40, "{} keys", source.keys.len());
    let result = track(&source.to_ron().unwrap());
    assert_eq!(result.end(), 5.0);
    for frame in (0..960).map(|eighth| f64::from(eighth) / 8.0) {
        let truth = Track::from_keys(Method::Step, [authored(keys, frame)]).unwrap().exact(0.0);
        let pose = result.exact(frame / FPS);
        let is_held = keys[keys.partition_point(|key| key.frame <= frame) - 1].is_constant;
        let is_long_held = is_held && authored(keys, (frame - 2.0).max(0.0)).position == Some(truth.position);
        let slack = if frame.fract() == 0.0 { 1.0 } else { 10.0 };
        let slack = if is_long_held { 1e-6 } else { slack };
        assert_below(pose.position.distance(truth.position), 0.001 * slack, frame);
        assert_below(angle(pose.rotation, truth.rotation).to_degrees(), 0.1 * slack, frame);
    }
}

#[test]
fn cuts_and_holds_are_found_in_a_shot_baked_to_frames() {
    for seed in 0..12 {
        for method in [Method::Natural, Method::Linear] {
            let keys = keyed(seed, &[(0, false), (40, true), (60, false), (100, true), (120, true)]);
            assert_unbaked(&keys, &baked(&keys, method), &[60.0, 120.0]);
        }
        // From one move straight to another.
        let keys = keyed(seed, &[(0, false), (59, true), (60, false), (120, true)]);
        assert_unbaked(&keys, &baked(&keys, Method::Natural), &[60.0]);
        // Cameras that stand still.
        let keys = keyed(seed, &[(0, true), (30, true), (70, true)]);
        assert_unbaked(&keys, &baked(&keys, Method::Natural), &[30.0, 70.0]);
    }
}

/// Holds, moves, pauses, and moves on to the end.
fn pausing(seed: u64) -> Vec<Keyed> {
    let mut keys = keyed(seed, &[(0, true), (10, false), (50, true), (70, false), (120, true)]);
    for held in [1, 3] {
        keys[held].position = keys[held - 1].position;
        keys[held].rotation = keys[held - 1].rotation;
    }
    keys
}

#[test]
fn a_pause_in_a_baked_shot_stands_still_without_a_cut() {
    for seed in 0..6 {
        let keys = pausing(seed);
        assert_unbaked(&keys, &baked(&keys, Method::Natural), &[]);
    }
}

#[test]
fn a_baked_loop_may_close_with_a_hold_or_a_cut() {
    let mut returning = pausing(3);
    returning[4].position = returning[0].position;
    returning[4].rotation = returning[0].rotation;
    assert_unbaked(&returning, &baked(&returning, Method::Natural).with_period(5.0), &[]);

    let jumping = keyed(4, &[(0, false), (40, true), (60, false), (100, true)]);
    let mut frames = baked(&jumping, Method::Natural).with_period(5.0);
    frames.keys.pop();
    assert_unbaked(&jumping, &frames, &[0.0, 60.0]);
}

#[test]
fn a_zoom_jumps_with_the_cut() {
    let mut frames = baked(&keyed(1, &[(0, false), (40, true), (60, false), (120, true)]), Method::Natural);
    for (frame, key) in frames.keys.iter_mut().enumerate() {
        key.values.insert("fov".into(), if frame < 60 { 30.0 } else { 70.0 });
    }
    let result = Track::new(frames.reduced(fine_bounds(), |_| {}).unwrap()).unwrap();
    assert_eq!([59.9, 60.0].map(|frame| result.value("fov", frame / FPS)), [Some(30.0), Some(70.0)]);
}

#[test]
fn noise_whips_spikes_and_dropouts_are_not_cuts() {
    let assert_uncut = |what: &str, rows: &mut dyn Iterator<Item = (f64, f64)>| {
        let key = |(frame, x): (f64, f64)| {
            Key::at(frame / FPS).with_position([x, 0.0, 0.0]).with_rotation(DQuat::from_rotation_y(x))
        };
        let rows = TrackSource::new(Method::Natural, rows.map(key));
        assert_eq!(cut_frames(&rows.reduced(fine_bounds(), |_| {}).unwrap()), [0.0; 0], "{what}");
    };
    let frames = || (0..160).map(f64::from);
    let mut rng = fastrand::Rng::with_seed(41);
    for size in [0.001, 0.02, 0.3] {
        // A long calm makes it worth reducing.
        let mut noisy = |frame: f64| if frame < 60.0 { size * (rng.f64() - rng.f64()) } else { 0.0 };
        assert_uncut("noise", &mut frames().map(|frame| (frame, 0.002 * frame + noisy(frame))));
    }
    for length in [2.0, 3.0, 5.0] {
        for start in [100.0, 100.25, 100.5, 100.8] {
            let whip = |frame: f64| {
                let u = ((frame - start) / length).clamp(0.0, 1.0);
                2.0 * u * u * (3.0 - 2.0 * u)
            };
            assert_uncut("whip", &mut frames().map(|frame| (frame, whip(frame))));
            assert_uncut("whip in a pan", &mut frames().map(|frame| (frame, whip(frame) + 0.003 * frame)));
        }
    }
    assert_uncut("spike", &mut frames().map(|frame| (frame, if frame == 90.0 { 1.0 } else { 0.002 * frame })));
    assert_uncut("dropout", &mut frames().filter(|&frame| frame != 90.0).map(|frame| (frame, 0.05 * frame)));
    assert_uncut("slow sensor", &mut frames().map(|frame| (frame, 0.1 * (frame / 7.0).floor())));
}

#[test]
fn a_recording_long_enough_for_threads_keeps_its_bounds() {
    let key = |row: u32| {
        let time = f64::from(row) / 100.0;
        Key::at(time).with_position([time.sin(), 0.1 * time, 0.0]).with_rotation(DQuat::from_rotation_y(time.cos()))
    };
    let counts = reduced(&Track::from_keys(Method::Natural, (0..17_000).map(key)).unwrap(), 0.5, 0.005);
    assert!(counts.0 < 200 && counts.1 < 200, "{counts:?}");
}
