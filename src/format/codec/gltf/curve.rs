//! A channel's keys, and its value between them as the specification defines it.

use super::channel::{Channel, Property};
use super::cubic::{Frame, between};
use super::document::Document;
use glam::DVec4;
use gltf::json::animation::Interpolation;
use gltf::json::validation::Checked::Valid;

pub(super) struct Curve {
    pub property: Property,
    pub interpolation: Interpolation,
    /// In order of time, and never empty.
    pub frames: Vec<Frame>,
}

impl Curve {
    pub fn new(document: &Document, Channel { property, sampler }: Channel) -> Result<Self, String> {
        let Valid(interpolation) = sampler.interpolation else {
            return Err("a sampler's interpolation is unknown".into());
        };
        let is_cubic = interpolation == Interpolation::CubicSpline;
        let times = document.elements(sampler.input, 1)?;
        let values = document.elements(sampler.output, property.width())?;
        let stride = if is_cubic { 3 } else { 1 };
        if values.len() != times.len() * stride || times.is_empty() {
            let (times, values) = (times.len(), values.len());
            return Err(format!("a sampler has {times} times and {values} values; export the file again"));
        } else if !times.is_sorted_by(|a, b| a[0] <= b[0]) {
            return Err("a sampler's times run backwards; export the file again".into());
        }
        let frame = |(time, values): (&[f64; 4], &[[f64; 4]])| {
            let vectors = if is_cubic { [values[0], values[1], values[2]] } else { [[0.0; 4], values[0], [0.0; 4]] };
            let [arriving, value, leaving] = vectors.map(DVec4::from);
            Frame { time: time[0], arriving, value, leaving }
        };
        Ok(Self { property, interpolation, frames: times.iter().zip(values.chunks(stride)).map(frame).collect() })
    }

    /// The value at `time` of the segment that plays at `within`, carried on beyond its ends.
    /// A rotation may be of any length.
    pub fn value(&self, time: f64, within: f64) -> DVec4 {
        let next = self.frames.partition_point(|frame| frame.time <= within);
        let from = &self.frames[next.saturating_sub(1)];
        let Some(to) = self.frames.get(next).filter(|_| next > 0) else { return from.value };
        let share = (time - from.time) / (to.time - from.time);
        match self.interpolation {
            Interpolation::Step => from.value,
            Interpolation::CubicSpline => between(from, to, time).0,
            Interpolation::Linear if self.property == Property::Rotation => slerp(from.value, to.value, share),
            Interpolation::Linear => from.value + (to.value - from.value) * share,
        }
    }
}

/// Unlike glam's, it stays exact for small turns.
fn slerp(from: DVec4, to: DVec4, share: f64) -> DVec4 {
    let from = from.normalize();
    let to = to.normalize() * if from.dot(to) < 0.0 { -1.0 } else { 1.0 };
    let arc = 2.0 * (to - from).length().atan2((to + from).length());
    if arc == 0.0 { from } else { (from * (arc * (1.0 - share)).sin() + to * (arc * share).sin()) / arc.sin() }
}
