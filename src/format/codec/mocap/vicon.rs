//! The CSV of Vicon Tracker and Nexus: sections, each with a title, a rate, and rows of names, axes and units.

use super::body::{Body, axis_index, length_unit};
use super::sheet::{Cells, LONGEST_TITLE, Line, filled_lines};
use super::take::{Clock, Layout, Take};
use crate::TrackError;
use crate::format::common::text::quoted;
use crate::format::settings::setting;
use crate::format::{AngleUnit, Format, Import, ReadSettings, RotationOrder, WorldAxes};

/// The sections that hold rigid bodies.
const POSES: [&str; 2] = ["Objects", "Segments"];
const OTHERS: [&str; 5] = ["Devices", "Events", "Joints", "Model Outputs", "Trajectories"];

struct Section<'a> {
    title: Line<'a>,
    /// Frames a second.
    rate: f64,
}

impl Section<'_> {
    fn is_one_of(&self, titles: &[&str]) -> bool {
        titles.iter().any(|title| title.eq_ignore_ascii_case(self.title.bare()))
    }
}

/// Each line of words that has one number under it.
fn sections<'a>(lines: impl Iterator<Item = Line<'a>> + Clone) -> impl Iterator<Item = Section<'a>> {
    let is_words = |line: Line| line.bare().chars().all(|c| c.is_alphabetic() || c == ' ');
    let mut rest = lines;
    std::iter::from_fn(move || {
        loop {
            let title = rest.find(|line| is_words(*line))?;
            if let Ok(rate) = rest.clone().next()?.bare().replace(',', ".").parse() {
                return Some(Section { title, rate });
            }
        }
    })
}

/// Whether a file's first lines are Vicon's.
pub(crate) fn begins(head: &str) -> bool {
    let is_known = |section: Section| section.is_one_of(&POSES) || section.is_one_of(&OTHERS);
    sections(filled_lines(head).take(LONGEST_TITLE)).any(is_known) && head.to_lowercase().contains("sub frame")
}

/// What stands over a body's first column, such as `Global Angle (Euler XYZ) wand:wand`.
struct Heading<'a> {
    name: &'a str,
    /// What the three angles are, if it says.
    order: Option<RotationOrder>,
}

impl<'a> Heading<'a> {
    fn parse(text: &'a str) -> Self {
        let text = text.strip_prefix("Global Angle").unwrap_or(text).trim_start();
        let (kind, name) = text.strip_prefix('(').and_then(|rest| rest.split_once(')')).unwrap_or(("", text));
        let kind = kind.to_lowercase();
        let order = match kind.strip_prefix("euler") {
            Some(letters) => RotationOrder::from_letters(letters.trim()).or(Some(RotationOrder::Xyz)),
            None => (kind == "helical").then_some(RotationOrder::Helical),
        };
        // An object's only segment has the object's name.
        let name = name.trim();
        let name =
            name.split_once(':').filter(|(object, segment)| object == segment).map_or(name, |(object, _)| object);
        Self { name, order }
    }
}

struct Header<'a> {
    headings: Cells<'a>,
    axes: Cells<'a>,
    units: Cells<'a>,
}

