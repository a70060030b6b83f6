//! Which tracks a file holds, and what each is called.

use super::scene::{Aspect, Scene};
use crate::format::ReadSettings;
use crate::format::common::import::choose;
use crate::format::common::text::quoted;
use crate::format::settings::setting;
use crate::{TrackError, TrackSource};
use std::collections::BTreeSet;

/// A node while one animation plays.
pub(super) struct Subject {
    pub name: String,
    pub animation: usize,
    pub node: usize,
}

impl Subject {
    fn new(scene: &Scene, animation: usize, node: usize) -> Self {
        let name = format!("{}/{}", scene.root.animation_name(animation), scene.root.node_name(node));
        Self { name, animation, node }
    }

    fn answers_to(&self, wanted: &str) -> bool {
        self.name == wanted
            || self.name.split_once('/').is_some_and(|(first, second)| wanted == first || wanted == second)
    }
}

/// Each node that an animation drives. In the scene, those that are only carried come after them.
pub(super) fn subjects(scene: &Scene, settings: &ReadSettings) -> Result<Vec<Subject>, TrackError> {
    let mut subjects = Vec::new();
    for (animation, targets) in scene.animations.iter().enumerate() {
        subjects.extend(targets.keys().map(|&node| Subject::new(scene, animation, node)));
    }
    if settings.in_scene {
        for camera in carried_cameras(scene) {
            subjects.extend(rides(scene, camera));
            if subjects.len() > TrackSource::MAX_KEYS {
                return Err(TrackError::new(TrackSource::too_many_keys()));
            }
        }
    }
    let wanted = settings.track.as_deref().filter(|wanted| wanted.parse::<usize>().is_err());
    if let Some(wanted) = wanted.filter(|wanted| !subjects.iter().any(|subject| subject.answers_to(wanted))) {
        let carried = carried_by_name(scene, wanted);
        if !carried.is_empty() && !settings.in_scene {
            let cure = format!("set {} to follow it as its parents move", setting("in_scene"));
            return Err(TrackError::new(format!("{} has no keys of its own; {cure}", quoted(wanted))));
        }
        subjects.extend(carried);
    }
    let mut names = BTreeSet::new();
    for (number, subject) in (1..).zip(&mut subjects) {
        while !names.insert(subject.name.clone()) {
            subject.name += &format!(" {number}");
        }
    }
    // Composing is costly, so it is spared for tracks that nobody asked for.
    if settings.in_scene && wanted.is_some() {
        choose(subjects, |subject| &subject.name, settings)
    } else {
        Ok(subjects)
    }
}

/// The cameras that no animation moves directly, each by the node that its author named.
pub(super) fn carried_cameras(scene: &Scene) -> Vec<usize> {
    let cameras = (0..scene.root.nodes.len()).filter(|&node| scene.is_camera(node));
    cameras.map(|node| scene.corrected_parent(node).unwrap_or(node)).filter(|&node| !scene.moves(node)).collect()
}

/// The nearest ancestor that moves.
pub(super) fn carrier(scene: &Scene, node: usize) -> Option<usize> {
    scene.ancestors(node).find(|&ancestor| scene.moves(ancestor))
}

/// A node without keys, in each animation of its carrier.
fn rides(scene: &Scene, node: usize) -> Vec<Subject> {
    let Some(carrier) = carrier(scene, node).filter(|_| scene.drivers(node).is_empty()) else { return Vec::new() };
    let animations = scene.drivers(carrier).iter().filter(|&&animation| scene.drives(animation, carrier, Aspect::Pose));
    animations.map(|&animation| Subject::new(scene, animation, node)).collect()
}

fn carried_by_name(scene: &Scene, wanted: &str) -> Vec<Subject> {
    let named = (0..scene.root.nodes.len()).filter(|&node| wanted.ends_with(&scene.root.node_name(node)));
    let all = named.flat_map(|node| rides(scene, node)).take(TrackSource::MAX_KEYS);
    all.filter(|subject| subject.answers_to(wanted)).collect()
}
