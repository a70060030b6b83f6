//! `roll`, a channel of its own.

use crate::common::*;
use bevy_manifold_track::format::{self, Format, ReadSettings, WriteSettings};
use bevy_manifold_track::glam::{DQuat, DVec3};
use bevy_manifold_track::{Key, Method, Tolerance, Track, TrackSource, file};

fn rolled(degrees: f64) -> DQuat {
    DQuat::from_rotation_z(degrees.to_radians())
}

#[test]
fn a_roll_alone_turns_the_identity_by_all_that_it_says() {
    let track = track("(method: Linear, keys: [(time: 0, roll: 0), (time: 3, roll: 540)])");
    assert!(track.channels().rotation);
    for time in times(0.0, 3.0, 50) {
        assert_below(angle(track.sample(time).rotation.as_dquat(), rolled(180.0 * time)), 1e-5, time);
        assert_below(track.kinematics(time).angular_velocity.z.to_degrees() - 180.0, 1e-9, time);
    }
}

#[test]
fn it_follows_the_rotation_or_aim_and_moves_like_a_value() {
    for settings in ["", "aim: Along(bank: 1),", "horizon: Level,", "period: 6,", "pace: ConstantSpeed,", "ease: In,"] {
        let text = format!(
            r#"({settings} keys: [
                (time: 0, position: (0, 0, 0), rotation: Euler(yaw: 10), roll: 0, values: {{"r": 0}}),
                (time: 0.3, roll: 500, values: {{"r": 500}}, ease: InOut),
                (time: 2, position: (3, 1, 0), rotation: Euler(yaw: 80, pitch: 30)),
                (time: 3, roll: 510, values: {{"r": 510}}),
                (time: 3.5, roll: -90, values: {{"r": -90}}, cut: true),
                (time: 4, position: (4, 0, 4), rotation: Euler(pitch: -20), roll: 20, values: {{"r": 20}})])"#
        );
        let track = track(&text);
        let mut plain = track.source().clone();
        plain.keys.iter_mut().for_each(|key| key.roll = None);
        let plain = Track::new(plain).unwrap();
        for time in times(0.001, track.end(), 333) {
            let expected = plain.exact(time).rotation * rolled(plain.value("r", time).unwrap());
            assert_below(angle(track.exact(time).rotation, expected), 1e-8, (settings, time));
            assert_below(angle(track.sample(time).rotation.as_dquat(), expected), 2e-5, (settings, time));
        }
    }
}

#[test]
fn whole_turns_in_a_loop_are_a_steady_barrel_roll() {
    let cases = [
        ("(time: 0, roll: 0), (time: 3, roll: 360)", 120.0),
        ("(time: 0, roll: 0), (time: 3, roll: -720)", -240.0),
        ("(time: 0, roll: 0), (time: 1, roll: 120), (time: 2, roll: 240)", 120.0),
        ("(time: 0.1, roll: 12), (time: 0.7, roll: 84), (time: 3.1, roll: 372)", 120.0),
        ("(time: 1, roll: 120), (time: 2.5, roll: 300)", 120.0),
    ];
    for (keys, rate) in cases {
        for method in ["Linear", "Natural", "Smooth(5)"] {
            let track = track(&format!("(method: {method}, period: 3, keys: [{keys}])"));
            for time in times(-1.0, 7.0, 160) {
                assert_below(angle(track.sample(time).rotation.as_dquat(), rolled(rate * time)), 1e-5, (keys, time));
                assert_below(track.kinematics(time).angular_velocity.z.to_degrees() - rate, 1e-6, (keys, time));
            }
        }
    }
    let open = TrackSource::from_ron("(period: 3, keys: [(time: 0, roll: 0), (time: 3, roll: 540)])").unwrap();
    assert_mentions(Track::new(open).unwrap_err(), &["keys[1]", "roll", "360"]);
}

#[test]
fn a_pivot_stays_put_under_a_roll() {
    let track = track("(pivot: (1, 0, 0), keys: [(time: 0, roll: 0), (time: 2, roll: 400)])");
    for pose in times(0.0, 2.0, 40).map(|time| track.exact(time)) {
        assert_below((pose.position + pose.rotation * DVec3::X).distance(DVec3::X), 1e-12, pose);
    }
}

#[test]
fn rotation_keys_under_an_aim_point_to_roll() {
    let track = track("(aim: Along(), keys: [(time: 0, position: (0, 0, 0), rotation: Euler(roll: 30))])");
    assert_mentions(&track.warnings()[0], &["`aim`", "`roll`"]);
}

#[test]
fn reducing_and_denoising_keep_the_roll_and_a_keys_ease() {
    let row = |time: f64| Key::at(time).with_position([time, 0.0, 0.0]).with_rotation(DQuat::from_rotation_y(time));
    let mut source = TrackSource::new(Method::Linear, times(0.0, 2.0, 200).map(row));
    source.keys[0] = source.keys[0].clone().with_roll(0.0);
    source.keys.push(Key::at(0.505).with_roll(9.0).with_ease(bevy_manifold_track::Easing::In));
    source.keys.push(Key::at(2.0).with_roll(1.0));
    let mut bounds = Tolerance::default();
    bounds.degrees = Some(0.05);
    bounds.distance = Some(1e-3);
    let reduced = source.reduced(bounds, |_| ()).unwrap();
    assert!(reduced.keys.len() < 20);
    let track = Track::new(source.clone()).unwrap();
    for edited in [reduced, source.denoised(0.01).unwrap()] {
        assert_same_motion(&track, &Track::new(edited).unwrap(), 1e-3);
    }
    let level = source.clone().with_horizon(bevy_manifold_track::Horizon::Level);
    assert_mentions(level.reduced(bounds, |_| ()).unwrap_err(), &["`horizon`"]);
    assert_mentions(level.denoised(0.1).unwrap_err(), &["`horizon`"]);
    let braking = source.with_pace(bevy_manifold_track::Pace::ConstantSpeed).with_braking(0.2);
    assert_mentions(braking.reduced(bounds, |_| ()).unwrap_err(), &["`braking`"]);
}

#[test]
fn every_format_keeps_the_camera_fields_motion() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["roll", "level", "transported", "steady"] {
        let track =
            file::load(in_project(&format!("tests/frozen/{name}.track.ron")), &ReadSettings::default()).unwrap();
        for ending in ["track.ron", "track.json", "csv"].into_iter().chain(cfg!(feature = "gltf").then_some("glb")) {
            let format = Format::from_file_name(&format!("a.{ending}")).unwrap();
            let path = folder.path().join(format!("{name}.{ending}"));
            std::fs::write(&path, format::write(&track, format, &WriteSettings::default()).unwrap().bytes).unwrap();
            let copy = file::load(&path, &ReadSettings::default()).unwrap();
            for time in track.times_at_rate(10.0) {
                assert_below(angle(copy.exact(time).rotation, track.exact(time).rotation), 2e-4, (&path, time));
            }
        }
    }
}
