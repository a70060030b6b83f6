//! One node with one `CUBICSPLINE` animation, whose keys are added until it is within tolerance.

use super::cubic::{Frame, PROBES, between};
use crate::format::{Format, WriteSettings};
use crate::space::jet::Jet;
use crate::track::exact::Stretch;
use crate::{Channels, Track, TrackError, TrackSource};
use base64::Engine;
use glam::DVec4;
use serde_json::{Value, json};

const DEFAULT_DEGREES: f64 = 0.005;
const DEFAULT_DISTANCE: f64 = 1e-4;
/// The share of the tolerance allowed at the probes.
const MARGIN: f64 = 0.9;

struct Sampler<'a> {
    track: &'a Track,
    channel: Channels,
    bound: f64,
    /// glTF has no negative times, so its 0 is this time of the track.
    start: f64,
    frames: Vec<Frame>,
}

fn rounded(time: f64) -> f64 {
    f64::from(time as f32)
}

impl Sampler<'_> {
    /// The exact value and rate, with the sign that continues `near`.
    fn exact(&self, stretch: &Stretch, time: f64, near: DVec4) -> Frame {
        let placement = stretch.at(Jet::<2>::line(time + self.start, 1.0));
        let lanes: &[Jet<2>] = match self.channel {
            Channels::POSITION => &placement.position,
            Channels::ROTATION => &placement.rotation,
            _ => &placement.scale,
        };
        let [value, rate] = [0, 1]
            .map(|order| DVec4::from_array(std::array::from_fn(|i| lanes.get(i).map_or(0.0, |lane| lane.0[order]))));
        let sign = if self.channel.rotation && value.dot(near) < 0.0 { -1.0 } else { 1.0 };
        Frame { time, arriving: rate * sign, value: value * sign, leaving: rate * sign }
    }

    fn is_near(&self, value: DVec4, truth: DVec4) -> bool {
        let (miss, rounding) = match self.channel {
            Channels::ROTATION => (2.0 * value.normalize().distance(truth), 1e-6),
            _ => (value.distance(truth), 2e-7 * truth.length()),
        };
        miss <= (MARGIN * self.bound - rounding).max(rounding)
    }

    fn last(&self) -> DVec4 {
        self.frames.last().map_or(DVec4::W, |frame| frame.value)
    }

    /// Starts a stretch at `time`. glTF has no jumps, so one takes a single step of `f32`.
    fn begin(&mut self, stretch: &Stretch, time: f64) {
        let next = self.exact(stretch, time, self.last());
        let Some(mut last) = self.frames.pop() else { return self.frames.push(next) };
        let earlier = f64::from((time as f32).next_down());
        if last.value.distance(next.value) <= 0.1 * self.bound {
            return self.frames.push(Frame { arriving: last.arriving, ..next });
        } else if self.frames.last().is_some_and(|before| before.time < earlier) {
            last.time = earlier;
            last.leaving = DVec4::ZERO;
            self.frames.push(last);
        }
        self.frames.push(Frame { arriving: DVec4::ZERO, ..next });
    }

    fn extend(&mut self, stretch: &Stretch, time: f64) -> Result<(), TrackError> {
        let from = self.frames[self.frames.len() - 1];
        let to = self.exact(stretch, time, from.value);
        let follows = PROBES.iter().all(|share| {
            let time = from.time + share * (time - from.time);
            let value = between(&from, &to, time).0;
            self.is_near(value, self.exact(stretch, time, value).value)
        });
        let middle = rounded(from.time.midpoint(time));
        if self.frames.len() >= TrackSource::MAX_KEYS {
            return Err(TrackError::new("the animation needs too many keys; allow a larger error"));
        } else if follows || middle == from.time || middle == time {
            self.frames.push(to);
            return Ok(());
        }
        self.extend(stretch, middle)?;
        self.extend(stretch, time)
    }

    fn run(mut self) -> Result<Vec<Frame>, TrackError> {
        let motion = &self.track.0.motion;
        let breaks = motion.breaks(self.channel);
        for pair in breaks.windows(2) {
            let [from, to] = [pair[0], pair[1]].map(|time| rounded(time - self.start));
            if to - from < (pair[1] - pair[0]) / 2.0 && pair[1] - pair[0] > 1e-4 {
                return Err(TrackError::new(format!(
                    "glTF's f32 times cannot tell {} s from {} s; write a shorter time range",
                    pair[0], pair[1]
                )));
            } else if from < to {
                let stretch = motion.stretch(pair[0].midpoint(pair[1]), self.channel);
                self.begin(&stretch, from);
                self.extend(&stretch, to)?;
            }
        }
        let end = breaks[breaks.len() - 1];
        self.begin(&motion.stretch(end, self.channel), rounded(end - self.start));
        if let [only] = self.frames[..] {
            // A cubic sampler needs two keys.
            let still = Frame { arriving: DVec4::ZERO, leaving: DVec4::ZERO, ..only };
            self.frames = vec![still, Frame { time: f64::from((only.time as f32 + 1e-3).next_up()), ..still }];
        }
        Ok(self.frames)
    }
}

pub(crate) fn write(track: &Track, format: Format, settings: &WriteSettings) -> Result<Vec<u8>, TrackError> {
    let tolerance = settings.tolerance.check()?;
    let (angle, distance) = (
        tolerance.degrees.unwrap_or(DEFAULT_DEGREES).to_radians().min(0.5),
        tolerance.distance.unwrap_or(DEFAULT_DISTANCE),
    );
    let parts = [
        (Channels::POSITION, "translation", 3, distance),
        (Channels::ROTATION, "rotation", 4, angle),
        (Channels::SCALE, "scale", 3, DEFAULT_DISTANCE),
    ];
    let (mut data, mut node) = (Vec::new(), json!({"name": "Track"}));
    let [mut accessors, mut views, mut samplers, mut channels]: [Vec<Value>; 4] = Default::default();
    for (channel, path, width, bound) in parts.into_iter().filter(|part| track.channels() & part.0 == part.0) {
        let frames = Sampler { track, channel, bound, start: track.start().min(0.0), frames: Vec::new() }.run()?;
        let mut store = |numbers: Vec<f64>| {
            views.push(json!({"buffer": 0, "byteOffset": data.len(), "byteLength": 4 * numbers.len()}));
            data.extend(numbers.into_iter().flat_map(|x| (x as f32).to_le_bytes()));
            views.len() - 1
        };
        let times = store(frames.iter().map(|frame| frame.time).collect());
        let vectors = frames.iter().flat_map(|frame| [frame.arriving, frame.value, frame.leaving]);
        let values = store(vectors.flat_map(|vector| vector.to_array().into_iter().take(width)).collect());
        let (count, first, last) = (frames.len(), frames[0], frames[frames.len() - 1]);
        accessors.push(json!({"bufferView": times, "componentType": 5126, "count": count, "type": "SCALAR", "min": [first.time], "max": [last.time]}));
        accessors.push(
            json!({"bufferView": values, "componentType": 5126, "count": 3 * count, "type": format!("VEC{width}")}),
        );
        channels.push(json!({"sampler": samplers.len(), "target": {"node": 0, "path": path}}));
        samplers.push(json!({"input": times, "output": values, "interpolation": "CUBICSPLINE"}));
        node[path] = json!(first.value.to_array()[..width]);
    }
    if channels.is_empty() {
        return Err(TrackError::new("the track has no position, rotation or scale, so there is no animation to write"));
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
