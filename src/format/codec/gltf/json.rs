//! The parts of a glTF's JSON that we read. The `gltf` crate's own root refuses a channel without a node,
//! which is how `KHR_animation_pointer` writes one.

use gltf::json::animation::Sampler;
use gltf::json::{Accessor, Camera, Node, buffer};
use serde::Deserialize;

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(super) struct Root {
    pub accessors: Vec<Accessor>,
    pub animations: Vec<Animation>,
    pub buffers: Vec<buffer::Buffer>,
    pub buffer_views: Vec<buffer::View>,
    pub cameras: Vec<Camera>,
    pub nodes: Vec<Node>,
    pub skins: Vec<Skin>,
}

#[derive(Deserialize)]
pub(super) struct Animation {
    pub name: Option<String>,
    pub channels: Vec<Channel>,
    pub samplers: Vec<Sampler>,
}

#[derive(Deserialize)]
pub(super) struct Channel {
    pub sampler: usize,
    pub target: Target,
}

#[derive(Deserialize)]
pub(super) struct Target {
    pub node: Option<usize>,
    pub path: String,
    pub extensions: Option<TargetExtensions>,
}

#[derive(Deserialize)]
pub(super) struct TargetExtensions {
    #[serde(rename = "KHR_animation_pointer")]
    pub animation_pointer: Option<AnimationPointer>,
}

#[derive(Deserialize)]
pub(super) struct AnimationPointer {
    pub pointer: String,
}

#[derive(Deserialize)]
pub(super) struct Skin {
    #[serde(default)]
    pub joints: Vec<usize>,
}

fn label(name: Option<&str>, kind: &str, index: usize) -> String {
    name.filter(|name| !name.is_empty()).map_or_else(|| format!("{kind}{index}"), String::from)
}

impl Root {
    pub fn animation_name(&self, index: usize) -> String {
        label(self.animations[index].name.as_deref(), "Animation", index)
    }

    pub fn node_name(&self, index: usize) -> String {
        label(self.nodes[index].name.as_deref(), "Node", index)
    }
}
