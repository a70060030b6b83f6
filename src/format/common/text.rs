//! Bytes to text, however an editor or a spreadsheet saved them.

use super::encoding::decode_wide;
use crate::TrackError;
use std::borrow::Cow;

/// Decodes UTF-8, UTF-16 or UTF-32, drops byte-order marks and ends every line with `\n`.
///
/// Other bytes become U+FFFD: in a table's title or comments they do no harm.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let text = decode_wide(bytes).map_or_else(|| String::from_utf8_lossy(bytes), Cow::Owned);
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
pub(crate) fn check_intact(name: &str) -> Result<(), TrackError> {
    if name.contains('\u{fffd}') {
        return Err(TrackError::new(format!("{} is not valid UTF-8; save the file as UTF-8", quoted(name))));
    }
    Ok(())
}

/// The lines that hold anything, trimmed, with their numbers from 1.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    (1..).zip(text.split('\n').map(str::trim)).filter(|(_, line)| !line.is_empty())
}

/// The first line that holds anything and does not begin with `comment`.
pub(crate) fn first_line<'a>(text: &'a str, comment: &str) -> Option<&'a str> {
    lines(text).map(|(_, line)| line).find(|line| !line.starts_with(comment))
}

/// A user's text for a message: short, and without control characters.
pub(crate) fn quoted(text: &str) -> String {
    let short: String = text.chars().take(60).map(|c| if c.is_control() { '\u{fffd}' } else { c }).collect();
    format!("`{short}{}`", if text.chars().nth(60).is_some() { "…" } else { "" })
}
