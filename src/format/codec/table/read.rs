//! Reads a table whose columns are named by its header, or by its format.

use super::angles;
use super::cells::split;
use super::header::{Column, Header};
use super::plan::Plan;
use super::preamble::{Data, Preamble, preamble};
use crate::TrackError;
use crate::format::common::recording::Recording;
use crate::format::common::text::quoted;
use crate::format::common::units::Convention;
use crate::format::settings::setting;
use crate::format::{BodyAxes, Format, Import, QuaternionOrder, ReadSettings, WorldAxes};

/// The header that a format implies, for a table without one.
fn implied_header(format: Format, width: usize, settings: &ReadSettings) -> Option<Header> {
    let mut header = Header::parse(match (format, settings.quaternion_order) {
        (Format::Euroc, _) if width >= 8 => "t,p_RS_R_x,y,z,qw,qx,qy,qz,vx,vy,vz",
        (_, Some(QuaternionOrder::Wxyz)) if width == 8 => "t,x,y,z,qw,qx,qy,qz",
        (Format::Tum, _) | (_, Some(_)) if width == 8 => "t,x,y,z,qx,qy,qz,qw",
        _ => return None,
    })?;
    header.columns.resize(width, Column { name: String::new(), meaning: None, unit: String::new() });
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

pub(crate) fn read(text: &str, format: Format, settings: &ReadSettings) -> Result<Import, TrackError> {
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
            let cure = format!("name them time, x, y, z, qx, qy, qz and qw, or set {}", setting("format"));
            return Err(TrackError::at_line(line, format!("the names in {} are not known; {cure}", quoted(title))));
        }
    }
    let implied = || implied_header(format, width, settings).map(|header| (first, header));
    let (header_line, header) = header.or_else(implied).ok_or_else(|| no_header(first, width))?;
    let mut plan = Plan::new(&header, settings).map_err(|cause| TrackError::at_line(header_line, cause))?;
    let rows = data.rows(text, settings)?;
    let needed = header.columns.iter().rposition(|column| !column.name.is_empty()).map_or(0, |last| last + 1);
    let mut recording = Recording::new(settings.range());
    for (number, line) in rows {
        split(line, separator, &mut cells);
        if cells.len() < needed || cells.iter().skip(header.columns.len()).any(|cell| !cell.is_empty()) {
            return Err(TrackError::at_line(
                number,
                format!("it has {} cells and should have {needed}; correct it, or remove it", cells.len()),
            ));
        }
        match plan.row(&cells) {
            Ok(Some((stamp, key))) => recording.push(number, stamp, key)?,
            Ok(None) => {}
            Err(_) if repeats(&header, &cells) => {}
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
    Convention { world, body: BodyAxes::Bevy, length_unit: plan.metres }.convert(&mut import.source, settings);
    Ok(import)
}

/// Files that were joined repeat their header.
fn repeats(header: &Header, cells: &[&str]) -> bool {
    cells.iter().zip(&header.columns).all(|(cell, column)| cell.trim_start_matches('\u{feff}') == column.name)
}
