//! Reads the dates and numbers of a segment's rows.

use super::attitude::Attitude;
use super::message::{Date, Row, Segment, number};
use super::nutation::Nutation;
use super::orbit;
use crate::TrackError;
use crate::format::ReadSettings;
use crate::format::common::text::quoted;

pub(super) struct Rows {
    pub rows: Vec<Row>,
    /// The earliest row's.
    pub start: Option<Date>,
}

impl Rows {
    /// An orbit's if there is no `attitude`. Rows are added where a nutation is quicker than the segment's own.
    pub fn read(
        segment: &Segment,
        attitude: Option<&Attitude>,
        keys_per_row: usize,
        settings: &ReadSettings,
    ) -> Result<Self, TrackError> {
        let uses_rates = settings.velocities != Some(false);
        let mut rows: Vec<Row> = Vec::with_capacity(segment.rows.len());
        let mut start: Option<Date> = None;
        let mut last_nutation: Option<Nutation> = None;
        for &(line, ref text) in &segment.rows {
            let fail = |cause: String| TrackError::at_line(line, cause);
            let mut words = text.split_whitespace();
            let date = words.next().unwrap_or_default();
            let date = segment
                .date(date)
                .ok_or_else(|| fail(format!("{} is not a date such as 2020-06-01T12:00:00", quoted(date))))?;
            let numbers: Vec<f64> = words.map(number).collect::<Result<_, _>>().map_err(fail)?;
            let mut key =
                attitude.map_or_else(|| orbit::key(&numbers), |attitude| attitude.key(&numbers)).map_err(fail)?;
            if !uses_rates {
                key.velocity = None;
                key.acceleration = None;
                key.angular_velocity = None;
                key.angular_acceleration = None;
            }
            let nutation = attitude
                .filter(|_| uses_rates && settings.method.is_none())
                .and_then(|attitude| attitude.nutation(&numbers));
            if let (Some(attitude), Some(from), Some(to), Some(since)) =
                (attitude, last_nutation, nutation, rows.last().map(|row| row.stamp))
            {
                let seconds = date.steady.seconds_since(since);
                let parts = from.parts(to, seconds).min(keys_per_row);
                rows.extend((1..parts).map(|part| part as f64 / parts as f64).map(|share| Row {
                    line,
                    stamp: since.plus(seconds * share),
                    key: attitude.key_of(from.towards(to, seconds, share)),
                }));
            }
            last_nutation = nutation;
            start = Some(start.map_or(date, |start| start.min(date)));
            rows.push(Row { line, stamp: date.steady, key });
        }
        Ok(Self { rows, start })
    }
}
