//! What a node is where no animation drives it.

use super::json::Root;
use crate::{Key, Rotation, TrackSource};
use glam::{DMat4, DQuat, DVec3};
use gltf::json::Node;

/// The parts of its transform that a node gives.
#[derive(Clone, Copy)]
pub(super) struct Rest {
    pub position: Option<DVec3>,
    pub rotation: Option<DQuat>,
    pub scale: Option<DVec3>,
}

impl Rest {
    pub fn of(node: &Node) -> Self {
        let matrix = node.matrix.map(|matrix| DMat4::from_cols_array(&matrix.map(f64::from)));
        if let Some(matrix) = matrix.filter(|matrix| matrix.determinant().is_normal()) {
            let (scale, rotation, position) = matrix.to_scale_rotation_translation();
            return Self { position: Some(position), rotation: Some(rotation), scale: Some(scale) };
        }
        Self {
            position: node.translation.map(|position| position.map(f64::from).into()),
            rotation: node.rotation.map(|rotation| DQuat::from_array(rotation.0.map(f64::from))),
            scale: node.scale.map(|scale| scale.map(f64::from).into()),
        }
    }

    /// To within an exporter's rounding.
    pub fn is_identity(&self) -> bool {
        self.position.is_none_or(|position| position.length() < 1e-6)
            && self.rotation.is_none_or(|rotation| rotation.xyz().length() < 1e-6)
            && self.scale.is_none_or(|scale| scale.abs_diff_eq(DVec3::ONE, 1e-6))
    }

    /// Gives the channels that have no keys these values.
    pub fn fill(&self, source: &mut TrackSource) {
        let time = source.key_range().start;
        let is_unset = |sets: fn(&Key) -> bool| !source.keys.iter().any(sets);
        let key = Key {
            position: self.position.filter(|_| is_unset(|key| key.position.is_some())),
            rotation: self.rotation.filter(|_| is_unset(|key| key.rotation.is_some())).map(Rotation::from),
            scale: self.scale.filter(|_| is_unset(|key| key.scale.is_some())),
            ..Key::at(time)
        };
        if key != Key::at(time) {
            source.keys.insert(0, key);
        }
    }
}

/// Gives a camera that does not zoom its field of view.
pub(super) fn fill_lens(root: &Root, node: &Node, source: &mut TrackSource) {
    let lens = node.camera.and_then(|camera| root.cameras.get(camera.value())?.perspective.as_ref());
    let lens = lens.filter(|_| source.keys.iter().all(|key| key.values.is_empty()));
    if let Some((lens, first)) = lens.zip(source.keys.iter_mut().min_by(|a, b| a.time.total_cmp(&b.time))) {
        first.values.insert("fov".into(), f64::from(lens.yfov).to_degrees());
    }
}
