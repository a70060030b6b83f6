//! A table's lines, kept together where a quoted cell holds a line break.

use crate::format::common::cells::{SEPARATORS, is_skipped};

/// Each with the number of its first line. Untrimmed, since a leading tab is an empty cell.
pub(super) fn records(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    let mut rest = Some(text);
    let mut number = 1;
    std::iter::from_fn(move || {
        let text = rest?;
        let first = number;
        let mut end = line_end(text, 0);
        if text[..end].contains('"') && !is_skipped(&text[..end]) {
            end = quoted_end(text, end);
            number += text[..end].matches('\n').count();
        }
        number += 1;
        rest = text.get(end + 1..);
        Some((first, &text[..end]))
    })
}

fn line_end(text: &str, from: usize) -> usize {
    text[from..].find('\n').map_or(text.len(), |length| from + length)
}

/// Where a record ends whose first line ends at `end`. Only quotes around a whole cell count, so a stray one
/// swallows no rows.
fn quoted_end(text: &str, mut end: usize) -> usize {
    let mut at = 0;
    while let Some(open) = text[at..end].find('"').map(|offset| at + offset) {
        at = open + 1;
        if open > 0 && !text[..open].ends_with(SEPARATORS) {
            continue;
        }
        let Some(close) = closing_quote(text, at) else { break };
        if close > end {
            let is_spaced = text[..open].ends_with(' ');
            let ends_cell = |next: char| next == '\n' || (SEPARATORS.contains(&next) && (next != ' ' || is_spaced));
            if !text[close + 1..].chars().next().is_none_or(ends_cell) {
                break;
            }
            end = line_end(text, close);
        }
        at = close + 1;
    }
    end
}

/// The next quote that is not doubled.
fn closing_quote(text: &str, mut at: usize) -> Option<usize> {
    loop {
        at += text[at..].find('"')?;
        if !text[at + 1..].starts_with('"') {
            return Some(at);
        }
        at += 2;
    }
}
