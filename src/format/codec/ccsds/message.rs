//! A message in either form: segments, each a block of metadata and rows of data.

use crate::format::common::recording::Recording;
use crate::format::common::stamp::Stamp;
use crate::format::common::text::quoted;
use crate::format::{Format, Import};
use crate::{Key, TrackError};
use std::borrow::Cow;
use std::collections::BTreeMap;

/// The months, as `YYYY-MM`, that began with a UTC leap second.
const LEAP_SECONDS: [&str; 27] = [
    "1972-07", "1973-01", "1974-01", "1975-01", "1976-01", "1977-01", "1978-01", "1979-01", "1980-01", "1981-07",
    "1982-07", "1983-07", "1985-07", "1988-01", "1990-01", "1991-01", "1992-07", "1993-07", "1994-07", "1996-01",
    "1997-07", "1999-01", "2006-01", "2009-01", "2012-07", "2015-07", "2017-01",
];

static LEAPS: std::sync::LazyLock<Vec<Stamp>> = std::sync::LazyLock::new(|| {
    LEAP_SECONDS.iter().filter_map(|month| Stamp::from_calendar(&format!("{month}-01T00:00:00"))).collect()
});

pub(super) struct Message<'a> {
    pub is_attitude: bool,
    pub is_version_1: bool,
    pub segments: Vec<Segment<'a>>,
}

#[derive(Default)]
pub(super) struct Segment<'a> {
    /// The line on which it begins.
    pub line: usize,
    /// `OBJECT_NAME`, in its own case.
    pub object: String,
    /// In upper case, each with its line.
    metadata: BTreeMap<String, (usize, String)>,
    /// A date and numbers, each with its line.
    pub rows: Vec<(usize, Cow<'a, str>)>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Date {
    pub written: Stamp,
    /// On a clock without leap seconds.
    pub steady: Stamp,
    /// It counts from an event, and is on no calendar.
    pub is_elapsed: bool,
}

/// A row that has been read.
pub(super) struct Row {
    pub line: usize,
    /// On a clock without leap seconds.
    pub stamp: Stamp,
    pub key: Key,
}

/// The rows as the keys of a recording.
pub(super) fn recorded(rows: Vec<Row>) -> Result<Import, TrackError> {
    let mut recording = Recording::new((f64::NEG_INFINITY, f64::INFINITY));
    rows.into_iter().try_for_each(|row| recording.push(row.line, row.stamp, row.key))?;
    Ok(recording.finish(Format::Ccsds)?.0)
}

/// Fortran writes an exponent with a D.
pub(super) fn number(word: &str) -> Result<f64, String> {
    let number = word.replace(['D', 'd'], "e").parse().ok().filter(|number: &f64| number.is_finite());
    number.ok_or_else(|| format!("{} is not a finite number", quoted(word)))
}

/// Seconds, or `0000-DDDThh:mm:ss` or `0000-00-DDThh:mm:ss` with days from 0. Before the event it has a minus sign.
fn elapsed(text: &str) -> Option<Stamp> {
    let Some((date, time)) = text.split_once('T') else { return Stamp::from_number(text, 0) };
    let unsigned = date.strip_prefix(['-', '+']).unwrap_or(date);
    let days = ["0000-00-", "0000-"].into_iter().find_map(|year| unsigned.strip_prefix(year)).unwrap_or(unsigned);
    let since =
        Stamp::from_calendar(&format!("1970-01-01T{time}"))?.plus(f64::from(days.parse::<u16>().ok()?) * 86_400.0);
    if date.starts_with('-') { Stamp::from_number(&format!("-{}", since.to_number()), 0) } else { Some(since) }
}

impl<'a> Message<'a> {
    pub fn new(is_attitude: bool, version: &str, segments: Vec<Segment<'a>>) -> Self {
        Self { is_attitude, is_version_1: version.trim().split('.').next() == Some("1"), segments }
    }
}

impl Segment<'_> {
    pub fn new(line: usize) -> Self {
        Self { line, ..Self::default() }
    }

    /// An empty value is no value.
    pub fn set(&mut self, line: usize, key: &str, value: &str) {
        let (key, value) = (key.trim().to_ascii_uppercase(), value.trim());
        if key == "OBJECT_NAME" {
            self.object = value.into();
        }
        if !value.is_empty() {
            self.metadata.insert(key, (line, value.to_ascii_uppercase()));
        }
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        self.metadata.get(key).map(|(_, value)| value.as_str())
    }

    pub fn require(&self, key: &str) -> Result<&str, TrackError> {
        self.get(key).ok_or_else(|| TrackError::at_line(self.line, format!("the segment has no {key}; add it")))
    }

    pub fn unknown(&self, key: &str, known: &str) -> TrackError {
        let (line, value) = self.metadata.get(key).map_or((self.line, ""), |(line, value)| (*line, value));
        TrackError::at_line(line, format!("{key} is {}; it must be {known}", quoted(value)))
    }

    pub fn date(&self, text: &str) -> Option<Date> {
        if let Some(since) =
            self.get("TIME_SYSTEM").filter(|system| ["MET", "MRT"].contains(system)).and_then(|_| elapsed(text))
        {
            return Some(Date { written: since, steady: since, is_elapsed: true });
        }
        let written = Stamp::from_calendar(text)?;
        if self.get("TIME_SYSTEM") != Some("UTC") {
            return Some(Date { written, steady: written, is_elapsed: false });
        }
        // Second 60 belongs to the day before the leap is counted.
        let day = if text.contains(":60") { written.plus(-1.0) } else { written };
        let leaps = LEAPS.partition_point(|&leap| leap <= day);
        Some(Date { written, steady: written.plus(leaps as f64), is_elapsed: false })
    }

    /// A date of the metadata, on a clock without leap seconds.
    pub fn bound(&self, key: &str) -> Result<Option<Stamp>, TrackError> {
        self.get(key)
            .map(|text| self.date(text).map(|date| date.steady).ok_or_else(|| self.unknown(key, "a date")))
            .transpose()
    }
}
