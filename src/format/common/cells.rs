//! A line's cells, and the numbers in them, as spreadsheets of any country write them.

use crate::format::common::text::quoted;
use std::borrow::Cow;

/// In the order they are tried. A space stands for any run of white space.
pub(crate) const SEPARATORS: [char; 5] = [';', '\t', '|', ',', ' '];

/// Splits a line into trimmed cells without their quotes.
pub(crate) fn split<'a>(line: &'a str, separator: char, cells: &mut Vec<&'a str>) {
    cells.clear();
    let is_separator = |c: char| if separator == ' ' { c.is_whitespace() } else { c == separator };
    let mut is_quoted = false;
    let pieces = line.split(|c: char| {
        is_quoted ^= c == '"';
        !is_quoted && is_separator(c)
    });
    let pieces = pieces.map(str::trim).filter(|piece| separator != ' ' || !piece.is_empty());
    cells.extend(pieces.map(|piece| piece.trim_start_matches('=').trim_matches(['"', '\'']).trim()));
}

/// Reads numbers, and notices if a file mixes decimal points and commas.
#[derive(Default)]
pub(crate) struct Numbers {
    has_point: bool,
    has_comma: bool,
}

impl Numbers {
    /// The cell as Rust would write it.
    pub fn plain<'a>(&mut self, cell: &'a str) -> Result<Cow<'a, str>, String> {
        let has_comma = cell.contains(',');
        self.has_point |= cell.contains('.');
        self.has_comma |= has_comma;
        if self.has_point && self.has_comma {
            let cure = "save the numbers without thousands separators";
            return Err(format!("with {}, numbers hold both points and commas; {cure}", quoted(cell)));
        }
        Ok(if has_comma || !cell.is_ascii() { cell.replace(',', ".").replace('−', "-").into() } else { cell.into() })
    }

    pub fn parse(&mut self, cell: &str) -> Result<f64, String> {
        if cell.is_empty() {
            return Err("a cell is empty; fill it in, or empty the rest of its group too".into());
        }
        let number = self.plain(cell)?.parse().ok().filter(|number: &f64| number.is_finite());
        number.ok_or_else(|| format!("{} is not a finite number; correct it, or remove the row", quoted(cell)))
    }
}

pub(crate) fn is_number(cell: &str) -> bool {
    Numbers::default().plain(cell).is_ok_and(|plain| plain.parse::<f64>().is_ok())
}

/// Empty, or a program's way to say that it has no number.
pub(crate) fn is_missing(cell: &str) -> bool {
    let words =
        ["", "nan", "-nan", "+nan", "nan(ind)", "-nan(ind)", "na", "n/a", "#n/a", "<na>", "nat", "null", "none"];
    !cell.ends_with(|c: char| c.is_ascii_digit()) && words.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// A comment, or a row of empty cells.
pub(crate) fn is_skipped(line: &str) -> bool {
    let line = line.trim_start_matches([' ', '"']);
    // A spreadsheet's error in the first cell looks like a comment, and would drop its row unseen.
    let is_error =
        ["#DIV/0", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"].iter().any(|error| line.starts_with(error));
    (line.starts_with(['#', '%']) && !is_error)
        || line.starts_with("//")
        || line.chars().all(|c| c.is_whitespace() || ",;|\"".contains(c))
}

/// The separator under which a line is a row of data, and how many cells that gives.
pub(crate) fn data_layout(line: &str) -> Option<(char, usize)> {
    let mut cells = Vec::new();
    let score = |separator: char| {
        split(line, separator, &mut cells);
        let numbers = cells.iter().filter(|cell| is_number(cell)).count();
        let filled = cells.iter().filter(|cell| !cell.is_empty()).count();
        let width = cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
        (numbers >= 2 && 2 * numbers > filled).then_some((filled - numbers, separator, width))
    };
    SEPARATORS.into_iter().filter_map(score).min_by_key(|score| score.0).map(|(_, separator, width)| (separator, width))
}
