//! A track for each animation and node, which plays as the specification says.

use super::channel::{Channel, Property};
use super::compose::{Chain, Link};
use super::curve::Curve;
use super::document::Document;
use super::keys::{Budget, add_curve};
use super::rest::{Rest, fill_lens};
use super::scene::{Aspect, Scene};
use super::subject::{Subject, carried_cameras, carrier, subjects};
use crate::format::common::text::quoted;
use crate::format::common::units::Convention;
use crate::format::settings::setting;
use crate::format::{BodyAxes, Companions, Format, Import, ReadSettings, WorldAxes};
use crate::track::edit::crop::{crop, delay};
use crate::{Key, Method, Track, TrackError, TrackSource};
use std::collections::BTreeMap;

pub(crate) fn read(bytes: &[u8], companions: &Companions, settings: &ReadSettings) -> Result<Vec<Import>, TrackError> {
    let document = Document::new(bytes, companions)?;
    let format = if bytes.starts_with(b"glTF") { Format::Glb } else { Format::Gltf };
    let mut file_warnings = Vec::new();
    let scene = Scene::new(&document.root, &mut file_warnings)?;
    let mut reader = Reader::new(&document, &scene, settings);
    let mut imports = Vec::new();
    for subject in subjects(&scene, settings)? {
        let mut warnings = file_warnings.clone();
        let source = if settings.in_scene {
            reader
                .in_scene(&subject, &mut warnings)
                .map_err(|cause| TrackError::new(cause).within(quoted(&subject.name)))
        } else {
            warnings.extend(reader.frame_warning(subject.node));
            let title = document.root.animation_name(subject.animation);
            reader
                .local(&subject)
                .map_err(|cause| TrackError::new(cause).within(format!("animation {}", quoted(&title))))
        }?;
        if let Some(source) = finished(source, settings).map_err(|error| error.within(quoted(&subject.name)))? {
            imports.push(Import { name: subject.name, warnings, ..Import::new(source, format) });
        }
    }
    if imports.is_empty() {
        let range = if settings.start.or(settings.end).is_some() {
            format!(" between {} and {}", setting("start"), setting("end"))
        } else {
            String::new()
        };
        let cure = "export with animations included, and bake any motion that comes from constraints";
        return Err(TrackError::new(format!("no animation moves a node{range}; {cure}")));
    }
    Ok(imports)
}

/// Applies the settings. `None` if their time range misses the keys.
fn finished(mut source: TrackSource, settings: &ReadSettings) -> Result<Option<TrackSource>, TrackError> {
    source.keys.sort_by(|a, b| a.time.total_cmp(&b.time));
    if let Some(method) = settings.method {
        source.replace_method(method);
    }
    let (from, to) = settings.range();
    let last_zoom = zoom_cut_short(&source, to)?;
    let Some(mut source) = crop(source, from, to)? else { return Ok(None) };
    if !source.keys.iter().any(|key| key.time == to && !key.values.is_empty()) {
        source.keys.extend(last_zoom);
    }
    delay(&mut source, -from.max(0.0));
    Convention { world: WorldAxes::YUp, body: BodyAxes::Bevy, length_unit: 1.0 }.convert(&mut source, settings);
    Ok(Some(source))
}

/// The key that ends a zoom which goes on beyond `end`.
fn zoom_cut_short(source: &TrackSource, end: f64) -> Result<Option<Key>, TrackError> {
    if !source.keys.iter().any(|key| key.time > end && !key.values.is_empty()) {
        return Ok(None);
    }
    let keys = source.keys.iter().filter(|key| !key.values.is_empty()).cloned();
    let fov = Track::from_keys(source.values_method.unwrap_or(source.method), keys)?.value("fov", end);
    Ok(fov.map(|fov| Key::at(end).with_value("fov", fov)))
}

struct Reader<'a> {
    document: &'a Document<'a>,
    scene: &'a Scene<'a>,
    settings: &'a ReadSettings,
    /// For each moving node, a camera that it carries.
    passengers: BTreeMap<usize, usize>,
    keys: Budget,
    /// Of frames decoded. An ancestor's are decoded for each track below it.
    frames: Budget,
}

impl<'a> Reader<'a> {
    fn new(document: &'a Document<'a>, scene: &'a Scene<'a>, settings: &'a ReadSettings) -> Self {
        let cameras = carried_cameras(scene).into_iter().rev();
        let passengers = cameras.filter_map(|camera| Some((carrier(scene, camera)?, camera))).collect();
        let keys = Budget(TrackSource::MAX_KEYS);
        Self { document, scene, settings, passengers, keys, frames: Budget(4 * TrackSource::MAX_KEYS) }
    }

