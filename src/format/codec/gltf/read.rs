//! A track for each animation and node, which plays as the specification says.

use super::cubic::{Frame, PROBES, between};
use super::document::Document;
use crate::format::common::text::quoted;
use crate::format::common::units::Convention;
use crate::format::settings::setting;
use crate::format::{BodyAxes, Companions, Format, Import, ReadSettings, WorldAxes};
use crate::space::So3;
use crate::space::quaternion::turn_between;
use crate::spline::{Spline, SplineKey};
use crate::track::edit::crop::{crop, delay};
use crate::track::geometry::spin;
use crate::{Key, Method, Rotation, TrackError, TrackSource};
use glam::{DMat4, DQuat, DVec4};
use gltf::json::Node;
use gltf::json::animation::{Interpolation, Property, Sampler};
use gltf::json::validation::Checked::Valid;
use std::collections::{BTreeMap, BTreeSet};

/// Radians, or units of scale: how closely added keys follow a cubic. Baking adds 1e-5.
const ACCURACY: f64 = 4e-5;
const MOST_HALVINGS: u32 = 10;
/// Seconds. Keys closer than this are a jump.
const INSTANT: f64 = 2e-6;

pub(crate) fn read(bytes: &[u8], companions: &Companions, settings: &ReadSettings) -> Result<Vec<Import>, TrackError> {
    let document = Document::new(bytes, companions)?;
    let format = if bytes.starts_with(b"glTF") { Format::Glb } else { Format::Gltf };
    let mut imports = Vec::new();
    let mut names = BTreeSet::new();
    let mut budget = TrackSource::MAX_KEYS;
    let label = |name: &Option<String>, kind: &str, index: usize| {
        name.clone().filter(|name| !name.is_empty()).unwrap_or_else(|| format!("{kind}{index}"))
    };
    for (number, animation) in document.root.animations.iter().enumerate() {
        let title = label(&animation.name, "Animation", number);
        let fail = |cause: String| TrackError::new(cause).within(format!("animation {}", quoted(&title)));
        let mut sources: BTreeMap<usize, TrackSource> = BTreeMap::new();
        for channel in &animation.channels {
            let Valid(property @ (Property::Translation | Property::Rotation | Property::Scale)) = channel.target.path
            else {
                continue;
            };
            let sampler = animation
                .samplers
                .get(channel.sampler.value())
                .ok_or_else(|| fail("a channel has no sampler".into()))?;
            let source =
                sources.entry(channel.target.node.value()).or_insert_with(|| TrackSource::new(Method::Linear, []));
            add_channel(&document, sampler, property, settings.method.is_some(), source, &mut budget).map_err(fail)?;
        }
        for (index, mut source) in sources {
            let node = document.root.nodes.get(index).ok_or_else(|| fail(format!("node {index} does not exist")))?;
            add_rest_pose(&document, node, &mut source);
            let mut name = format!("{title}/{}", label(&node.name, "Node", index));
            while !names.insert(name.clone()) {
                name += &format!(" {}", imports.len() + 1);
            }
            if let Some(method) = settings.method {
                source.replace_method(method);
            }
            let (from, to) = settings.range();
            let Some(mut source) = crop(source, from, to).map_err(|error| error.within(quoted(&name)))? else {
                continue;
            };
            delay(&mut source, -from.max(0.0));
            Convention { world: WorldAxes::YUp, body: BodyAxes::Bevy, length_unit: 1.0 }.convert(&mut source, settings);
            imports.push(Import { name, ..Import::new(source, format) });
        }
    }
    if imports.is_empty() {
        let range = if settings.start.or(settings.end).is_some() {
            format!(" between {} and {}", setting("start"), setting("end"))
        } else {
            String::new()
        };
        return Err(TrackError::new(format!("no animation moves a node{range}; export with animations included")));
    }
    Ok(imports)
}

