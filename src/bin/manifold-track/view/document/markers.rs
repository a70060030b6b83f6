//! Keeps a marker on the key that it names, as other keys come and go.

use super::spelling::letters;
use super::tokens::tokens;
use bevy_manifold_track::{Key, Marker, TrackSource};
use std::ops::Range;

fn named_from(source: &mut TrackSource, first: usize) -> impl Iterator<Item = &mut usize> {
    source.markers.iter_mut().filter_map(|marker| marker.key.as_mut()).filter(move |named| **named >= first)
}

pub fn insert_key(source: &mut TrackSource, index: usize, key: Key) {
    source.keys.insert(index, key);
    named_from(source, index).for_each(|named| *named += 1);
}

pub fn remove_key(source: &mut TrackSource, index: usize) {
    let _ = source.keys.remove(index);
    named_from(source, index + 1).for_each(|named| *named -= 1);
}

/// A track file's text with these markers' key numbers in place of its own. `None` if some cannot be found.
pub fn respell(text: &[u8], markers: &[Marker]) -> Option<Vec<u8>> {
    let mut spans = key_numbers(text).into_iter();
    let mut out = Vec::new();
    let mut done = 0;
    for named in markers.iter().filter_map(|marker| marker.key) {
        let span = spans.next()?;
        out.extend(&text[done..span.start]);
        out.extend(named.to_string().bytes());
        done = span.end;
    }
    out.extend(&text[done..]);
    Some(out)
}

/// Where the number of each marker's `key` is written.
fn key_numbers(text: &[u8]) -> Vec<Range<usize>> {
    let mut spans = Vec::new();
    let mut depth = 0;
    // The track's field, and that of an entry in one of its lists.
    let mut outer = Vec::new();
    let mut inner = Vec::new();
    let mut previous: &[u8] = b"";
    for token in tokens(text) {
        let word = &text[token.clone()];
        match (depth, word) {
            (_, b"(" | b"[" | b"{") => depth += 1,
            (_, b")" | b"]" | b"}") => depth -= 1,
            (1, b":" | b"=") => outer = letters(previous),
            (3, b":" | b"=") => inner = letters(previous),
            (3.., [b'0'..=b'9', ..]) if outer == b"markers" && inner == b"key" => spans.push(token),
            _ => {}
        }
        previous = word;
    }
    spans
}
