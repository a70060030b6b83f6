//! The fields of a key.

use super::Document;
use super::angles::{Attitude, angles_of, beside_neighbours, euler, long_turn, quaternion, rerouted};
use super::field::{Field, LONGEST_LABEL, number, optional_number, truth};
use super::precision::tidy_position;
use super::waypoints::unroll_waypoint;
use crate::{Degrees, Key, Rotation, Track};
use glam::{DQuat, DVec3};
use std::collections::BTreeSet;

const AXES: [&str; 3] = ["x", "y", "z"];
const ANGLES: [&str; 3] = ["yaw", "pitch", "roll"];
const ADD_VALUE: &str = "add value";

impl Document {
    pub(super) fn key_fields(&self, index: usize) -> Vec<Field> {
        let Some(key) = self.source().keys.get(index) else { return Vec::new() };
        let mut angles = [0, 1, 2].map({
            let attitude = self.attitude(index);
            move |axis| Some(attitude?.angles[axis])
        });
        if self.has_own_roll(key) {
            angles[2] = key.roll.map(|roll| roll.0);
        }
        let first = if key.untimed { Field::number("wait", key.wait) } else { Field::number("time", Some(key.time)) };
        let mut fields = vec![first];
        fields.extend((0..3).map(|axis| Field::number(AXES[axis], key.position.map(|position| position[axis]))));
        fields.extend((0..3).map(|axis| Field::number(ANGLES[axis], angles[axis])));
        fields
            .extend(value_labels(key).iter().map(|(label, name)| Field::number(label, key.values.get(*name).copied())));
        fields.extend([Field::text(ADD_VALUE, ""), Field::toggle("stop", key.stop), Field::toggle("cut", key.cut)]);
        fields
    }

    /// Changes `key`, which is a copy of the one at `index`.
    pub(super) fn set_key_field(&self, key: &mut Key, index: usize, label: &str, text: &str) -> Result<(), String> {
        let among = |labels: [&str; 3]| labels.iter().position(|own| *own == label);
        match (label, among(AXES), among(ANGLES)) {
            ("time", ..) => key.time = number(text)?,
            ("wait", ..) => key.wait = optional_number(text)?,
            ("stop", ..) => key.stop = truth(text)?,
            ("cut", ..) => key.cut = truth(text)?,
            ("roll", ..) if self.has_own_roll(key) => key.roll = optional_number(text)?.map(Degrees),
            (_, Some(axis), _) => key.position = optional_number(text)?.map(|x| self.position_with(index, axis, x)),
            (_, _, Some(axis)) => {
                key.rotation =
                    optional_number(text)?.map(|angle| self.rotation_with(index, axis, angle)).transpose()?;
            }
            (ADD_VALUE, ..) => {
                let (name, value) = named_number(text)?;
                key.values.insert(name.into(), value);
            }
            _ => {
                let name = value_labels(key).into_iter().find(|(own, _)| own == label).map(|(_, name)| name.to_owned());
                let name = name.ok_or("there is no such value")?;
                key.values.remove(&name);
                key.values.extend(optional_number(text)?.map(|value| (name, value)));
            }
        }
        Ok(())
    }

    /// Whether the field `roll` is the key's own channel, and not the last angle of its rotation.
    fn has_own_roll(&self, key: &Key) -> bool {
        key.roll.is_some() || self.source().aim.is_some()
    }

    fn attitude(&self, index: usize) -> Option<Attitude> {
        let key = &self.source().keys[index];
        key.rotation?;
        let all = || Attitude::of_all(self.track().map_or(self.source(), Track::source));
        Attitude::of(key).or_else(|| self.state.attitudes.get_or_init(all)[index])
    }

    /// A key that has no position takes the other coordinates from the path.
    fn position_with(&self, index: usize, axis: usize, coordinate: f64) -> DVec3 {
        let on_path = || self.key_pose(index).map(|(_, pose)| tidy_position(pose.position));
        let mut position = self.source().keys[index].position.or_else(on_path).unwrap_or_default();
        position[axis] = coordinate;
        position
    }

    /// A key that has no rotation takes the other angles from the track.
    fn rotation_with(&self, index: usize, axis: usize, degrees: f64) -> Result<Rotation, String> {
        let source = self.source();
        if source.aim.is_some() {
            return Err("this track's rotation comes from its `aim`; clear that first".into());
        }
        let key = &source.keys[index];
        let present = self.attitude(index).unwrap_or_else(|| {
            let unroll = if key.untimed { unroll_waypoint(source, index) } else { self.unroll(key.time) };
            let rotation = self.key_pose(index).map_or(DQuat::IDENTITY, |(_, pose)| pose.rotation * unroll);
            Attitude { rotation, angles: angles_of(rotation) }
        });
        let mut angles = present.angles;
        if let Some(route) = key.rotation.and_then(long_turn) {
            angles[axis] = degrees;
            let hint = route + DVec3::Y * (angles.x - present.angles.x).to_radians();
            return Ok(rerouted(route, present.rotation, quaternion(angles), hint));
        }
        if !matches!(key.rotation, Some(Rotation::Euler { .. })) {
            angles = beside_neighbours(&source.keys, index, angles);
        }
        angles[axis] = degrees;
        Ok(euler(angles))
    }
}

/// A label for `fov` and for each other value, with its name. One that is long or taken is cut short and numbered.
fn value_labels(key: &Key) -> Vec<(String, &str)> {
    let fixed = ["time", "wait", "stop", "cut", ADD_VALUE].into_iter().chain(AXES).chain(ANGLES);
    let mut taken: BTreeSet<String> = fixed.map(String::from).collect();
    let names = ["fov"].into_iter().chain(key.values.keys().map(String::as_str).filter(|name| *name != "fov"));
    let labelled = names.map(|name| {
        let mut label = name.to_owned();
        let mut count = 0;
        while label.chars().count() > LONGEST_LABEL || !taken.insert(label.clone()) {
            count += 1;
            let mark = if count == 1 { "~".into() } else { format!("~{count}") };
            label = name.chars().take(LONGEST_LABEL - mark.len()).chain(mark.chars()).collect();
        }
        (label, name)
    });
    labelled.collect()
}

/// Reads `name = 3`.
fn named_number(text: &str) -> Result<(&str, f64), String> {
    let parts = text.rsplit_once(['=', ':']).map(|(name, value)| (name.trim().trim_matches('"'), value.trim()));
    let parts = parts.filter(|(name, _)| !name.is_empty());
    let (name, value) = parts.ok_or("type a name and a number, such as `focus = 3`")?;
    Ok((name, number(value)?))
}
