//! Which variant of an enum a value is.

use super::cursor::{Bracket, Cursor};
use super::names::resolve;
use super::scalars::{is_number, rounded_degrees, unquoted};
use super::slip::Slip;
use crate::format::common::misspelling::unknown;
use crate::format::common::text::quoted;

pub(super) struct Variant {
    pub name: &'static str,
    /// The bracket of `{"Name": …}`, to be closed after the content.
    pub wrapper: Option<Bracket>,
}

/// Reads up to the variant's content. `kind` is the enum's name.
pub(super) fn variant(cursor: &mut Cursor, kind: &str, names: &[&'static str]) -> Result<Variant, Slip> {
    let start = *cursor;
    let wrapper = cursor.open();
    if wrapper.is_some() && kind == "Rotation" {
        let first = unquoted(cursor.peek());
        if !cursor.is_at_field() {
            return Err(unnamed_rotation(start));
        }
        if let Some(name) = rotation_with_field(first, start)? {
            *cursor = start;
            return Ok(Variant { name, wrapper: None });
        }
    }
    let word = unquoted(cursor.peek());
    if is_number(word) && kind == "Rotation" {
        let right = start.dialect.euler(&["yaw"], &[word]);
        return Err(cursor.slip(format!("a rotation needs its axis; for degrees about Y write `{right}`")));
    }
    if !word.starts_with(char::is_alphabetic) {
        return Err(cursor.expected(&format!("one of {}", names.join(", "))));
    }
    let last = if word == "Quat::from_xyzw" { "Quat" } else { word.rsplit("::").next().unwrap_or(word) };
    let is_identity = kind == "Rotation" && (last.eq_ignore_ascii_case("identity") || word == "Quat::default");
    let name = if is_identity { Some(IDENTITY) } else { resolve(last, names) };
    let name = name.ok_or_else(|| unknown_variant(*cursor, names))?;
    cursor.take();
    if wrapper.is_some() && !cursor.take_colon() {
        return Err(cursor.expected("`:`"));
    }
    Ok(Variant { name, wrapper })
}

/// Stands for `Quat(0, 0, 0, 1)`.
pub(super) const IDENTITY: &str = "IDENTITY";

/// The rotation that has lost its name, if its fields tell which.
fn rotation_with_field(field: &str, start: Cursor) -> Result<Option<&'static str>, Slip> {
    Ok(match field {
        "yaw" | "pitch" | "roll" => Some("Euler"),
        "x" | "y" | "z" | "w" if start.entries().is_some_and(|entries| entries.len() < 4) => {
            let right = start.dialect.euler(&["yaw", "pitch", "roll"], &["Y", "X", "Z"]);
            return Err(start.slip(format!("a quaternion needs `w` too; for angles in degrees write `{right}`")));
        }
        "x" | "y" | "z" | "w" => Some("Quat"),
        "target" => Some("LookAt"),
        "direction" => Some("LookTo"),
        _ => None,
    })
}

fn unnamed_rotation(start: Cursor) -> Slip {
    let quat = |items: [&str; 4]| start.dialect.variant("Quat", &start.dialect.tuple(&items));
    match start.entries().as_deref() {
        Some(&[a, b, c, d]) => start.slip(format!(
            "four bare numbers do not say where w is; write `{}` if it is last, or `{}` if it is first",
            quat([a, b, c, d]),
            quat([b, c, d, a])
        )),
        Some(angles @ [_, _, _]) => unnamed_angles(start, angles),
        _ => start.expected(&format!("a rotation such as `{}`", start.dialect.euler(&["yaw"], &["90"]))),
    }
}

fn unnamed_angles(start: Cursor, angles: &[&str]) -> Slip {
    start.slip(format!(
        "the angles need names, and are in degrees; write `{}` if they are about X, Y and Z, or else `{}`",
        start.dialect.euler(&["pitch", "yaw", "roll"], angles),
        start.dialect.euler(&["yaw", "pitch", "roll"], angles)
    ))
}

/// For a bracket that should hold the named `fields` of `owner`, and does not.
pub(super) fn unnamed_fields(start: Cursor, owner: &str, fields: &[&str], is_variant: bool) -> Slip {
    let entries = start.entries().unwrap_or_default();
    if owner == "Euler" && entries.len() == 3 {
        return unnamed_angles(start, &entries);
    }
    // Three numbers are a vector, or a whole key has been left out.
    let fits = (1..=fields.len()).contains(&entries.len()) && !matches!(owner, "TrackSource" | "Along");
    let is_vector = entries.len() == 3 && entries.iter().all(|entry| is_number(entry));
    let record = match owner {
        "Key" if is_vector => start.dialect.record(fields, &["SECONDS", &start.dialect.tuple(&entries)]),
        "TrackSource" => start.dialect.record(&["keys"], &["[…]"]),
        "Along" => start.dialect.record(&["bank"], &["1"]),
        _ if fits => start.dialect.record(fields, &entries),
        _ => start.dialect.record(fields, &["…", "…"]),
    };
    let right = if is_variant { start.dialect.variant(owner, &record) } else { record };
    start.slip(format!("this needs named fields in brackets; write `{right}`"))
}

fn unknown_variant(cursor: Cursor, names: &[&'static str]) -> Slip {
    let mut ahead = cursor;
    let word = unquoted(ahead.take());
    let dialect = cursor.dialect;
    let angle = match word {
        "Quat::from_rotation_x" => Some("pitch"),
        "Quat::from_rotation_y" => Some("yaw"),
        "Quat::from_rotation_z" => Some("roll"),
        _ => None,
    };
    let advice = if let Some(angle) = angle {
        let radians = ahead.entries().and_then(|entries| entries.first()?.parse().ok());
        let degrees = radians.map_or("DEGREES".into(), |radians| rounded_degrees(radians).to_string());
        format!("write `{}`, in degrees", dialect.euler(&[angle], &[&degrees]))
    } else if let Some((name, content)) = word.strip_suffix(')').and_then(|call| call.split_once('('))
        && let Some(name) = resolve(name, names)
    {
        format!("write {}, with no quotes around it", quoted(&dialect.variant(name, content)))
    } else if word.contains("::") {
        format!("use one of {}", names.join(", "))
    } else {
        return cursor.slip(unknown("name", word, names));
    };
    cursor.slip(format!("unknown name {}; {advice}", quoted(word)))
}
