//! Finds a table's title, its header and its first row.

use super::cells::{data_layout, is_skipped, split};
use super::header::{Header, is_unit, unit_of};
use crate::format::{Format, ReadSettings};
use crate::{TrackError, TrackSource};

/// No header is longer, in bytes, and no title has more lines.
const LONGEST_PREAMBLE: usize = 1 << 16;

/// What stands above a table's data.
pub(super) struct Preamble<'a> {
    /// With its line.
    pub header: Option<(usize, Header)>,
    /// The last line that is no comment, header or data.
    pub title: Option<(usize, &'a str)>,
    pub data: Option<Data>,
}

/// Where the first row is, and how it is laid out.
#[derive(Clone, Copy)]
pub(super) struct Data {
    pub line: usize,
    pub separator: char,
    pub width: usize,
}

impl Data {
    /// Every row, with its line. Too long a table is refused before any row is parsed.
    pub fn rows<'a>(
        self,
        text: &'a str,
        settings: &ReadSettings,
    ) -> Result<impl Iterator<Item = (usize, &'a str)> + Clone + use<'a>, TrackError> {
        let rows = rows_from(self.line, text);
        let keeps_all = settings.start.is_none() && settings.end.is_none();
        if keeps_all && let Some((line, _)) = rows.clone().nth(TrackSource::MAX_KEYS) {
            return Err(TrackError::at_line(line, TrackSource::too_many_keys()));
        }
        Ok(rows)
    }
}

/// Untrimmed, since a leading tab is an empty cell.
fn numbered(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    (1..).zip(text.split('\n'))
}

/// The lines from number `first` on, without comments and empty rows.
pub(super) fn rows_from(first: usize, text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    numbered(text).skip(first - 1).filter(|(_, line)| !is_skipped(line))
}

pub(super) fn preamble(text: &str) -> Preamble<'_> {
    let mut found = Preamble { header: None, title: None, data: None };
    let mut cells = Vec::new();
    // A header in a comment may give way to a later one, but one on a line of its own is final.
    let mut is_final = false;
    for (number, line) in numbered(text).take(LONGEST_PREAMBLE).take_while(|(_, line)| line.len() < LONGEST_PREAMBLE) {
        let is_comment = is_skipped(line);
        let layout = data_layout(line).filter(|_| !is_comment);
        if layout.is_none()
            && !is_final
            && let Some(header) = Header::parse(line)
        {
            found.header = Some((number, header));
            if !is_comment {
                found.title = Some((number, line));
                is_final = true;
            }
        } else if is_comment {
            continue;
        } else if let Some((_, header)) = &mut found.header {
            split(line, header.separator, &mut cells);
            if cells.iter().all(|cell| is_unit(cell)) {
                add_units(header, &cells);
                continue;
            }
            let (separator, width) =
                layout.filter(|_| cells.len() < header.columns.len()).unwrap_or((header.separator, cells.len()));
            if !is_final && header.columns.iter().skip(width).all(|column| column.meaning.is_none()) {
                // A header in a comment may run on in words.
                header.columns.truncate(width);
            }
            found.data = Some(Data { line: number, separator, width });
            break;
        } else if let Some((separator, width @ 4..)) = layout {
            found.data = Some(Data { line: number, separator, width });
            break;
        } else {
            found.title = Some((number, line));
        }
    }
    found
}

/// Takes a row of units, for the columns whose names gave none.
fn add_units(header: &mut Header, cells: &[&str]) {
    for (column, cell) in header.columns.iter_mut().zip(cells) {
        if column.unit.is_empty() {
            column.unit = unit_of(cell);
        }
    }
}

/// Which kind of table a file's first lines begin.
pub(crate) fn kind(head: &str) -> Format {
    let Preamble { header, data, .. } = preamble(head);
    match (header, data) {
        (Some((_, header)), _) if header.is_euroc() => Format::Euroc,
        (None, Some(Data { width: 12, .. })) => Format::Kitti,
        (None, Some(Data { separator: ' ' | '\t', width: 8, .. })) => Format::Tum,
        (Some(_), Some(Data { separator: ' ', width: 8, .. })) => Format::Tum,
        _ => Format::Csv,
    }
}
