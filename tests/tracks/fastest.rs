//! `pace: Fastest`, against closed forms, a convex solver's figure, and finite differences of the exact curve.

use crate::common::*;
use bevy_manifold_track::glam::{DQuat, DVec3};
use bevy_manifold_track::{Degrees, Key, Limits, Method, Pace, Track, TrackSource};
use fastrand::Rng;
use std::f64::consts::TAU;

const TRIAL: &str = "(time: 0, position: (0, 0, 0)), (time: 1, position: (9, 1, 0)), (time: 2, position: (10, 1, 2)),
    (time: 3, position: (3, 4, 3)), (time: 4, position: (3, 0, 8)), (time: 5, position: (-6, 0, 7))";
const SLEW: &str = "(time: 0, rotation: Euler()), (time: 1, rotation: Euler(yaw: 120))";
const LINE: &str = "(time: 0, position: (0, 0, 0)), (time: 1, position: (12, 0, 0))";

fn text(settings: &str, limits: &str, keys: &str) -> String {
    format!("(pace: Fastest, {settings} limits: ({limits}), keys: [{keys}])")
}

/// It checks the limits too.
fn fastest(settings: &str, limits: &str, keys: &str) -> Track {
    let track = track(&text(settings, limits, keys));
    assert_within_limits(&track, 1500, (settings, limits));
    track
}

/// The greatest share of any limit that is used at `time`. Jerks are the lesser of two one-sided differences, since
/// they may jump, but not twice in an instant.
fn used(track: &Track, time: f64) -> f64 {
    let limits = track.source().limits;
    let step = 1e-9 * track.duration();
    let [before, now, after] = [time - step, time, time + step].map(|time| track.kinematics(time));
    let jerk = |[a, b, c]: [DVec3; 3]| a.distance(b).min(b.distance(c)) / step;
    let body = now.in_body_frame(track.exact(time).rotation);
    let inertia = limits.inertia.unwrap_or_default();
    let torque = inertia * body.angular_acceleration + body.angular_velocity.cross(inertia * body.angular_velocity);
    let radians = |limit: Option<Degrees>| limit.map(Degrees::radians);
    let demands = [
        (limits.speed, now.velocity.length()),
        (limits.acceleration, now.acceleration.length()),
        (limits.jerk, jerk([before, now, after].map(|rates| rates.acceleration))),
        (radians(limits.angular_speed), now.angular_velocity.length()),
        (radians(limits.angular_acceleration), now.angular_acceleration.length()),
        (radians(limits.angular_jerk), jerk([before, now, after].map(|rates| rates.angular_acceleration))),
        (limits.torque, torque.length()),
    ];
    worst(demands.into_iter().filter_map(|(limit, demand)| Some(demand / limit?)))
}

/// Also across any jump: between two samples no rate changes by more than the next limit allows.
fn assert_within_limits(track: &Track, count: usize, what: impl std::fmt::Debug + Copy) {
    let (start, end) = track.key_range().into_inner();
    let step = (end - start) / count as f64;
    let mut moments: Vec<f64> = (0..count).map(|i| start + (i as f64 + 0.5) * step).collect();
    let keys = track.source().keys.iter().map(|key| track.playback_time(key.time));
    moments.extend(keys.flat_map(|time| [-0.1, -0.01, 0.01, 0.1].map(|steps| time + steps * step)));
    moments.extend([start - step / 100.0, end + step / 100.0]);
    moments.sort_by(f64::total_cmp);
    for &time in &moments {
        assert_below(used(track, time), 1.001, (what, time));
    }
    let limits = track.source().limits;
    if track.source().keys.iter().any(|key| key.velocity.is_some() || key.angular_velocity.is_some()) {
        moments.retain(|time| (start..end).contains(time));
    }
    for pair in moments.windows(2).filter(|pair| pair[1] - pair[0] > step / 1e3) {
        let [a, b] = [pair[0], pair[1]].map(|time| track.kinematics(time));
        let changes = [
            (limits.acceleration, a.velocity.distance(b.velocity)),
            (limits.jerk, a.acceleration.distance(b.acceleration)),
            (limits.angular_acceleration.map(Degrees::radians), a.angular_velocity.distance(b.angular_velocity)),
            (limits.angular_jerk.map(Degrees::radians), a.angular_acceleration.distance(b.angular_acceleration)),
        ];
        let shares = changes.into_iter().filter_map(|(limit, change)| Some(change / limit? / (pair[1] - pair[0])));
        assert_below(worst(shares.chain([0.0])), 1.001, (what, "a jump", pair));
    }
}

