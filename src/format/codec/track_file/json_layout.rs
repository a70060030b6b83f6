//! Compact JSON, with each key of a track on a line of its own.

use serde_json::ser::Formatter;
use std::io::{Result, Write};

#[derive(Default)]
pub(super) struct KeyPerLine {
    /// How many objects and arrays are open.
    depth: usize,
    /// The last name or text in the track itself was `keys`.
    is_in_keys: bool,
}

impl KeyPerLine {
    fn is_in_list_of_keys(&self) -> bool {
        self.is_in_keys && self.depth == 2
    }
}

impl Formatter for KeyPerLine {
    fn write_string_fragment<W: ?Sized + Write>(&mut self, out: &mut W, text: &str) -> Result<()> {
        if self.depth == 1 {
            self.is_in_keys = text == "keys";
        }
        out.write_all(text.as_bytes())
    }

    fn begin_object<W: ?Sized + Write>(&mut self, out: &mut W) -> Result<()> {
        self.depth += 1;
        out.write_all(b"{")
    }

    fn end_object<W: ?Sized + Write>(&mut self, out: &mut W) -> Result<()> {
        self.depth -= 1;
        out.write_all(b"}")
    }

    fn begin_array<W: ?Sized + Write>(&mut self, out: &mut W) -> Result<()> {
        self.depth += 1;
        out.write_all(if self.is_in_list_of_keys() { b"[\n  " } else { b"[" })
    }

    fn begin_array_value<W: ?Sized + Write>(&mut self, out: &mut W, is_first: bool) -> Result<()> {
        if is_first {
            return Ok(());
        }
        out.write_all(if self.is_in_list_of_keys() { b",\n  " } else { b"," })
    }

    fn end_array<W: ?Sized + Write>(&mut self, out: &mut W) -> Result<()> {
        let closing: &[u8] = if self.is_in_list_of_keys() { b"\n]" } else { b"]" };
        self.depth -= 1;
        out.write_all(closing)
    }
}
