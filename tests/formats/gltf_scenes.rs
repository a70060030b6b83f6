//! glTF parents, cameras and zooms.

use crate::common::*;
use crate::gltf::specified;
use crate::{read, read_with, settings};
use base64::Engine;
use bevy_manifold_track::format::{self, Companions, Format, WriteSettings};
use bevy_manifold_track::glam::{DMat4, DQuat, DVec3, DVec4};
use bevy_manifold_track::{Method, Track};
use fastrand::Rng;
use gltf::animation::Property;
use serde_json::{Value, json};

const POINTER_ZOOM: &str = include_str!("../imports/pointer_zoom.gltf");

struct File {
    root: Value,
    data: Vec<u8>,
}

impl File {
    fn new(nodes: Value) -> Self {
        let cameras = json!([{"type": "perspective", "perspective": {"yfov": 0.5, "znear": 0.1}}]);
        let root = json!({"asset": {"version": "2.0"}, "nodes": nodes, "cameras": cameras,
            "animations": [], "accessors": [], "bufferViews": []});
        Self { root, data: Vec::new() }
    }

    fn store(&mut self, numbers: &[f64], width: usize) -> usize {
        let view = json!({"buffer": 0, "byteOffset": self.data.len(), "byteLength": 4 * numbers.len()});
        let index = push(&mut self.root["bufferViews"], view);
        self.data.extend(numbers.iter().flat_map(|&x| (x as f32).to_le_bytes()));
        let kind = ["SCALAR", "VEC2", "VEC3", "VEC4"][width - 1];
        let accessor =
            json!({"bufferView": index, "componentType": 5126, "count": numbers.len() / width, "type": kind});
        push(&mut self.root["accessors"], accessor)
    }

    fn animate(&mut self, name: &str, target: Value, interpolation: &str, times: &[f64], values: &[f64]) {
        let width = values.len() / times.len() / if interpolation == "CUBICSPLINE" { 3 } else { 1 };
        let (input, output) = (self.store(times, 1), self.store(values, width));
        let animations = &mut self.root["animations"];
        let index = animations.as_array().unwrap().iter().position(|animation| animation["name"] == name);
        let index = index.unwrap_or_else(|| push(animations, json!({"name": name, "samplers": [], "channels": []})));
        let sampler = json!({"input": input, "output": output, "interpolation": interpolation});
        let sampler = push(&mut animations[index]["samplers"], sampler);
        push(&mut animations[index]["channels"], json!({"sampler": sampler, "target": target}));
    }

    /// From the origin to `end`, in a second.
    fn slide(&mut self, name: &str, node: usize, end: [f64; 3]) {
        self.animate(name, on(node, "translation"), "LINEAR", &[0.0, 1.0], &[[0.0; 3], end].concat());
    }

    fn text(&self) -> String {
        let uri = format!("data:;base64,{}", base64::engine::general_purpose::STANDARD.encode(&self.data));
        let mut root = self.root.clone();
        root["buffers"] = json!([{"byteLength": self.data.len(), "uri": uri}]);
        root.to_string()
    }

    fn in_scene(&self, name: &str) -> Track {
        read_with(self.text(), |s| (s.in_scene, s.track) = (true, Some(name.into()))).unwrap()
    }

    fn names(&self, in_scene: bool) -> Vec<String> {
        let all = format::read_all(self.text().as_bytes(), &Companions::new(), &settings(|s| s.in_scene = in_scene));
        all.unwrap().into_iter().map(|import| import.name).collect()
    }
}

fn push(list: &mut Value, item: Value) -> usize {
    let list = list.as_array_mut().unwrap();
    list.push(item);
    list.len() - 1
}

fn on(node: usize, path: &str) -> Value {
    json!({"node": node, "path": path})
}

fn pointer(pointer: &str) -> Value {
    json!({"path": "pointer", "extensions": {"KHR_animation_pointer": {"pointer": pointer}}})
}

fn zoom() -> Value {
    pointer("/cameras/0/perspective/yfov")
}

#[track_caller]
fn assert_at(track: &Track, time: f64, position: [f64; 3]) {
    assert_below(track.exact(time).position.distance(position.into()), 1e-4, time);
}

#[track_caller]
fn assert_fov(track: &Track, time: f64, radians: f64) {
    assert_below(track.value("fov", time).unwrap().to_radians() - radians, 5e-5, time);
}

