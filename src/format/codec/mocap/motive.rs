//! OptiTrack Motive's CSV: a line of facts, and then rows that give each column's type, name, measure and axis.

use super::body::{Body, axis_index, length_unit};
use super::sheet::{Cells, LONGEST_TITLE, Line, filled_lines};
use super::take::{Clock, Layout, Take};
use crate::TrackError;
use crate::format::common::shortfall::shortfall;
use crate::format::common::text::quoted;
use crate::format::settings::setting;
use crate::format::{AngleUnit, Format, Import, ReadSettings, RotationOrder, WorldAxes};

/// Type, name, ID, parent and measure, with room for what later versions add.
const MOST_HEADER_ROWS: usize = 12;

/// The line of facts, and its separator.
fn facts_line(text: &str) -> Option<(Line<'_>, char)> {
    filled_lines(text).take(LONGEST_TITLE).find_map(|line| Some((line, line.separator_after("Format Version")?)))
}

/// Whether a file's first lines are Motive's.
pub(crate) fn begins(head: &str) -> bool {
    // Any table's title might give a version.
    let is_motives =
        |line: Line| ["Take Name", "Frame Rate", "Length Units"].iter().any(|fact| line.text.contains(fact));
    facts_line(head).is_some_and(|(line, _)| is_motives(line) || head.contains("Rigid Body"))
}

struct Header<'a> {
    types: Cells<'a>,
    names: Cells<'a>,
    measures: Cells<'a>,
    axes: Cells<'a>,
}

impl Header<'_> {
    fn has_type(&self, column: usize, name: &str) -> bool {
        self.types.at(column).eq_ignore_ascii_case(name)
    }

    fn bodies(&self) -> Vec<Body> {
        let mut bodies: Vec<Body> = Vec::new();
        for column in (0..self.axes.width()).filter(|&column| self.has_type(column, "Rigid Body")) {
            let name = self.names.at(column);
            let (is_rotation, axis) = match (self.measures.at(column), axis_index(self.axes.at(column))) {
                ("Rotation", Some(axis)) => (true, axis),
                ("Position", Some(axis @ 0..3)) => (false, axis),
                _ => continue,
            };
            // Two bodies may have one name.
            let is_taken = |body: &Body| if is_rotation { body.rotation[axis] } else { body.position[axis] }.is_some();
            let mut body =
                bodies.pop_if(|body| body.name == name && !is_taken(body)).unwrap_or_else(|| Body::new(name, column));
            if is_rotation {
                body.rotation[axis] = Some(column);
            } else {
                body.position[axis] = Some(column);
            }
            bodies.push(body);
        }
        bodies
    }

    fn clock(&self, facts: &Cells, settings: &ReadSettings) -> Result<Clock, String> {
        let is_time = |column: &usize| ["Time", "Time (Seconds)"].contains(&self.axes.at(*column));
        if let Some(column) = (0..self.axes.width()).find(is_time) {
            return Ok(Clock::Seconds { column });
        }
        let stated = facts.after("Export Frame Rate").and_then(|rate| rate.replace(',', ".").parse::<f64>().ok());
        let rate = settings.frame_rate.or(stated.filter(|rate| rate.is_normal() && *rate > 0.0));
        let rate = rate.ok_or_else(|| format!("there is no column of times; set {}", setting("frame_rate")))?;
        Ok(Clock::Frames { column: self.axes.first_filled(), first: 0.0, rate })
    }
}

/// Gives a body the units and the order that the facts state.
fn apply_facts(body: &mut Body, facts: &Cells, settings: &ReadSettings) -> Result<(), String> {
    if body.position[0].is_some() {
        body.length_unit = length_unit(facts.after("Length Units").unwrap_or_default(), settings)?;
    }
    if body.has_three_angles() {
        let stated = facts.after("Rotation Type").unwrap_or_default();
        body.order = settings.rotation_order.or(RotationOrder::from_letters(stated)).ok_or_else(|| {
            format!(
                "`Rotation Type` is {}, no order of three angles; set {}",
                quoted(stated),
                setting("rotation_order")
            )
        })?;
        body.angle_unit = if settings.angle_unit == Some(AngleUnit::Radians) { 1.0 } else { 1f64.to_radians() };
    }
    Ok(())
}

pub(crate) fn read(text: &str, settings: &ReadSettings) -> Result<Vec<Import>, TrackError> {
    let (facts_line, separator) = facts_line(text).ok_or_else(|| {
        TrackError::new("no line begins with `Format Version`; export it from Motive with its header information")
    })?;
    let facts = facts_line.cells(separator)?;
    let mut lines = filled_lines(text).skip_while(move |line| line.number <= facts_line.number);
    let is_axes = |line: Line| line.separator_after("Frame").is_some();
    let height = lines.clone().take(MOST_HEADER_ROWS).position(is_axes).map_or(0, |index| index + 1);
    let header_lines: Vec<Line> = lines.by_ref().take(height).collect();
    let &[types, names, .., measures, axes] = header_lines.as_slice() else {
        return Err(facts_line.error("rows of types, names, measures and axes should follow; is the file cut off?"));
    };
    let header = Header {
        types: types.cells(separator)?,
        names: names.cells(separator)?,
        measures: measures.cells(separator)?,
        axes: axes.cells(separator)?,
    };
    let mut bodies = header.bodies();
    if bodies.is_empty() {
        return Err(types.error("no column is a rigid body's; export it from Motive with Rigid Bodies turned on"));
    }
    for body in &mut bodies {
        body.check().map_err(|cause| axes.error(cause))?;
        apply_facts(body, &facts, settings).map_err(|cause| facts_line.error(cause))?;
    }
    let width = header.types.width().max(header.axes.width());
    let mut warnings = Vec::new();
    if (0..width).any(|column| header.has_type(column, "Bone")) {
        warnings.push("a skeleton's bones are not read".to_string());
    }
    let found = lines.clone().count();
    let declared = facts.after("Total Exported Frames").and_then(|count| count.parse::<usize>().ok());
    if let Some(declared) = declared.filter(|&declared| declared > found) {
        warnings.push(shortfall(text, format!("the header counts {declared} frames, but there are {found}"))?);
    }
    let clock = header.clock(&facts, settings).map_err(|cause| axes.error(cause))?;
    let layout = Layout { separator, width, clock };
    Take { format: Format::Motive, world: WorldAxes::YUp, layout, bodies, warnings }.read(lines, settings)
}
