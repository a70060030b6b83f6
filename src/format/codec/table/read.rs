//! Reads a table whose columns are named by its header, or by its format.

use super::gather::{Gatherer, Row};
use super::header::{Column, Header};
use super::preamble::{Data, Preamble, preamble};
use super::subject::{Dialect, List, Subject};
use super::{engines, px4, ros, waypoints};
use crate::format::common::cells::split;
use crate::format::common::text::quoted;
use crate::format::settings::setting;
use crate::format::{Format, Import, QuaternionOrder, ReadSettings};
use crate::{TrackError, TrackSource};

/// More than any robot has topics or frames.
const MOST_TRACKS: usize = 10_000;

/// The header that a format implies, for a table without one.
fn implied_header(format: Format, width: usize, settings: &ReadSettings) -> Option<Header> {
    let mut header = Header::parse(match (format, settings.quaternion_order) {
        _ if width == 3 && settings.times_waypoints() => "x,y,z",
        (_, Some(QuaternionOrder::Wxyz)) if width == 7 && settings.times_waypoints() => "x,y,z,qw,qx,qy,qz",
        (_, Some(_)) if width == 7 && settings.times_waypoints() => "x,y,z,qx,qy,qz,qw",
        (Format::Euroc, _) if width >= 8 => "t,p_RS_R_x,y,z,qw,qx,qy,qz,vx,vy,vz",
        (_, Some(QuaternionOrder::Wxyz)) if width == 8 => "t,x,y,z,qw,qx,qy,qz",
        (Format::Tum, _) | (_, Some(_)) if width == 8 => "t,x,y,z,qx,qy,qz,qw",
        _ => return None,
    })?;
    header.columns.truncate(width);
    header.columns.extend((header.columns.len()..width).map(|place| Column::new("", place)));
    Some(header)
}

fn no_header(line: usize, width: usize, settings: &ReadSettings) -> TrackError {
    let unknown_order = || {
        format!(
            "no header says whether the quaternion is xyzw or wxyz; add one, or set {}",
            setting("quaternion_order")
        )
    };
    let cause = match (width, settings.times_waypoints()) {
        (3, false) => format!(
            "no header names the 3 columns; add one, or set {} to play them as the x, y and z of waypoints",
            setting("speed")
        ),
        (8, _) if settings.speed.is_none() => unknown_order(),
        (7, true) => unknown_order(),
        (_, true) => format!("no header names the {width} columns; add one such as `x,y,z,wait`"),
        _ => format!(
            "no header names the {width} columns; add one such as `time,x,y,z,qx,qy,qz,qw`, or set {}",
            setting("format")
        ),
    };
    TrackError::at_line(line, cause)
}

pub(crate) fn read(text: &str, format: Format, settings: &ReadSettings) -> Result<Vec<Import>, TrackError> {
    let Preamble { header, title, data } = preamble(text);
    let data = data.ok_or_else(|| match (&header, title) {
        (None, Some(_)) => TrackError::new("this is not a track file, a table of poses, glTF, CCSDS or a camera path"),
        _ => TrackError::new("there are no rows of data"),
    })?;
    let Data { line: first, separator, width } = data;
    let mut cells = Vec::new();
    if let (None, Some((line, title)), None) = (&header, title, settings.format) {
        split(title, separator, &mut cells);
        if cells.len() == width && !cells.contains(&"") {
            let cure = if settings.times_waypoints() || width == 3 {
                "name the position's x, y and z".into()
            } else {
                format!("name them time, x, y, z, qx, qy, qz and qw, or set {}", setting("format"))
            };
            return Err(TrackError::at_line(line, format!("the names in {} are not known; {cure}", quoted(title))));
        }
    }
    let implied = || implied_header(format, width, settings).map(|header| (first, header));
    let (header_line, header) = header.or_else(implied).ok_or_else(|| no_header(first, width, settings))?;
    let in_header = |cause: String| TrackError::at_line(header_line, cause);
    let settings = &waypoints::settings_for(&header, settings)?;
    let subjects = subjects(&header, settings).map_err(in_header)?;
    let needed = header.columns.iter().rposition(|column| !column.name.is_empty()).map_or(0, |last| last + 1);
    let shape = Shape { needed, width: header.columns.len(), list: subjects.iter().find_map(|subject| subject.list) };
    let gatherers = subjects.into_iter().map(|subject| Gatherer::new(subject, settings));
    let mut gatherers: Vec<Gatherer> = gatherers.collect::<Result<_, _>>().map_err(in_header)?;
    let rows = data.rows(text, settings)?;
    survey(&mut gatherers, rows.clone().map(|(_, line)| line), separator, shape);
    let mut keys = 0;
    let mut index = 0;
    for (line, record) in rows {
        split(record, separator, &mut cells);
        if repeats(&header, &cells) {
            continue;
        }
        if settings.times_waypoints() {
            waypoints::refuse_summary(&cells).map_err(|cause| TrackError::at_line(line, cause))?;
        }
        let items = shape.items(&cells).map_err(|cause| TrackError::at_line(line, cause))?;
        let row = Row { line, index, cells: &cells };
        let mut tracks = 0;
        for gatherer in &mut gatherers {
            for item in 0..items {
                keys += usize::from(gatherer.add(&row, item)?);
                if keys > TrackSource::MAX_KEYS {
                    return Err(TrackError::at_line(line, TrackSource::too_many_keys()));
                } else if tracks + gatherer.track_count() > MOST_TRACKS {
                    return Err(TrackError::at_line(
                        line,
                        format!("there are over {MOST_TRACKS} tracks; split the file"),
                    ));
                }
            }
            tracks += gatherer.track_count();
        }
        index += 1;
    }
    finish(gatherers, format)
}