/// Three nested nodes, each in an animation of its own, with every interpolation and uneven times.
fn random_chain(rng: &mut Rng) -> File {
    let mut file = File::new(json!([{"name": "Tip"}, {"children": [0]}, {"children": [1]}]));
    for node in 0..3 {
        for path in ["translation", "rotation", "scale"] {
            let interpolation = ["STEP", "LINEAR", "CUBICSPLINE"][rng.usize(..3)];
            let times = [0.0, 1.0, 2.0].map(|time| time + 0.7 * rng.f64());
            let mut values = Vec::new();
            for _ in times {
                let value = match path {
                    "translation" => (5.0 * random_vector(rng)).to_array().to_vec(),
                    "rotation" => DQuat::from_scaled_axis(random_vector(rng)).to_array().to_vec(),
                    _ => vec![0.5 + rng.f64(); 3],
                };
                let tangent = vec![0.3 * rng.f64(); value.len()];
                let is_cubic = interpolation == "CUBICSPLINE";
                values.extend(if is_cubic { [&tangent[..], &value, &tangent].concat() } else { value });
            }
            file.animate(&format!("Action{node}"), on(node, path), interpolation, &times, &values);
        }
    }
    file
}

#[test]
fn in_the_scene_a_node_plays_as_the_product_of_the_specifications_matrices() {
    for seed in 0..6 {
        let file = random_chain(&mut Rng::with_seed(seed));
        let document = gltf::Gltf::from_slice_without_validation(file.text().as_bytes()).unwrap();
        let buffers = [file.data.clone()];
        let channels = document.animations().flat_map(|animation| animation.channels().collect::<Vec<_>>());
        let curves: Vec<_> = channels.map(|it| (it.target().property(), specified(&it, &buffers))).collect();
        let matrix = |property: Property, value: DVec4| match property {
            Property::Translation => DMat4::from_translation(value.truncate()),
            Property::Rotation => DMat4::from_quat(DQuat::from_vec4(value.normalize())),
            _ => DMat4::from_scale(value.truncate()),
        };
        let track = file.in_scene("Tip");
        for time in times(-0.1, 3.0, 601) {
            let factors = curves.chunks(3).rev().flatten().map(|(property, curve)| matrix(*property, curve(time)));
            let (scale, rotation, position) = factors.product::<DMat4>().to_scale_rotation_translation();
            let pose = track.exact(time);
            assert_below(pose.position.distance(position), 1e-4, (seed, time));
            assert_below(angle(pose.rotation, rotation), 1e-4, (seed, time));
            assert_below(pose.scale.distance(scale), 1e-4, (seed, time));
        }
    }
}

/// A van that slides along X, with a camera and a lamp a unit above it.
fn van() -> File {
    let mut file = File::new(json!([{"name": "Van", "children": [1, 2]},
        {"name": "Camera", "camera": 0, "translation": [0, 1, 0]}, {"name": "Lamp", "translation": [0, 1, 1]}]));
    file.slide("Drive", 0, [4.0, 0.0, 0.0]);
    file
}

#[test]
fn a_node_without_keys_rides_on_its_parent() {
    let file = van();
    assert_eq!(file.names(false), ["Drive/Van"]);
    assert_eq!(file.names(true), ["Drive/Van", "Drive/Camera"]);
    assert_at(&file.in_scene("Camera"), 0.5, [2.0, 1.0, 0.0]);
    assert_fov(&file.in_scene("2"), 0.5, 0.5);
    assert_at(&file.in_scene("Drive/Lamp"), 0.5, [2.0, 1.0, 1.0]);
    assert_mentions(read(file.text()).warnings().join("\n"), &["`Camera`", "--in-scene"]);
    let refusal = read_with(file.text(), |s| s.track = Some("Camera".into())).unwrap_err();
    assert_mentions(refusal, &["no keys", "--in-scene"]);
}

#[test]
fn the_other_settings_apply_to_the_motion_in_the_scene() {
    let track = read_with(van().text(), |s| {
        (s.in_scene, s.track) = (true, Some("Camera".into()));
        (s.start, s.end, s.length_unit, s.method) = (Some(0.25), Some(0.75), Some(2.0), Some(Method::Natural));
    });
    let track = track.unwrap();
    assert_eq!((track.duration(), track.warnings().len()), (0.5, 0));
    assert_at(&track, 0.25, [4.0, 2.0, 0.0]);
}

