//! KITTI poses: a 3 by 4 matrix a line, with the times in a second file.

use super::preamble::{preamble, rows_from};
use crate::TrackError;
use crate::format::common::cells::{Numbers, is_number, split};
use crate::format::common::import::Companion;
use crate::format::common::recording::{Recording, matrix_pose};
use crate::format::common::stamp::Stamp;
use crate::format::common::text::{decode, quoted};
use crate::format::common::units::Convention;
use crate::format::settings::setting;
use crate::format::{BodyAxes, Format, Import, ReadSettings, WorldAxes};

/// Reads a list of times in seconds, one a line. Blank lines, comments and a header are skipped.
///
/// # Errors
/// If any other line is not a finite number.
pub fn read_times(bytes: &[u8]) -> Result<Vec<f64>, TrackError> {
    times(&decode(bytes), |plain| plain.parse().ok().filter(|time: &f64| time.is_finite()))
}

fn times<T>(text: &str, parse: impl Fn(&str) -> Option<T>) -> Result<Vec<T>, TrackError> {
    let mut numbers = Numbers::default();
    let mut rows = rows_from(1, text).map(|(number, line)| (number, line.trim().trim_matches('"'))).peekable();
    rows.next_if(|(_, line)| !is_number(line) && line.to_lowercase().starts_with("time"));
    let time = |(number, line): (usize, &str)| {
        let cause = || format!("{} is not a time; write one number of seconds a line", quoted(line));
        numbers
            .plain(line)
            .and_then(|plain| parse(&plain).ok_or_else(cause))
            .map_err(|cause| TrackError::at_line(number, cause))
    };
    rows.map(time).collect()
}

pub(crate) fn read(text: &str, companion: Option<Companion>, settings: &ReadSettings) -> Result<Import, TrackError> {
    let data = preamble(text).data.ok_or_else(|| TrackError::new("there are no rows of data"))?;
    let rows = data.rows(text, settings)?;
    let count = rows.clone().count();
    let stamps = match (companion, settings.frame_rate) {
        (Some(Companion { name, bytes }), _) => {
            let stamps =
                times(&decode(bytes), |plain| Stamp::from_number(plain, 0)).map_err(|error| error.within(name))?;
            if stamps.len() != count {
                return Err(TrackError::new(format!(
                    "there are {count} poses, but {name} has {} times; use the sequence's own",
                    stamps.len()
                )));
            }
            stamps
        }
        (None, Some(rate)) => (0..count).map(|frame| Stamp::default().plus(frame as f64 / rate)).collect(),
        (None, None) => {
            let cure = format!("name its times file with {}, or set {}", setting("companion"), setting("frame_rate"));
            return Err(TrackError::new(format!("KITTI poses have no times; {cure}")));
        }
    };
    let mut recording = Recording::new(settings.range());
    let mut cells = Vec::new();
    let mut numbers = Numbers::default();
    for ((number, line), stamp) in rows.zip(stamps) {
        split(line, data.separator, &mut cells);
        let matrix: Result<Vec<f64>, String> =
            cells.iter().filter(|cell| !cell.is_empty()).map(|cell| numbers.parse(cell)).collect();
        let pose = matrix.and_then(|matrix| match matrix.len() {
            12 => matrix_pose(&matrix),
            found => Err(format!("it has {found} numbers and should have 12; correct it")),
        });
        recording.push(number, stamp, pose.map_err(|cause| TrackError::at_line(number, cause))?)?;
    }
    let (mut import, _) = recording.finish(Format::Kitti)?;
    Convention { world: WorldAxes::YDown, body: BodyAxes::Optical, length_unit: 1.0 }
        .convert(&mut import.source, settings);
    Ok(import)
}
