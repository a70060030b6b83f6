//! Angles as a file spells them.

use serde::{Deserialize, Serialize};

/// An angle or angular rate kept in degrees, as a file spells it, so that a save changes no digit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[cfg_attr(feature = "bevy", derive(bevy::reflect::Reflect))]
#[serde(transparent)]
#[cfg_attr(feature = "bevy", type_path = "bevy_manifold_track::track::key")]
pub struct Degrees<T = f64>(pub T);

impl<T: std::ops::Mul<f64, Output = T>> Degrees<T> {
    /// Converts from radians.
    pub fn from_radians(radians: T) -> Self {
        Self(radians * 1f64.to_degrees())
    }

    /// Converts to radians.
    pub fn radians(self) -> T {
        self.0 * 1f64.to_radians()
    }
}
