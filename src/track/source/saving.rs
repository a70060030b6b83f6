//! Serialises a source under the lowest version that it needs, so that older releases read all that they can.

use super::defaults::is_default;
use super::track_source::TrackSource;
use crate::spline::Method;
use serde::ser::{Serialize, SerializeStruct, Serializer};

fn lowest_version(source: &TrackSource) -> u64 {
    let has_new_setting = source.horizon.is_some() || source.steady.is_some() || source.braking.is_some();
    let has_new_key = source.keys.iter().any(|key| key.roll.is_some() || key.ease.is_some());
    let overrides = [source.position_method, source.rotation_method, source.scale_method, source.values_method];
    let mut methods = source.keys.iter().map(|key| key.method).chain(overrides).flatten().chain([source.method]);
    if has_new_setting || has_new_key || methods.any(|method| method == Method::Taut) { 2 } else { 1 }
}

impl Serialize for TrackSource {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        // `method` and `keys` are always written, and the others unless they have their defaults.
        macro_rules! write_fields {
            ($($field:ident),*) => {{
                // A field that is not listed fails to compile.
                let Self { version: _, schema: _, $($field),* } = self;
                let is_required = |name: &str| matches!(name, "method" | "keys");
                let count = 1 $(+ usize::from(is_required(stringify!($field)) || !is_default($field)))*;
                let mut fields = serializer.serialize_struct("TrackSource", count)?;
                fields.serialize_field("version", &lowest_version(self))?;
                $(if is_required(stringify!($field)) || !is_default($field) {
                    fields.serialize_field(stringify!($field), $field)?;
                } else {
                    fields.skip_field(stringify!($field))?;
                })*
                fields.end()
            }};
        }
        write_fields! {
            method, position_method, rotation_method, scale_method, values_method, period, pace, ease, braking, aim,
            horizon, steady, pivot, geodesic, tolerance, epoch, keys, markers
        }
    }
}
