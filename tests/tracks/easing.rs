//! A key's `ease`.

use crate::common::*;
use bevy_manifold_track::glam::DVec3;
use bevy_manifold_track::{DPose, Easing, Key, Method, Pace, Track, TrackSource};

const EASINGS: [Easing; 3] = [Easing::In, Easing::Out, Easing::InOut];

fn share_played(ease: Easing, u: f64) -> f64 {
    match ease {
        Easing::In => u * u,
        Easing::Out => 2.0 * u - u * u,
        _ => 3.0 * u * u - 2.0 * u * u * u,
    }
}

/// The time of the plain track that plays at `time`, once the stretch from `start` to `end` is eased.
fn plain_time(time: f64, ease: Easing, start: f64, end: f64) -> f64 {
    let share = (time - start) / (end - start);
    if (0.0..1.0).contains(&share) { start + (end - start) * share_played(ease, share) } else { time }
}

fn assert_same_pose(found: DPose, expected: DPose, bound: f64, what: impl std::fmt::Debug) {
    let errors = [
        found.position.distance(expected.position),
        angle(found.rotation, expected.rotation),
        found.scale.distance(expected.scale),
    ];
    assert_below(worst(errors), bound, what);
}

#[test]
fn it_retimes_one_segment_of_every_channel_and_no_other() {
    let mut rng = fastrand::Rng::with_seed(121);
    let methods = [Method::Linear, Method::Bezier, Method::Smooth(3), Method::Natural, Method::MinJerk];
    for (round, method) in methods.into_iter().cycle().take(15).enumerate() {
        let poses = random_poses(&mut rng, 5, 120.0, 4.0);
        let decorate = |key: Key| {
            let size = 1.0 + key.time.sin().abs();
            key.with_scale(DVec3::splat(size)).with_value("fov", 30.0 * size)
        };
        let mut source = TrackSource::new(method, keys(&poses).into_iter().map(decorate));
        source.period = (round % 2 == 1).then_some(poses[4].0 + 1.0);
        source.pivot = (round % 4 == 2).then_some(DVec3::X);
        let plain = Track::new(source.clone()).unwrap();
        let ease = EASINGS[round % 3];
        let index = if round % 4 == 1 { 4 } else { 1 };
        source.keys[index].ease = Some(ease);
        let eased = Track::new(source).unwrap();
        let end = poses.get(index + 1).map_or(plain.end(), |pose| pose.0);
        for time in times(0.0, plain.end(), 200) {
            let played = plain_time(time, ease, poses[index].0, end);
            assert_same_pose(eased.exact(time), plain.exact(played), 1e-9, (round, time));
            assert_same_pose(eased.sample(time).into(), plain.exact(played), 1e-4, (round, time));
            let value = eased.value("fov", time).unwrap() - plain.value("fov", played).unwrap();
            assert_below(value, 1e-9, (round, time));
        }
    }
}

#[test]
fn it_leaves_alone_the_channels_that_its_key_does_not_set() {
    let track = track(
        r#"(method: Linear, keys: [(time: 0, position: (0, 0, 0)), (time: 4, position: (8, 0, 0)),
            (time: 1, values: {"fov": 60}, ease: InOut), (time: 3, values: {"fov": 20})])"#,
    );
    assert_below(track.exact(1.5).position.x - 3.0, 1e-12, "the position");
    assert_below(track.value("fov", 1.5).unwrap() - (60.0 - 40.0 * 5.0 / 32.0), 1e-12, "the value");
    assert!(track.warnings().is_empty(), "{:?}", track.warnings());
}

#[test]
fn an_aim_and_a_seam_keep_step_with_the_path() {
    let file = |settings: &str, ease: &str| {
        track(&format!(
            "({settings} period: 8, keys: [(time: 1, position: (0, 0, 0)), (time: 3, position: (5, 1, 0)),
                (time: 5, position: (5, 0, 5)), (time: 6, position: (0, 0, 4), {ease})])"
        ))
    };
    for settings in ["", "aim: Along(bank: 0.5),", "aim: At(target: (2, 0, 2)),"] {
        let plain = file(settings, "");
        let eased = file(settings, "ease: InOut");
        for time in times(1.0, 9.0, 160) {
            let played = plain_time(time, Easing::InOut, 6.0, 9.0);
            assert_same_pose(eased.exact(time), plain.exact(played), 1e-9, (settings, time));
            assert_same_pose(eased.sample(time).into(), plain.exact(played), 1e-4, (settings, time));
        }
    }
}

#[test]
fn under_a_pace_it_eases_the_steady_motion() {
    let poses = random_poses(&mut fastrand::Rng::with_seed(122), 5, 90.0, 4.0);
    for (round, ease) in EASINGS.into_iter().cycle().take(6).enumerate() {
        let mut source = TrackSource::new(Method::Natural, keys(&poses)).with_pace(Pace::ConstantSpeed);
        source.period = (round >= 3).then_some(poses[4].0 + 1.0);
        let plain = Track::new(source.clone()).unwrap();
        source.keys[2].ease = Some(ease);
        let eased = Track::new(source).unwrap();
        let [start, end] = [2, 3].map(|index| plain.playback_time(poses[index].0));
        for time in times(0.0, plain.end(), 200) {
            assert_same_pose(eased.exact(time), plain.exact(plain_time(time, ease, start, end)), 1e-8, (round, time));
        }
    }
}

#[test]
fn a_jolt_and_an_ease_with_no_segment_get_a_warning() {
    let warnings = |second: &str, third: &str, last: &str| {
        let text = format!(
            "(keys: [(time: 0, position: (0, 0, 0)), (time: 1, position: (1, 1, 0), {second}),
                (time: 2, position: (2, 1, 1), {third}), (time: 3, position: (3, 0, 1), {last})])"
        );
        track(&text).warnings().join("\n")
    };
    assert_mentions(warnings("ease: InOut", "", ""), &["keys[1]", "jump", "stop: true"]);
    assert_eq!(warnings("ease: InOut, stop: true", "stop: true", ""), "");
    assert_mentions(warnings("", "", "ease: Out"), &["keys[3]", "does nothing"]);
}
