//! A source as a file holds it. A save has the lowest version that it needs, so that older releases read all they can.

use super::defaults::{given, is_default};
use super::key::Key;
use super::limits::Limits;
use super::settings::{Aim, Easing, Horizon, Marker, Pace, SteadySpin, Tolerance};
use super::track_source::TrackSource;
use super::version::{SchemaLink, Version};
use crate::spline::Method;
use glam::DVec3;
use serde::ser::SerializeStruct;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

pub(crate) fn lowest_version(source: &TrackSource) -> u64 {
    let new_numbers = [source.steady, source.braking, source.speed, source.duration];
    let has_machine = source.pace == Some(Pace::Fastest) || !is_default(&source.limits);
    let has_new_setting =
        has_machine || source.horizon.is_some() || source.closed || new_numbers.iter().any(Option::is_some);
    let is_new = |key: &Key| key.untimed || key.roll.is_some() || key.ease.is_some() || key.wait.is_some();
    let has_new_entry = source.keys.iter().any(is_new) || source.markers.iter().any(|marker| marker.key.is_some());
    let overrides = [source.position_method, source.rotation_method, source.scale_method, source.values_method];
    let mut methods = source.keys.iter().map(|key| key.method).chain(overrides).flatten().chain([source.method]);
    if has_new_setting || has_new_entry || methods.any(|method| method == Method::Taut) { 2 } else { 1 }
}

/// Given the fields that follow `method`. One that is not listed fails to compile.
macro_rules! written_source {
    ($($field:ident: $Type:ty,)*) => {
        #[derive(Default, Deserialize)]
        #[serde(rename = "TrackSource", default, deny_unknown_fields)]
        struct WrittenSource {
            version: Version,
            #[serde(deserialize_with = "given")]
            method: Option<Method>,
            $($field: $Type,)*
            #[serde(rename = "$schema")]
            schema: SchemaLink,
        }

        impl<'de> Deserialize<'de> for TrackSource {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let WrittenSource { version, method, $($field,)* schema } = WrittenSource::deserialize(deserializer)?;
                let source = Self { version, method: Method::default(), $($field,)* schema };
                let is_path = source.has_waypoints() || source.speed.is_some() || source.duration.is_some();
                let usual = if is_path { Method::Taut } else { source.method };
                Ok(Self { method: method.unwrap_or(usual), ..source })
            }
        }

        impl Serialize for TrackSource {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let Self { version: _, schema: _, method, $($field),* } = self;
                let count = 2 $(+ usize::from(stringify!($field) == "keys" || !is_default($field)))*;
                let mut fields = serializer.serialize_struct("TrackSource", count)?;
                fields.serialize_field("version", &lowest_version(self))?;
                fields.serialize_field("method", method)?;
                $(if stringify!($field) == "keys" || !is_default($field) {
                    fields.serialize_field(stringify!($field), $field)?;
                } else {
                    fields.skip_field(stringify!($field))?;
                })*
                fields.end()
            }
        }
    };
}

written_source! {
    position_method: Option<Method>,
    rotation_method: Option<Method>,
    scale_method: Option<Method>,
    values_method: Option<Method>,
    period: Option<f64>,
    speed: Option<f64>,
    duration: Option<f64>,
    closed: bool,
    pace: Option<Pace>,
    limits: Limits,
    ease: Option<Easing>,
    braking: Option<f64>,
    aim: Option<Aim>,
    horizon: Option<Horizon>,
    steady: Option<f64>,
    pivot: Option<DVec3>,
    geodesic: Option<SteadySpin>,
    tolerance: Tolerance,
    epoch: Option<String>,
    keys: Vec<Key>,
    markers: Vec<Marker>,
}
