//! Keys without times, passed at a speed.

use crate::common::*;
use bevy_manifold_track::glam::{DQuat, DVec3};
use bevy_manifold_track::{Key, Marker, Method, Tolerance, Track, TrackSource};
use fastrand::Rng;
use std::f64::consts::TAU;

const PATROL: &str = r#"(speed: 3, closed: true, aim: Along(), keys: [
    (position: (0, 0, 0)), (position: (12, 0, 0), wait: 2), (position: (13, 1, 9)),
], markers: [(key: 1, name: "gate"), (time: 1, name: "bell")])"#;

fn speed(track: &Track, time: f64) -> f64 {
    track.kinematics(time).velocity.length()
}

fn arrivals(track: &Track) -> Vec<f64> {
    track.source().keys.iter().map(|key| track.playback_time(key.time)).collect()
}

fn assert_passes_each_key(track: &Track) {
    assert!(arrivals(track).is_sorted(), "{:?}", arrivals(track));
    for (key, time) in track.source().keys.iter().zip(arrivals(track)) {
        assert_below(track.exact(time).position.distance(key.position.unwrap()), 1e-6, key);
    }
}

fn refusal(ron: &str) -> String {
    TrackSource::from_ron(ron).and_then(Track::new).unwrap_err().to_string()
}

/// Steps from a hundredth to a hundred units long, in any direction.
fn scattered(rng: &mut Rng) -> Vec<DVec3> {
    let is_flat = rng.bool();
    let mut point = DVec3::ZERO;
    let count = rng.usize(3..12);
    let step = |_| {
        let direction = random_vector(rng) * DVec3::new(1.0, f64::from(!is_flat), 1.0);
        point += direction.normalize() * 10f64.powf(4.0 * rng.f64() - 2.0);
        point
    };
    (0..count).map(step).collect()
}

#[test]
fn any_points_are_passed_in_order_at_the_speed() {
    for_all(14, 120, 0..u64::MAX, |seed| {
        let mut rng = Rng::with_seed(seed);
        let mut source = TrackSource::waypoints(scattered(&mut rng), 2.5);
        source.closed = rng.bool();
        let track = Track::new(source).unwrap();
        assert_passes_each_key(&track);
        assert_eq!(track.period().is_some(), track.source().closed);
        let beside_keys = arrivals(&track).into_iter().flat_map(|time| [time - 1e-3, time + 1e-3]);
        let moments = times(0.0, track.end(), 300).chain(beside_keys).filter(|time| track.key_range().contains(time));
        assert_below(worst(moments.map(|time| (speed(&track, time) / 2.5 - 1.0).abs())), 1e-3, seed);
        assert!(track.warnings().is_empty(), "{:?}", track.warnings());
    });
}

#[test]
fn a_ring_takes_its_circumference_over_the_speed() {
    let points = (0..24).map(|i| DQuat::from_rotation_y(TAU * f64::from(i) / 24.0) * DVec3::X * 10.0);
    let track = Track::new(TrackSource::waypoints(points, 4.0).with_closed()).unwrap();
    assert_below(track.period().unwrap() / (TAU * 10.0 / 4.0) - 1.0, 2e-5, "the lap");
    assert_below(track.exact(1.0 + 3.0 * track.end()).position.distance(track.exact(1.0).position), 1e-9, "later laps");
}

#[test]
fn a_close_pair_beside_a_far_one_makes_no_loop() {
    let points = [[0.0, 0.0, 0.0], [100.0, 0.0, 0.0], [100.1, 0.0, 0.1], [100.0, 0.0, 80.0]].map(DVec3::from);
    let track = Track::from_waypoints(points, 1.0).unwrap();
    for (pair, times_at) in points.windows(2).zip(arrivals(&track).windows(2)) {
        for time in times(times_at[0], times_at[1], 200) {
            assert!(track.kinematics(time).velocity.dot(pair[1] - pair[0]) > -1e-9, "it goes back at {time}");
        }
    }
}

#[test]
fn a_wait_on_a_line_follows_the_closed_form() {
    let keys = "keys: [(position: (0, 0, 0)), (position: (6, 0, 0), wait: 3), (position: (18, 0, 0))]";
    // Each ramp loses half of its second.
    for pace in ["speed: 2", "duration: 13"] {
        let track = track(&format!("({pace}, braking: 1, {keys})"));
        assert_below(track.duration() - 13.0, 1e-6, pace);
        assert_below(arrivals(&track)[1] - 3.5, 1e-6, pace);
        for time in times(0.0, 12.999, 500) {
            let u = ((time - 5.0).abs() - 1.5).clamp(0.0, 1.0);
            assert_below(speed(&track, time) - 2.0 * u.powi(3) * (10.0 - 15.0 * u + 6.0 * u * u), 1e-5, (pace, time));
        }
    }
}

