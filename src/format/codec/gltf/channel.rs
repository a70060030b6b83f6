//! What each animation drives, whether a channel names a node or holds a pointer.

use super::json::{Root, Target};
use crate::format::common::text::quoted;
use crate::track::Repeated;
use crate::{TrackError, TrackSource};
use gltf::json::animation::Sampler;
use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Property {
    Translation,
    Rotation,
    Scale,
    /// A camera's vertical field of view, in radians.
    Zoom,
}

impl Property {
    pub const POSE: [Self; 3] = [Self::Translation, Self::Rotation, Self::Scale];

    pub fn width(self) -> usize {
        match self {
            Self::Translation | Self::Scale => 3,
            Self::Rotation => 4,
            Self::Zoom => 1,
        }
    }

    /// Its name in the JSON.
    pub fn path(self) -> &'static str {
        match self {
            Self::Translation => "translation",
            Self::Rotation => "rotation",
            Self::Scale => "scale",
            Self::Zoom => "yfov",
        }
    }

    fn of_pose(path: &str) -> Option<Self> {
        Self::POSE.into_iter().find(|property| property.path() == path)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Channel<'a> {
    pub property: Property,
    pub sampler: &'a Sampler,
}

impl Channel<'_> {
    pub fn is_zoom(&self) -> bool {
        self.property == Property::Zoom
    }
}

/// One animation's channels, by the index of a node that exists.
pub(super) type Targets<'a> = BTreeMap<usize, Vec<Channel<'a>>>;

enum Driven<'a> {
    Node { index: usize, property: Property },
    Lens { camera: usize },
    OtherPointer(&'a str),
    Nothing,
}

fn driven(target: &Target) -> Driven<'_> {
    if let (Some(index), Some(property)) = (target.node, Property::of_pose(&target.path)) {
        return Driven::Node { index, property };
    }
    let Some(extension) = target.extensions.as_ref().and_then(|all| all.animation_pointer.as_ref()) else {
        return Driven::Nothing;
    };
    let steps: Vec<&str> = extension.pointer.splitn(5, '/').collect();
    let known = match steps[..] {
        ["", "nodes", index, path] => {
            index.parse().ok().zip(Property::of_pose(path)).map(|(index, property)| Driven::Node { index, property })
        }
        ["", "cameras", camera, "perspective", "yfov"] => camera.parse().ok().map(|camera| Driven::Lens { camera }),
        _ => None,
    };
    known.unwrap_or(Driven::OtherPointer(&extension.pointer))
}

/// The targets of each animation.
pub(super) fn targets<'a>(root: &'a Root, warnings: &mut Vec<String>) -> Result<Vec<Targets<'a>>, TrackError> {
    let mut holders: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for (index, node) in root.nodes.iter().enumerate() {
        if let Some(camera) = node.camera {
            holders.entry(camera.value()).or_default().push(index);
        }
    }
    let mut skipped = Repeated::default();
    let mut all = Vec::new();
    let mut count = 0;
    for (number, animation) in root.animations.iter().enumerate() {
        let place = format!("animation {}", quoted(&root.animation_name(number)));
        let fail = |cause: String| TrackError::new(cause).within(&place);
        let mut targets = Targets::new();
        for channel in &animation.channels {
            let (nodes, property) = match driven(&channel.target) {
                Driven::Node { index, .. } if index >= root.nodes.len() => {
                    return Err(fail(format!("node {index} does not exist")));
                }
                Driven::Lens { camera } if camera >= root.cameras.len() => {
                    return Err(fail(format!("camera {camera} does not exist")));
                }
                Driven::Node { index, property } => (vec![index], property),
                Driven::Lens { camera } => (holders.get(&camera).cloned().unwrap_or_default(), Property::Zoom),
                Driven::OtherPointer(pointer) => {
                    skipped.note(|| format!("{place}: left out {}, which is no pose or zoom", quoted(pointer)));
                    continue;
                }
                Driven::Nothing => continue,
            };
            let sampler =
                animation.samplers.get(channel.sampler).ok_or_else(|| fail("a channel has no sampler".into()))?;
            count += nodes.len();
            if count > TrackSource::MAX_KEYS {
                return Err(fail(TrackSource::too_many_keys()));
            }
            for node in nodes {
                targets.entry(node).or_default().push(Channel { property, sampler });
            }
        }
        all.push(targets);
    }
    skipped.report(warnings);
    Ok(all)
}
