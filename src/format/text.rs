//! Bytes to text, however an editor or a spreadsheet saved them.

use crate::TrackError;
use std::borrow::Cow;

/// Decodes UTF-8, UTF-16 or UTF-32, drops byte-order marks and ends every line with `\n`.
///
/// Other bytes become U+FFFD: in a table's title or comments they do no harm.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let wide = |width: usize, big_endian: bool| {
        bytes.chunks(width).map(move |unit| {
            let shift = |sum: u32, &byte: &u8| sum << 8 | u32::from(byte);
            if big_endian { unit.iter().fold(0, shift) } else { unit.iter().rev().fold(0, shift) }
        })
    };
    let utf32 = |big_endian| wide(4, big_endian).map(|unit| char::from_u32(unit).unwrap_or('\u{fffd}')).collect();
    let utf16 = |big_endian| String::from_utf16_lossy(&wide(2, big_endian).map(|unit| unit as u16).collect::<Vec<_>>());
    let text: Cow<str> = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => Cow::Owned(utf32(false)),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=255, ..] => Cow::Owned(utf32(true)),
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => utf16(false).into(),
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => utf16(true).into(),
        _ => String::from_utf8_lossy(bytes),
    };
    let text = if text.contains('\r') {
        text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n").into()
    } else {
        text
    };
    // Old tools end a file with a control-Z, or pad it with zeros.
    fn trim(text: &str) -> &str {
        text.trim_start_matches('\u{feff}').trim_end_matches(['\u{1a}', '\0'])
    }
    match text {
        Cow::Borrowed(text) => trim(text).into(),
        Cow::Owned(text) if trim(&text).len() == text.len() => text.into(),
        Cow::Owned(text) => trim(&text).to_string().into(),
    }
}

/// Refuses a name that [`decode`] had to damage.
pub(super) fn check_intact(name: &str) -> Result<(), TrackError> {
    if name.contains('\u{fffd}') {
        return Err(TrackError::new(format!("{} is not valid UTF-8; save the file as UTF-8", quoted(name))));
    }
    Ok(())
}

/// The lines that hold anything, trimmed, with their numbers from 1.
pub(super) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    (1..).zip(text.split('\n').map(str::trim)).filter(|(_, line)| !line.is_empty())
}

/// A user's text for a message: short, and without control characters.
pub(crate) fn quoted(text: &str) -> String {
    let short: String = text.chars().take(60).map(|c| if c.is_control() { '\u{fffd}' } else { c }).collect();
    format!("`{short}{}`", if text.chars().nth(60).is_some() { "…" } else { "" })
}

/// The candidate nearest a misspelt word, if one is near.
pub(super) fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = word.chars().take(60).collect::<String>().to_lowercase();
    let scored =
        candidates.into_iter().map(|candidate| (strsim::jaro_winkler(&word, &candidate.to_lowercase()), candidate));
    scored.filter(|(score, _)| *score > 0.75).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, candidate)| candidate)
}
