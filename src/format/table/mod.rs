//! Tables: any whose header names its columns, and the fixed layouts of TUM, EuRoC and KITTI.

mod angles;
mod cells;
mod header;
mod kitti;
mod plan;
mod write;

pub(super) use kitti::read as read_kitti;
pub use kitti::read_times;
pub use write::CsvWriter;
pub(super) use write::write;

use super::recording::Recording;
use super::settings::{Convention, setting};
use super::text::quoted;
use super::{BodyAxes, Format, Import, QuaternionOrder, ReadSettings, WorldAxes};
use crate::{TrackError, TrackSource};
use cells::{data_layout, is_skipped, split};
use header::{Header, is_unit, unit_of};
use plan::Plan;

/// No header is longer, in bytes, and no title has more lines.
const LONGEST_PREAMBLE: usize = 1 << 16;

/// What stands above a table's data.
struct Preamble<'a> {
    /// With its line.
    header: Option<(usize, Header)>,
    /// The last line that is no comment, header or data.
    title: Option<(usize, &'a str)>,
    /// The first row's line, separator and width.
    data: Option<(usize, char, usize)>,
}

/// Untrimmed, since a leading tab is an empty cell.
fn numbered(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(text.split('\n'))
}

fn preamble(text: &str) -> Preamble<'_> {
    let mut found = Preamble { header: None, title: None, data: None };
    let mut cells = Vec::new();
    for (number, line) in numbered(text).take(LONGEST_PREAMBLE).take_while(|(_, line)| line.len() < LONGEST_PREAMBLE) {
        let layout = data_layout(line).filter(|_| !is_skipped(line));
        let is_final = found.header.as_ref().is_some_and(|(line, _)| found.title.is_some_and(|title| title.0 == *line));
        if let Some(header) = Header::parse(line).filter(|_| layout.is_none() && !is_final) {
            found.header = Some((number, header));
            found.title = if is_skipped(line) { found.title } else { Some((number, line)) };
        } else if is_skipped(line) {
            continue;
        } else if let Some((_, header)) = &mut found.header {
            split(line, header.separator, &mut cells);
            if cells.iter().all(|cell| is_unit(cell)) {
                header
                    .columns
                    .iter_mut()
                    .zip(&cells)
                    .filter(|(column, _)| column.unit.is_empty())
                    .for_each(|(column, cell)| column.unit = unit_of(cell));
                continue;
            }
            let (separator, width) =
                layout.filter(|_| cells.len() < header.columns.len()).unwrap_or((header.separator, cells.len()));
            if !is_final && header.columns.iter().skip(width).all(|column| column.meaning.is_none()) {
                // A header in a comment may run on in words.
                header.columns.truncate(width);
            }
            found.data = Some((number, separator, width));
            break;
        } else if let Some((separator, width)) = layout.filter(|layout| layout.1 >= 4) {
            found.data = Some((number, separator, width));
            break;
        } else {
            found.title = Some((number, line));
        }
    }
    found
}

/// Which kind of table a file's first lines begin.
pub(super) fn kind(head: &str) -> Format {
    let Preamble { header, data, .. } = preamble(head);
    match (header, data) {
        (Some((_, header)), _) if header.is_euroc() => Format::Euroc,
        (None, Some((_, _, 12))) => Format::Kitti,
        (None, Some((_, ' ' | '\t', 8))) | (Some(_), Some((_, ' ', 8))) => Format::Tum,
        _ => Format::Csv,
    }
}

/// The header that a format implies, for a table without one.
fn implied_header(format: Format, width: usize, settings: &ReadSettings) -> Option<Header> {
    let mut header = Header::parse(match (format, settings.quaternion_order) {
        (Format::Euroc, _) if width >= 8 => "t,p_RS_R_x,y,z,qw,qx,qy,qz,vx,vy,vz",
        (_, Some(QuaternionOrder::Wxyz)) if width == 8 => "t,x,y,z,qw,qx,qy,qz",
        (Format::Tum, _) | (_, Some(_)) if width == 8 => "t,x,y,z,qx,qy,qz,qw",
        _ => return None,
    })?;
    header.columns.resize(width, header::Column { name: String::new(), meaning: None, unit: String::new() });
    Some(header)
}

