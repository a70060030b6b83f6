//! The lines and cells of an export, which a spreadsheet may have saved again.

use crate::TrackError;
use crate::format::common::cells::split;

/// A title may stand above an export, but no longer than this many lines.
pub(super) const LONGEST_TITLE: usize = 20;

/// In bytes. It bounds the memory of a row's cells.
const LONGEST_LINE: usize = 1 << 22;

#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    /// From 1.
    pub number: usize,
    /// Untrimmed, since a leading tab is an empty cell.
    pub text: &'a str,
}

/// The lines that hold more than empty cells.
pub(super) fn filled_lines(text: &str) -> impl Iterator<Item = Line<'_>> + Clone {
    (1..).zip(text.split('\n')).map(|(number, text)| Line { number, text }).filter(|line| !line.bare().is_empty())
}

impl<'a> Line<'a> {
    /// Without the quotes and the empty cells at either end.
    pub fn bare(self) -> &'a str {
        self.text.trim_matches(|c: char| c.is_whitespace() || ",;|\"".contains(c))
    }

    pub fn error(self, cause: impl Into<String>) -> TrackError {
        TrackError::at_line(self.number, cause)
    }

    /// The separator after the line's first word, if that is `word`.
    pub fn separator_after(self, word: &str) -> Option<char> {
        let (start, rest) = self.bare().split_at_checked(word.len())?;
        let next = rest.trim_start_matches([' ', '"']).chars().next()?;
        (start.eq_ignore_ascii_case(word) && ",;|\t".contains(next)).then_some(next)
    }

    pub fn cells(self, separator: char) -> Result<Cells<'a>, TrackError> {
        if self.text.len() > LONGEST_LINE {
            return Err(self.error("it is over 4 MiB long; export fewer markers"));
        }
        let mut cells = Vec::new();
        split(self.text, separator, &mut cells);
        Ok(Cells(cells))
    }
}

#[derive(Default)]
pub(super) struct Cells<'a>(Vec<&'a str>);

impl<'a> Cells<'a> {
    /// Beyond the line's end cells are empty, since spreadsheets leave those out.
    pub fn at(&self, column: usize) -> &'a str {
        self.0.get(column).copied().unwrap_or_default()
    }

    pub fn width(&self) -> usize {
        self.0.len()
    }

    /// The first column whose cell is not empty.
    pub fn first_filled(&self) -> usize {
        self.0.iter().position(|cell| !cell.is_empty()).unwrap_or_default()
    }

    /// The cell after the one that holds `name`.
    pub fn after(&self, name: &str) -> Option<&'a str> {
        self.0.windows(2).find(|pair| pair[0].eq_ignore_ascii_case(name)).map(|pair| pair[1])
    }
}