#[test]
fn a_wait_changes_neither_the_path_nor_the_heading() {
    let waiting = track(PATROL);
    let passing = track(&PATROL.replace(", wait: 2", ""));
    assert_below(waiting.end() - passing.end() - 2.5, 1e-6, "the lap");
    let arrival = arrivals(&waiting)[1];
    let at_gate = passing.exact(arrivals(&passing)[1]);
    for time in times(arrival, arrival + 2.0, 20) {
        assert_below(waiting.exact(time).position.distance(DVec3::X * 12.0), 1e-9, time);
        assert_below(angle(waiting.exact(time).rotation, at_gate.rotation), 1e-4, time);
    }
    for time in times(arrival + 2.5, waiting.end(), 50) {
        assert_below(waiting.exact(time).position.distance(passing.exact(time - 2.5).position), 1e-5, time);
    }
    for time in times(0.0, 2.0 * waiting.end(), 2000) {
        assert_below(waiting.sample(time).position.as_dvec3().distance(waiting.exact(time).position), 1e-4, time);
    }
    let markers: Vec<(&str, f64)> = waiting.markers().iter().map(|marker| (&*marker.name, marker.time)).collect();
    assert_eq!(markers, [("bell", 1.0), ("gate", arrival)]);
}

#[test]
fn waits_anywhere_hold_for_their_time_without_a_jolt() {
    for_all(15, 60, 0..u64::MAX, |seed| {
        let mut rng = Rng::with_seed(seed);
        let mut source = TrackSource::waypoints(scattered(&mut rng), 5.0);
        source.closed = rng.bool();
        source.keys.iter_mut().for_each(|key| key.wait = rng.bool().then(|| f64::from(rng.u8(0..3))));
        if rng.bool() {
            source = source.with_duration(60.0);
        }
        let track = Track::new(source.clone()).unwrap();
        assert_passes_each_key(&track);
        assert_eq!(source.duration.unwrap_or(track.end()), track.end());
        for (key, arrival) in source.keys.iter().zip(arrivals(&track)) {
            let Some(wait) = key.wait else { continue };
            for time in times(arrival - 1e-4, arrival + wait + 1e-4, 6) {
                assert_below(speed(&track, time), 1e-3, (seed, time));
                assert_below(track.exact(time).position.distance(key.position.unwrap()), 1e-6, (seed, time));
            }
        }
    });
}

#[test]
fn a_banking_mover_waits_upright() {
    for waiting in ["(position: (0, 0, 0)", "(position: (13, 1, 9)"] {
        for closed in ["closed: true", "closed: false"] {
            let text = PATROL.replace("Along()", "Along(bank: 3)").replace("closed: true", closed);
            let track = track(&text.replace(waiting, &format!("{waiting}, wait: 1")));
            let tilt = |time: f64| (track.exact(time).rotation * DVec3::X).y.abs();
            assert_below(tilt(arrivals(&track)[1] + 1.0), 1e-4, "at the gate");
            assert!(worst(times(0.0, track.end(), 100).map(tilt)) > 0.1);
        }
    }
}

#[test]
fn other_channels_arrive_with_their_waypoint() {
    let track = track(
        r#"(speed: 2, keys: [(position: (0, 0, 0), rotation: Euler(), roll: 0, values: {"fov": 30}),
            (position: (1, 0, 3), wait: 1), (position: (9, 0, 0), rotation: Euler(yaw: 90), roll: 30, values: {"fov": 60})],
            markers: [(time: 30, name: "late")])"#,
    );
    let wanted = DQuat::from_rotation_y(TAU / 4.0) * DQuat::from_rotation_z(TAU / 12.0);
    for time in [arrivals(&track)[2], arrivals(&track)[2] + 0.01, 30.0] {
        assert_below(angle(track.exact(time).rotation, wanted), 1e-9, time);
        assert_below(angle(track.sample(time).rotation.as_dquat(), wanted), 1e-5, time);
        assert_below(track.value("fov", time).unwrap() - 60.0, 1e-9, time);
    }
    let wait = arrivals(&track)[1];
    assert_eq!(track.value("fov", wait + 0.1), track.value("fov", wait + 0.9));
    assert_eq!(track.end(), 30.0);
}

