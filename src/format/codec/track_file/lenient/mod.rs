//! Reads a track file that its own parser has refused. A slip with one meaning is taken as meant, and any other
//! gets the right spelling. RON and JSON are read alike, since people mix them.

mod cursor;
mod dialect;
mod names;
mod reader;
mod scalars;
mod slip;
mod variant;
mod vector;

use crate::{TrackError, TrackSource};
use cursor::Cursor;
pub(super) use dialect::Dialect;
#[cfg(any(test, feature = "editor"))]
pub(crate) use names::means;
use reader::Reader;
use slip::Slip;

pub(super) fn read(text: &str, dialect: Dialect) -> Result<TrackSource, TrackError> {
    let start = Cursor::new(text, dialect);
    check_version(start).map_err(TrackError::new)?;
    Reader::new(start).track().map_err(|slip| located(slip, text, dialect))
}

/// One value, such as `Smooth(2)`, or what is wrong with it.
#[cfg(any(test, feature = "editor"))]
pub(crate) fn read_value<T: serde::de::DeserializeOwned>(text: &str) -> Result<T, String> {
    // As in a file, a comma follows it.
    Reader::new(Cursor::new(&format!("{text}\n,"), Dialect::Ron)).lone_value().map_err(|slip| slip.cause)
}

/// An error that names the line of the key with this index.
pub(super) fn error_at_key(text: &str, dialect: Dialect, index: usize, cause: &str) -> TrackError {
    let cause = format!("keys[{index}]: {cause}");
    match Reader::new(Cursor::new(text, dialect)).offset_of_key(index) {
        Some(offset) => located(Slip { cause, offset: Some(offset) }, text, dialect),
        None => TrackError::new(cause),
    }
}

/// A newer file may fail on any field, wherever its `version` stands, and that is the error to give.
fn check_version(mut cursor: Cursor) -> Result<(), String> {
    let mut depth = 0;
    loop {
        match cursor.take() {
            "" => return Ok(()),
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth -= 1,
            "version" | "\"version\"" if depth == 1 && cursor.take_colon() => {
                return scalars::whole_number(&mut cursor).map_or(Ok(()), TrackSource::check_version);
            }
            _ => {}
        }
    }
}

fn located(slip: Slip, text: &str, dialect: Dialect) -> TrackError {
    let before = &text[..slip.offset.unwrap_or(0)];
    let line = before.split('\n').count();
    let column = before.chars().rev().take_while(|&letter| letter != '\n').count() + 1;
    match dialect {
        Dialect::Ron => TrackError::at_line(line, slip.cause),
        Dialect::Json => TrackError::new(slip.cause).within(format!("line {line}, column {column}")),
    }
}

/// Whether a field near the start opens a list of keys, or the text is such a list.
pub(super) fn lists_keys(text: &str) -> bool {
    const WORDS_SEARCHED: usize = 1000;
    let mut cursor = Cursor::new(text, Dialect::Ron);
    if cursor.take_if("[") {
        cursor.take_if("Key");
        return cursor.open().is_some_and(|bracket| bracket.closing != "]") && cursor.is_at_field();
    }
    (0..WORDS_SEARCHED).any(|_| {
        let is_keys = names::resolve(scalars::unquoted(cursor.take()), &["keys"]).is_some();
        is_keys && cursor.take_colon() && matches!(cursor.peek(), "[" | "vec")
    })
}
