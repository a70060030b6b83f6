//! glTF in and out, against the specification's formulas.

use crate::common::*;
use crate::{read, read_with, settings};
use bevy_manifold_track::format::{self, Format, WriteSettings};
use bevy_manifold_track::glam::{DQuat, DVec4};
use bevy_manifold_track::{DPose, Method, Tolerance, file};
use gltf::animation::util::ReadOutputs;
use gltf::animation::{Channel, Interpolation, Property};

/// Appendix C of the glTF 2.0 specification, on data read by the `gltf` crate.
pub fn specified(channel: &Channel, buffers: &[Vec<u8>]) -> impl Fn(f64) -> DVec4 + use<> {
    let reader = channel.reader(|buffer| Some(&buffers[buffer.index()]));
    let stamps: Vec<f64> = reader.read_inputs().unwrap().map(f64::from).collect();
    let values: Vec<DVec4> = match reader.read_outputs().unwrap() {
        ReadOutputs::Translations(all) | ReadOutputs::Scales(all) => {
            all.map(|[x, y, z]| [x, y, z, 0.0].map(f64::from).into()).collect()
        }
        ReadOutputs::Rotations(all) => all.into_f32().map(|q| q.map(f64::from).into()).collect(),
        ReadOutputs::MorphTargetWeights(_) => Vec::new(),
    };
    let (interpolation, is_rotation) =
        (channel.sampler().interpolation(), channel.target().property() == Property::Rotation);
    move |time| {
        let k = stamps.partition_point(|&stamp| stamp <= time).clamp(1, stamps.len() - 1) - 1;
        let duration = stamps[k + 1] - stamps[k];
        let t = ((time - stamps[k]) / duration).clamp(0.0, 1.0);
        match interpolation {
            Interpolation::Step => values[k + usize::from(t == 1.0)],
            Interpolation::Linear if is_rotation => {
                let (a, b) = (values[k].normalize(), values[k + 1].normalize());
                let (sign, arc) = (if a.dot(b) < 0.0 { -1.0 } else { 1.0 }, a.dot(b).abs().min(1.0).acos().max(1e-9));
                a * (arc * (1.0 - t)).sin() + b * sign * (arc * t).sin()
            }
            Interpolation::Linear => values[k].lerp(values[k + 1], t),
            Interpolation::CubicSpline => {
                let [from, out, into, to] = [1, 2, 3, 4].map(|i| values[3 * k + i]);
                let (t2, t3) = (t * t, t * t * t);
                from * (2.0 * t3 - 3.0 * t2 + 1.0)
                    + out * duration * (t3 - 2.0 * t2 + t)
                    + to * (3.0 * t2 - 2.0 * t3)
                    + into * duration * (t3 - t2)
            }
        }
    }
}

fn miss(pose: DPose, property: Property, value: DVec4) -> f64 {
    match property {
        Property::Translation => pose.position.distance(value.truncate()),
        Property::Rotation => angle(pose.rotation, DQuat::from_vec4(value)),
        _ => pose.scale.distance(value.truncate()),
    }
}

#[test]
#[ignore = "needs MANIFOLD_TRACK_DATA"]
fn outside_animations_play_as_the_specification_says() {
    for path in ["InterpolationTest", "BoxAnimated", "CesiumMan"].map(|name| recording(&format!("gltf/{name}.glb"))) {
        let (document, imports) = (gltf::Gltf::open(&path).unwrap(), file::read_all(&path, &settings(|_| {})).unwrap());
        let buffers = [document.blob.clone().unwrap()];
        for channel in document.animations().flat_map(|animation| animation.channels().collect::<Vec<_>>()) {
            let (animation, node) = (channel.animation(), channel.target().node());
            let title = animation.name().map_or(format!("Animation{}", animation.index()), String::from);
            let name = format!("{title}/{}", node.name().map_or(format!("Node{}", node.index()), String::from));
            let (track, truth) = (
                imports.iter().find(|import| import.name == name).unwrap().clone().build().unwrap(),
                specified(&channel, &buffers),
            );
            for time in times(-0.1, track.end() + 0.1, 499) {
                assert_below(
                    miss(track.sample(time).into(), channel.target().property(), truth(time)),
                    1e-4,
                    (&name, time),
                );
            }
        }
    }
}