/// Gives the channels that are not animated the node's own values, and a camera its field of view.
fn add_rest_pose(document: &Document, node: &Node, source: &mut TrackSource) {
    source.keys.sort_by(|a, b| a.time.total_cmp(&b.time));
    let matrix = node
        .matrix
        .map(|matrix| DMat4::from_cols_array(&matrix.map(f64::from)))
        .filter(|matrix| matrix.determinant().is_normal());
    let (scale, rotation, position) = match matrix.map(|matrix| matrix.to_scale_rotation_translation()) {
        Some((scale, rotation, position)) => (Some(scale), Some(rotation), Some(position)),
        None => (
            node.scale.map(|scale| scale.map(f64::from).into()),
            node.rotation.map(|rotation| DQuat::from_array(rotation.0.map(f64::from))),
            node.translation.map(|position| position.map(f64::from).into()),
        ),
    };
    let is_unset = |sets: fn(&Key) -> bool| !source.keys.iter().any(sets);
    let lens = node.camera.and_then(|camera| document.root.get(camera)?.perspective.as_ref());
    let time = source.keys.first().map_or(0.0, |key| key.time);
    let key = Key {
        position: position.filter(|_| is_unset(|key| key.position.is_some())),
        rotation: rotation.filter(|_| is_unset(|key| key.rotation.is_some())).map(Rotation::from),
        scale: scale.filter(|_| is_unset(|key| key.scale.is_some())),
        values: lens.map(|lens| ("fov".into(), f64::from(lens.yfov).to_degrees())).into_iter().collect(),
        ..Key::at(time)
    };
    if key != Key::at(time) {
        source.keys.insert(0, key);
    }
}

fn frames(document: &Document, sampler: &Sampler, is_cubic: bool, width: usize) -> Result<Vec<Frame>, String> {
    let (times, values) = (document.elements(sampler.input, 1)?, document.elements(sampler.output, width)?);
    let stride = if is_cubic { 3 } else { 1 };
    if values.len() != times.len() * stride || times.is_empty() {
        return Err(format!("a sampler has {} times and {} values; export the file again", times.len(), values.len()));
    } else if !times.is_sorted_by(|a, b| a[0] <= b[0]) {
        return Err("a sampler's times run backwards; export the file again".into());
    }
    let frame = |(time, values): (&[f64; 4], &[[f64; 4]])| {
        let [arriving, value, leaving] =
            if is_cubic { [values[0], values[1], values[2]] } else { [[0.0; 4], values[0], [0.0; 4]] }.map(DVec4::from);
        Frame { time: time[0], arriving, value, leaving }
    };
    Ok(times.iter().zip(values.chunks(stride)).map(frame).collect())
}

/// With `values_only` the tangents are left out, since another method will replace them.
fn add_channel(
    document: &Document,
    sampler: &Sampler,
    property: Property,
    values_only: bool,
    source: &mut TrackSource,
    budget: &mut usize,
) -> Result<(), String> {
    let Valid(interpolation) = sampler.interpolation else { return Err("a sampler's interpolation is unknown".into()) };
    let is_cubic = interpolation == Interpolation::CubicSpline;
    let frames = frames(document, sampler, is_cubic, if property == Property::Rotation { 4 } else { 3 })?;
    let has_rates = is_cubic && !values_only;
    *match property {
        Property::Translation => &mut source.position_method,
        Property::Rotation => &mut source.rotation_method,
        _ => &mut source.scale_method,
    } = match interpolation {
        Interpolation::Step => Some(Method::Step),
        _ => (is_cubic && property != Property::Scale).then_some(Method::Bezier),
    };
    for (i, frame) in frames.iter().enumerate() {
        let (previous, count) = (i.checked_sub(1).map(|i| &frames[i]), source.keys.len());
        let mut key = key(frame, property, has_rates);
        key.cut = previous.is_some_and(|previous| {
            frame.time - previous.time < INSTANT.max(f64::from(f32::EPSILON) * 1.5 * frame.time)
        });
        if key.cut {
            // Of three keys at one instant, the middle one is never seen.
            source.keys.pop_if(|last| last.cut && frame.time - last.time < 1e-8);
            key.time = source
                .keys
                .last()
                .map(|last| last.time)
                .filter(|time| (frame.time - time).abs() < 1e-8)
                .unwrap_or(frame.time);
        } else if let Some(previous) = previous.filter(|_| has_rates && property != Property::Translation) {
            add_between(previous, frame, property, MOST_HALVINGS, &mut source.keys);
        } else if let Some(previous) =
            previous.filter(|_| property == Property::Rotation && interpolation != Interpolation::Step)
        {
            key.rotation = half_turn(previous.value, frame.value).or(key.rotation);
        }
        source.keys.push(key);
        *budget = budget.checked_sub(source.keys.len().saturating_sub(count)).ok_or_else(TrackSource::too_many_keys)?;
    }
    Ok(())
}

