//! Numbers, truths and texts.

use super::cursor::Cursor;
use super::slip::Slip;
use crate::format::common::text::quoted;

/// A name, without whatever quotes it has.
pub(super) fn unquoted(word: &str) -> &str {
    let within = |quote: char| word.strip_prefix(quote)?.strip_suffix(quote);
    within('"').or_else(|| within('\'')).or_else(|| word.strip_prefix("r#")).unwrap_or(word)
}

fn parse_number(word: &str) -> Option<f64> {
    let word = unquoted(word);
    word.parse().ok().or_else(|| {
        let digits = ["f32", "f64", "f"].iter().find_map(|suffix| word.strip_suffix(suffix)).unwrap_or(word);
        let is_numeral = word.starts_with(|first: char| first.is_ascii_digit() || "+-.−".contains(first));
        digits.replace('_', "").replace('−', "-").parse().ok().filter(|_| is_numeral)
    })
}

pub(super) fn is_number(word: &str) -> bool {
    parse_number(word).is_some()
}

pub(super) fn number(cursor: &mut Cursor) -> Result<f64, Slip> {
    let start = *cursor;
    let word = cursor.take();
    let is_formula = matches!(cursor.peek(), "*" | "/" | "+" | "-");
    match parse_number(word) {
        Some(number) if !is_formula => Ok(number),
        _ if is_formula || ["PI", "TAU", "to_radians"].iter().any(|name| word.contains(name)) => {
            Err(start.slip("a track file does no arithmetic; write the number itself, and an angle in degrees"))
        }
        _ => Err(with_unit(&start).unwrap_or_else(|| start.expected("a number"))),
    }
}

fn with_unit(cursor: &Cursor) -> Option<Slip> {
    let word = unquoted(cursor.peek());
    let digits = word.trim_end_matches(|letter: char| letter.is_alphabetic() || letter == '°');
    let number = parse_number(digits)?;
    let plain = match &word[digits.len()..] {
        "ms" => number / 1000.0,
        "rad" => rounded_degrees(number),
        "s" | "sec" | "deg" | "°" => number,
        _ => return None,
    };
    Some(cursor.slip(format!("{} has a unit, but times are seconds and angles degrees; write `{plain}`", quoted(word))))
}

pub(super) fn rounded_degrees(radians: f64) -> f64 {
    (radians.to_degrees() * 100.0).round() / 100.0
}

pub(super) fn whole_number(cursor: &mut Cursor) -> Result<u64, Slip> {
    let start = *cursor;
    let whole = parse_number(cursor.take()).filter(|number| *number >= 0.0 && number.fract() == 0.0);
    whole.map(|number| number as u64).ok_or_else(|| start.expected("a whole number"))
}

pub(super) fn truth(cursor: &mut Cursor) -> Result<bool, Slip> {
    let start = *cursor;
    unquoted(cursor.take()).to_ascii_lowercase().parse().map_err(|_| start.expected("`true` or `false`"))
}

pub(super) fn text(cursor: &mut Cursor) -> Result<String, Slip> {
    let start = *cursor;
    let word = cursor.take();
    let is_single_quoted = word.starts_with('\'') && unquoted(word) != word && !word.contains('\\');
    if is_single_quoted {
        return Ok(unquoted(word).into());
    }
    serde_json::from_str(word).or_else(|_| ron::from_str(word)).map_err(|_| {
        let bare = word.trim_matches(['“', '”', '‘', '’']);
        if bare.starts_with(char::is_alphanumeric) {
            start.slip(format!("a text needs straight double quotes; write {}", quoted(&format!("\"{bare}\""))))
        } else {
            start.expected(r#"a text between double quotes, with `\\` for a backslash"#)
        }
    })
}