#[test]
#[ignore = "needs MANIFOLD_TRACK_DATA"]
fn a_track_is_chosen_by_name_and_may_be_smoothed_again() {
    let path = recording("gltf/InterpolationTest.glb");
    assert_mentions(file::load(&path, &settings(|_| {})).unwrap_err(), &["9 tracks", "TrackSet", "--track"]);
    let smoothed =
        file::load(&path, &settings(|s| (s.track, s.method) = (Some("Step Rotation".into()), Some(Method::MinJerk))))
            .unwrap();
    assert!(smoothed.warnings().is_empty() && smoothed.kinematics(0.7).angular_velocity.length() > 1.0);
    let triangle = file::load(recording("gltf/AnimatedTriangle.gltf"), &settings(|_| {})).unwrap();
    assert_below(
        angle(triangle.exact(0.375).rotation, DQuat::from_rotation_z(135f64.to_radians())),
        1e-3,
        "the triangle",
    );
}

#[test]
fn a_written_animation_is_valid_and_within_its_tolerance() {
    let shots = track(
        "(keys: [(time: 0, position: (0, 0, 0), rotation: Euler(), scale: (1, 1, 1)), (time: 1.1, position: (1, 2, 0), velocity_in: (0, 3, 0)),
                 (time: 2.1, position: (9, 9, 9), cut: true), (time: 3, position: (8, 0, 0), rotation: Turn(axis: (1, 1, 0), degrees: 900), scale: (2, 3, 1))])",
    );
    for track in [reference("smooth3"), reference("bezier").with_method(Method::Step).unwrap(), shots] {
        for bound in [1e-2, 1e-4] {
            let mut writing = WriteSettings::default();
            writing.tolerance = Tolerance::default().with_angle(bound).with_distance(bound);
            let bytes = format::write(&track, Format::Glb, &writing).unwrap().bytes;
            let document = gltf::Gltf::from_slice(&bytes).unwrap();
            for channel in document.animations().next().unwrap().channels() {
                let played = specified(&channel, &[document.blob.clone().unwrap()]);
                times(1e-3, track.end() + 0.1, 3001).for_each(|time| {
                    assert_below(miss(track.exact(time), channel.target().property(), played(time)), bound, time)
                });
            }
            let reread = read(format::write(&track, Format::Gltf, &writing).unwrap().bytes);
            for time in times(1e-3, track.end() + 0.1, 301) {
                assert_below(angle(reread.exact(time).rotation, track.exact(time).rotation), bound + 1e-4, time);
                assert_below(reread.exact(time).position.distance(track.exact(time).position), bound, time);
            }
        }
    }
}

/// Two rotations as normalised 16-bit integers in a file of their own, on a node given by a matrix.
#[test]
fn outside_buffers_integers_and_matrices_are_read() {
    let json = r#"{"asset": {"version": "2.0"}, "nodes": [{"matrix": [2,0,0,0, 0,2,0,0, 0,0,2,0, 5,6,7,1]}],
        "buffers": [{"uri": "my%20keys.bin", "byteLength": 24}], "bufferViews": [{"buffer": 0, "byteLength": 24}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "count": 2, "type": "SCALAR"},
                      {"bufferView": 0, "byteOffset": 8, "componentType": 5122, "normalized": true, "count": 2, "type": "VEC4"}],
        "animations": [{"samplers": [{"input": 0, "output": 1}], "channels": [{"sampler": 0, "target": {"node": 0, "path": "rotation"}}]}]}"#;
    assert_mentions(read_with(json, |_| {}).unwrap_err(), &["my%20keys.bin", "beside"]);
    let folder = tempfile::tempdir().unwrap();
    let data = [
        [0f32, 2.0].map(f32::to_le_bytes).concat(),
        [0i16, 0, 0, 32767, 0, -32767, 0, 0].map(i16::to_le_bytes).concat(),
    ]
    .concat();
    std::fs::write(folder.path().join("my keys.bin"), data).unwrap();
    std::fs::write(folder.path().join("a.gltf"), json).unwrap();
    let pose = file::load(folder.path().join("a.gltf"), &settings(|_| {})).unwrap().exact(1.0);
    assert_below(
        angle(pose.rotation, DQuat::from_rotation_y(-90f64.to_radians())),
        1e-12,
        "half way round, as written",
    );
    assert_eq!((pose.position.z, pose.scale.x), (7.0, 2.0));
}
