//! Where the entries between a pair of brackets are, in RON or JSON with any of the slips that the reader takes.

use crate::format::parts::{means, tokens};
use std::ops::Range;

/// A record, list or tuple. Places are in its own text.
pub struct Group<'a> {
    pub text: &'a [u8],
    /// From its opening bracket to just after its closing one.
    pub brackets: Range<usize>,
    pub entries: Vec<Entry>,
}

pub struct Entry {
    /// With its name, and without its comma.
    pub span: Range<usize>,
    name: Option<Range<usize>>,
    /// Where its value begins.
    pub value: usize,
    pub comma: Option<usize>,
}

impl Entry {
    fn new(span: Range<usize>) -> Self {
        Self { value: span.start, span, name: None, comma: None }
    }

    /// Just after it and its comma.
    pub fn end(&self) -> usize {
        self.comma.map_or(self.span.end, |comma| comma + 1)
    }
}

impl<'a> Group<'a> {
    /// The first pair of brackets in a text, if it has any.
    pub fn new(text: &'a [u8]) -> Option<Self> {
        let mut words = tokens(text).filter(|token| text[token.start].is_ascii_graphic());
        let opening = loop {
            let token = words.next()?;
            match text[token.start] {
                // One of RON's attributes.
                b'#' => drop(words.find(|token| text[token.start] == b']')),
                b'(' | b'[' | b'{' => break token.start,
                _ => {}
            }
        };
        let mut splitter = Splitter { text, entries: Vec::new(), previous: 0..0, end_before_previous: 0 };
        let mut depth = 0;
        for token in words {
            let sign = text[token.start];
            match (depth, sign) {
                (0, b')' | b']' | b'}') => {
                    return Some(Self { text, brackets: opening..token.end, entries: splitter.entries });
                }
                (0, _) => splitter.take(token),
                _ => splitter.extend(token),
            }
            depth += i32::from(matches!(sign, b'(' | b'[' | b'{')) - i32::from(matches!(sign, b')' | b']' | b'}'));
        }
        None
    }

    pub fn is_list(&self) -> bool {
        self.text[self.brackets.start] == b'['
    }

    /// The name before the bracket, such as `Euler`.
    pub fn head(&self) -> &'a str {
        std::str::from_utf8(self.text[..self.brackets.start].trim_ascii()).unwrap_or_default()
    }

    /// An entry's name, without any quotes.
    pub fn name(&self, index: usize) -> Option<&'a str> {
        let name = std::str::from_utf8(&self.text[self.entries[index].name.clone()?]).ok()?;
        Some(name.strip_prefix("r#").unwrap_or(name).trim_matches(['"', '\'']))
    }

    pub fn names(&self) -> impl Iterator<Item = Option<&'a str>> {
        (0..self.entries.len()).map(|index| self.name(index))
    }

    /// The entry with just this name.
    pub fn named(&self, name: &str) -> Option<usize> {
        self.names().position(|own| own == Some(name))
    }

    /// The entry that the reader takes for the field with this name.
    pub fn field(&self, name: &str) -> Option<usize> {
        self.named(name).or_else(|| self.names().position(|own| own.is_some_and(|own| means(own, name))))
    }

    pub fn entry(&self, index: usize) -> &'a [u8] {
        &self.text[self.entries[index].span.clone()]
    }

    pub fn value(&self, index: usize) -> &'a [u8] {
        let Entry { span, value, .. } = &self.entries[index];
        &self.text[*value..span.end]
    }

    /// The blanks before an entry, if it begins its line.
    pub fn indent(&self, index: usize) -> Option<&'a [u8]> {
        let before = &self.text[..self.entries.get(index)?.span.start];
        let last = before.iter().rposition(|byte| !is_blank(byte))?;
        is_break(&before[last]).then(|| &before[last + 1..])
    }
}

pub fn is_blank(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t')
}

pub fn is_break(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// Divides a group's tokens into entries, though commas may be missing.
struct Splitter<'a> {
    text: &'a [u8],
    entries: Vec<Entry>,
    previous: Range<usize>,
    end_before_previous: usize,
}

impl Splitter<'_> {
    /// A token of the group itself.
    fn take(&mut self, token: Range<usize>) {
        let Self { text, previous, .. } = self;
        let is_path = text[token.start - 1] == b':' || text.get(token.end) == Some(&b':');
        let follows_bracket = matches!(text[previous.start], b')' | b']' | b'}');
        let open = self.entries.last_mut().filter(|entry| entry.comma.is_none());
        match (text[token.start], open) {
            (b',' | b';', Some(entry)) => return entry.comma = Some(token.start),
            (b',' | b';', None) => return,
            (b':' | b'=', Some(entry)) if !is_path && entry.name.is_none() => entry.name = Some(entry.span.clone()),
            (b':' | b'=', Some(entry)) if !is_path => {
                entry.span.end = self.end_before_previous.max(entry.value);
                self.entries.push(Entry { name: Some(previous.clone()), ..Entry::new(previous.clone()) });
            }
            // The first word after a name and its colon.
            (_, Some(entry)) if entry.name.is_some() && entry.value == entry.span.start => entry.value = token.start,
            (_, Some(entry)) if entry.name.is_some() || !follows_bracket => {}
            _ => self.entries.push(Entry::new(token.clone())),
        }
        self.extend(token);
    }

    /// A token of the latest entry.
    fn extend(&mut self, token: Range<usize>) {
        if let Some(entry) = self.entries.last_mut() {
            entry.span.end = token.end;
        }
        self.end_before_previous = std::mem::replace(&mut self.previous, token).end;
    }
}
