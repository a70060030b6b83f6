//! What a track file may leave out.

use glam::DVec3;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

pub(super) fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

pub(super) fn up() -> DVec3 {
    DVec3::Y
}

pub(super) fn is_up(direction: &DVec3) -> bool {
    *direction == up()
}

/// Reads a field that is no `Option` in the file, so as to tell whether it was there.
pub(super) fn given<'de, T: Deserialize<'de>, D: Deserializer<'de>>(deserializer: D) -> Result<Option<T>, D::Error> {
    T::deserialize(deserializer).map(Some)
}

/// Writes what [`given`] reads.
pub(super) fn plainly<T: Serialize, S: Serializer>(value: &Option<T>, serializer: S) -> Result<S::Ok, S::Error> {
    match value {
        Some(value) => value.serialize(serializer),
        None => serializer.serialize_none(),
    }
}
