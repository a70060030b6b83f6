//! `limits` that are checked and not kept, against closed forms and dense samples; and what edits do with them.

use crate::common::*;
use bevy_manifold_track::format::{self, Format, ReadSettings, WriteSettings};
use bevy_manifold_track::glam::DVec3;
use bevy_manifold_track::{Key, Limits, Method, Pace, Tolerance, Track, TrackSource};
use fastrand::Rng;

const REST_TO_REST: &str = "(time: 0, position: (0, 0, 0), velocity: (0, 0, 0), acceleration: (0, 0, 0)),
    (time: 2, position: (8, 0, 0), velocity: (0, 0, 0), acceleration: (0, 0, 0))";
const BEND: &str = "(time: 0, position: (0, 0, 0)), (time: 1, position: (3, 0, 0)), (time: 2, position: (3, 4, 0))";
const SHEET: &str = "limits: (speed: 3, acceleration: 2.5, jerk: 6),";

fn text(settings: &str, keys: &str) -> String {
    format!("({settings} keys: [{keys}])")
}

fn passed(track: &Track) -> Vec<String> {
    track.warnings().iter().filter(|warning| warning.starts_with("the limit")).cloned().collect()
}

fn audited(settings: &str, keys: &str) -> Vec<String> {
    passed(&track(&text(settings, keys)))
}

fn number_after(warning: &str, words: &str) -> f64 {
    warning.split_once(words).unwrap().1.split(' ').next().unwrap().parse().unwrap()
}

/// A smootherstep over 8 units and 2 s peaks at 1.875 × 4, at 10 / √3 × 2, and at 60.
#[test]
fn each_passed_limit_is_named_with_its_time_and_excess() {
    let warnings = audited("method: MinJerk, limits: (speed: 5, acceleration: 10, jerk: 30),", REST_TO_REST);
    assert_eq!(warnings.len(), 3);
    assert_mentions(&warnings[0], &["`speed` of 5 units/s", "by 50.0% at 1 s", "7.5 units/s"]);
    assert_mentions(&warnings[1], &["`acceleration`", "by 15.5% at 0.4226 s", "11.547 units/s²"]);
    assert_mentions(&warnings[2], &["`jerk`", "by 100.0% at 0 s"]);
}

#[test]
fn a_thousandth_too_much_is_allowed() {
    let peak = 20.0 / 3f64.sqrt();
    for (share, count) in [(1.0009, 0), (1.0011, 1)] {
        let settings = format!("method: MinJerk, limits: (acceleration: {}),", peak / share);
        assert_eq!(audited(&settings, REST_TO_REST).len(), count, "{share}");
    }
}

/// A steady 2 rad/s about (1, 1, 0) needs the torque ω² (Iy - Ix) / 2.
#[test]
fn a_steady_spin_off_a_principal_axis_needs_torque() {
    let keys = "(time: 0, rotation: Euler()), (time: 5, rotation: Turn(axis: (1, 1, 0), degrees: 572.957795))";
    let settings =
        "method: Linear, limits: (angular_speed: 100, angular_acceleration: 1, torque: 10, inertia: (10, 20, 28)),";
    let warnings = audited(settings, keys);
    assert_eq!(warnings.len(), 2);
    assert_mentions(&warnings[0], &["`angular_speed` of 100 degrees/s", "114.59 degrees/s"]);
    assert_mentions(&warnings[1], &["`torque` of 10", "100.0%", "reaches 20"]);
    assert_below((track(&text(settings, keys)).demands(1.0).torque.unwrap() - 20.0).abs(), 1e-6, "torque");
}

#[test]
fn the_peak_is_met_at_its_time_and_no_sample_is_higher() {
    let methods = [Method::Natural, Method::Smooth(2), Method::Smooth(9), Method::MinJerk, Method::Taut];
    for (seed, method) in (0..10).zip(methods.into_iter().cycle()) {
        let poses = random_poses(&mut Rng::with_seed(seed), 4, 120.0, 4.0);
        let inertia = DVec3::new(1.0, 2.0, 2.8);
        let limits = Limits::default().with_speed(1e-3).with_acceleration(1e-3).with_angular_speed(1e-3);
        let source = TrackSource::new(method, keys(&poses)).with_limits(limits.with_torque(1e-3, inertia));
        let track = Track::new(if seed < 5 { source } else { source.with_pace(Pace::ConstantTurn) }).unwrap();
        let demands = |time: f64| {
            let rates = track.kinematics(time).in_body_frame(track.exact(time).rotation);
            let spin = rates.angular_velocity;
            let torque = inertia * rates.angular_acceleration + spin.cross(inertia * spin);
            [rates.velocity, rates.acceleration, spin * 1f64.to_degrees(), torque].map(DVec3::length)
        };
        let samples: Vec<[f64; 4]> = times(track.start(), track.end(), 1500).map(demands).collect();
        let warnings = passed(&track);
        assert_eq!(warnings.len(), 4);
        for (index, warning) in warnings.iter().enumerate() {
            let peak = number_after(warning, "reaches ");
            assert_below(worst(samples.iter().map(|sample| sample[index])), peak * 1.0001, warning);
            let time = number_after(warning, "% at ");
            let nearby = times(time - 1e-4, time + 1e-4, 40).map(|time| demands(time)[index]);
            assert_below(peak, worst(nearby) * 1.001, warning);
        }
    }
}

