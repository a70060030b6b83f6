//! Rewrites the keys of a track file that have changed, and not one byte else.

use super::encoding::decode_wide;
use super::tokens::tokens;
use bevy_manifold_track::format::Format;
use bevy_manifold_track::{Key, Method, TrackError, TrackSource};
use std::ops::Range;

/// A track file's text, and where its keys are.
pub struct Spelling {
    text: Vec<u8>,
    format: Format,
    /// Just after the `[` of the keys.
    opening: usize,
    keys: Vec<WrittenKey>,
}

struct WrittenKey {
    key: Key,
    span: Range<usize>,
    /// Where the comma after it is.
    comma: Option<usize>,
}

impl WrittenKey {
    /// Just after it and its comma.
    fn end(&self) -> usize {
        self.comma.map_or(self.span.end, |comma| comma + 1)
    }
}

impl Spelling {
    /// `None` if the keys cannot be found in the text.
    pub fn new(bytes: Vec<u8>, format: Format, keys: &[Key]) -> Option<Self> {
        // Wide text becomes UTF-8. Any other bytes are kept as they are, whatever their encoding.
        let text = decode_wide(&bytes).map_or(bytes, String::into_bytes);
        let mut depth = 0;
        let mut is_keys_field = false;
        let mut opening = None;
        let mut key_start = None;
        let mut written: Vec<WrittenKey> = Vec::new();
        let mut previous: &[u8] = b"";
        for token in tokens(&text).filter(|token| text[token.start].is_ascii_graphic()) {
            let word = &text[token.clone()];
            // A bare list is read as if it were the track's field. `#![` begins an attribute.
            if depth == 0 && word == b"[" && previous != b"!" {
                depth = 1;
                is_keys_field = true;
            }
            previous = word;
            depth -= i32::from(matches!(word, b")" | b"]" | b"}"));
            match (opening, depth, word) {
                (None, 1, b"[") if is_keys_field => opening = Some(token.end),
                (None, 1, b":" | b"=" | b"vec" | b"!") => {}
                (None, 1, _) => is_keys_field = names_keys(word),
                (Some(_), 1, _) => break,
                (Some(_), 2, b",") => written.last_mut()?.comma = Some(token.start),
                (Some(_), 2, b")" | b"}") => {
                    let key = keys.get(written.len())?.clone();
                    written.push(WrittenKey { key, span: key_start.take()?..token.end, comma: None });
                }
                (Some(_), 2, _) if key_start.is_none() => key_start = Some(token.start),
                _ => {}
            }
            depth += i32::from(matches!(word, b"(" | b"[" | b"{"));
        }
        let opening = opening?;
        (written.len() == keys.len()).then_some(Self { text, format, opening, keys: written })
    }

    /// The library's own spelling of a source.
    pub fn of(source: &TrackSource, format: Format) -> Result<Vec<u8>, TrackError> {
        Ok(if format == Format::Json { source.to_json()? } else { source.to_ron()? }.into_bytes())
    }

    /// The text with these keys, each with its place among the original ones if it had one.
    pub fn with_keys(&self, keys: &[Key], origins: &[Option<usize>]) -> Option<Vec<u8>> {
        let mut rewrite = Rewrite::new(self);
        let mut originals = self.keys.iter().enumerate().peekable();
        for (index, (key, origin)) in keys.iter().zip(origins).enumerate() {
            let is_last = index + 1 == keys.len();
            let Some(origin) = *origin else {
                rewrite.insert(key, is_last)?;
                continue;
            };
            while let Some((_, deleted)) = originals.next_if(|(place, _)| *place < origin) {
                rewrite.delete(deleted);
            }
            let (_, original) = originals.next()?;
            rewrite.replace(original, key, is_last)?;
        }
        for (_, deleted) in originals {
            rewrite.delete(deleted);
        }
        rewrite.copy_to(self.text.len());
        Some(rewrite.out)
    }

