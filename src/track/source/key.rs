//! One key, as authored.

use super::defaults::is_default;
use super::degrees::Degrees;
use super::rotation::Rotation;
use super::settings::Easing;
use crate::spline::Method;
use crate::track::pose::Channels;
#[cfg(feature = "bevy")]
use bevy::reflect::std_traits::ReflectDefault;
use glam::DVec3;
use serde::de::{Error, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};
use std::collections::BTreeMap;

/// A plain map would keep the last of two values with one name, and say nothing.
fn distinct_values<'de, D: Deserializer<'de>>(deserializer: D) -> Result<BTreeMap<String, f64>, D::Error> {
    struct Values;
    impl<'de> Visitor<'de> for Values {
        type Value = BTreeMap<String, f64>;

        fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
            f.write_str(r#"named numbers, such as {"fov": 35}"#)
        }

        fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Self::Value, A::Error> {
            let mut values = BTreeMap::new();
            while let Some((name, value)) = entries.next_entry::<String, f64>()? {
                if values.insert(name.clone(), value).is_some_and(|earlier| earlier != value) {
                    return Err(A::Error::custom(format!("the value {name:?} is given twice; remove one")));
                }
            }
            Ok(values)
        }
    }
    deserializer.deserialize_map(Values)
}

/// What some channels are at one time, in the parent's frame.
///
/// A key sets any of the channels: position, rotation, scale and each name in `values`. Its other
/// fields concern only the channels that it sets.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[cfg_attr(feature = "bevy", derive(bevy::reflect::Reflect), reflect(Clone, Debug, Default, PartialEq))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
#[must_use]
#[cfg_attr(feature = "bevy", type_path = "bevy_manifold_track::track::key")]
pub struct Key {
    /// Seconds.
    pub time: f64,
    /// Where the entity's origin is.
    #[serde(default, skip_serializing_if = "is_default")]
    #[cfg_attr(test, schemars(with = "Option<[f64; 3]>"))]
    pub position: Option<DVec3>,
    /// How it is turned.
    #[serde(default, skip_serializing_if = "is_default")]
    pub rotation: Option<Rotation>,
    /// Its scale along its own axes.
    #[serde(default, skip_serializing_if = "is_default")]
    #[cfg_attr(test, schemars(with = "Option<[f64; 3]>"))]
    pub scale: Option<DVec3>,
    /// Named numbers, which are never converted. `fov` is a vertical field of view in degrees.
    #[serde(default, skip_serializing_if = "is_default", deserialize_with = "distinct_values")]
    pub values: BTreeMap<String, f64>,
    /// Units per second. The method chooses a missing one.
    #[serde(default, skip_serializing_if = "is_default")]
    #[cfg_attr(test, schemars(with = "Option<[f64; 3]>"))]
    pub velocity: Option<DVec3>,
    /// A different arriving velocity, which makes a corner.
    #[serde(default, skip_serializing_if = "is_default")]
    #[cfg_attr(test, schemars(with = "Option<[f64; 3]>"))]
    pub velocity_in: Option<DVec3>,
    /// Units per second squared.
    #[serde(default, skip_serializing_if = "is_default")]
    #[cfg_attr(test, schemars(with = "Option<[f64; 3]>"))]
    pub acceleration: Option<DVec3>,
    /// Per second. The method chooses a missing one.
    #[serde(default, skip_serializing_if = "is_default")]
    #[cfg_attr(test, schemars(with = "Option<[f64; 3]>"))]
    pub angular_velocity: Option<Degrees<DVec3>>,
    /// A different arriving angular velocity, which makes a corner.
    #[serde(default, skip_serializing_if = "is_default")]
    #[cfg_attr(test, schemars(with = "Option<[f64; 3]>"))]
    pub angular_velocity_in: Option<Degrees<DVec3>>,
    /// Per second squared.
    #[serde(default, skip_serializing_if = "is_default")]
    #[cfg_attr(test, schemars(with = "Option<[f64; 3]>"))]
    pub angular_acceleration: Option<Degrees<DVec3>>,
    /// At rest here. It has no effect under `Step` and `Linear`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub stop: bool,
    /// The track jumps to this key at its time.
    #[serde(default, skip_serializing_if = "is_default")]
    pub cut: bool,
    /// Data is missing before this key, so the stretch is bridged without overshoot.
    #[serde(default, skip_serializing_if = "is_default")]
    pub gap: bool,
    /// The method from this key on.
    #[serde(default, skip_serializing_if = "is_default")]
    pub method: Option<Method>,
    /// About the body's own Z, after the aim or rotation. It is a channel of its own, so 540 means 540.
    #[serde(default, skip_serializing_if = "is_default")]
    #[cfg_attr(feature = "bevy", reflect(default))]
    pub roll: Option<Degrees>,
    /// Eases the segment that leaves this key, and no other.
    #[serde(default, skip_serializing_if = "is_default")]
    #[cfg_attr(feature = "bevy", reflect(default))]
    pub ease: Option<Easing>,
}