#[test]
fn a_jump_passes_any_limit_on_its_derivatives() {
    let lavish = "limits: (speed: 1e6, acceleration: 1e6, jerk: 1e6),";
    for (method, count, words) in [
        ("Step", 3, "at 2 s, where the position jumps by 4 units"),
        ("Linear", 2, "at 1 s, where the velocity jumps by 5 units/s"),
        ("Smooth(1)", 1, "at 1 s, where the acceleration jumps"),
        ("Smooth(2)", 0, ""),
        ("Natural", 0, ""),
    ] {
        let warnings = audited(&format!("method: {method}, {lavish}"), BEND);
        assert_eq!(warnings.len(), count, "{method}: {warnings:?}");
        warnings.iter().for_each(|warning| assert_mentions(warning, &["without bound", words]));
    }
    let there_and_back = "(time: 0, position: (0, 0, 0)), (time: 1, position: (1, 0, 0))";
    let seam = audited("method: Linear, period: 1.5, limits: (acceleration: 1e6),", there_and_back);
    assert_mentions(&seam[0], &["jumps by 3 units/s"]);
}

#[test]
fn cuts_ends_and_rounding_are_no_jumps() {
    let lavish = "limits: (speed: 1e6, acceleration: 1e6, jerk: 1e6, angular_jerk: 1e9),";
    for place in ["(50, 0, 0)", "(1, 0, 0)"] {
        let shots = format!(
            "(time: 0, position: (0, 0, 0), cut: true), (time: 1, position: (1, 0, 0)),
            (time: 1, position: {place}, cut: true), (time: 2, position: (1, 9, 0))"
        );
        for settings in ["", "period: 2,", "pace: ConstantSpeed,", "aim: At(target: (9, 9, 9)),"] {
            let warnings = audited(&format!("method: Linear, {settings} {lavish}"), &shots);
            assert_eq!(warnings, [""; 0], "{settings} {place}");
        }
    }
    let far = |row: u32| Key::at(1e6 + 0.01 * f64::from(row)).with_position([7e6 + 0.1 * f64::from(row), 0.0, 0.0]);
    for method in [Method::Linear, Method::Natural] {
        let source = TrackSource::new(method, (0..50).map(far)).with_limits(Limits::default().with_jerk(10.0));
        assert_eq!(passed(&Track::new(source).unwrap()), [""; 0], "{method}");
    }
}

#[test]
fn times_are_those_of_playback() {
    // Eased in, the corner half way along the keys comes after √½ of the time.
    let warnings = audited("method: Linear, ease: In, limits: (acceleration: 1e6),", BEND);
    assert_mentions(&warnings[0], &["at 1.4142 s"]);
}

#[test]
fn a_steady_pace_keeps_its_own_speed_through_a_stop() {
    let keys = "(position: (0, 0, 0)), (position: (3, 0, 0), stop: true), (position: (3, 4, 0), wait: 1),
        (position: (9, 4, 1))";
    assert_eq!(audited("speed: 2, limits: (speed: 2, acceleration: 1e3, jerk: 1e5),", keys), [""; 0]);
    let stopping = BEND.replace("(3, 0, 0)", "(3, 0, 0), stop: true");
    let paced = track(&text("pace: ConstantSpeed,", &stopping));
    let speed = paced.kinematics(0.3).velocity.length();
    assert_eq!(audited(&format!("pace: ConstantSpeed, limits: (speed: {speed}),"), &stopping), [""; 0]);
}

#[test]
fn a_peak_at_a_gap_is_told_apart_from_what_was_measured() {
    let row = |row: u32| {
        let time = 0.1 * f64::from(row);
        let mut key = Key::at(time).with_position([time.cos(), time.sin(), 0.0]);
        key.gap = row == 50;
        key
    };
    let audit = |most: f64| {
        let rows = (0..30).chain(50..80).map(row);
        let limits = Limits::default().with_acceleration(most);
        passed(&Track::new(TrackSource::new(Method::Natural, rows).with_limits(limits)).unwrap())
    };
    assert_mentions(&audit(1.5)[0], &["is passed by", "beside a gap", "nowhere else"]);
    assert_mentions(&audit(0.5)[0], &["is passed by", "and beside a gap"]);
}

