//! How recorded, dragged and typed rotations are written.

use super::Subject::Key;
use super::{Document, at, field, of_text, saved};
use crate::{DPose, Rotation, Track};
use glam::{DQuat, DVec3, EulerRot, Quat};
use std::path::Path;

/// As a camera holds it, in `f32`.
fn looking(yaw: f32, pitch: f32, roll: f32) -> DQuat {
    Quat::from_euler(EulerRot::YXZ, yaw.to_radians(), pitch.to_radians(), roll.to_radians()).as_dquat().normalize()
}

fn recorded(rotations: &[DQuat]) -> Document {
    let mut document = Document::new_in(Path::new("unsaved"));
    for &rotation in rotations {
        document.record(document.track().map_or(0.0, Track::end), DPose { rotation, ..at(0.0) }).unwrap();
    }
    document
}

fn angles(document: &Document, index: usize) -> Option<[f64; 3]> {
    let Rotation::Euler { yaw, pitch, roll } = document.source().keys[index].rotation? else { return None };
    Some([yaw.0, pitch.0, roll.0])
}

#[test]
fn a_pan_past_half_a_turn_is_written_as_it_goes_on() {
    let yaws = [0.0, 100.0, 170.0, 200.0, 330.0, 400.0];
    let document = recorded(&yaws.map(|yaw| looking(yaw, -20.0, 0.0)));
    for (index, yaw) in yaws.into_iter().enumerate() {
        assert_eq!(angles(&document, index), Some([f64::from(yaw), -20.0, 0.0]));
    }
}

#[test]
fn looking_straight_up_or_down_has_no_roll() {
    for pitch in [90.0, -90.0, 89.999] {
        let [yaw, written, roll] = angles(&recorded(&[looking(30.0, pitch, 0.0)]), 0).unwrap();
        assert!((yaw - 30.0).abs() < 1e-3 && (written - f64::from(pitch)).abs() < 1e-3 && roll == 0.0, "{pitch}");
    }
}

#[test]
fn recorded_angles_move_and_warn_as_quaternions_would() {
    let mut rng = fastrand::Rng::with_seed(18);
    let mut as_angles = 0;
    for _ in 0..40 {
        let mut angle = || if rng.bool() { f32::from(rng.i8(-2..=2)) * 90.0 } else { rng.f32() * 360.0 };
        let mut rotations = [(); 4].map(|()| looking(angle(), angle(), angle()));
        let mut document = recorded(&rotations);
        rotations[1] = looking(angle(), angle(), angle());
        document.turn_key(1, rotations[1], false).unwrap();
        document.set(super::Subject::Track, "method", "Linear").unwrap();
        let mut plain = document.source().clone();
        for (index, rotation) in rotations.into_iter().enumerate() {
            as_angles += usize::from(angles(&document, index).is_some());
            plain.keys[index].rotation = Some(rotation.into());
        }
        let (track, plain) = (document.track().unwrap(), Track::new(plain).unwrap());
        assert_eq!(track.warnings(), plain.warnings());
        for time in (0..=6).map(f64::from) {
            let miss = track.exact(time).rotation.angle_between(plain.exact(time).rotation);
            assert!(miss < 1e-4, "{miss} at {time}: {:?}", document.source().keys);
        }
    }
    assert!(as_angles > 120, "{as_angles}");
}

#[test]
fn a_dragged_key_keeps_the_angles_that_its_author_chose() {
    let (_folder, mut document) = of_text("[(time: 0, rotation: Euler(yaw: 370, pitch: 100))]");
    document.turn_key(0, looking(375.0, 100.0, 0.0), false).unwrap();
    assert_eq!(saved(&mut document), "[(time: 0, rotation: Euler(yaw: 375.0, pitch: 100))]");
}

#[test]
fn a_typed_yaw_is_kept_as_typed() {
    let (_folder, mut document) = of_text(
        "[(time: 0, rotation: Euler(yaw: 170)), (time: 1, position: (0, 0, 0), rotation: LookAt(target: (1, 0, 1))),
          (time: 2, rotation: Turn(axis: (0, 1, 0), degrees: 400))]",
    );
    assert_eq!([1, 2].map(|index| field(&document, Key(index), "yaw").text), ["-135", "265"]);
    document.set(Key(1), "pitch", "10").unwrap();
    assert_eq!(angles(&document, 1), Some([225.0, 10.0, 0.0]));
    document.set(Key(1), "pitch", "0").unwrap();
    document.set(Key(1), "yaw", "300").unwrap();
    assert!(saved(&mut document).contains("Euler(yaw: 300.0)"));
    document.set(Key(2), "yaw", "1200").unwrap();
    assert_eq!(document.source().keys[2].rotation, Some(Rotation::Turn { axis: DVec3::Y, degrees: 900.0 }));
    assert_eq!(field(&document, Key(2), "yaw").text, "1200");
}
