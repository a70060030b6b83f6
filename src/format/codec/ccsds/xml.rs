//! The XML form. Its rows are put in the keyword form's order and units, so both forms share all that follows.

use super::message::{Message, Segment};
use crate::format::common::text::quoted;
use crate::{TrackError, TrackSource};
use roxmltree::{Document, Error, Node, ParsingOptions};
use std::fmt::Write;

/// Bounds the tree's memory. A message of the largest size has fewer.
const MOST_NODES: u32 = 1 << 24;

const STATE: &[&str] = &["X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT"];
const ACCELERATION: &[&str] = &["X_DDOT", "Y_DDOT", "Z_DDOT"];
const ANGLES: [&str; 3] = ["ANGLE_1", "ANGLE_2", "ANGLE_3"];
const ANGLE_RATES: [&str; 3] = ["ANGLE_1_DOT", "ANGLE_2_DOT", "ANGLE_3_DOT"];
const ANGULAR_VELOCITY: [&str; 3] = ["ANGVEL_X", "ANGVEL_Y", "ANGVEL_Z"];

pub(super) fn parse(text: &str) -> Result<Vec<Message<'static>>, TrackError> {
    let trimmed = text.trim_start();
    let blank_lines = text[..text.len() - trimmed.len()].matches('\n').count();
    // Without a DTD there are no entities to expand.
    let options = ParsingOptions { allow_dtd: false, nodes_limit: MOST_NODES, ..ParsingOptions::default() };
    let document = Document::parse_with_options(trimmed, options).map_err(|error| {
        TrackError::new(match error {
            Error::DtdDetected => "the XML has a DOCTYPE, which no CCSDS message has; remove it".into(),
            Error::NodesLimitReached => "the XML has too many elements; split it".into(),
            _ => format!("the XML is damaged or cut short: {}", quoted(&error.to_string())),
        })
    })?;
    let root = document.root_element();
    let mut reader = Reader { text: trimmed, offset: 0, line: 1 + blank_lines, rows: 0 };
    let candidates: Vec<Node> = if is(root, "ndm") { root.children().collect() } else { vec![root] };
    let ephemerides = candidates.into_iter().filter(|&node| is(node, "oem") || is(node, "aem"));
    let messages: Vec<Message> = ephemerides.map(|node| reader.message(node)).collect::<Result<_, _>>()?;
    if messages.is_empty() {
        let name = quoted(root.tag_name().name());
        return Err(TrackError::new(format!("the XML's {name} holds no CCSDS AEM or OEM, and only those hold tracks")));
    }
    Ok(messages)
}

/// In any namespace.
fn is(node: Node, name: &str) -> bool {
    node.tag_name().name().eq_ignore_ascii_case(name)
}

/// A comment may split it.
fn text_of(node: Node) -> String {
    node.children().filter(Node::is_text).filter_map(|child| child.text()).collect::<String>().trim().into()
}

struct Reader<'a> {
    text: &'a str,
    /// How far lines have been counted.
    offset: usize,
    line: usize,
    rows: usize,
}

impl Reader<'_> {
    /// Nodes must come in order, so that the text is passed over only once.
    fn line_of(&mut self, node: Node) -> usize {
        let offset = node.range().start.max(self.offset);
        self.line += self.text[self.offset..offset].matches('\n').count();
        self.offset = offset;
        self.line
    }

    fn count_row(&mut self, line: usize) -> Result<(), TrackError> {
        self.rows += 1;
        if self.rows > TrackSource::MAX_KEYS {
            return Err(TrackError::at_line(line, TrackSource::too_many_keys()));
        }
        Ok(())
    }

    fn message(&mut self, node: Node) -> Result<Message<'static>, TrackError> {
        let line = self.line_of(node);
        let is_attitude = is(node, "aem");
        let bodies = node.children().filter(|&child| is(child, "body"));
        let segments = bodies.flat_map(|body| body.children()).filter(|&child| is(child, "segment"));
        let segments: Vec<Segment> =
            segments.map(|segment| self.segment(segment, is_attitude)).collect::<Result<_, _>>()?;
        if segments.is_empty() {
            return Err(TrackError::at_line(line, "the message has no `body` with a `segment` in it"));
        }
        Ok(Message::new(is_attitude, node.attribute("version").unwrap_or_default(), segments))
    }

    fn segment(&mut self, node: Node, is_attitude: bool) -> Result<Segment<'static>, TrackError> {
        let mut segment = Segment::new(self.line_of(node));
        self.count_row(segment.line)?;
        let inside = |name: &'static str| {
            let parts = node.children().filter(move |&child| is(child, name));
            parts.flat_map(|part| part.children()).filter(Node::is_element)
        };
        for entry in inside("metadata") {
            segment.set(self.line_of(entry), entry.tag_name().name(), &text_of(entry));
        }
        // Components have names here, and are put in this order.
        segment.set(segment.line, "QUATERNION_TYPE", "LAST");
        let names = if is_attitude { attitude_names(&segment)? } else { STATE.to_vec() };
        let row_name = if is_attitude { "attitudeState" } else { "stateVector" };
        for state in inside("data").filter(|&child| !is(child, "COMMENT") && !is(child, "covarianceMatrix")) {
            let line = self.line_of(state);
            self.count_row(line)?;
            let row = if is(state, row_name) {
                row(state, &names, &segment)
            } else {
                Err(format!("{} is out of place; a row is a `{row_name}`", quoted(state.tag_name().name())))
            };
            segment.rows.push((line, row.map_err(|cause| TrackError::at_line(line, cause))?.into()));
        }
        Ok(segment)
    }
}