#[test]
fn repeated_places_count_once() {
    let [a, b, c] = [DVec3::ZERO, DVec3::new(5.0, 0.0, 1.0), DVec3::new(2.0, 3.0, 7.0)];
    let closed = |points: &[DVec3]| Track::new(TrackSource::waypoints(points.to_vec(), 1.0).with_closed()).unwrap();
    for repeated in [&[a, a, b, b, b, c][..], &[a, b, c, a], &[a, b, b + 1e-8, c, a - 1e-8, a - 1e-8]] {
        assert_same_motion(&closed(repeated), &closed(&[a, b, c]), 1e-9);
        assert_passes_each_key(&closed(repeated));
    }
    let twice = PATROL.replace("wait: 2)", "wait: 0.5), (position: (12, 0, 0), wait: 1.5)");
    assert_same_motion(&track(&twice), &track(PATROL), 1e-6);
}

#[test]
fn a_repeated_place_turns_during_the_wait() {
    let track = track(
        "(speed: 1, keys: [(position: (0, 0, 0), rotation: Euler()), (position: (4, 0, 0), rotation: Euler(), wait: 2),
            (position: (4, 0, 0), rotation: Euler(yaw: 90)), (position: (4, 0, -3))])",
    );
    assert_below(worst(arrivals(&track).iter().zip([0.0, 4.25, 6.25, 9.5]).map(|(a, b)| (a - b).abs())), 1e-4, "times");
    for (time, turned) in [(4.25, 0.0), (6.25, TAU / 4.0)] {
        assert_below(angle(track.exact(time).rotation, DQuat::from_rotation_y(turned)), 1e-4, time);
        assert_below(track.kinematics(time).angular_velocity.length(), 1e-3, time);
    }
    assert_eq!(track.exact(5.25).position.x, 4.0);
}

#[test]
fn there_and_back_rests_at_each_end() {
    let track = Track::new(TrackSource::waypoints([DVec3::ZERO, DVec3::X * 10.0], 2.0).with_closed()).unwrap();
    assert_below(track.end() - 11.0, 1e-3, "two ways of 5 s, and four ramps");
    assert_below(speed(&track, 5.49) + speed(&track, 0.01), 1e-3, "at the ends");
    assert_below(speed(&track, 2.0) - 2.0, 2e-3, "between them");
}

#[test]
fn a_cut_takes_no_time() {
    let keys = "(position: (4, 0, 0)), (position: (50, 0, 0), cut: true), (position: (50, 2, 0))";
    for (closed, first) in [("false", ""), ("true", "cut: true")] {
        let track = track(&format!("(speed: 2, closed: {closed}, keys: [(position: (0, 0, 0), {first}), {keys}])"));
        assert_below(track.end() - 3.0, 1e-6, closed);
        assert_below(track.exact(1.999).position.x - 3.998, 1e-5, closed);
        assert_below(track.exact(2.5).position.distance(DVec3::new(50.0, 1.0, 0.0)), 1e-5, closed);
    }
    let waits = keys.replace("(4, 0, 0)", "(4, 0, 0), wait: 1").replace("cut: true", "cut: true, wait: 2");
    let track = track(&format!("(speed: 2, keys: [(position: (0, 0, 0)), {waits}])"));
    assert_below(track.end() - 6.5, 1e-4, "with a wait on each side");
    assert_eq!([3.2, 3.3, 5.2].map(|time| track.exact(time).position.x), [4.0, 50.0, 50.0]);
    assert_below(speed(&track, 2.24) + speed(&track, 5.26), 1e-3, "beside the waits");
}

#[test]
fn a_velocity_gives_only_the_direction() {
    let track = track("(speed: 2, keys: [(position: (0, 0, 0), velocity: (0, 900, 0)), (position: (4, 0, 0))])");
    assert_below(track.kinematics(0.0).velocity.distance(DVec3::Y * 2.0), 1e-3, "the start");
    assert_below(worst(times(0.0, track.end(), 50).map(|time| track.exact(time).position.y)), 2.0, "the swing");
}

