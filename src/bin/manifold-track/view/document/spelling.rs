//! Rewrites the keys of a track file that have changed, and not one byte else.

use bevy_manifold_track::format::Format;
use bevy_manifold_track::{Key, Method, TrackError, TrackSource};
use std::ops::Range;

/// A track file's text, and where its keys are.
pub struct Spelling {
    text: Vec<u8>,
    format: Format,
    /// Just after the `[` of the keys.
    opening: usize,
    /// Each key, its text, and the comma after it.
    keys: Vec<(Key, Range<usize>, Option<usize>)>,
}

/// The tokens of RON or JSON, without white space and comments. A string is one token.
fn tokens(text: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let find = move |from: usize, wanted: &dyn Fn(&[u8]) -> bool| {
        (from..text.len()).find(|&i| wanted(&text[i..])).unwrap_or(text.len())
    };
    let mut at = 0;
    std::iter::from_fn(move || {
        loop {
            let start = find(at, &|rest| rest[0].is_ascii_graphic());
            let hashes = text.get(start + 1..)?.iter().take_while(|&&byte| byte == b'#').count();
            at = match text[start..] {
                [b'/', b'/', ..] => find(start, &|rest| matches!(rest[0], b'\n' | b'\r')),
                [b'/', b'*', ..] => end_of_comment(text, start),
                [b'r', ..] if text.get(start + 1 + hashes) == Some(&b'"') => {
                    let closes = |rest: &[u8]| {
                        rest[0] == b'"' && rest[1..].iter().take(hashes).filter(|&&byte| byte == b'#').count() == hashes
                    };
                    find(start + 2 + hashes, &closes) + 1 + hashes
                }
                [b'"', ..] => end_of_string(text, start),
                [byte, ..] if byte.is_ascii_alphanumeric() => {
                    find(start, &|rest| !rest[0].is_ascii_alphanumeric() && rest[0] != b'_')
                }
                _ => start + 1,
            }
            .min(text.len());
            if text[start] != b'/' {
                return Some(start..at);
            }
        }
    })
}

fn end_of_string(text: &[u8], start: usize) -> usize {
    let mut at = start + 1;
    while text.get(at).is_some_and(|&byte| byte != b'"') {
        at += 1 + usize::from(text[at] == b'\\');
    }
    at + 1
}

/// RON's block comments nest.
fn end_of_comment(text: &[u8], start: usize) -> usize {
    let (mut at, mut depth) = (start + 2, 1);
    while depth > 0 && at < text.len() {
        let change = i32::from(text[at..].starts_with(b"/*")) - i32::from(text[at..].starts_with(b"*/"));
        (at, depth) = (at + 1 + change.unsigned_abs() as usize, depth + change);
    }
    at
}

/// UTF-16 becomes UTF-8. Any other bytes are kept as they are, whatever their encoding.
fn narrowed(bytes: Vec<u8>) -> Vec<u8> {
    let unit = match bytes[..] {
        [0xff, 0xfe, ..] | [_, 0, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] | [0, ..] => u16::from_be_bytes,
        _ => return bytes,
    };
    String::from_utf16_lossy(&bytes.as_chunks().0.iter().copied().map(unit).collect::<Vec<u16>>()).into_bytes()
}

impl Spelling {
    /// `None` if the keys cannot be found in the text.
    pub fn new(bytes: Vec<u8>, format: Format, keys: &[Key]) -> Option<Self> {
        let text = narrowed(bytes);
        let (mut depth, mut is_next, mut opening, mut start) = (0, false, None, 0);
        let mut spans: Vec<(Range<usize>, Option<usize>)> = Vec::new();
        for token in tokens(&text) {
            let word = &text[token.clone()];
            depth -= i32::from(matches!(word, b")" | b"]" | b"}"));
            match (opening, depth, word) {
                (None, 1, b"keys" | b"\"keys\"") => is_next = true,
                (None, 1, b"[") if is_next => opening = Some(token.end),
                (None, 1, b",") => is_next = false,
                (Some(_), 1, _) => break,
                (Some(_), 2, b",") => spans.last_mut()?.1 = Some(token.start),
                (Some(_), 2, b")" | b"}") => spans.push((std::mem::take(&mut start)..token.end, None)),
                (Some(_), 2, _) if start == 0 => start = token.start,
                _ => {}
            }
            depth += i32::from(matches!(word, b"(" | b"[" | b"{"));
        }
        let opening = opening.filter(|_| spans.len() == keys.len())?;
        Some(Self {
            text,
            format,
            opening,
            keys: keys.iter().zip(spans).map(|(key, (span, comma))| (key.clone(), span, comma)).collect(),
        })
    }