#[test]
fn a_child_that_only_turns_the_camera_is_part_of_it() {
    let turn = DQuat::from_rotation_x(-std::f64::consts::FRAC_PI_2);
    let mut file = File::new(json!([{"name": "Camera_Orientation", "camera": 0, "rotation": turn.to_array()},
        {"name": "Camera", "children": [0]}]));
    file.slide("Shot", 1, [2.0, 0.0, 0.0]);
    assert_eq!(file.names(true), ["Shot/Camera"]);
    for track in ["Camera", "Camera_Orientation"].map(|name| file.in_scene(name)) {
        assert_below(angle(track.exact(0.5).rotation, turn), 1e-6, "the view");
        assert_at(&track, 0.5, [1.0, 0.0, 0.0]);
        assert_fov(&track, 0.5, 0.5);
    }
    assert_mentions(read(file.text()).warnings().join("\n"), &["`Camera_Orientation`", "--in-scene"]);
}

#[test]
fn a_parent_moves_by_an_animation_that_can_play_at_the_same_time() {
    let mut file = File::new(json!([{"name": "Hand"}, {"name": "Body", "children": [0]}]));
    file.slide("Wave", 0, [1.0, 0.0, 0.0]);
    file.slide("Run", 0, [2.0, 0.0, 0.0]);
    file.slide("Run", 1, [0.0, 0.0, 9.0]);
    assert_at(&file.in_scene("Wave/Hand"), 1.0, [1.0, 0.0, 0.0]);
    file.slide("Rise", 1, [0.0, 3.0, 0.0]);
    assert_at(&file.in_scene("Run/Hand"), 1.0, [2.0, 0.0, 9.0]);
    assert_at(&file.in_scene("Wave/Hand"), 1.0, [1.0, 3.0, 0.0]);
    assert!(file.in_scene("Wave/Hand").warnings().is_empty());
    file.slide("Sink", 1, [0.0, -3.0, 0.0]);
    assert_mentions(file.in_scene("Wave/Hand").warnings().join("\n"), &["`Rise` is used", "`Sink`"]);
}

#[test]
fn still_parents_may_mirror_shear_or_do_nothing() {
    let turn = DQuat::from_rotation_y(0.7);
    let under = |parent: Value| {
        let mut file = File::new(json!([{"name": "Tip", "rotation": turn.to_array()}, parent]));
        file.root["nodes"][1]["children"] = json!([0]);
        file.slide("Shot", 0, [1.0, 1.0, 1.0]);
        file
    };
    let mirrored = under(json!({"scale": [1, -2, 1]})).in_scene("Tip").exact(1.0);
    let ours = DMat4::from_scale_rotation_translation(mirrored.scale, mirrored.rotation, mirrored.position);
    let truth = DMat4::from_scale(DVec3::new(1.0, -2.0, 1.0)) * DMat4::from_rotation_translation(turn, DVec3::ONE);
    assert!(ours.abs_diff_eq(truth, 1e-6), "{ours}");

    let sheared = under(json!({"scale": [3, 1, 1]})).in_scene("Tip");
    assert_at(&sheared, 1.0, [3.0, 1.0, 1.0]);
    let back = (DVec3::new(3.0, 1.0, 1.0) * (turn * DVec3::Z)).normalize();
    assert_below((sheared.exact(0.5).rotation * DVec3::Z).distance(back), 1e-6, "the view");
    assert_mentions(sheared.warnings().join("\n"), &["shears"]);

    assert_at(&under(json!({"scale": [0, 0, 0], "translation": [7, 0, 0]})).in_scene("Tip"), 0.5, [7.0, 0.0, 0.0]);
    assert!(read(under(json!({"name": "Group"})).text()).warnings().is_empty());
    let moved = under(json!({"name": "Base", "translation": [1, 0, 0]}));
    assert_mentions(read(moved.text()).warnings().join("\n"), &["`Base`", "`in_scene`"]);
}

#[test]
fn broken_parents_are_refused() {
    let refusal = |file: &File| read_with(file.text(), |s| (s.in_scene, s.track) = (true, Some("Camera".into())));
    let mut file = van();
    file.root["nodes"][0]["rotation"] = json!([0, 0, 0, 0]);
    assert_mentions(refusal(&file).unwrap_err(), &["Drive/Camera", "zero length"]);
    file.root["nodes"][1]["children"] = json!([0, 99]);
    assert_mentions(refusal(&file).unwrap_err(), &["circle"]);
}

