//! `braking`, which lets a paced track slow to rest.

use crate::common::*;
use bevy_manifold_track::{DPose, Easing, Method, Pace, Track, TrackSource};

const LINE: &str = "keys: [(time: 0, position: (0, 0, 0)), (time: 1, position: (6, 0, 0), stop: true),
    (time: 10, position: (18, 0, 0))]";

fn speed(track: &Track, time: f64) -> f64 {
    track.kinematics(time).velocity.length()
}

#[test]
fn a_stop_on_a_line_follows_the_closed_form() {
    for method in ["Linear", "Smooth(2)"] {
        let marker = r#"markers: [(time: 1, name: "halt")]"#;
        let track = track(&format!("(method: {method}, pace: ConstantSpeed, braking: 1, {LINE}, {marker})"));
        // Each of the two ramps loses half a second, so 18 units take 9 seconds at full speed.
        assert_below(track.markers()[0].time - 3.5, 1e-4, method);
        for time in times(0.01, 9.99, 500) {
            let u = (time - 3.5).abs().min(1.0);
            assert_below(speed(&track, time) - 2.0 * u.powi(3) * (10.0 - 15.0 * u + 6.0 * u * u), 1e-3, (method, time));
            assert_below(track.kinematics(time).acceleration.length(), 2.0 * 1.875 + 0.01, (method, time));
        }
        assert_eq!(track.duration(), 10.0);
        assert!(track.warnings().is_empty(), "{:?}", track.warnings());
    }
}

#[test]
fn a_hold_keeps_its_duration() {
    let track = track(
        "(pace: ConstantSpeed, braking: 0.5, keys: [(time: 0, position: (0, 0, 0)), (time: 1, position: (4, 0, 0)),
            (time: 3, position: (4, 0, 0)), (time: 9, position: (4, 0, 5))])",
    );
    let [arrival, departure] = [1.0, 3.0].map(|time| track.playback_time(time));
    assert_below(departure - arrival - 2.0, 1e-9, "the wait");
    assert_below(speed(&track, arrival - 0.01) + speed(&track, departure + 0.01), 1e-3, "beside the wait");
    assert_below(speed(&track, arrival - 0.51) - 9.0 / 6.5, 1e-3, "before the braking");
}

#[test]
fn on_any_path_the_speed_never_jumps_and_each_stop_is_reached_at_rest() {
    let mut rng = fastrand::Rng::with_seed(123);
    for round in 0..16 {
        let poses = random_poses(&mut rng, 6, 90.0, 3.0);
        let seconds = [0.3, 1.0, 50.0, 0.6][round / 4];
        let pace = if round % 3 == 2 { Pace::ConstantTurn } else { Pace::ConstantSpeed };
        let mut source = TrackSource::new(Method::Natural, keys(&poses)).with_pace(pace).with_braking(seconds);
        source.period = (round % 2 == 1).then_some(poses[5].0 + 1.0);
        source.ease = (round == 14).then_some(Easing::InOut);
        let stops = [[0, 3], [0, 5], [2, 3], [1, 5]][round % 4];
        stops.iter().for_each(|&index| source.keys[index].stop = true);
        let track = Track::new(source).unwrap();
        let paced_speed = |time: f64| {
            let rates = track.kinematics(time);
            if pace == Pace::ConstantSpeed { rates.velocity } else { rates.angular_velocity }.length()
        };
        // Past the seam of a loop.
        let end = if track.period().is_some() { 1.2 * track.end() } else { track.end() };
        let speeds: Vec<f64> = times(0.0, end, 4000).map(paced_speed).collect();
        let peak = worst(speeds.iter().copied());
        assert_below(worst(speeds.windows(2).map(|pair| (pair[1] - pair[0]).abs())), 0.05 * peak, round);
        for index in stops {
            let time = track.playback_time(poses[index].0);
            assert_below(paced_speed(time), 1e-6 * peak, (round, index));
            assert_below(track.exact(time).position.distance(poses[index].1), 1e-9, (round, index));
        }
        for time in times(0.0, end, 300) {
            let baked = DPose::from(track.sample(time));
            assert_below(track.exact(time).position.distance(baked.position), 2e-4, (round, time));
            assert_below(angle(track.exact(time).rotation, baked.rotation), 1e-5, (round, time));
        }
    }
}

#[test]
fn a_shot_after_a_cut_starts_at_full_speed() {
    let track = track(
        "(method: Linear, pace: ConstantSpeed, braking: 1, keys: [(time: 0, position: (0, 0, 0)),
            (time: 4, position: (3, 0, 0), stop: true), (time: 4, position: (0, 9, 0), cut: true),
            (time: 8, position: (4.5, 9, 0))])",
    );
    assert_below(speed(&track, 3.49), 1e-4, "before the cut");
    assert_below(speed(&track, 3.51) - 1.0, 1e-6, "after it");
    assert_below(track.exact(3.51).position.y - 9.0, 1e-12, "the second shot");
}

#[test]
fn its_absence_and_its_misuse_are_named() {
    assert_mentions(track(&format!("(pace: ConstantSpeed, {LINE})")).warnings().join("\n"), &["keys[1]", "`braking"]);
    let error = |text: String| Track::new(TrackSource::from_ron(&text).unwrap()).unwrap_err();
    assert_mentions(error(format!("(braking: 1, {LINE})")), &["`braking`", "`pace`"]);
    assert_mentions(error(format!("(pace: ConstantSpeed, braking: 0, {LINE})")), &["`braking`", "positive"]);
    let eased = LINE.replace("stop: true", "ease: In");
    assert_mentions(error(format!("(pace: ConstantSpeed, braking: 1, {eased})")), &["keys[1]", "`ease`"]);
    let restless = LINE.replace(", stop: true", "");
    let restless = track(&format!("(method: Linear, pace: ConstantSpeed, braking: 1, {restless})"));
    assert_mentions(restless.warnings().join("\n"), &["no effect"]);
}
