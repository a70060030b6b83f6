//! Finds a table's title, its header and its first row.

use super::header::{Header, Role};
use super::measures::{is_known, unit_of};
use super::records::records;
use crate::format::common::cells::{data_layout, is_number, is_skipped, split};
use crate::format::{Format, ReadSettings};
use crate::{TrackError, TrackSource};

/// No title has more lines.
const LONGEST_TITLE: usize = 1 << 16;
/// In bytes. PlotJuggler's may name thousands of fields.
const LONGEST_HEADER: usize = 1 << 20;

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

/// The lines from number `first` on, without comments and empty rows.
pub(super) fn rows_from(first: usize, text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    records(text).filter(move |(number, line)| *number >= first && !is_skipped(line))
}

pub(super) fn preamble(text: &str) -> Preamble<'_> {
    let mut found = Preamble { header: None, title: None, data: None };
    let mut cells = Vec::new();
    // A header in a comment may give way to a later one, but one on a line of its own is final.
    let mut is_final = false;
    // A line of two or three numbers is a title, unless no header or wider row follows.
    let mut narrow = None;
    for (number, line) in records(text).take(LONGEST_TITLE).take_while(|(_, line)| line.len() < LONGEST_HEADER) {
        let is_comment = is_skipped(line);
        let layout = data_layout(line).filter(|_| !is_comment);
        if layout.is_none()
            && !is_final
            && let Some(header) = if is_comment { commented_header(line) } else { Header::parse(line) }
        {
            if !is_comment {
                found.title = Some((number, line));
                is_final = true;
            } else if is_prose(&header) && found.header.is_some() {
                continue;
            }
            found.header = Some((number, header));
        } else if is_comment {
            if let Some((_, header)) = &mut found.header {
                split(line.trim_start_matches(['#', '%', '/', ' ']), header.separator, &mut cells);
                if cells.len() == header.columns.len() && are_units(&cells) {
                    add_units(header, &cells);
                }
            }
        } else if let Some((_, header)) = &mut found.header {
            split(line, header.separator, &mut cells);
            if are_units(&cells) {
                add_units(header, &cells);
                continue;
            }
            let is_logged = header.logger().is_some();
            let (separator, width) = layout
                .filter(|_| cells.len() < header.columns.len() && !is_logged)
                .unwrap_or((header.separator, cells.len()));
            if !is_final && !is_logged {
                if width == 8 && header.columns.len() != width && is_prose(header) {
                    found.header = None;
                } else {
                    fit_to_rows(header, width);
                }
            }
            found.data = Some(Data { line: number, separator, width });
            break;
        } else if let Some((separator, width @ 4..)) = layout {
            found.data = Some(Data { line: number, separator, width });
            break;
        } else {
            if let (None, Some((separator, width))) = (&narrow, layout) {
                let data = Some(Data { line: number, separator, width });
                narrow = Some(Preamble { header: None, title: found.title, data });
            }
            found.title = Some((number, line));
        }
    }
    narrow.filter(|_| found.header.is_none() && found.data.is_none()).unwrap_or(found)
}

/// A header in a comment may follow a label such as `Format:`, and stand in brackets.
fn commented_header(line: &str) -> Option<Header> {
    let whole = Header::parse(line);
    if whole.as_ref().is_some_and(|header| header.logger().is_some()) {
        return whole;
    }
    let names = line.split_once([':', '=']).map_or(line, |(_, names)| names).trim_start_matches(['#', '%', '/']).trim();
    let bare = names.strip_prefix(['[', '(']).and_then(|names| names.strip_suffix([']', ')'])).unwrap_or(names);
    let labelled =
        Header::parse(bare).filter(|header| whole.as_ref().is_none_or(|whole| header.known() >= whole.known()));
    labelled.or(whole)
}

/// A comment that only speaks of `x` and `y` says nothing of the columns' order.
fn is_prose(header: &Header) -> bool {
    let has = |role: Role| header.members(role).next().is_some();
    let has_time = [Role::Time, Role::Uptime, Role::Date, Role::Frame].into_iter().any(has);
    let has_group = header.members(Role::Position).count() == 3 || has(Role::Euler);
    let has_quaternion = has(Role::Quaternion) || has(Role::Numbered);
    !(has_quaternion || (has_time && has_group) || header.known() == header.columns.len())
}

/// A header in a comment may begin or run on in words.
fn fit_to_rows(header: &mut Header, width: usize) {
    let first = header.columns.iter().position(|column| column.meaning.is_some()).unwrap_or(0);
    let end = header.columns.iter().rposition(|column| column.meaning.is_some()).map_or(0, |last| last + 1);
    if end <= width {
        header.keep(0..width);
    } else if end - first == width {
        header.keep(first..end);
    }
}

/// One known unit among words is enough, so that an unknown one beside it is named as such.
fn are_units(cells: &[&str]) -> bool {
    let is_data = |cell: &&str| is_number(cell);
    let is_blank = cells.iter().all(|cell| unit_of(cell).is_empty());
    is_blank || (!cells.iter().any(is_data) && cells.iter().any(|cell| is_known(&unit_of(cell))))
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
