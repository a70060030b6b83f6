//! Turns the rows under a header into a track for each body, all on one clock.

use super::body::Body;
use super::sheet::{Cells, Line};
use crate::format::common::cells::Numbers;
use crate::format::common::import::choose;
use crate::format::common::recording::Recording;
use crate::format::common::stamp::Stamp;
use crate::format::common::text::quoted;
use crate::format::common::units::Convention;
use crate::format::settings::setting;
use crate::format::{BodyAxes, Format, Import, ReadSettings, WorldAxes};
use crate::{TrackError, TrackSource};
use std::collections::HashMap;

/// Where a row's time comes from.
#[derive(Clone, Copy)]
pub(super) enum Clock {
    Seconds { column: usize },
    Frames { column: usize, first: f64, rate: f64 },
}

impl Clock {
    fn stamp(self, cells: &Cells, numbers: &mut Numbers) -> Result<Stamp, String> {
        let seconds = match self {
            Self::Seconds { column } => numbers.parse(cells.at(column))?,
            Self::Frames { column, first, rate } => (numbers.parse(cells.at(column))? - first) / rate,
        };
        Stamp::from_seconds(seconds).ok_or_else(|| "its time is out of range".into())
    }
}

/// How the rows are laid out.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub separator: char,
    /// How many columns the header has.
    pub width: usize,
    pub clock: Clock,
}

struct Row<'a> {
    line: Line<'a>,
    stamp: Stamp,
    cells: Cells<'a>,
}

impl Row<'_> {
    /// The bodies' numbers. It stops at the row's end, so a short row costs little under a wide header.
    fn seen<'b>(&'b self, bodies: &'b [Body]) -> impl Iterator<Item = usize> + 'b {
        let present = (0..bodies.len()).take_while(move |&index| bodies[index].first < self.cells.width());
        present.filter(move |&index| bodies[index].is_seen(&self.cells))
    }
}

impl Layout {
    fn row<'a>(self, line: Line<'a>, numbers: &mut Numbers) -> Result<Row<'a>, TrackError> {
        let cells = line.cells(self.separator)?;
        if (self.width..cells.width()).any(|column| !cells.at(column).is_empty()) {
            let cause = format!("it has {} cells, and the header {}; correct it", cells.width(), self.width);
            return Err(line.error(cause));
        }
        let stamp = self.clock.stamp(&cells, numbers).map_err(|cause| line.error(cause))?;
        Ok(Row { line, stamp, cells })
    }

    /// The rows in the settings' range, which counts from the first row that shows a body.
    fn rows<'a>(
        self,
        lines: impl Iterator<Item = Line<'a>>,
        first: Stamp,
        settings: &ReadSettings,
    ) -> impl Iterator<Item = Result<Row<'a>, TrackError>> {
        let (start, end) = settings.range();
        let mut numbers = Numbers::default();
        let rows = lines.map(move |line| self.row(line, &mut numbers));
        rows.filter(move |row| row.as_ref().map_or(true, |row| (start..=end).contains(&row.stamp.seconds_since(first))))
    }
}

/// What a header says.
pub(super) struct Take {
    pub format: Format,
    pub world: WorldAxes,
    pub layout: Layout,
    /// In the order of their columns.
    pub bodies: Vec<Body>,
    /// Those that concern every track.
    pub warnings: Vec<String>,
}