/// The numbers of an AEM's row, in the keyword form's order.
fn attitude_names(segment: &Segment) -> Result<Vec<&'static str>, TrackError> {
    let kind = segment.require("ATTITUDE_TYPE")?;
    let (kind, rates) = kind.split_once('/').unwrap_or((kind, ""));
    let own: &[&str] = match kind {
        "QUATERNION" => &["Q1", "Q2", "Q3", "QC"],
        "EULER_ANGLE" => &ANGLES,
        "SPIN" => &["SPIN_ALPHA", "SPIN_DELTA", "SPIN_ANGLE", "SPIN_ANGLE_VEL"],
        _ => &[],
    };
    let extra: &[&str] = match (kind, rates) {
        ("QUATERNION", "DERIVATIVE") => &["Q1_DOT", "Q2_DOT", "Q3_DOT", "QC_DOT"],
        ("EULER_ANGLE", "DERIVATIVE" | "RATE") => &ANGLE_RATES,
        (_, "ANGVEL" | "RATE") => &ANGULAR_VELOCITY,
        (_, "NUTATION") => &["NUTATION", "NUTATION_PER", "NUTATION_PHASE"],
        (_, "NUTATION_MOM") => &["MOMENTUM_ALPHA", "MOMENTUM_DELTA", "NUTATION_VEL"],
        _ => &[],
    };
    Ok([own, extra].concat())
}

fn row(state: Node, names: &[&str], segment: &Segment) -> Result<String, String> {
    let leaves = state.descendants().filter(|node| node.is_element() && node.first_element_child().is_none());
    let fields: Vec<(&str, Node)> = leaves.map(|node| (field_name(node, segment), node)).collect();
    let named = |name: &str| -> Vec<Node> {
        fields.iter().filter(|(field, _)| field.eq_ignore_ascii_case(name)).map(|&(_, node)| node).collect()
    };
    let only = |name: &str| match named(name)[..] {
        [node] => Ok(node),
        [] => Err(format!("the row has no {name}")),
        _ => Err(format!("the row has more than one {name}")),
    };
    let mut row = text_of(only("EPOCH")?);
    if row.is_empty() || row.contains(char::is_whitespace) {
        return Err(format!("{} is not a date such as 2020-06-01T12:00:00", quoted(&row)));
    }
    let has_acceleration = ACCELERATION.iter().any(|name| !named(name).is_empty());
    for name in names.iter().chain(ACCELERATION.iter().filter(|_| has_acceleration)) {
        let node = only(name)?;
        let number = super::message::number(&text_of(node)).map_err(|cause| format!("{name}: {cause}"))?;
        write!(row, " {:e}", number * unit_factor(name, node.attribute("units"))?)
            .map_err(|error| error.to_string())?;
    }
    Ok(row)
}

/// Version 2's name for an element. Version 1 has `rotation1` to `rotation3`, with the axis in an attribute.
fn field_name<'a>(node: Node<'a, '_>, segment: &Segment) -> &'a str {
    let name = node.tag_name().name();
    let Some(place) = ["rotation1", "rotation2", "rotation3"].into_iter().position(|name| is(node, name)) else {
        return name;
    };
    let axis_of = |label: &str| label.get(..1).and_then(|letter| "XYZ".find(letter).or_else(|| "123".find(letter)));
    if node.parent().is_some_and(|parent| is(parent, "rotationRates")) {
        let is_euler = segment.get("ATTITUDE_TYPE").is_some_and(|kind| kind.starts_with("EULER"));
        let axis = node.attribute("rate").and_then(axis_of).unwrap_or(place);
        return if is_euler { ANGLE_RATES[place] } else { ANGULAR_VELOCITY[axis] };
    }
    let sequence = segment.get("EULER_ROT_SEQ").unwrap_or_default();
    let axis = node.attribute("angle").and_then(axis_of);
    let turns_about_it = |&place: &usize| axis.is_some() && sequence.get(place..).and_then(axis_of) == axis;
    ANGLES[[place, 0, 1, 2].into_iter().find(turns_about_it).unwrap_or(place)]
}

/// What brings a number to the standard's unit.
fn unit_factor(name: &str, unit: Option<&str>) -> Result<f64, String> {
    const RADIAN: f64 = 180.0 / std::f64::consts::PI;
    let Some(unit) = unit.map(str::trim).filter(|unit| !unit.is_empty()) else { return Ok(1.0) };
    let known: &[(&str, f64)] = match name {
        "X" | "Y" | "Z" => &[("km", 1.0), ("m", 1e-3)],
        "X_DOT" | "Y_DOT" | "Z_DOT" => &[("km/s", 1.0), ("m/s", 1e-3)],
        "X_DDOT" | "Y_DDOT" | "Z_DDOT" => &[("km/s**2", 1.0), ("km/s^2", 1.0), ("m/s**2", 1e-3), ("m/s^2", 1e-3)],
        "Q1" | "Q2" | "Q3" | "QC" => &[("n/a", 1.0), ("1", 1.0)],
        "Q1_DOT" | "Q2_DOT" | "Q3_DOT" | "QC_DOT" => &[("1/s", 1.0), ("s**-1", 1.0)],
        "NUTATION_PER" => &[("s", 1.0)],
        _ if name.contains("VEL") || name.ends_with("_DOT") => &[("deg/s", 1.0), ("rad/s", RADIAN)],
        _ => &[("deg", 1.0), ("rad", RADIAN)],
    };
    let factor = known.iter().find(|(known, _)| known.eq_ignore_ascii_case(unit)).map(|&(_, factor)| factor);
    factor
        .ok_or_else(|| format!("{name} is in {}, which is not known for it; write it in {}", quoted(unit), known[0].0))
}
