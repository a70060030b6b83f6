//! One key, as authored.

use super::degrees::Degrees;
use super::rotation::Rotation;
use super::settings::Easing;
use crate::spline::Method;
use crate::track::pose::Channels;
#[cfg(feature = "bevy")]
use bevy::reflect::std_traits::ReflectDefault;
use glam::DVec3;
use std::collections::BTreeMap;

/// What some channels are at one time, in the parent's frame.
///
/// A key sets any of the channels: position, rotation, scale and each name in `values`. Its other
/// fields concern only the channels that it sets.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[cfg_attr(feature = "bevy", derive(bevy::reflect::Reflect), reflect(Clone, Debug, Default, PartialEq))]
#[cfg_attr(test, schemars(default, deny_unknown_fields))]
#[cfg_attr(test, schemars(extend("anyOf" = [{"required": ["time"]}, {"required": ["position"]}, {"required": ["rotation"]}])))]
#[non_exhaustive]
#[must_use]
#[cfg_attr(feature = "bevy", type_path = "bevy_manifold_track::track::key")]
pub struct Key {
    /// Seconds. A waypoint is written without it, and a built track gives it the time at which it is reached.
    pub time: f64,
    /// It is a waypoint, whose `time` is neither read nor saved.
    #[cfg_attr(test, schemars(skip))]
    #[cfg_attr(feature = "bevy", reflect(default))]
    pub untimed: bool,
    /// Where the entity's origin is.
    #[cfg_attr(test, schemars(with = "Option<[f64; 3]>"))]
    pub position: Option<DVec3>,
    /// How it is turned.
    pub rotation: Option<Rotation>,
    /// Its scale along its own axes.
    #[cfg_attr(test, schemars(with = "Option<[f64; 3]>"))]
    pub scale: Option<DVec3>,
    /// Named numbers, which are never converted. `fov` is a vertical field of view in degrees.
    pub values: BTreeMap<String, f64>,
    /// Units per second. The method chooses a missing one.
    #[cfg_attr(test, schemars(with = "Option<[f64; 3]>"))]
    pub velocity: Option<DVec3>,
    /// A different arriving velocity, which makes a corner.
    #[cfg_attr(test, schemars(with = "Option<[f64; 3]>"))]
    pub velocity_in: Option<DVec3>,
    /// Units per second squared.
    #[cfg_attr(test, schemars(with = "Option<[f64; 3]>"))]
    pub acceleration: Option<DVec3>,
    /// Per second. The method chooses a missing one.
    #[cfg_attr(test, schemars(with = "Option<[f64; 3]>"))]
    pub angular_velocity: Option<Degrees<DVec3>>,
    /// A different arriving angular velocity, which makes a corner.
    #[cfg_attr(test, schemars(with = "Option<[f64; 3]>"))]
    pub angular_velocity_in: Option<Degrees<DVec3>>,
    /// Per second squared.
    #[cfg_attr(test, schemars(with = "Option<[f64; 3]>"))]
    pub angular_acceleration: Option<Degrees<DVec3>>,
    /// At rest here. It has no effect under `Step` and `Linear`.
    pub stop: bool,
    /// The track jumps to this key at its time.
    pub cut: bool,
    /// Data is missing before this key, so the stretch is bridged without overshoot.
    pub gap: bool,
    /// The method from this key on.
    pub method: Option<Method>,
    /// About the body's own Z, after the aim or rotation. It is a channel of its own, so 540 means 540.
    #[cfg_attr(feature = "bevy", reflect(default))]
    pub roll: Option<Degrees>,
    /// Eases the segment that leaves this key, and no other.
    #[cfg_attr(feature = "bevy", reflect(default))]
    pub ease: Option<Easing>,
    /// A waypoint slows to rest here, and holds for this many seconds.
    #[cfg_attr(feature = "bevy", reflect(default))]
    pub wait: Option<f64>,
}

impl Key {
    /// A key at `time` seconds that sets nothing yet.
    pub fn at(time: f64) -> Self {
        Self { time, ..Self::default() }
    }

    /// A place on a path, which gets its time from the track's `speed` or `duration`.
    pub fn waypoint(position: impl Into<DVec3>) -> Self {
        Self { untimed: true, ..Self::default() }.with_position(position)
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

    /// Slows to rest at this waypoint, and holds for this many seconds.
    pub fn with_wait(self, seconds: f64) -> Self {
        Self { wait: Some(seconds), ..self }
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