impl Take {
    /// The tracks that the settings choose. Only those are kept in memory.
    pub fn read<'a>(
        mut self,
        lines: impl Iterator<Item = Line<'a>> + Clone,
        settings: &ReadSettings,
    ) -> Result<Vec<Import>, TrackError> {
        self.number_namesakes();
        let first = self.first_sighting(lines.clone())?;
        let origin = self.keep_seen_bodies(self.layout.rows(lines.clone(), first, settings))?;
        let Self { format, world, layout, bodies, warnings } = self;
        let bodies = choose(bodies, |body| &body.name, settings)?;
        let recordings = record(&bodies, layout.rows(lines, first, settings))?;
        // Each body has its own unit, which is applied already.
        let axes = ReadSettings { length_unit: Some(1.0), ..settings.clone() };
        let mut imports = Vec::new();
        for (body, recording) in bodies.into_iter().zip(recordings) {
            let (mut import, start) = recording.finish(format)?;
            let delay = start.seconds_since(origin);
            import.source.keys.iter_mut().for_each(|key| key.time += delay);
            import.source.epoch = origin.to_epoch();
            import.name = body.name;
            import.warnings.extend(warnings.iter().cloned());
            Convention { world, body: BodyAxes::Bevy, length_unit: 1.0 }.convert(&mut import.source, &axes);
            imports.push(import);
        }
        Ok(imports)
    }

    fn number_namesakes(&mut self) {
        let mut counts: HashMap<String, usize> = HashMap::new();
        for body in &mut self.bodies {
            let count = counts.entry(body.name.clone()).or_default();
            *count += 1;
            if *count > 1 {
                body.name = format!("{} ({count})", body.name);
            }
        }
    }

    fn first_sighting<'a>(&self, lines: impl Iterator<Item = Line<'a>>) -> Result<Stamp, TrackError> {
        for line in lines {
            let row = self.layout.row(line, &mut Numbers::default())?;
            if row.seen(&self.bodies).next().is_some() {
                return Ok(row.stamp);
            }
        }
        Err(TrackError::new("no row holds a body's pose"))
    }

    /// Leaves out the bodies that no row shows, and returns the time at which the first is seen.
    fn keep_seen_bodies<'a>(
        &mut self,
        rows: impl Iterator<Item = Result<Row<'a>, TrackError>>,
    ) -> Result<Stamp, TrackError> {
        let mut is_seen = vec![false; self.bodies.len()];
        let mut origin: Option<Stamp> = None;
        for row in rows {
            let row = row?;
            for index in row.seen(&self.bodies) {
                is_seen[index] = true;
                origin = Some(origin.map_or(row.stamp, |origin| origin.min(row.stamp)));
            }
        }
        if let Some(index) = is_seen.iter().position(|is_seen| !is_seen) {
            let others = is_seen.iter().filter(|is_seen| !**is_seen).count() - 1;
            let more = if others > 0 { format!(" (and {others} more like it)") } else { String::new() };
            self.warnings.push(format!("{} is never seen, so it has no track{more}", quoted(&self.bodies[index].name)));
        }
        let mut is_seen = is_seen.into_iter();
        self.bodies.retain(|_| is_seen.next() == Some(true));
        origin
            .ok_or_else(|| TrackError::new(format!("no row lies between {} and {}", setting("start"), setting("end"))))
    }
}

fn record<'a>(
    bodies: &[Body],
    rows: impl Iterator<Item = Result<Row<'a>, TrackError>>,
) -> Result<Vec<Recording>, TrackError> {
    let mut recordings: Vec<Recording> =
        bodies.iter().map(|_| Recording::new((f64::NEG_INFINITY, f64::INFINITY))).collect();
    let mut numbers = Numbers::default();
    let mut count = 0;
    for row in rows {
        let row = row?;
        for index in row.seen(bodies) {
            count += 1;
            if count > TrackSource::MAX_KEYS {
                let cure = format!("choose a body with {}, or a time range with {}", setting("track"), setting("end"));
                return Err(row.line.error(format!("there are over {} poses; {cure}", TrackSource::MAX_KEYS)));
            }
            let body = &bodies[index];
            let pose = body.pose(&row.cells, &mut numbers);
            let key = pose.map_err(|cause| row.line.error(format!("{}: {cause}", quoted(&body.name))))?;
            recordings[index].push(row.line.number, row.stamp, key)?;
        }
    }
    Ok(recordings)
}