impl Key {
    /// A key at `time` seconds that sets nothing yet.
    pub fn at(time: f64) -> Self {
        Self { time, ..Self::default() }
    }

    /// Sets the position, from a `Vec3`, a `DVec3` or an array.
    pub fn with_position(self, position: impl Into<DVec3>) -> Self {
        Self { position: Some(position.into()), ..self }
    }

    /// Sets the rotation, from a `Quat`, a `DQuat` or a [`Rotation`].
    pub fn with_rotation(self, rotation: impl Into<Rotation>) -> Self {
        Self { rotation: Some(rotation.into()), ..self }
    }

    /// Sets the scale.
    pub fn with_scale(self, scale: impl Into<DVec3>) -> Self {
        Self { scale: Some(scale.into()), ..self }
    }

    /// Sets a named value.
    pub fn with_value(mut self, name: impl Into<String>, value: f64) -> Self {
        self.values.insert(name.into(), value);
        self
    }

    /// Gives the velocity, in units per second.
    pub fn with_velocity(self, velocity: impl Into<DVec3>) -> Self {
        Self { velocity: Some(velocity.into()), ..self }
    }

    /// Gives a different arriving velocity, which makes a corner.
    pub fn with_velocity_in(self, velocity: impl Into<DVec3>) -> Self {
        Self { velocity_in: Some(velocity.into()), ..self }
    }

    /// Gives the acceleration, in units per second squared.
    pub fn with_acceleration(self, acceleration: impl Into<DVec3>) -> Self {
        Self { acceleration: Some(acceleration.into()), ..self }
    }

    /// Gives the angular velocity, in radians per second about the parent's axes.
    pub fn with_angular_velocity(self, radians: impl Into<DVec3>) -> Self {
        Self { angular_velocity: Some(Degrees::from_radians(radians.into())), ..self }
    }

    /// Gives a different arriving angular velocity, in radians per second, which makes a corner.
    pub fn with_angular_velocity_in(self, radians: impl Into<DVec3>) -> Self {
        Self { angular_velocity_in: Some(Degrees::from_radians(radians.into())), ..self }
    }

    /// Gives the angular acceleration, in radians per second squared about the parent's axes.
    pub fn with_angular_acceleration(self, radians: impl Into<DVec3>) -> Self {
        Self { angular_acceleration: Some(Degrees::from_radians(radians.into())), ..self }
    }

    /// Comes to rest here.
    pub fn with_stop(self) -> Self {
        Self { stop: true, ..self }
    }

    /// Jumps to this key at its time.
    pub fn with_cut(self) -> Self {
        Self { cut: true, ..self }
    }

    /// Changes the method from this key on.
    pub fn with_method(self, method: Method) -> Self {
        Self { method: Some(method), ..self }
    }

    /// Sets the roll, in radians about the body's own Z. It may be of any size.
    pub fn with_roll(self, radians: f64) -> Self {
        Self { roll: Some(Degrees::from_radians(radians)), ..self }
    }

    /// Eases the segment that leaves this key.
    pub fn with_ease(self, ease: Easing) -> Self {
        Self { ease: Some(ease), ..self }
    }

    /// The parts of a pose that it sets.
    pub fn channels(&self) -> Channels {
        Channels { position: self.position.is_some(), rotation: self.rotation.is_some(), scale: self.scale.is_some() }
    }

    /// Drops arriving velocities that are the same as the leaving ones.
    #[cfg(feature = "gltf")]
    pub(crate) fn without_false_corners(mut self) -> Self {
        self.velocity_in.take_if(|arriving| Some(*arriving) == self.velocity);
        self.angular_velocity_in.take_if(|arriving| Some(*arriving) == self.angular_velocity);
        self
    }

    /// The arriving velocity, the velocity and the acceleration.
    pub(crate) fn linear_rates(&self) -> [Option<DVec3>; 3] {
        [self.velocity_in, self.velocity, self.acceleration]
    }

    /// As [`Self::linear_rates`], in radians.
    pub(crate) fn angular_rates(&self) -> [Option<DVec3>; 3] {
        [self.angular_velocity_in, self.angular_velocity, self.angular_acceleration]
            .map(|rate| rate.map(Degrees::radians))
    }
}
