//! A place in the text, which moves a word at a time. Copy it to look ahead.

use super::dialect::Dialect;
use super::slip::Slip;
use crate::format::codec::track_file::tokens::tokens;
use crate::format::common::text::quoted;
use std::ops::Range;

#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    text: &'a str,
    /// Where the last word taken ends.
    pub offset: usize,
    pub dialect: Dialect,
}

/// One that has been opened.
#[derive(Clone, Copy)]
pub(super) struct Bracket {
    pub closing: &'static str,
    offset: usize,
}

fn is_blank(letter: char) -> bool {
    letter.is_whitespace() || matches!(letter, '\u{200e}' | '\u{200f}' | '\u{feff}')
}

/// Of a number with its sign and unit, or of a name with its path.
fn word_length(text: &str) -> usize {
    let is_part = |letter: char| match letter {
        '_' | '.' | '+' | '-' | '$' => true,
        _ => letter.is_ascii_alphanumeric() || !(letter.is_ascii() || is_blank(letter)),
    };
    let mut rest = text.trim_start_matches(is_part);
    while let Some(next) = rest.strip_prefix("::") {
        rest = next.trim_start_matches(is_part);
    }
    text.len() - rest.len()
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, dialect: Dialect) -> Self {
        Self { text, offset: 0, dialect }
    }

    fn next_span(&self) -> Range<usize> {
        let mut from = self.offset;
        while let Some(token) = tokens(&self.text.as_bytes()[from..]).next() {
            let start = from + token.start;
            let rest = &self.text[start..];
            match rest.chars().next() {
                Some(letter) if is_blank(letter) => from = start + letter.len_utf8(),
                _ => return start..start + token.len().max(word_length(rest)),
            }
        }
        self.offset..self.offset
    }

    /// The next word, string or sign, which is empty at the end.
    pub fn peek(&self) -> &'a str {
        &self.text[self.next_span()]
    }

    pub fn take(&mut self) -> &'a str {
        let span = self.next_span();
        self.offset = span.end;
        &self.text[span]
    }

    pub fn take_if(&mut self, word: &str) -> bool {
        let span = self.next_span();
        let is_next = self.text[span.clone()] == *word;
        if is_next {
            self.offset = span.end;
        }
        is_next
    }

    pub fn take_colon(&mut self) -> bool {
        self.take_if(":") || self.take_if("=")
    }

    pub fn is_at_field(mut self) -> bool {
        self.take();
        self.take_colon()
    }

    /// Enters a bracket of any shape.
    pub fn open(&mut self) -> Option<Bracket> {
        let closing = match self.peek() {
            "(" => ")",
            "[" => "]",
            "{" => "}",
            _ => return None,
        };
        self.take();
        Some(Bracket { closing, offset: self.offset })
    }

    /// Passes a comma, if there is one. Then either another entry follows, or it leaves the bracket.
    pub fn has_entry(&mut self, bracket: Bracket) -> Result<bool, Slip> {
        if self.offset != bracket.offset {
            self.take_if(",");
        }
        match self.peek() {
            ";" => Err(self.slip("`;` separates nothing here; write `,`")),
            "," => Err(self.slip("there is a comma too many; remove it")),
            word if word == bracket.closing => Ok(!self.take_if(word)),
            "" | ")" | "]" | "}" => Err(self.unclosed(bracket)),
            _ => Ok(true),
        }
    }

    pub fn close(&mut self, bracket: Bracket) -> Result<(), Slip> {
        if self.has_entry(bracket)? { Err(self.unclosed(bracket)) } else { Ok(()) }
    }

    pub fn unclosed(&self, bracket: Bracket) -> Slip {
        let line = self.text[..bracket.offset].split('\n').count();
        self.expected(&format!("`{}` to close the bracket of line {line}", bracket.closing))
    }

    /// The text of each entry of the bracket that comes next, if they are few and short enough for a message.
    pub fn entries(mut self) -> Option<Vec<&'a str>> {
        const LONGEST: usize = 160;
        let bracket = self.open()?;
        let mut entries = Vec::new();
        while self.has_entry(bracket).ok()? {
            let start = self.next_span().start;
            let mut depth = 0;
            while depth > 0 || !matches!(self.peek(), "," | ")" | "]" | "}") {
                match self.take() {
                    "" => return None,
                    "(" | "[" | "{" => depth += 1,
                    ")" | "]" | "}" => depth -= 1,
                    _ => {}
                }
            }
            entries.push(&self.text[start..self.offset]);
            if entries.iter().map(|entry| entry.len()).sum::<usize>() > LONGEST {
                return None;
            }
        }
        entries.iter().all(|entry| !entry.contains(char::is_control)).then_some(entries)
    }

    /// A slip at the next word.
    pub fn slip(&self, cause: impl Into<String>) -> Slip {
        Slip { cause: cause.into(), offset: Some(self.next_span().start) }
    }

    pub fn expected(&self, what: &str) -> Slip {
        match self.peek() {
            "" => self.slip(format!("expected {what}, but the file ends")),
            word => self.slip(format!("expected {what}, but found {}", quoted(word))),
        }
    }
}
