//! The tree of nodes, and which animation drives each while another plays.

use super::channel::{Channel, Targets, targets};
use super::json::Root;
use super::rest::Rest;
use crate::TrackError;
use crate::format::common::text::quoted;
use std::collections::BTreeSet;

/// Deeper than any real scene, and what stops a walk round a circle of parents.
const MOST_ANCESTORS: usize = 256;
/// How many of a node's animations are tried as partners.
const MOST_RIVALS: usize = 64;

pub(super) struct Scene<'a> {
    pub root: &'a Root,
    pub animations: Vec<Targets<'a>>,
    parents: Vec<Option<usize>>,
    /// For each node, the animations that drive it.
    drivers: Vec<Vec<usize>>,
    joints: BTreeSet<usize>,
}

/// The two things about a node that separate animations may drive together.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Aspect {
    Pose,
    Lens,
}

impl<'a> Scene<'a> {
    pub fn new(root: &'a Root, warnings: &mut Vec<String>) -> Result<Self, TrackError> {
        let animations = targets(root, warnings)?;
        let mut parents = vec![None; root.nodes.len()];
        for (index, node) in root.nodes.iter().enumerate() {
            for child in node.children.iter().flatten() {
                if let Some(parent) = parents.get_mut(child.value()) {
                    *parent = Some(index);
                }
            }
        }
        let mut drivers = vec![Vec::new(); root.nodes.len()];
        for (number, targets) in animations.iter().enumerate() {
            targets.keys().for_each(|&node| drivers[node].push(number));
        }
        let joints = root.skins.iter().flat_map(|skin| &skin.joints).copied().collect();
        Ok(Self { root, animations, parents, drivers, joints })
    }

    /// From the parent upwards.
    pub fn ancestors(&self, node: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self.parents[node], |&node| self.parents[node]).take(MOST_ANCESTORS)
    }

    pub fn check_depth(&self, node: usize) -> Result<(), String> {
        if self.ancestors(node).count() < MOST_ANCESTORS {
            return Ok(());
        }
        Err(format!("its parents form a circle, or are {MOST_ANCESTORS} deep; export the file again"))
    }

    pub fn is_joint(&self, node: usize) -> bool {
        self.joints.contains(&node)
    }

    pub fn is_camera(&self, node: usize) -> bool {
        self.root.nodes[node].camera.is_some()
    }

    pub fn drivers(&self, node: usize) -> &[usize] {
        &self.drivers[node]
    }

    pub fn channels(&self, animation: usize, node: usize, aspect: Aspect) -> Vec<Channel<'a>> {
        let all = self.animations[animation].get(&node).into_iter().flatten();
        all.filter(|channel| channel.is_zoom() == (aspect == Aspect::Lens)).copied().collect()
    }

    pub fn drives(&self, animation: usize, node: usize, aspect: Aspect) -> bool {
        let all = self.animations[animation].get(&node);
        all.is_some_and(|all| all.iter().any(|channel| channel.is_zoom() == (aspect == Aspect::Lens)))
    }

    pub fn moves(&self, node: usize) -> bool {
        self.drivers[node].iter().any(|&animation| self.drives(animation, node, Aspect::Pose))
    }

    /// Whether a node's frame is ever other than its parent's.
    pub fn displaces(&self, node: usize) -> bool {
        self.moves(node) || !Rest::of(&self.root.nodes[node]).is_identity()
    }

    /// The parent of a camera that an exporter put in a child of its own, only to turn it to face -Z.
    pub fn corrected_parent(&self, node: usize) -> Option<usize> {
        let parent = self.parents[node].filter(|_| self.is_camera(node) && !self.moves(node))?;
        let name = self.root.nodes[node].name.as_deref()?;
        (name.ends_with("_Orientation") || name.starts_with("Correction_")).then_some(parent)
    }

    /// The child that holds a node's camera, or else the node.
    pub fn viewpoint(&self, node: usize) -> usize {
        let mut children = self.root.nodes[node].children.iter().flatten().map(|child| child.value());
        children.find(|&child| child < self.parents.len() && self.corrected_parent(child) == Some(node)).unwrap_or(node)
    }

    /// A node's channels while `playing` plays: its own, or else those of an animation that can play beside it.
    /// Exporters write an animation for each object, so one shot is often several.
    pub fn channels_during(
        &self,
        playing: usize,
        node: usize,
        aspect: Aspect,
        warnings: &mut Vec<String>,
    ) -> Vec<Channel<'a>> {
        if self.drives(playing, node, aspect) {
            return self.channels(playing, node, aspect);
        }
        let rivals = self.drivers[node].iter().copied().filter(|&other| self.drives(other, node, aspect));
        let mut partners = rivals.take(MOST_RIVALS).filter(|&other| !self.are_alternatives(playing, other));
        let Some(chosen) = partners.next() else { return Vec::new() };
        if let Some(other) = partners.next() {
            let [chosen, other] = [chosen, other].map(|animation| quoted(&self.root.animation_name(animation)));
            let node = quoted(&self.root.node_name(node));
            warnings.push(format!(
                "both {chosen} and {other} drive {node}, and {chosen} is used; to choose, export the shot as one animation"
            ));
        }
        self.channels(chosen, node, aspect)
    }

    /// Two animations that drive the same thing, as a walk and a run do, never play together.
    fn are_alternatives(&self, one: usize, other: usize) -> bool {
        let share = |node: usize, aspect: Aspect| self.drives(one, node, aspect) && self.drives(other, node, aspect);
        let smaller = if self.animations[one].len() < self.animations[other].len() { one } else { other };
        self.animations[smaller].keys().any(|&node| share(node, Aspect::Pose) || share(node, Aspect::Lens))
    }
}
