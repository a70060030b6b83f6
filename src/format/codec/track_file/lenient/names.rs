//! Other names for fields and variants, and advice on those that have no counterpart.

use super::cursor::Cursor;
use super::scalars::{is_number, unquoted};
use super::slip::Slip;
use crate::format::common::misspelling::unknown;
use crate::format::common::text::quoted;

/// Each name, and what else people call it.
const SYNONYMS: [(&str, &[&str]); 16] = [
    ("limits", &["limit", "constraints"]),
    ("Fastest", &["timeoptimal", "minimumtime"]),
    ("keys", &["keyframes", "waypoints"]),
    ("time", &["t", "seconds"]),
    ("position", &["translation", "pos", "location"]),
    ("rotation", &["rot", "orientation"]),
    ("velocity", &["vel"]),
    ("method", &["interpolation"]),
    ("ease", &["easing"]),
    ("degrees", &["deg"]),
    ("Linear", &["lerp", "slerp"]),
    ("Quat", &["quaternion", "dquat"]),
    ("At", &["lookat"]),
    ("In", &["easein"]),
    ("Out", &["easeout"]),
    ("InOut", &["easeinout"]),
];

/// Each limit, and what else a data sheet calls it, after any `max`.
const LIMITS: [(&str, &[&str]); 7] = [
    ("speed", &["velocity", "vel"]),
    ("acceleration", &["accel"]),
    ("jerk", &[]),
    ("angular_speed", &["angularvelocity", "angularrate"]),
    ("angular_acceleration", &["angularaccel"]),
    ("angular_jerk", &[]),
    ("torque", &[]),
];

fn limit_named(word: &str) -> Option<&'static str> {
    let word = word.to_ascii_lowercase();
    let word = word.strip_prefix("max").unwrap_or(&word);
    let is_meant = |name: &str, others: &[&str]| is_same(word, name) || others.iter().any(|other| is_same(word, other));
    LIMITS.iter().find(|(name, others)| is_meant(name, others)).map(|(name, _)| *name)
}

/// Case, `_` and `-` do not count.
fn is_same(word: &str, name: &str) -> bool {
    fn letters(text: &str) -> impl Iterator<Item = u8> {
        text.bytes().filter(|byte| !matches!(byte, b'_' | b'-')).map(|byte| byte.to_ascii_lowercase())
    }
    letters(word).eq(letters(name))
}

/// Whether a word is this name, or another for it.
#[cfg(any(test, feature = "editor"))]
pub(crate) fn means(word: &str, name: &str) -> bool {
    let mut others = SYNONYMS.iter().filter(|(own, _)| *own == name).flat_map(|(_, others)| *others);
    is_same(word, name) || others.any(|other| is_same(word, other))
}

/// The one of these names that a word can only mean.
pub(super) fn resolve(word: &str, names: &[&'static str]) -> Option<&'static str> {
    // Only among the limits, since a track's own `speed` is no `max_speed`.
    if let Some(limit) = names.contains(&"angular_jerk").then(|| limit_named(word)).flatten() {
        return Some(limit);
    }
    names.iter().copied().find(|name| is_same(word, name)).or_else(|| {
        let (name, _) = SYNONYMS.iter().find(|(_, others)| others.iter().any(|other| is_same(word, other)))?;
        names.contains(name).then_some(*name)
    })
}

/// For the field that comes next, in the struct or variant called `owner`.
pub(super) fn unknown_field(cursor: Cursor, owner: &str, fields: &[&str]) -> Slip {
    let mut ahead = cursor;
    let word = unquoted(ahead.take());
    ahead.take_colon();
    let fields: Vec<&str> = fields.iter().copied().filter(|field| !field.starts_with('$')).collect();
    cursor.slip(match advice(word, owner, ahead) {
        Some(advice) => format!("unknown field {}; {advice}", quoted(word)),
        None => unknown("field", word, &fields),
    })
}

fn advice(word: &str, owner: &str, value: Cursor) -> Option<String> {
    let dialect = value.dialect;
    let number_or = |otherwise| Some(value.peek()).filter(|word| is_number(word)).unwrap_or(otherwise);
    let vector = value.entries().map_or_else(|| dialect.tuple(&["x", "y", "z"]), |entries| dialect.tuple(&entries));
    let looking = |field, name| dialect.field(field, &dialect.variant(name, &dialect.record(&["target"], &[&vector])));
    let plain = word.to_ascii_lowercase().replace('_', "");
    let in_limits = |name, value| dialect.field("limits", &dialect.record(&[name], &[value]));
    if let Some(limit) = limit_named(word).filter(|_| owner == "TrackSource" && !plain.starts_with("vel")) {
        return Some(format!("write `{}`", in_limits(limit, number_or("MOST"))));
    }
    Some(match (owner, plain.as_str()) {
        ("TrackSource", "loop" | "looping" | "looped" | "cyclic" | "repeat") => format!(
            "to close the path, write `{}` with the time of one lap, or for waypoints `{}`; to play it again and \
             again, use `Playback::looping()`",
            dialect.field("period", "SECONDS"),
            dialect.field("closed", "true")
        ),
        ("TrackSource", "inertia") => format!("write `{}`, with a `torque`", in_limits("inertia", &vector)),
        ("TrackSource", "fastest") => format!("write `{}`, and give `limits`", dialect.field("pace", "Fastest")),
        ("Key", "limits") => "`limits` belong to the whole track".into(),
        ("TrackSource", "length") => {
            format!("a track ends at its last key, and a loop has `{}`", dialect.field("period", number_or("SECONDS")))
        }
        ("TrackSource", "fov") => {
            format!("write `{}` on a key", dialect.field("values", &format!("{{\"fov\": {}}}", number_or("35"))))
        }
        ("TrackSource", "lookat" | "target") => format!("write `{}`", looking("aim", "At")),
        ("TrackSource", "name" | "description" | "comment") => "put it in a `//` comment".into(),
        ("TrackSource", "events") => "named times are `markers`, each with a `time` and a `name`".into(),
        ("TrackSource", "points" | "frames" | "path") => {
            "list `keys`, each with a `position` or another channel".into()
        }
        ("Key", "lookat" | "target") => format!("write `{}`", looking("rotation", "LookAt")),
        ("Key", "yaw" | "pitch") => {
            format!("write `{}`", dialect.field("rotation", &dialect.euler(&[&plain], &[number_or("90")])))
        }
        ("Key", "x" | "y" | "z") => format!("write `{}`", dialect.field("position", &dialect.tuple(&["x", "y", "z"]))),
        ("Key", "frame" | "duration" | "delay") => "a key has a `time`, in seconds from the track's start".into(),
        ("Key", "transform") => "write `position`, `rotation` and `scale` on the key itself".into(),
        ("Key", "name" | "event" | "marker") => "named times go in the track's `markers`".into(),
        ("Key", "hold" | "pause") => "give a waypoint a `wait`, or repeat a timed key at a later time".into(),
        ("Key", "speed") => "`speed` belongs to the whole track; to vary it, give each key a `time`".into(),
        ("Euler", "x" | "y" | "z") => {
            "write `yaw` for Y, `pitch` for X and `roll` for Z, which apply in that order".into()
        }
        ("AxisAngle" | "Turn", "angle" | "radians") => "write `degrees`, and give the angle in degrees".into(),
        _ => return None,
    })
}
