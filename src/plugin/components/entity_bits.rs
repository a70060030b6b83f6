//! `Entity` has serde only under a Bevy feature that would add it to the whole engine.

use bevy::prelude::Entity;
use serde::{Deserialize, Deserializer, Serializer, de::Error};

pub fn serialize<S: Serializer>(entity: &Entity, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_u64(entity.to_bits())
}

pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Entity, D::Error> {
    Entity::try_from_bits(u64::deserialize(deserializer)?).ok_or_else(|| D::Error::custom("not an entity"))
}