#[track_caller]
fn assert_takes(track: &Track, least: f64, excess: f64) {
    let ratio = track.duration() / least;
    assert!((0.999..1.0 + excess).contains(&ratio), "it takes {} s, where the least is {least}", track.duration());
}

fn speed(track: &Track, time: f64) -> f64 {
    track.kinematics(time).velocity.length()
}

#[test]
fn a_slew_takes_its_closed_form_whatever_shapes_it() {
    let stopped = SLEW.replace("))", "), stop: true)");
    for method in ["Linear", "Natural", "Taut", "MinJerk", "Bezier", "Smooth(2)", "Smooth(5)", "Smooth(16)"] {
        for keys in [SLEW, &stopped] {
            let slew = fastest(&format!("method: {method},"), "angular_speed: 6, angular_acceleration: 1.5", keys);
            assert_takes(&slew, 24.0, 0.01);
            assert_below(slew.kinematics(12.0).angular_velocity.y.to_degrees() - 6.0, 0.01, method);
            assert_below(angle(slew.exact(slew.end()).rotation, DQuat::from_rotation_y(TAU / 3.0)), 1e-12, method);
        }
    }
}

#[test]
fn each_limit_alone_has_its_closed_form() {
    assert_takes(&fastest("", "speed: 3", LINE), 4.0, 0.01);
    assert_takes(&fastest("", "acceleration: 3", LINE), 4.0, 0.01);
    assert_takes(&fastest("", "jerk: 6", LINE), 4.0, 0.06);
    assert_takes(&fastest("", "speed: 3, acceleration: 2, jerk: 4", LINE), 4.0 + 1.5 + 0.5, 0.05);
    assert_takes(&fastest("", "speed: 0.003, acceleration: 2000", LINE), 4000.0, 0.01);
    let about_y = 2.0 * (TAU / 3.0 * 20.0 / 2.0).sqrt();
    assert_takes(&fastest("", "torque: 2, inertia: (10, 20, 28)", SLEW), about_y, 0.01);
}

#[test]
fn a_winding_path_takes_what_a_convex_solver_needs() {
    assert_takes(&fastest("", "speed: 3, acceleration: 2.5", TRIAL), 15.5196, 0.01);
    assert_takes(&fastest("", "speed: 3, acceleration: 2.5, jerk: 6", TRIAL), 15.5196, 0.15);
}

