//! Gathers one subject's rows into tracks: one, or one for each frame that the rows name.

use super::angles;
use super::header::Role;
use super::plan::Plan;
use super::subject::Subject;
use super::waypoints;
use crate::TrackError;
use crate::format::common::recording::Recording;
use crate::format::common::text::quoted;
use crate::format::common::units::Convention;
use crate::format::{Format, Import, ReadSettings, WorldAxes};
use crate::track::Repeated;
use std::collections::BTreeMap;

pub(super) struct Gatherer<'a> {
    subject: Subject,
    settings: &'a ReadSettings,
    plan: Plan,
    parent_column: Option<usize>,
    child_column: Option<usize>,
    /// By the name of the frame that moves.
    frames: BTreeMap<&'a str, Frame<'a>>,
    missing: Repeated,
    cells: Vec<&'a str>,
}

struct Frame<'a> {
    recording: Recording,
    parent: &'a str,
    other_parents: Repeated,
}

/// One row of the file.
pub(super) struct Row<'r, 'a> {
    pub line: usize,
    /// Among the rows, from 0.
    pub index: usize,
    pub cells: &'r [&'a str],
}

impl<'a> Gatherer<'a> {
    pub fn new(subject: Subject, settings: &'a ReadSettings) -> Result<Self, String> {
        Ok(Self {
            plan: Plan::new(&subject, settings)?,
            parent_column: subject.frame_column(Role::Parent),
            child_column: subject.frame_column(Role::Child),
            subject,
            settings,
            frames: BTreeMap::new(),
            missing: Repeated::default(),
            cells: Vec::new(),
        })
    }

    /// As [`Plan::survey`].
    pub fn survey(&mut self, row: &[&'a str]) -> bool {
        self.subject.pick(row, 0, &mut self.cells);
        self.plan.survey(&self.cells)
    }

    /// Takes one item of the row's list, or with 0 its only pose. Returns whether that added a key.
    pub fn add(&mut self, row: &Row<'_, 'a>, item: usize) -> Result<bool, TrackError> {
        let line = row.line;
        self.subject.pick(row.cells, item, &mut self.cells);
        let found = self.plan.row(row.index, &self.cells).map_err(|cause| TrackError::at_line(line, cause))?;
        if self.plan.met_no_number {
            self.missing.note(|| format!("line {line}: values that are not known were left out"));
        }
        let Some((stamp, key)) = found else { return Ok(false) };
        let [parent, child] =
            [self.parent_column, self.child_column].map(|column| column.map_or("", |column| self.cells[column]));
        let range = self.settings.range();
        let new = || Frame { recording: Recording::new(range), parent, other_parents: Repeated::default() };
        let frame = self.frames.entry(child).or_insert_with(new);
        if parent != frame.parent {
            let first = frame.parent;
            let cause =
                || format!("line {line}: the pose is in {}, but was read as in {}", quoted(parent), quoted(first));
            frame.other_parents.note(cause);
        }
        let before = frame.recording.kept();
        frame.recording.push(line, stamp, key)?;
        Ok(frame.recording.kept() > before)
    }

    pub fn track_count(&self) -> usize {
        self.frames.len()
    }

    /// A track that has no row in the time range is left out.
    pub fn finish(self, format: Format) -> Result<Vec<Import>, TrackError> {
        let Self { subject, settings, plan, frames, missing, .. } = self;
        let mut shared: Vec<String> = plan.warnings().collect();
        missing.report(&mut shared);
        // A unit that the header states holds in any world.
        let mut converting = settings.clone();
        converting.length_unit = settings.length_unit.or(plan.metres);
        let is_split = frames.len() > 1;
        let mut imports = Vec::new();
        for (child, frame) in frames.into_iter().filter(|(_, frame)| frame.recording.kept() > 0) {
            let mut import = match settings.times_waypoints() {
                true => waypoints::import(frame.recording.into_rows(), format, settings)?,
                false => frame.recording.finish(format)?.0,
            };
            import.name = match (&*subject.name, child) {
                ("", name) | (name, "") => name.into(),
                (topic, _) if is_split => format!("{topic}/{child}"),
                (topic, _) => topic.into(),
            };
            let Import { source, warnings, .. } = &mut import;
            warnings.extend_from_slice(&shared);
            frame.other_parents.report(warnings);
            let world = subject.world(frame.parent);
            angles::resolve_euler(&mut source.keys, plan.angle_unit, settings.world.unwrap_or(world), warnings)?;
            warnings.extend(angles::doubt_fov(&subject.header, &source.keys));
            if settings.velocities.is_none() {
                angles::drop_false_rates(&mut source.keys, warnings);
            }
            let world = if format == Format::Euroc { WorldAxes::ZUp } else { world };
            Convention { world, body: subject.body(child), length_unit: 1.0 }.convert(source, &converting);
            imports.push(import);
        }
        Ok(imports)
    }
}