#[test]
fn a_zoom_is_read_through_its_pointer() {
    let track = read(POINTER_ZOOM);
    assert_at(&track, 0.5, [1.0, 0.0, 0.0]);
    [0.0, 0.5, 1.0].into_iter().for_each(|time| assert_fov(&track, time, 0.5 + time / 2.0));
    let part = read_with(POINTER_ZOOM, |s| (s.start, s.end) = (Some(0.2), Some(0.6))).unwrap();
    [0.0, 0.2, 0.4].into_iter().for_each(|time| assert_fov(&part, time, 0.6 + time / 2.0));
    assert_mentions(read_with(POINTER_ZOOM.replace("cameras/0", "cameras/4"), |_| {}).unwrap_err(), &["camera 4"]);
}

#[test]
fn pointers_reach_poses_and_each_holder_of_a_camera() {
    let mut file = File::new(json!([{"name": "Left", "camera": 0}, {"name": "Right", "camera": 0}]));
    file.animate("Shot", zoom(), "CUBICSPLINE", &[0.0, 1.0], &[0.0, 0.5, 0.0, 0.0, 1.0, 0.0]);
    file.animate("Shot", pointer("/nodes/1/translation"), "LINEAR", &[0.0, 1.0], &[0.0, 0.0, 0.0, 2.0, 0.0, 0.0]);
    file.animate("Shot", pointer("/materials/0/alphaCutoff"), "LINEAR", &[0.0, 1.0], &[0.0, 1.0]);
    assert_eq!(file.names(false), ["Shot/Left", "Shot/Right"]);
    let right = read_with(file.text(), |s| s.track = Some("Right".into())).unwrap();
    assert_at(&right, 0.5, [1.0, 0.0, 0.0]);
    times(0.0, 1.0, 37).for_each(|t| assert_fov(&right, t, 0.5 + 0.5 * t * t * (3.0 - 2.0 * t)));
    assert_mentions(right.warnings().join("\n"), &["/materials/0/alphaCutoff"]);
}

#[test]
fn in_the_scene_a_zoom_joins_a_move_from_another_animation() {
    let mut file = van();
    file.animate("Lens", zoom(), "STEP", &[0.0, 0.5], &[0.3, 0.9]);
    let track = file.in_scene("Camera");
    assert_at(&track, 0.75, [3.0, 1.0, 0.0]);
    assert_fov(&track, 0.49, 0.3);
    assert_fov(&track, 0.75, 0.9);
}

#[test]
fn a_fixed_lens_is_written_as_a_camera_that_bevys_parser_accepts() {
    let shot =
        track(r#"(keys: [(time: 0, position: (0, 0, 0), values: {"fov": 35}), (time: 1, position: (1, 0, 0))])"#);
    let export = format::write(&shot, Format::Glb, &WriteSettings::default()).unwrap();
    assert!(export.warnings.is_empty());
    let document = gltf::Gltf::from_slice(&export.bytes).unwrap();
    let camera = document.nodes().next().unwrap().camera().unwrap();
    let gltf::camera::Projection::Perspective(lens) = camera.projection() else { panic!("it is orthographic") };
    assert_below(f64::from(lens.yfov()).to_degrees() - 35.0, 1e-5, "the field of view");
}

#[test]
fn a_written_zoom_comes_back_through_cuts_loops_and_retiming() {
    let keys = r#"keys: [(time: -1, position: (0, 0, 0), values: {"fov": 20, "focus": 3}), (time: 0.3, values: {"fov": 70}),
        (time: 1.1, position: (5, 0, 0), values: {"fov": 50}), (time: 2.013, values: {"fov": 90}, cut: true),
        (time: 3, position: (5, 1, 0), values: {"fov": 30})]"#;
    for fields in ["", "period: 5,", "pace: ConstantSpeed, ease: InOut,", "values_method: Step,", "method: Linear,"] {
        let shot = track(&format!("({fields} {keys})"));
        let export = format::write(&shot, Format::Gltf, &WriteSettings::default()).unwrap();
        assert_mentions(export.warnings.join("\n"), &["named values", "KHR_animation_pointer", "Bevy"]);
        let root: Value = serde_json::from_slice(&export.bytes).unwrap();
        assert_eq!(root["animations"][0]["channels"][1]["target"], zoom());
        assert_eq!(root["extensionsUsed"], json!(["KHR_animation_pointer"]));
        let copy = read(export.bytes);
        for time in times(1e-3, shot.duration() - 1e-3, 397) {
            let miss = copy.value("fov", time).unwrap() - shot.value("fov", time + shot.start()).unwrap();
            assert_below(miss, 0.005, (fields, time));
        }
    }
}