#[test]
fn the_path_stays_with_its_markers_and_values() {
    let keys = TRIAL.replace("(3, 4, 3)", r#"(3, 4, 3), values: {"fov": 30}"#);
    let keys = keys.replace("(0, 0, 0)", r#"(0, 0, 0), values: {"fov": 70}"#);
    let fast = fastest(r#"markers: [(time: 2.5, name: "a")],"#, "speed: 3, acceleration: 2.5, jerk: 6", &keys);
    let plain = track(&format!("(keys: [{keys}])"));
    for time in times(0.0, 5.0, 200) {
        let played = fast.playback_time(time);
        assert_below(fast.exact(played).position.distance(plain.exact(time).position), 1e-9, time);
        assert_below(fast.sample(played).position.as_dvec3().distance(plain.exact(time).position), 1e-4, time);
        assert_below(fast.value("fov", played).unwrap() - plain.value("fov", time).unwrap(), 1e-8, time);
    }
    assert_eq!(fast.markers()[0].time, fast.playback_time(2.5));
    for time in times(0.1, fast.end() - 0.1, 50) {
        let [before, after] = [time - 1e-6, time + 1e-6].map(|time| fast.exact(time).position);
        assert_below(fast.kinematics(time).velocity.distance((after - before) / 2e-6), 1e-6, time);
    }
}

#[test]
fn a_loop_keeps_moving() {
    let point = |i: u32| DQuat::from_rotation_y(TAU * f64::from(i) / 32.0) * DVec3::X * 8.0;
    let ring = TrackSource::new(Method::MinJerk, (0..32).map(|i| Key::at(f64::from(i)).with_position(point(i))));
    let ring = ring.with_period(32.0).with_pace(Pace::Fastest);
    let limits = Limits::default();
    // Round a circle the acceleration is v²/r, and the jerk v³/r².
    for (limits, speed) in [(limits.with_acceleration(2.0), 4.0), (limits.with_jerk(27.0 / 64.0), 3.0)] {
        let lap = Track::new(ring.clone().with_limits(limits)).unwrap();
        assert_within_limits(&lap, 1000, limits);
        assert_takes(&lap, TAU * 8.0 / speed, 0.01);
        assert_eq!(lap.period(), Some(lap.duration()));
    }
    let with_stop =
        fastest("period: 7,", "speed: 3, acceleration: 2.5, jerk: 6", &TRIAL.replace("4, 3)", "4, 3), stop: true"));
    assert!(speed(&with_stop, 0.0) > 1.0);
    assert_below(speed(&with_stop, with_stop.playback_time(3.0)), 1e-6, "at the stop");
}

#[test]
fn a_spin_off_its_principal_axes_is_held_back_by_its_own_torque() {
    let keys = "(time: 0, rotation: Euler()), (time: 1, rotation: Turn(axis: (1, 1, 0), degrees: 360))";
    // The torque is w² (20 - 10) / 2.
    assert_takes(&fastest("period: 1,", "torque: 20, inertia: (10, 20, 28)", keys), TAU / 2.0, 0.01);
}

#[test]
fn corners_reversals_and_cuts_rest_and_holds_keep_their_time() {
    // Each 12 units from rest to rest take 4 s.
    let limits = "acceleration: 3";
    let corner = format!("{LINE}, (time: 1.1, position: (12, 12, 0))");
    assert_takes(&fastest("method: Linear,", limits, &corner), 8.0, 0.01);
    let straight_on = format!("{LINE}, (time: 1.1, position: (48, 0, 0))");
    assert_takes(&fastest("method: Linear,", limits, &straight_on), 8.0, 0.01);
    let held = format!("{LINE}, (time: 3.5, position: (12, 0, 0)), (time: 4, position: (12, 0, 12))");
    assert_takes(&fastest("", limits, &held), 10.5, 0.01);
    let cut = format!("{LINE}, (time: 1, position: (50, 0, 0), cut: true), (time: 2, position: (62, 0, 0))");
    assert_takes(&fastest("", limits, &cut), 8.0, 0.01);
    // This one turns back between two keys.
    let back = format!("{LINE}, (time: 4, position: (1, 0, 0))");
    let plain = track(&format!("(keys: [{back}])"));
    let furthest = worst(times(0.0, 4.0, 4000).map(|time| plain.exact(time).position.x));
    let least = 2.0 * ((furthest / 3.0).sqrt() + ((furthest - 1.0) / 3.0).sqrt());
    assert_takes(&fastest("", limits, &back), least, 0.01);
    assert_takes(&fastest("", "acceleration: 3, jerk: 300", &back), least, 0.05);
}

#[test]
fn given_rates_are_met_at_the_ends() {
    let keys =
        "(time: 0, position: (0, 0, 0), velocity: (3, 0, 0)), (time: 5, position: (12, 0, 0), velocity: (1, 0, 0))";
    for (jerk, excess) in [("", 0.01), ("jerk: 20", 0.03)] {
        let track = fastest("", &format!("speed: 3, acceleration: 2, {jerk}"), keys);
        assert_takes(&track, 10.0 / 3.0 + 1.0, excess);
        assert_below(speed(&track, 0.0) - 3.0, 3e-3, "the start");
        assert_below(speed(&track, track.end()) - 1.0, 1e-3, "the end");
    }
}

#[test]
fn a_jerk_limit_rests_where_the_curvature_jumps() {
    let track = fastest("method: Bezier,", "speed: 3, acceleration: 2.5, jerk: 6", TRIAL);
    assert_mentions(track.warnings().join("\n"), &["keys[1]", "`jerk`", "Natural"]);
    assert_below(speed(&track, track.playback_time(2.0)), 1e-6, "at a key");
}

#[test]
fn waypoints_keep_their_path_and_their_waits() {
    let keys =
        "(position: (0, 0, 0)), (position: (12, 0, 0), wait: 2), (position: (12.5, 0, 0.1)), (position: (13, 1, 9))";
    let limits = "speed: 3, acceleration: 2, jerk: 5, angular_speed: 90, angular_acceleration: 200";
    for closed in [true, false] {
        let fast = fastest(&format!("closed: {closed}, aim: Along(bank: 1),"), limits, keys);
        let steady = track(&format!("(speed: 1, closed: {closed}, keys: [{keys}])"));
        assert_below(fast.length() / steady.length() - 1.0, 1e-5, closed);
        let arrival = fast.source().keys[1].time;
        assert_below(fast.exact(arrival + 1.99).position.distance(DVec3::X * 12.0), 1e-9, "the wait");
        assert!(speed(&fast, arrival + 2.1) > 1e-4 && speed(&fast, arrival - 0.1) > 1e-4);
        let saved = fast.source().to_ron().unwrap();
        assert!(!saved.contains("time") && saved.contains("version: 2"), "{saved}");
        assert_same_motion(&track(&saved), &fast, 1e-15);
    }
    let moving = "(position: (0, 0, 0), velocity: (3, 0, 0)), (position: (12, 0, 0))";
    assert_takes(&fastest("", "speed: 3, acceleration: 2", moving), 4.75, 0.01);
}

#[test]
fn rotations_alone_may_be_waypoints() {
    let limits = "angular_speed: 6, angular_acceleration: 1.5";
    let keys =
        "(rotation: Euler()), (rotation: Euler(yaw: 120), wait: 5), (rotation: Turn(axis: (0, 1, 0), degrees: 240))";
    assert_takes(&fastest("", limits, keys), 24.0 + 5.0 + 44.0, 0.01);
    assert_takes(&fastest("closed: true,", limits, keys), 64.0 + 5.0, 0.01);
    let drive_then_turn = "(position: (0, 0, 0), rotation: Euler()), (position: (12, 0, 0), rotation: Euler()),
        (position: (12, 0, 0), rotation: Euler(yaw: 120))";
    assert_takes(&fastest("", &format!("acceleration: 3, {limits}"), drive_then_turn), 4.0 + 24.0, 0.01);
}

fn any_track(rng: &mut Rng) -> TrackSource {
    let methods = [Method::Natural, Method::Taut, Method::MinJerk, Method::Smooth(3), Method::Bezier, Method::Linear];
    let flatten = [DVec3::X, DVec3::new(1.0, 0.0, 1.0), DVec3::ONE][rng.usize(..3)];
    let mut key = Key::at(0.0).with_position(DVec3::ZERO);
    let mut rotation = DQuat::IDENTITY;
    let mut keys = Vec::new();
    for _ in 0..rng.usize(2..6) {
        if keys.is_empty() || rng.usize(..8) > 0 {
            key.position =
                key.position.map(|last| last + random_vector(rng) * flatten * 10f64.powf(2.0 * rng.f64() - 1.0));
            rotation = DQuat::from_scaled_axis(random_vector(rng) * flatten) * rotation;
        }
        key.stop = rng.usize(..6) == 0;
        keys.push(key.clone().with_rotation(rotation));
        key.time += 0.3 + 2.0 * rng.f64();
    }
    keys[0].position = Some(DVec3::ZERO);
    keys[0].rotation = Some(DQuat::IDENTITY.into());
    let mut source = TrackSource::new(methods[rng.usize(..methods.len())], keys).with_pace(Pace::Fastest);
    source.period = rng.bool().then_some(key.time);
    let mut limit = || rng.bool().then(|| 10f64.powf(2.0 * rng.f64() - 1.0));
    let limits = &mut source.limits;
    [limits.speed, limits.acceleration, limits.jerk, limits.torque] = [limit(), limit(), limit(), limit()];
    [limits.angular_speed, limits.angular_acceleration, limits.angular_jerk] =
        [limit(), limit(), limit()].map(|radians| radians.map(Degrees::from_radians));
    limits.inertia = Some(DVec3::new(1.0, 2.0, 2.8));
    limits.angular_speed = limits.angular_speed.or(limits.speed.is_none().then_some(Degrees(40.0)));
    source
}

#[test]
fn any_track_keeps_its_limits_and_is_nearly_always_at_one() {
    (0..40).for_each(|seed| {
        let source = any_track(&mut Rng::with_seed(seed));
        let has_jerk = source.limits.jerk.is_some() || source.limits.angular_jerk.is_some();
        let track = Track::new(source).unwrap();
        assert_within_limits(&track, 600, seed);
        let shares = times(0.0, track.end(), 300).map(|time| used(&track, time)).filter(|&share| share > 0.0);
        let shares: Vec<f64> = shares.collect();
        let mean = shares.iter().sum::<f64>() / shares.len() as f64;
        assert!(mean > if has_jerk { 0.8 } else { 0.95 }, "{seed}: it uses {mean} of its limits");
    });
}

#[test]
fn what_cannot_be_met_is_refused() {
    let hurried = LINE.replace("(0, 0, 0)", "(0, 0, 0), velocity: (10, 0, 0)");
    let spin = "(time: 0, rotation: Euler()), (time: 1, rotation: Turn(axis: (0, 1, 0), degrees: 360))";
    let cases: [(String, &[&str]); 13] = [
        (text("speed: 2,", "speed: 1", "(position: (0, 0, 0)), (position: (1, 0, 0))"), &["`speed` and `pace"]),
        (text("", "speed: 1", "(rotation: Euler()), (position: (1, 0, 0))"), &["keys[1]", "`rotation`"]),
        (text("", "", LINE), &["needs `limits`"]),
        (text("", "speed: 0", LINE), &["limits", "`speed` is 0"]),
        (text("", "torque: 1", SLEW), &["`inertia`"]),
        (text("", "speed: 1, jerk: 2", SLEW), &["`speed` or `jerk`", "position never moves"]),
        (text("method: Step,", "speed: 1", LINE), &["`speed`", "never moves"]),
        (text("", "speed: 1e-300", LINE), &["units"]),
        (text("period: 1,", "angular_acceleration: 1", spin), &["`angular_speed`"]),
        (text("", "speed: 5, acceleration: 100", &hurried), &["keys[0]", "`speed`", "49."]),
        (text("", "speed: 50, acceleration: 1", &hurried), &["keys[0]", "`acceleration`", "48."]),
        (text("ease: In,", "speed: 1", LINE), &["`ease`"]),
        (text("", "speed: 1", &LINE.replace("time: 0", "time: 0, ease: In")), &["keys[0]", "`ease`"]),
    ];
    for (text, words) in cases {
        assert_mentions(TrackSource::from_ron(&text).and_then(Track::new).unwrap_err(), words);
    }
}
