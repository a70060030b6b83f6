//! Vectors and quaternions, in any brackets and as Bevy spells them.

use super::cursor::Cursor;
use super::scalars::{is_number, number, unquoted};
use super::slip::Slip;
use glam::DVec3;

const AXES: [&str; 4] = ["x", "y", "z", "w"];

fn constant(name: &str) -> Option<DVec3> {
    Some(match name {
        "ZERO" => DVec3::ZERO,
        "ONE" => DVec3::ONE,
        "X" => DVec3::X,
        "Y" => DVec3::Y,
        "Z" => DVec3::Z,
        "NEG_X" => DVec3::NEG_X,
        "NEG_Y" => DVec3::NEG_Y,
        "NEG_Z" => DVec3::NEG_Z,
        _ => return None,
    })
}

/// One number will do for a scale.
pub(super) fn vector(cursor: &mut Cursor, is_scale: bool) -> Result<[f64; 3], Slip> {
    let word = cursor.peek();
    if is_scale && is_number(word) {
        return Ok([number(cursor)?; 3]);
    }
    let (kind, member) = word.split_once("::").unwrap_or((word, "new"));
    if matches!(kind, "Vec3" | "DVec3" | "Vec3A" | "Vector3" | "vec3" | "dvec3" | "Dir3" | "Vec2") {
        if let Some(vector) = constant(member).filter(|_| kind != "Vec2") {
            cursor.take();
            return Ok(vector.to_array());
        }
        if member == "splat" && kind != "Vec2" {
            cursor.take();
            return components::<1>(cursor).map(|[each]| [each; 3]);
        }
        if member == "new" {
            cursor.take();
        }
    }
    components(cursor)
}

/// Numbers in a bracket: in order, or named `x`, `y` and so on.
pub(super) fn components<const N: usize>(cursor: &mut Cursor) -> Result<[f64; N], Slip> {
    let start = *cursor;
    let mut bracket = cursor.open().ok_or_else(|| start.expected(&format!("`{}`", start.dialect.tuple(&AXES[..N]))))?;
    let outer = cursor.open().map(|inner| std::mem::replace(&mut bracket, inner));
    let is_named = cursor.is_at_field();
    let mut found = [None; N];
    let mut count = 0;
    while cursor.has_entry(bracket)? {
        let mut index = count;
        if is_named {
            let name = unquoted(cursor.peek());
            let axis = AXES[..N].iter().position(|axis| axis.eq_ignore_ascii_case(name) && cursor.is_at_field());
            index = axis.ok_or_else(|| cursor.expected(&format!("one of {}", AXES[..N].join(", "))))?;
            cursor.take();
            cursor.take_colon();
        } else if cursor.is_at_field() {
            return Err(cursor.unclosed(bracket));
        }
        *found.get_mut(index).ok_or_else(|| miscounted::<N>(start))? = Some(number(cursor)?);
        count += 1;
        // `(1,5 2)` may hold a decimal comma, so numbers are never split at blanks.
        if is_number(cursor.peek()) {
            let right = start.dialect.tuple(&AXES[..N]);
            return Err(cursor.slip(format!("a comma is missing between two numbers; write `{right}`")));
        }
    }
    if let Some(outer) = outer {
        cursor.close(outer)?;
    }
    if count != N || found.contains(&None) {
        return Err(miscounted::<N>(start));
    }
    Ok(found.map(Option::unwrap_or_default))
}

fn miscounted<const N: usize>(start: Cursor) -> Slip {
    let tuple = |items: &[&str]| start.dialect.tuple(items);
    match start.entries().as_deref() {
        Some(&[a, b]) if N == 3 && is_number(a) && is_number(b) => start.slip(format!(
            "a vector has three numbers, with Y up; write `{}`, or `{}` on the ground",
            tuple(&[a, b, "0"]),
            tuple(&[a, "0", b])
        )),
        _ => start.slip(format!("this needs exactly the numbers `{}`, with `.` for decimals", tuple(&AXES[..N]))),
    }
}
