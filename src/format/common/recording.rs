//! What every recording needs: order, one row a stamp, a start at 0, and gaps marked.

use super::gaps::mark_gaps;
use super::stamp::Stamp;
use crate::format::settings::setting;
use crate::format::{Format, Import};
use crate::track::Repeated;
use crate::{Key, Method, TrackError, TrackSource};
use glam::{DMat3, DQuat, DVec3};

pub(crate) struct Recording {
    /// Seconds after the first row, outside which rows are dropped.
    range: (f64, f64),
    first: Option<Stamp>,
    keys: Vec<Key>,
    /// One for each key.
    rows: Vec<Row>,
}

struct Row {
    stamp: Stamp,
    line: usize,
}

impl Recording {
    pub fn new(range: (f64, f64)) -> Self {
        Self { range, first: None, keys: Vec::new(), rows: Vec::new() }
    }

    /// Adds a row. The key's own time is ignored.
    pub fn push(&mut self, line: usize, stamp: Stamp, key: Key) -> Result<(), TrackError> {
        let (start, end) = self.range;
        let first = *self.first.get_or_insert(stamp);
        if !(start..=end).contains(&stamp.seconds_since(first)) {
            return Ok(());
        } else if self.rows.len() == TrackSource::MAX_KEYS {
            return Err(TrackError::at_line(line, TrackSource::too_many_keys()));
        }
        self.keys.push(key);
        self.rows.push(Row { stamp, line });
        Ok(())
    }

    /// How many rows were kept so far.
    pub fn kept(&self) -> usize {
        self.keys.len()
    }

    /// Each key with its line, in the file's order.
    pub fn into_rows(self) -> impl Iterator<Item = (usize, Key)> {
        self.rows.into_iter().map(|row| row.line).zip(self.keys)
    }

    /// The track, and the stamp of its time 0.
    pub fn finish(self, format: Format) -> Result<(Import, Stamp), TrackError> {
        let Self { first, mut keys, rows, .. } = self;
        let start = rows.iter().map(|row| row.stamp).min().ok_or_else(|| match first {
            Some(_) => TrackError::new(format!("no row lies between {} and {}", setting("start"), setting("end"))),
            None => TrackError::new("there are no rows of data"),
        })?;
        keys.iter_mut().zip(&rows).for_each(|(key, row)| key.time = row.stamp.seconds_since(start));
        let mut warnings = Vec::new();
        let mut repeated = Repeated::default();
        if let Some(pair) = rows.windows(2).find(|pair| pair[1].stamp < pair[0].stamp) {
            warnings.push(format!("line {}: time runs backwards, so the rows were sorted", pair[1].line));
            keys.sort_by(|a, b| a.time.total_cmp(&b.time));
        }
        keys.dedup_by(|later, kept| {
            let is_repeat = later.time - kept.time < crate::spline::SHORTEST_INTERVAL;
            if is_repeat {
                let line = || {
                    rows.iter().rev().find(|row| row.stamp.seconds_since(start) == later.time).map_or(0, |row| row.line)
                };
                repeated.note(|| format!("line {}: its time repeats an earlier row's, which was dropped", line()));
                // A row may set only some channels, and the others keep what they had.
                let position = later.position.or(kept.position);
                let rotation = later.rotation.or(kept.rotation);
                *kept = Key { time: kept.time, position, rotation, ..std::mem::take(later) };
            }
            is_repeat
        });
        repeated.report(&mut warnings);
        mark_gaps(&mut keys);
        let mut source = TrackSource::new(Method::Natural, keys);
        source.epoch = start.to_epoch();
        Ok((Import { warnings, ..Import::new(source, format) }, start))
    }
}

/// The pose in the first three rows of a row-major matrix with four columns.
pub(crate) fn matrix_pose(matrix: &[f64]) -> Result<Key, String> {
    let column = |j: usize| DVec3::new(matrix[j], matrix[4 + j], matrix[8 + j]);
    let turn = DMat3::from_cols(column(0), column(1), column(2));
    if !((turn.transpose() * turn).abs_diff_eq(DMat3::IDENTITY, 0.02) && turn.determinant() > 0.0) {
        return Err("the matrix is not a rotation and a translation, row by row; remove any scale or mirroring".into());
    }
    Ok(Key::default().with_position(column(3)).with_rotation(DQuat::from_mat3(&turn).normalize()))
}