#[test]
fn bad_limits_are_errors_at_any_pace() {
    for pace in ["", "pace: Fastest,"] {
        for (limits, word) in [
            ("speed: 0", "`speed`"),
            ("angular_jerk: -1", "`angular_jerk`"),
            ("jerk: NaN", "`jerk`"),
            ("torque: 1", "`inertia`"),
            ("torque: 1, inertia: (1, 0, 1)", "`inertia`"),
        ] {
            let built = TrackSource::from_ron(&text(&format!("{pace} limits: ({limits}),"), BEND)).and_then(Track::new);
            assert_mentions(built.unwrap_err(), &["limits", word]);
        }
    }
}

#[test]
fn a_fastest_track_is_saved_and_exported_as_it_plays() {
    let waypoints = "(position: (0, 0, 0)), (position: (3, 0, 0), wait: 1), (position: (3, 4, 0))";
    for keys in [BEND, waypoints] {
        let fastest = track(&text(&format!("pace: Fastest, {SHEET}"), keys));
        for format in [Format::Ron, Format::Json, Format::Csv, Format::Tum, Format::Gltf, Format::Glb] {
            let Ok(export) = format::write(&fastest, format, &WriteSettings::default()) else {
                assert!(!cfg!(feature = "gltf") && matches!(format, Format::Gltf | Format::Glb));
                continue;
            };
            let back = format::read(&export.bytes, &ReadSettings::default()).unwrap().build().unwrap();
            assert!(export.warnings.is_empty() && passed(&back).is_empty(), "{format:?}");
            assert_below((back.duration() - fastest.duration()).abs(), 1e-5, format);
            assert_below(difference(&back, &fastest).0.max(difference(&back, &fastest).1), 2e-4, format);
            let is_track_file = matches!(format, Format::Ron | Format::Json);
            assert_eq!(back.source().limits == fastest.source().limits, is_track_file);
        }
    }
    let checked = track(&text(SHEET, BEND));
    assert_mentions(checked.source().to_ron().unwrap(), &["version: 2"]);
    let export = format::write(&checked, Format::Csv, &WriteSettings::default()).unwrap();
    assert_mentions(&export.warnings[0], &["limits"]);
}

#[test]
fn edits_carry_the_limits_over_or_refuse() {
    let row = |row: u32| Key::at(0.1 * f64::from(row)).with_position([f64::from(row), f64::from(row / 10), 0.0]);
    let limits = Limits::default().with_speed(3.0).with_acceleration(2.0);
    let checked = TrackSource::new(Method::Natural, (0..30).map(row)).with_limits(limits);
    let mut bounds = Tolerance::default();
    bounds.distance = Some(0.5);
    for edited in [checked.reduced(bounds, |_| {}), checked.denoised(0.2)] {
        assert_mentions(&passed(&Track::new(edited.unwrap()).unwrap())[0], &["`speed` of 3"]);
    }
    let fastest = checked.with_pace(Pace::Fastest);
    assert_mentions(fastest.reduced(bounds, |_| {}).unwrap_err(), &["Fastest"]);
    let denoised = Track::new(fastest.denoised(0.2).unwrap()).unwrap();
    for track in [denoised.with_method(Method::Smooth(2)).unwrap(), denoised] {
        assert_below((track.measures().linear.peak_speed / 3.0 - 1.0).abs(), 0.01, track.source().method);
    }
    let path = track(&text(&format!("pace: Fastest, {SHEET}"), "(position: (0, 0, 0)), (position: (3, 0, 0))"));
    for refused in [path.source().reduced(bounds, |_| {}), path.source().denoised(0.2)] {
        assert_mentions(refused.unwrap_err(), &["waypoints have no times"]);
    }
}

#[test]
fn settings_replace_a_files_limits_one_by_one() {
    let settings: ReadSettings = ron::from_str("(limits: (speed: Some(9.0)), fastest: true)").unwrap();
    let source = format::read(text(SHEET, BEND).as_bytes(), &settings).unwrap().source;
    assert_eq!(source.limits, Limits::default().with_speed(9.0).with_acceleration(2.5).with_jerk(6.0));
    assert_eq!(source.pace, Some(Pace::Fastest));
    assert_eq!(ron::from_str::<ReadSettings>(&ron::to_string(&settings).unwrap()).unwrap(), settings);
}