/// What moves in the table.
fn subjects(header: &Header, settings: &ReadSettings) -> Result<Vec<Subject>, String> {
    let logged = header.logger().map(|logger| ros::subjects(header, logger)).unwrap_or_default();
    if !logged.is_empty() {
        return Ok(logged);
    } else if !header.has_pose() {
        return Err("no topic has a whole position or orientation; export a pose, odometry or a transform".into());
    }
    let dialect = if header.is_euroc() { Dialect::Euroc } else { Dialect::Plain };
    let mut subject = px4::subject(header).unwrap_or_else(|| Subject::new(header.clone(), dialect));
    engines::name_angles(&mut subject.header, settings.world);
    if settings.times_waypoints() {
        waypoints::prepare(&mut subject.header)?;
    }
    Ok(vec![subject])
}

/// How many cells a row has.
#[derive(Clone, Copy)]
struct Shape {
    /// Up to the last column with a name.
    needed: usize,
    width: usize,
    list: Option<List>,
}

impl Shape {
    /// How many poses a subject has in a row.
    fn items(self, cells: &[&str]) -> Result<usize, String> {
        let filled = cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
        let Some(List { first, stride }) = self.list else {
            let fits = cells.len() >= self.needed && filled <= self.width;
            let cause =
                || format!("it has {} cells and should have {}; correct it, or remove it", cells.len(), self.needed);
            return fits.then_some(1).ok_or_else(cause);
        };
        let listed = filled.saturating_sub(first);
        let cause = || format!("it ends within a pose, each of which has {stride} cells; correct it, or remove it");
        listed.is_multiple_of(stride).then_some(listed / stride).ok_or_else(cause)
    }
}

/// Shows the rows to each gatherer until it has seen enough, which for most is after the first.
fn survey<'a>(gatherers: &mut [Gatherer<'a>], rows: impl Iterator<Item = &'a str>, separator: char, shape: Shape) {
    let mut looking: Vec<&mut Gatherer<'a>> = gatherers.iter_mut().collect();
    let mut cells = Vec::new();
    for row in rows {
        split(row, separator, &mut cells);
        looking.retain_mut(|gatherer| !gatherer.survey(&cells));
        if looking.is_empty() || shape.items(&cells).is_err() {
            break;
        }
    }
}

fn finish(gatherers: Vec<Gatherer>, format: Format) -> Result<Vec<Import>, TrackError> {
    let has_rows = gatherers.iter().any(|gatherer| gatherer.track_count() > 0);
    let mut imports = Vec::new();
    for gatherer in gatherers {
        imports.extend(gatherer.finish(format)?);
    }
    match (imports.is_empty(), has_rows) {
        (false, _) => Ok(imports),
        (true, true) => {
            Err(TrackError::new(format!("no row lies between {} and {}", setting("start"), setting("end"))))
        }
        (true, false) => Err(TrackError::new("there are no rows of data")),
    }
}

/// Files that were joined repeat their header.
fn repeats(header: &Header, cells: &[&str]) -> bool {
    cells.len() > 1
        && cells.iter().zip(&header.columns).all(|(cell, column)| cell.trim_start_matches('\u{feff}') == column.name)
}