    /// The library's own spelling of a source.
    pub fn of(source: &TrackSource, format: Format) -> Result<Vec<u8>, TrackError> {
        Ok(if format == Format::Json { source.to_json()? } else { source.to_ron()? }.into_bytes())
    }

    fn spell(&self, key: &Key) -> Option<Vec<u8>> {
        let source = TrackSource::new(Method::Natural, [key.clone()]);
        let alone = Self::new(Self::of(&source, self.format).ok()?, self.format, &source.keys)?;
        Some(alone.text[alone.keys[0].1.clone()].into())
    }

    /// The text with these keys, each with its place among the original ones if it had one.
    pub fn with_keys(&self, keys: &[Key], origins: &[Option<usize>]) -> Option<Vec<u8>> {
        let is_break = |byte: &u8| matches!(byte, b'\n' | b'\r');
        let line_start = |at: usize| {
            self.text[..at].iter().rposition(|byte| !matches!(byte, b' ' | b'\t')).map_or(0, |last| last + 1)
        };
        let first =
            self.keys.first().map(|key| key.1.start).filter(|&start| is_break(&self.text[line_start(start) - 1]));
        let mut new_line = if self.text.contains(&b'\r') { b"\r\n".to_vec() } else { b"\n".to_vec() };
        new_line.extend(first.map_or(&b"        "[..], |start| &self.text[line_start(start)..start]));
        // JSON has no comma after its last key.
        let comma = |is_last: bool| if is_last && self.format == Format::Json { "" } else { "," }.bytes();

        let (mut out, mut copied, mut next) = (self.text[..self.opening].to_vec(), self.opening, 0);
        for original in 0..=self.keys.len() {
            if origins.get(next) == Some(&None) {
                // A comment at the end of the line stays with the key before it.
                let rest = &self.text[copied..];
                let line =
                    rest.iter().position(is_break).filter(|&end| rest[..end].trim_ascii_start().starts_with(b"//"));
                out.extend(&rest[..line.unwrap_or(0)]);
                copied += line.unwrap_or(0);
            }
            while origins.get(next) == Some(&None) {
                out.extend(
                    new_line.iter().copied().chain(self.spell(&keys[next])?).chain(comma(next + 1 == keys.len())),
                );
                next += 1;
            }
            let Some((old, span, old_comma)) = self.keys.get(original) else { break };
            if origins.get(next) == Some(&Some(original)) {
                out.extend(&self.text[copied..span.start]);
                out.extend(if keys[next] == *old { self.text[span.clone()].into() } else { self.spell(&keys[next])? });
                out.extend(&self.text[span.end..old_comma.unwrap_or(span.end)]);
                next += 1;
                out.extend(comma(next == keys.len()).filter(|_| old_comma.is_some() || next < keys.len()));
            } else {
                // A deleted key takes its line with it, unless a comment is left there.
                let after = &self.text[old_comma.map_or(span.end, |comma| comma + 1)..];
                let is_alone = after.first().is_some_and(is_break) && is_break(&self.text[line_start(span.start) - 1]);
                let before = &self.text[copied..span.start];
                out.extend(if is_alone { before.trim_ascii_end() } else { before });
            }
            copied = old_comma.map_or(span.end, |comma| comma + 1);
        }
        out.extend(&self.text[copied..]);
        Some(out)
    }
}