    /// The library's own spelling of one key.
    fn spell(&self, key: &Key) -> Option<Vec<u8>> {
        let source = TrackSource::new(Method::Natural, [key.clone()]);
        let alone = Self::new(Self::of(&source, self.format).ok()?, self.format, &source.keys)?;
        Some(alone.text[alone.keys[0].span.clone()].into())
    }

    /// The blanks before a key, if it begins its line.
    fn indent(&self, key: &WrittenKey) -> Option<&[u8]> {
        let before = &self.text[..key.span.start];
        let last = before.iter().rposition(|byte| !matches!(byte, b' ' | b'\t'))?;
        is_break(&before[last]).then(|| &before[last + 1..])
    }
}

/// Whether the library takes this word for the field `keys`.
fn names_keys(word: &[u8]) -> bool {
    matches!(&letters(word)[..], b"keys" | b"keyframes")
}

/// What counts in a field's name.
pub(super) fn letters(word: &[u8]) -> Vec<u8> {
    let name = word.strip_prefix(b"r#").unwrap_or(word);
    name.iter().filter(|byte| byte.is_ascii_alphanumeric()).map(u8::to_ascii_lowercase).collect()
}

fn is_break(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// A new text, written from the start of the old one to its end.
struct Rewrite<'a> {
    old: &'a Spelling,
    out: Vec<u8>,
    /// How much of the old text has been copied or skipped.
    done: usize,
    /// A line ending and an indent, like those of the first key.
    new_line: Vec<u8>,
}

impl<'a> Rewrite<'a> {
    fn new(old: &'a Spelling) -> Self {
        let ending: &[u8] = if old.text.contains(&b'\r') { b"\r\n" } else { b"\n" };
        let indent = old.keys.first().and_then(|first| old.indent(first)).unwrap_or(b"        ");
        Self { old, out: old.text[..old.opening].to_vec(), done: old.opening, new_line: [ending, indent].concat() }
    }

    fn copy_to(&mut self, end: usize) {
        self.out.extend(&self.old.text[self.done..end]);
        self.done = end;
    }

    /// JSON has no comma after its last key.
    fn add_comma(&mut self, is_last: bool) {
        if !(is_last && self.old.format == Format::Json) {
            self.out.push(b',');
        }
    }

    fn insert(&mut self, key: &Key, is_last: bool) -> Option<()> {
        // A comment at the end of the line stays with the key before it.
        let rest = &self.old.text[self.done..];
        if let Some(line_end) = rest.iter().position(is_break)
            && matches!(rest[..line_end].trim_ascii_start(), [b'/', b'/', ..] | [b'#', ..])
        {
            self.copy_to(self.done + line_end);
        }
        self.out.extend(&self.new_line);
        self.out.extend(self.old.spell(key)?);
        self.add_comma(is_last);
        Some(())
    }

    /// A key that has not changed keeps its text.
    fn replace(&mut self, original: &WrittenKey, key: &Key, is_last: bool) -> Option<()> {
        if *key != original.key {
            self.copy_to(original.span.start);
            self.keep_comments_in(original);
            self.out.extend(self.old.spell(key)?);
            self.done = original.span.end;
        }
        self.copy_to(original.comma.unwrap_or(original.span.end));
        if original.comma.is_some() || !is_last {
            self.add_comma(is_last);
        }
        self.done = original.end();
        Some(())
    }

    /// Those inside a key that is spelt anew go on lines before it.
    fn keep_comments_in(&mut self, original: &WrittenKey) {
        let text = &self.old.text[original.span.clone()];
        let mut done = 0;
        for token in tokens(text) {
            let comments = text[done..token.start].trim_ascii();
            if !comments.is_empty() {
                self.out.extend(comments);
                self.out.extend(&self.new_line);
            }
            done = token.end;
        }
    }

    /// The key takes its line with it, unless a comment is left there.
    fn delete(&mut self, original: &WrittenKey) {
        let ends_line = self.old.text.get(original.end()).is_some_and(is_break);
        let is_alone = ends_line && self.old.indent(original).is_some();
        let before = &self.old.text[self.done..original.span.start];
        self.out.extend(if is_alone { before.trim_ascii_end() } else { before });
        self.done = original.end();
    }
}