fn key(frame: &Frame, property: Property, has_rates: bool) -> Key {
    let key = Key::at(frame.time);
    match property {
        Property::Translation if has_rates => key
            .with_position(frame.value.truncate())
            .with_velocity(frame.leaving.truncate())
            .with_velocity_in(frame.arriving.truncate()),
        Property::Translation => key.with_position(frame.value.truncate()),
        Property::Rotation if has_rates => key
            .with_rotation(DQuat::from_vec4(frame.value))
            .with_angular_velocity(spin(frame.value, frame.leaving))
            .with_angular_velocity_in(spin(frame.value, frame.arriving)),
        Property::Rotation => key.with_rotation(DQuat::from_vec4(frame.value)),
        _ => key.with_scale(frame.value.truncate()),
    }
    .without_false_corners()
}

/// At half a turn glTF lets rounding pick the way round, where our own rule would carry on as before.
fn half_turn(from: DVec4, to: DVec4) -> Option<Rotation> {
    let turn = DQuat::from_vec4(to.try_normalize()?) * DQuat::from_vec4(from.try_normalize()?).conjugate();
    let sign = if from.dot(to) < 0.0 { -1.0 } else { 1.0 };
    (turn.w.abs() < 1e-5).then(|| Rotation::turn(turn.xyz() * sign, 2.0 * (turn.w * sign).acos()))
}

/// Adds keys until our curve follows the cubic: Bézier segments for a rotation, lines for a scale.
fn add_between(from: &Frame, to: &Frame, property: Property, halvings: u32, keys: &mut Vec<Key>) {
    let duration = to.time - from.time;
    let truth = |share: f64| between(from, to, from.time + share * duration);
    let follows = if property == Property::Scale {
        PROBES.iter().all(|&share| truth(share).0.distance(from.value.lerp(to.value, share)) < ACCURACY)
    } else {
        let rates = [spin(from.value, from.leaving), spin(to.value, to.arriving)];
        let ends = [(from, rates[0]), (to, rates[1])]
            .map(|(frame, rate)| SplineKey::new(frame.time, DQuat::from_vec4(frame.value)).with_velocity(rate));
        let is_near = |ours: Spline<So3>| {
            let miss = |share: f64| {
                turn_between(
                    ours.sample(from.time + share * duration),
                    DQuat::from_vec4(truth(share).0.normalize()),
                    None,
                )
            };
            PROBES.iter().all(|&share| miss(share).length() < ACCURACY)
        };
        // Small enough that the rates cannot suggest another way round.
        (rates[0].length() + rates[1].length()) * duration < 2.0
            && Spline::builder(So3, Method::Bezier).keys(ends).fit().is_ok_and(is_near)
    };
    let (value, rate) = truth(0.5);
    if !follows && halvings > 0 && duration > INSTANT && (property == Property::Scale || value.length() > 1e-9) {
        let middle = Frame { time: from.time + duration / 2.0, arriving: rate, value, leaving: rate };
        add_between(from, &middle, property, halvings - 1, keys);
        keys.push(key(&middle, property, true));
        add_between(&middle, to, property, halvings - 1, keys);
    }
}
