//! The TUM layout: `timestamp tx ty tz qx qy qz qw`.

use super::Import;
use super::recording::Recording;
use super::stamp::Stamp;
use super::text::{lines, quoted};
use crate::{Key, Rotation, TrackError};

pub(super) fn read(text: &str) -> Result<Import, TrackError> {
    let mut recording = Recording::default();
    for (line, row) in lines(text).filter(|(_, row)| !row.starts_with('#')) {
        let fail = || TrackError::at_line(line, format!("{} is not `timestamp tx ty tz qx qy qz qw`", quoted(row)));
        let mut cells = row.split_whitespace();
        let stamp = cells.next().and_then(|cell| Stamp::from_number(cell, 0)).ok_or_else(fail)?;
        let numbers: Vec<f64> = cells.map(str::parse).collect::<Result<_, _>>().map_err(|_| fail())?;
        let [x, y, z, qx, qy, qz, qw] = numbers[..] else { return Err(fail()) };
        recording.push(
            line,
            stamp,
            Key::default().with_position([x, y, z]).with_rotation(Rotation::Quat(qx, qy, qz, qw)),
        )?;
    }
    Ok(recording.finish()?.0)
}
