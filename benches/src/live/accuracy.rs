//! Errors and accelerations over a bad link.

use super::link::flight;
use super::trial::{self, Outcome};
use crate::keys::worse;
use crate::timing::header;
use bevy::math::{DQuat, DVec3};
use bevy_manifold_track::stream::PoseStream;
use bevy_manifold_track::{file, format::ReadSettings};
use std::path::Path;

const SEEDS: u64 = 8;

pub fn run() {
    header(&[
        "motion",
        "delay",
        "lag",
        "RMS error",
        "times less than lerp's",
        "peak acceleration, over the true one",
        "lerp's",
    ]);
    compare("sines, 60 s", &flight, 60.0);
    let Some(folder) = std::env::var_os("MANIFOLD_TRACK_DATA") else { return };
    let path = Path::new(&folder).join("euroc/V102_groundtruth.first8001lines.csv");
    let track = file::load(path, &ReadSettings::default()).expect("the EuRoC flight is among the recordings");
    let truth = |time: f64| {
        let pose = track.exact(track.start() + time);
        (pose.position, pose.rotation)
    };
    compare("EuRoC V1_02, 40 s", &truth, track.duration());
}

/// Each figure is the worst among the seeds.
fn compare(name: &str, truth: &dyn Fn(f64) -> (DVec3, DQuat), seconds: f64) {
    for (delay, stream) in [("0.2 s", PoseStream::with_delay(0.2)), ("its own", PoseStream::default())] {
        let outcomes: Vec<Outcome> =
            (0..SEEDS).map(|seed| trial::run(stream.clone(), truth, &mut |pose| pose, seconds, seed)).collect();
        let worst = |figure: &dyn Fn(&Outcome, usize) -> f64| {
            [0, 1].map(|channel| outcomes.iter().map(|outcome| figure(outcome, channel)).fold(0.0, worse))
        };
        let [lag, _] = worst(&|it, _| it.lag);
        let [distance, angle] = worst(&|it, i| it.ours.rms_error[i]);
        let pair = |[position, rotation]: [f64; 2]| format!("{position:.1}x, {rotation:.1}x");
        let gain = pair(worst(&|it, i| it.ours.rms_error[i] / it.lerp.rms_error[i]).map(f64::recip));
        let ours = pair(worst(&|it, i| it.ours.peak_acceleration[i] / it.truth.peak_acceleration[i]));
        let lerp = pair(worst(&|it, i| it.lerp.peak_acceleration[i] / it.truth.peak_acceleration[i]));
        println!("| {name} | {delay} | {lag:.2} s | {distance:.1e}, {angle:.1e} rad | {gain} | {ours} | {lerp} |");
    }
}
