//! An OEM's rows, to keys that move as the segment's own interpolation does.

mod arcs;
mod keys;
mod rows;

use super::interpolation::Interpolation;
use super::message::{Row, recorded};
use crate::format::{Format, Import, ReadSettings};
use crate::{Key, Method, TrackError, TrackSource};
use glam::DVec3;

pub(super) fn key(numbers: &[f64]) -> Result<Key, String> {
    if numbers.len() != 6 && numbers.len() != 9 {
        return Err(format!("it has {} numbers, and an OEM row has 6 or 9", numbers.len()));
    }
    let [position, velocity, acceleration] =
        [0, 3, 6].map(|first| numbers.get(first..first + 3).map(DVec3::from_slice));
    Ok(Key { position, velocity, acceleration, ..Key::default() })
}

/// The track, in kilometres, with time 0 at the earliest row. There must be a row.
pub(super) fn track(
    mut rows: Vec<Row>,
    interpolation: Option<Interpolation>,
    keys_per_row: usize,
    settings: &ReadSettings,
) -> Result<Import, TrackError> {
    let mut warnings = Vec::new();
    rows::put_in_order(&mut rows, &mut warnings);
    if settings.velocities.is_none() {
        rows::drop_false_rates(&mut rows, &mut warnings);
    }
    let gaps = rows::gaps(&rows, &mut warnings);
    let source = match interpolation.unwrap_or(Interpolation::USUAL) {
        _ if settings.method.is_some() || rows.len() == 1 => recorded(rows)?.source,
        Interpolation::Linear => {
            let key = |row: &Row| Key { position: row.key.position, ..Key::at(row.key.time) };
            TrackSource::new(Method::Linear, rows.iter().map(key).collect::<Vec<_>>())
        }
        interpolation => {
            let arcs = arcs::split(&rows, &gaps, interpolation);
            keys::following(&arcs, interpolation, rows.len() * keys_per_row, &mut warnings)
        }
    };
    Ok(Import { warnings, ..Import::new(source, Format::Ccsds) })
}
