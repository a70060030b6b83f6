//! Parsers' errors, with a guess at what a misspelt name meant.

use super::text::quoted;
use crate::TrackError;

pub(crate) fn json_error(error: &serde_json::Error) -> TrackError {
    let message = error.to_string();
    let message = message.rsplit_once(" at line ").map_or(&*message, |(message, _)| message);
    // serde_json keeps no structure, but quotes the word found and then those expected.
    let words: Vec<&str> = message.split('`').skip(1).step_by(2).collect();
    let cause = match words.split_first() {
        Some((found, expected)) if message.starts_with("unknown field") => unknown("field", found, expected),
        Some((found, expected)) if message.starts_with("unknown variant") => unknown("name", found, expected),
        _ => message.chars().take(200).collect(),
    };
    TrackError::new(cause).within(format!("line {}, column {}", error.line(), error.column()))
}

pub(crate) fn unknown(kind: &str, found: &str, expected: &[&str]) -> String {
    match nearest(found, expected.iter().copied()) {
        Some(meant) => format!("unknown {kind} {}; did you mean `{meant}`?", quoted(found)),
        None => format!("unknown {kind} {}; use one of {}", quoted(found), expected.join(", ")),
    }
}

/// The candidate nearest a misspelt word, if one is near.
fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = word.chars().take(60).collect::<String>().to_lowercase();
    let scored =
        candidates.into_iter().map(|candidate| (strsim::jaro_winkler(&word, &candidate.to_lowercase()), candidate));
    scored.filter(|(score, _)| *score > 0.75).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, candidate)| candidate)
}