fn no_header(line: usize, width: usize) -> TrackError {
    let cause = match width {
        8 => format!(
            "no header says whether the quaternion is xyzw or wxyz; add one, or set {}",
            setting("quaternion_order")
        ),
        _ => format!(
            "no header names the {width} columns; add one such as `time,x,y,z,qx,qy,qz,qw`, or set {}",
            setting("format")
        ),
    };
    TrackError::at_line(line, cause)
}

pub(super) fn read(text: &str, format: Format, settings: &ReadSettings) -> Result<Import, TrackError> {
    let Preamble { header, title, data } = preamble(text);
    let (first, separator, width) = data.ok_or_else(|| match (&header, title) {
        (None, Some(_)) => TrackError::new("this is not a track file, a table of poses, glTF, CCSDS or a camera path"),
        _ => TrackError::new("there are no rows of data"),
    })?;
    let mut cells = Vec::new();
    if let (None, Some((line, title)), None) = (&header, title, settings.format) {
        split(title, separator, &mut cells);
        if cells.len() == width && !cells.contains(&"") {
            let cure = format!("name them time, x, y, z, qx, qy, qz and qw, or set {}", setting("format"));
            return Err(TrackError::at_line(line, format!("the names in {} are not known; {cure}", quoted(title))));
        }
    }
    let implied = || implied_header(format, width, settings).map(|header| (first, header));
    let (header_line, header) = header.or_else(implied).ok_or_else(|| no_header(first, width))?;
    let mut plan = Plan::new(&header, settings).map_err(|cause| TrackError::at_line(header_line, cause))?;
    let rows = || numbered(text).skip(first - 1).filter(|(_, line)| !is_skipped(line));
    check_row_count(rows(), settings)?;
    let needed = header.columns.iter().rposition(|column| !column.name.is_empty()).map_or(0, |last| last + 1);
    let mut recording = Recording::new(settings.range());
    for (number, line) in rows() {
        split(line, separator, &mut cells);
        if cells.len() < needed || cells.iter().skip(header.columns.len()).any(|cell| !cell.is_empty()) {
            return Err(TrackError::at_line(
                number,
                format!("it has {} cells and should have {needed}; correct it, or remove it", cells.len()),
            ));
        }
        match plan.row(&cells) {
            Ok(row) => row.map_or(Ok(()), |(stamp, key)| recording.push(number, stamp, key))?,
            // Files that were joined repeat their header.
            Err(_)
                if cells
                    .iter()
                    .zip(&header.columns)
                    .all(|(cell, column)| cell.trim_start_matches('\u{feff}') == column.name) => {}
            Err(cause) => return Err(TrackError::at_line(number, cause)),
        }
    }
    let (mut import, _) = recording.finish(format)?;
    import.warnings.append(&mut plan.warnings);
    angles::resolve_euler(&mut import.source.keys, plan.angle_unit, settings.world, &mut import.warnings)?;
    if settings.velocities.is_none() {
        angles::drop_false_rates(&mut import.source.keys, &mut import.warnings);
    }
    let world = if format == Format::Euroc { WorldAxes::ZUp } else { WorldAxes::YUp };
    settings.convert(&mut import.source, Convention(world, BodyAxes::Bevy, plan.metres));
    Ok(import)
}

/// Refuses too long a table before any row is parsed.
fn check_row_count<'a>(
    mut rows: impl Iterator<Item = (usize, &'a str)>,
    settings: &ReadSettings,
) -> Result<(), TrackError> {
    match rows.nth(TrackSource::MAX_KEYS).filter(|_| settings.start.is_none() && settings.end.is_none()) {
        Some((line, _)) => Err(TrackError::at_line(line, TrackSource::too_many_keys())),
        None => Ok(()),
    }
}
