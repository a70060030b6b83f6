//! Reads and writes one value of a track file, for the editor.

pub(crate) use super::lenient::{means, read_value};
pub(crate) use super::tokens::tokens;
pub(crate) use crate::format::common::encoding::decode_wide;

use crate::format::Format;
use serde::Serialize;

/// A value as a track file spells it, on one line.
pub(crate) fn one_line(value: &impl Serialize, format: Format) -> Option<String> {
    if format == Format::Json {
        return serde_json::to_string(value).ok();
    }
    super::ron_options().to_string_pretty(value, ron::ser::PrettyConfig::new().depth_limit(0)).ok()
}