    fn curve(&mut self, channel: Channel) -> Result<Curve, String> {
        let curve = Curve::new(self.document, channel)?;
        self.frames.spend(curve.frames.len())?;
        Ok(curve)
    }

    fn add_channels(&mut self, channels: &[Channel], source: &mut TrackSource) -> Result<(), String> {
        for &channel in channels {
            let curve = self.curve(channel)?;
            add_curve(&curve, self.settings.method.is_some(), source, &mut self.keys)?;
        }
        Ok(())
    }

    /// In the frame of the node's parent.
    fn local(&mut self, subject: &Subject) -> Result<TrackSource, String> {
        let scene = self.scene;
        let node = &scene.root.nodes[subject.node];
        let mut source = TrackSource::new(Method::Linear, []);
        self.add_channels(&scene.animations[subject.animation][&subject.node], &mut source)?;
        Rest::of(node).fill(&mut source);
        fill_lens(scene.root, node, &mut source);
        Ok(source)
    }

    fn in_scene(&mut self, subject: &Subject, warnings: &mut Vec<String>) -> Result<TrackSource, String> {
        let scene = self.scene;
        let node = scene.viewpoint(subject.node);
        scene.check_depth(node)?;
        let mut source = TrackSource::new(Method::Linear, []);
        self.add_channels(&scene.channels_during(subject.animation, node, Aspect::Lens, warnings), &mut source)?;
        if scene.ancestors(node).any(|ancestor| scene.displaces(ancestor)) {
            self.add_composed(subject.animation, node, &mut source, warnings)?;
        } else {
            self.add_channels(&scene.channels_during(subject.animation, node, Aspect::Pose, warnings), &mut source)?;
            Rest::of(&scene.root.nodes[node]).fill(&mut source);
        }
        fill_lens(scene.root, &scene.root.nodes[node], &mut source);
        Ok(source)
    }

    fn add_composed(
        &mut self,
        animation: usize,
        node: usize,
        source: &mut TrackSource,
        warnings: &mut Vec<String>,
    ) -> Result<(), String> {
        let scene = self.scene;
        let mut chain = Chain(Vec::new());
        for index in [node].into_iter().chain(scene.ancestors(node)) {
            let channels = scene.channels_during(animation, index, Aspect::Pose, warnings);
            let curves = channels.into_iter().map(|channel| self.curve(channel)).collect::<Result<_, _>>()?;
            chain.0.push(Link { rest: Rest::of(&scene.root.nodes[index]), curves });
        }
        let mut times = chain.times();
        if times.is_empty() {
            // Only the lens is animated.
            times.push(source.keys.first().map_or(0.0, |key| key.time));
        }
        // A glTF camera's view ignores scale.
        let properties = if scene.is_camera(node) { &Property::POSE[..2] } else { &Property::POSE[..] };
        for &property in properties {
            chain.add_keys(property, &times, self.settings.method.is_some(), source, &mut self.keys)?;
        }
        if chain.is_sheared(&times) {
            let kept = "its position and the direction of its -Z are kept";
            warnings.push(format!("a parent's uneven scale shears it, which no track can hold; {kept}"));
        }
        Ok(())
    }

    /// Why a track in its parent's frame may not be what its author saw.
    fn frame_warning(&self, node: usize) -> Option<String> {
        let scene = self.scene;
        let name = |node: usize| quoted(&scene.root.node_name(node));
        let in_scene = setting("in_scene");
        // A whole skeleton is meant to play bone within bone.
        let is_in_skeleton = scene.is_joint(node) && self.settings.track.is_none();
        let parent = scene.ancestors(node).find(|&ancestor| scene.displaces(ancestor)).filter(|_| !is_in_skeleton);
        let viewpoint = scene.viewpoint(node);
        let cause = if let Some(&camera) = self.passengers.get(&node) {
            let cure = format!("for its view, set {in_scene}, and {} to {}", setting("track"), name(camera));
            format!("carries the camera {}, which has no keys of its own; {cure}", name(camera))
        } else if let Some(parent) = parent {
            format!("plays in the frame of its parent {}; set {in_scene} for its motion in the scene", name(parent))
        } else if viewpoint != node {
            format!("has its camera in the child {}, which turns it; set {in_scene} for its view", name(viewpoint))
        } else {
            return None;
        };
        Some(format!("{} {cause}", name(node)))
    }
}
