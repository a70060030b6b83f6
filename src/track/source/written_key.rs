//! Keys and markers as a file holds them, where a time may be left out.

use super::defaults::{given, is_default, plainly};
use super::degrees::Degrees;
use super::key::Key;
use super::rotation::Rotation;
use super::settings::{Easing, Marker};
use crate::spline::Method;
use glam::DVec3;
use serde::de::{Error, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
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

/// Given every field of a key but its time. One that is not listed fails to compile.
macro_rules! written_key {
    ($($(#[$attribute:meta])* $field:ident: $Type:ty,)*) => {
        #[derive(Serialize, Deserialize)]
        #[serde(rename = "Key", deny_unknown_fields)]
        struct WrittenKey {
            #[serde(default, skip_serializing_if = "is_default", deserialize_with = "given", serialize_with = "plainly")]
            time: Option<f64>,
            $($(#[$attribute])* #[serde(default, skip_serializing_if = "is_default")] $field: $Type,)*
        }

        impl Serialize for Key {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let Self { time, untimed, $($field),* } = self.clone();
                WrittenKey { time: (!untimed).then_some(time), $($field),* }.serialize(serializer)
            }
        }

        impl<'de> Deserialize<'de> for Key {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let WrittenKey { time, $($field),* } = WrittenKey::deserialize(deserializer)?;
                Ok(Self { time: time.unwrap_or(0.0), untimed: time.is_none(), $($field),* })
            }
        }
    };
}

written_key! {
    position: Option<DVec3>,
    rotation: Option<Rotation>,
    scale: Option<DVec3>,
    #[serde(deserialize_with = "distinct_values")]
    values: BTreeMap<String, f64>,
    velocity: Option<DVec3>,
    velocity_in: Option<DVec3>,
    acceleration: Option<DVec3>,
    angular_velocity: Option<Degrees<DVec3>>,
    angular_velocity_in: Option<Degrees<DVec3>>,
    angular_acceleration: Option<Degrees<DVec3>>,
    stop: bool,
    cut: bool,
    gap: bool,
    method: Option<Method>,
    roll: Option<Degrees>,
    ease: Option<Easing>,
    wait: Option<f64>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Marker", deny_unknown_fields)]
struct WrittenMarker {
    #[serde(default, skip_serializing_if = "is_default", deserialize_with = "given", serialize_with = "plainly")]
    time: Option<f64>,
    name: String,
    #[serde(default, skip_serializing_if = "is_default")]
    key: Option<usize>,
}

impl Serialize for Marker {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { time, key, name } = self.clone();
        WrittenMarker { time: key.is_none().then_some(time), key, name }.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Marker {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let WrittenMarker { time, key, name } = WrittenMarker::deserialize(deserializer)?;
        match (time, key) {
            (Some(time), None) => Ok(Self::new(time, name)),
            (None, Some(index)) => Ok(Self::at_key(index, name)),
            (None, None) => Err(Error::custom("`time` is missing; add it, or the index of a key such as `key: 0`")),
            (Some(_), Some(_)) => Err(Error::custom("a marker has both a `time` and a `key`; remove one")),
        }
    }
}
