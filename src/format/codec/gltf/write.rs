//! One node, a camera if the track has a `fov`, with one `CUBICSPLINE` animation.

use super::channel::Property;
use super::cubic::Frame;
use super::resample::{resample, yfov};
use crate::format::{Format, WriteSettings};
use crate::{Track, TrackError};
use base64::Engine;
use serde_json::{Value, json};

const DEFAULT_DEGREES: f64 = 0.005;
const DEFAULT_DISTANCE: f64 = 1e-4;
/// Blender throws a cubic's tangents away, so it needs a key at each frame. This is its default rate.
const FRAME_RATE: f64 = 24.0;
/// Seconds. Beyond this, a key at each frame would make too large a file.
const LONGEST_SHOT: f64 = 600.0;
const POINTER: &str = "KHR_animation_pointer";

/// An animation's JSON and data, as they grow.
#[derive(Default)]
struct Animation {
    data: Vec<u8>,
    views: Vec<Value>,
    accessors: Vec<Value>,
    samplers: Vec<Value>,
    channels: Vec<Value>,
}

impl Animation {
    /// Completes an accessor of these numbers, and returns its index.
    fn store(&mut self, numbers: impl Iterator<Item = f64>, mut accessor: Value) -> usize {
        let offset = self.data.len();
        self.data.extend(numbers.flat_map(|x| (x as f32).to_le_bytes()));
        accessor["bufferView"] = json!(self.views.len());
        accessor["componentType"] = json!(5126);
        self.views.push(json!({"buffer": 0, "byteOffset": offset, "byteLength": self.data.len() - offset}));
        self.accessors.push(accessor);
        self.accessors.len() - 1
    }

    fn add(&mut self, property: Property, frames: &[Frame]) {
        let count = frames.len();
        let accessor =
            json!({"count": count, "type": "SCALAR", "min": [frames[0].time], "max": [frames[count - 1].time]});
        let input = self.store(frames.iter().map(|frame| frame.time), accessor);
        let width = property.width();
        let kind = if width == 1 { "SCALAR".to_string() } else { format!("VEC{width}") };
        let vectors = frames.iter().flat_map(|frame| [frame.arriving, frame.value, frame.leaving]);
        let numbers = vectors.flat_map(|vector| vector.to_array().into_iter().take(width));
        let output = self.store(numbers, json!({"count": 3 * count, "type": kind}));
        let target = if property == Property::Zoom {
            json!({"path": "pointer", "extensions": {POINTER: {"pointer": "/cameras/0/perspective/yfov"}}})
        } else {
            json!({"node": 0, "path": property.path()})
        };
        self.channels.push(json!({"sampler": self.samplers.len(), "target": target}));
        self.samplers.push(json!({"input": input, "output": output, "interpolation": "CUBICSPLINE"}));
    }
}

fn zooms(track: &Track) -> bool {
    let mut fovs = track.source().keys.iter().filter_map(|key| key.values.get("fov"));
    fovs.next().is_some_and(|first| fovs.any(|fov| fov != first))
}

/// The extension forbids a zoom's channel to name a node, and Bevy's parser refuses a channel without one.
pub(crate) fn zoom_warning(track: &Track) -> Option<String> {
    let cure = "for that loader, give every key the same `fov`";
    zooms(track).then(|| {
        format!("the zoom needs {POINTER}, which Blender 3.4 ignores and Bevy 0.19's own glTF loader refuses; {cure}")
    })
}

pub(crate) fn write(track: &Track, format: Format, settings: &WriteSettings) -> Result<Vec<u8>, TrackError> {
    let tolerance = settings.tolerance.check()?;
    let angle = tolerance.degrees.unwrap_or(DEFAULT_DEGREES).to_radians().min(0.5);
    let distance = tolerance.distance.unwrap_or(DEFAULT_DISTANCE);
    // Whoever gives a bound wants few keys.
    let wants_frames = tolerance.degrees.or(tolerance.distance).is_none() && track.duration() <= LONGEST_SHOT;
    let frame_rate = wants_frames.then_some(FRAME_RATE);
    let mut animation = Animation::default();
    let mut node = json!({"name": "Track"});
    for property in Property::POSE.into_iter().chain([Property::Zoom]) {
        let bound = match property {
            Property::Translation if track.channels().position => distance,
            Property::Rotation if track.channels().rotation => angle,
            Property::Scale if track.channels().scale => DEFAULT_DISTANCE,
            Property::Zoom if zooms(track) => angle,
            _ => continue,
        };
        let frames = resample(track, property, bound, frame_rate)?;
        animation.add(property, &frames);
        if property != Property::Zoom {
            node[property.path()] = json!(frames[0].value.to_array()[..property.width()]);
        }
    }
    let Animation { data, views, accessors, samplers, channels } = animation;
    if channels.is_empty() {
        let cause = "the track has no position, rotation, scale or zoom, so there is no animation to write";
        return Err(TrackError::new(cause));
    }
    let mut root = json!({
        "asset": {"version": "2.0", "generator": "bevy_manifold_track"},
        "scene": 0,
        "scenes": [{"nodes": [0]}],
        "nodes": [node],
        "animations": [{"name": "Track", "samplers": samplers, "channels": channels}],
        "accessors": accessors,
        "bufferViews": views,
        "buffers": [{"byteLength": data.len()}],
    });
    if track.value_names().any(|name| name == "fov") {
        // A track has no clipping planes, so these are Bevy's defaults.
        let lens = json!({"yfov": yfov(&track.0.motion, track.start()), "znear": 0.1, "zfar": 1000.0});
        root["cameras"] = json!([{"name": "Track", "type": "perspective", "perspective": lens}]);
        root["nodes"][0]["camera"] = json!(0);
    }
    if zooms(track) {
        root["extensionsUsed"] = json!([POINTER]);
    }
    pack(root, data, format)
}

fn pack(mut root: Value, data: Vec<u8>, format: Format) -> Result<Vec<u8>, TrackError> {
    if format == Format::Gltf {
        root["buffers"][0]["uri"] = json!(format!(
            "data:application/octet-stream;base64,{}",
            base64::engine::general_purpose::STANDARD.encode(data)
        ));
        return Ok(format!("{root:#}\n").into_bytes());
    }
    let header = gltf::binary::Header { magic: *b"glTF", version: 2, length: 0 };
    gltf::Glb { header, json: root.to_string().into_bytes().into(), bin: Some(data.into()) }
        .to_vec()
        .map_err(|error| TrackError::new(error.to_string()))
}