#[test]
fn every_method_and_ease_keeps_the_waypoints() {
    let patrol = track(PATROL);
    assert_eq!(patrol.source().method, Method::Taut);
    assert_eq!(track(&PATROL.replace("speed: 3", "speed: 3, method: Natural")).source().method, Method::Natural);
    for method in [Method::Linear, Method::Bezier, Method::Smooth(3), Method::Natural, Method::MinJerk] {
        let track = patrol.with_method(method).unwrap();
        assert_passes_each_key(&track);
        assert_below(speed(&track, 1.0) - 3.0, 3e-3, method);
    }
    assert_passes_each_key(&track(&PATROL.replace("speed: 3", "speed: 3, ease: InOut")));
    let eased = track(&PATROL.replace("wait: 2", "ease: InOut"));
    assert_passes_each_key(&eased);
    assert_below(speed(&eased, arrivals(&eased)[1] + 1e-4), 1e-2, "the eased segment's start");
}

#[test]
fn a_save_stays_untimed() {
    let patrol = track(PATROL);
    let ron = patrol.source().to_ron().unwrap();
    let json = patrol.source().to_json().unwrap();
    assert_eq!([&ron, &json].map(|text| text.matches("time").count()), [1, 1], "only the bell has one: {ron}");
    assert_mentions(&ron, &["version: 2", "key: 1"]);
    assert_eq!(TrackSource::from_ron(&ron).unwrap(), TrackSource::from_ron(PATROL).unwrap());
    assert_same_motion(&Track::new(serde_json::from_str(&json).unwrap()).unwrap(), &patrol, 1e-15);
    assert_same_motion(&Track::new(patrol.source().clone()).unwrap(), &patrol, 1e-15);
}

#[test]
fn a_marker_may_name_a_timed_key_and_outlives_it() {
    let mut source = TrackSource::new(Method::Natural, (0..9).map(|i| Key::at(f64::from(i)).with_position([0.0; 3])));
    source.markers.push(Marker::at_key(5, "bell"));
    assert_eq!(Track::new(source.clone()).unwrap().markers()[0].time, 5.0);
    let reduced = source.reduced(Tolerance::default().with_distance(0.1), |_| {}).unwrap();
    assert_eq!(reduced.markers, [Marker::new(5.0, "bell")]);
}

#[test]
fn what_makes_no_sense_is_refused() {
    let with = |settings: &str, second: &str| format!("({settings} keys: [(position: (0, 0, 0)),\n({second})])");
    let far = "position: (5, 0, 0)";
    let timed = |settings: &str, field: &str| format!("({settings} keys: [(time: 0, {far}, {field})])");
    let cases: [(String, &[&str]); 20] = [
        (with("", far), &["line 1", "keys[0]", "`speed`"]),
        (with("speed: 1,", "time: 2, position: (5, 0, 0)"), &["line 2", "keys[1]", "remove it"]),
        (timed("speed: 1,", ""), &["keys[0]", "ConstantSpeed"]),
        (timed("closed: true,", ""), &["`period`"]),
        (timed("", "wait: 1"), &["keys[0]", "repeat the key"]),
        (with("speed: 0,", far), &["`speed` is 0"]),
        (with("speed: NaN,", far), &["`speed` is NaN"]),
        (with("speed: 1e-300,", far), &["check `speed`"]),
        (with("speed: 1, duration: 2,", far), &["remove one"]),
        (with("speed: 1, period: 2,", far), &["closed: true"]),
        (with("speed: 1, method: Step,", far), &["Step"]),
        (with("speed: 1,", "position: (0, 0, 0)"), &["nowhere"]),
        (with("speed: 1,", "position: (inf, 0, 0)"), &["keys[1]", "finite"]),
        (with("speed: 1,", "rotation: Euler()"), &["keys[1]", "`position`"]),
        (with("speed: 1,", &format!("{far}, wait: -1")), &["keys[1]", "`wait`"]),
        (with("duration: 2,", &format!("{far}, wait: 2")), &["lengthen `duration`"]),
        (with("speed: 1,", &format!("{far}, roll: 1), ({far}, roll: 2")), &["keys[2]", "keys[1]", "`wait`"]),
        (with("speed: 1,", &format!("{far}, acceleration: (1, 0, 0)")), &["keys[1]", "rates"]),
        (with(r#"speed: 1, markers: [(key: 2, name: "a")],"#, far), &["markers[0]", "no key 2"]),
        (with(r#"speed: 1, markers: [(key: 1, time: 1, name: "a")],"#, far), &["line 1", "both"]),
    ];
    for (text, words) in cases {
        assert_mentions(refusal(&text), words);
    }
    let source = TrackSource::waypoints([DVec3::ZERO, DVec3::X], 1.0);
    assert_mentions(source.denoised(1.0).unwrap_err(), &["waypoints", "CSV"]);
    assert_mentions(Track::from_waypoints([DVec3::ZERO; 0], 1.0).unwrap_err(), &["no keys"]);
}