impl Header<'_> {
    fn bodies(&self) -> Vec<Body> {
        let mut bodies: Vec<Body> = Vec::new();
        for column in 0..self.axes.width() {
            if !self.headings.at(column).is_empty() {
                bodies.push(Body::new(Heading::parse(self.headings.at(column)).name, column));
            }
            let Some(body) = bodies.last_mut() else { continue };
            let Some((measure, axis)) = self.axes.at(column).split_at_checked(1) else { continue };
            let is_rate = self.units.at(column).contains('/');
            let slot = match (measure, axis_index(axis)) {
                ("R" | "r", Some(axis)) if !is_rate => &mut body.rotation[axis],
                ("T" | "t", Some(axis @ 0..3)) if !is_rate => &mut body.position[axis],
                _ => continue,
            };
            slot.get_or_insert(column);
        }
        bodies.retain(|body| body.columns().next().is_some());
        bodies
    }

    /// The one unit of a group's X, Y and Z.
    fn unit(&self, columns: &[Option<usize>]) -> Result<&str, String> {
        let mut units = columns.iter().flatten().map(|&column| self.units.at(column));
        let first = units.next().unwrap_or_default();
        match units.find(|unit| *unit != first) {
            Some(other) => Err(format!("one body has both {} and {}; correct the units", quoted(first), quoted(other))),
            None => Ok(first),
        }
    }

    fn apply_units(&self, body: &mut Body, settings: &ReadSettings) -> Result<(), String> {
        if body.position[0].is_some() {
            body.length_unit = length_unit(self.unit(&body.position)?, settings)?;
        }
        if body.has_three_angles() {
            body.angle_unit = match (settings.angle_unit, self.unit(&body.rotation)?) {
                (Some(AngleUnit::Radians), _) | (None, "rad") => 1.0,
                (Some(AngleUnit::Degrees), _) | (None, "deg") => 1f64.to_radians(),
                (None, unit) => {
                    return Err(format!("{} is no known unit of angle; set {}", quoted(unit), setting("angle_unit")));
                }
            };
        }
        Ok(())
    }
}

pub(crate) fn read(text: &str, settings: &ReadSettings) -> Result<Vec<Import>, TrackError> {
    let mut sections = sections(filled_lines(text));
    let Section { title, rate } = sections.find(|section| section.is_one_of(&POSES)).ok_or_else(|| {
        TrackError::new("there is no section of `Objects` or `Segments`, which hold rigid bodies; export one of them")
    })?;
    let rate = settings.frame_rate.unwrap_or(rate);
    if !(rate.is_normal() && rate > 0.0) {
        return Err(title.error(format!("the rate under it is not positive; set {}", setting("frame_rate"))));
    }
    let mut warnings = Vec::new();
    let next = sections.next();
    let end = next.as_ref().map_or(usize::MAX, |section| section.title.number);
    if let Some(second) = next.into_iter().chain(sections).find(|section| section.is_one_of(&POSES)) {
        warnings.push(format!("line {}: only the first section of bodies is read", second.title.number));
    }
    let below = filled_lines(text).skip_while(move |line| line.number <= title.number).skip(1);
    let mut lines = below.take_while(move |line| line.number < end);
    let no_header = || title.error("rows of names, axes and units should follow; is the file cut off?");
    let headings = lines.next().ok_or_else(no_header)?;
    let axes = lines.next().ok_or_else(no_header)?;
    let separator = axes.separator_after("Frame").ok_or_else(no_header)?;
    let mut header =
        Header { headings: headings.cells(separator)?, axes: axes.cells(separator)?, units: Cells::default() };
    let units = lines.clone().next().ok_or_else(no_header)?;
    // Quaternions alone have no units, and their empty row is gone already.
    if !units.bare().starts_with(|c: char| c.is_ascii_digit()) {
        header.units = units.cells(separator)?;
        lines.next();
    }
    let mut bodies = header.bodies();
    if bodies.is_empty() {
        return Err(axes.error("no name stands over columns such as RX and TX; export it again"));
    }
    let mut is_assumed = false;
    for body in &mut bodies {
        body.check().map_err(|cause| axes.error(cause))?;
        header.apply_units(body, settings).map_err(|cause| units.error(cause))?;
        let order = settings.rotation_order.or(Heading::parse(header.headings.at(body.first)).order);
        is_assumed |= order.is_none() && body.has_three_angles();
        body.order = order.unwrap_or(RotationOrder::Helical);
    }
    if is_assumed {
        warnings.push(format!(
            "RX, RY and RZ were read as helical, but Euler angles look the same; set {} to helical, or to their order, such as xyz",
            setting("rotation_order")
        ));
    }
    let clock = Clock::Frames { column: header.axes.first_filled(), first: 1.0, rate };
    let layout = Layout { separator, width: header.axes.width(), clock };
    Take { format: Format::Vicon, world: WorldAxes::ZUp, layout, bodies, warnings }.read(lines, settings)
}
