//! The keyword form: segments, each a block of metadata and rows of data.

use crate::TrackError;
use crate::format::common::stamp::Stamp;
use crate::format::common::text::{lines, quoted};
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
    /// The line of `META_START`.
    pub line: usize,
    /// In upper case, each with its line.
    metadata: BTreeMap<String, (usize, String)>,
    pub rows: Vec<(usize, &'a str)>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Date {
    pub written: Stamp,
    /// On a clock without leap seconds.
    pub steady: Stamp,
}

#[derive(Clone, Copy, PartialEq)]
enum Block {
    Header,
    Metadata,
    Data,
    /// Between `DATA_START` and `DATA_STOP`.
    MarkedData,
    Covariance,
}

pub(super) fn parse(text: &str) -> Result<Message<'_>, TrackError> {
    let is_comment = |line: &str| line.get(..7).is_some_and(|start| start.eq_ignore_ascii_case("COMMENT"));
    let mut lines = lines(text).filter(|(_, line)| !is_comment(line));
    let (number, first) = lines.next().unwrap_or((1, ""));
    let (keyword, version) = first.split_once('=').unwrap_or((first, ""));
    let is_attitude = match &*keyword.trim().to_ascii_uppercase() {
        "CCSDS_AEM_VERS" => true,
        "CCSDS_OEM_VERS" => false,
        _ if first.starts_with('<') => {
            return Err(TrackError::new("XML is not read; export CCSDS messages in keyword form (KVN)"));
        }
        _ => {
            return Err(TrackError::at_line(
                number,
                format!("{} begins no AEM or OEM, and only those hold tracks", quoted(first)),
            ));
        }
    };
    let mut segments: Vec<Segment> = Vec::new();
    let mut block = Block::Header;
    let mut rows = 0;
    for (number, line) in lines {
        let marker = ["META_START", "META_STOP", "DATA_START", "DATA_STOP", "COVARIANCE_START", "COVARIANCE_STOP"]
            .into_iter()
            .find(|marker| line.eq_ignore_ascii_case(marker));
        block = match (block, marker, segments.last_mut(), line.split_once('=')) {
            (Block::Header | Block::Data, Some("META_START"), ..) => {
                segments.push(Segment { line: number, ..Segment::default() });
                Block::Metadata
            }
            (Block::Metadata, Some("META_STOP"), ..)
            | (Block::MarkedData, Some("DATA_STOP"), ..)
            | (Block::Covariance, Some("COVARIANCE_STOP"), ..) => Block::Data,
            (Block::Data, Some("DATA_START"), ..) => Block::MarkedData,
            (Block::Data, Some("COVARIANCE_START"), ..) => Block::Covariance,
            (Block::Header, None, _, Some(_)) | (Block::Covariance, None, ..) => block,
            (Block::Metadata, None, Some(segment), Some((key, value))) => {
                segment.metadata.insert(key.trim().to_ascii_uppercase(), (number, value.trim().to_ascii_uppercase()));
                block
            }
            (Block::Data | Block::MarkedData, None, Some(segment), None) => {
                segment.rows.push((number, line));
                rows += 1;
                block
            }
            _ => {
                return Err(TrackError::at_line(
                    number,
                    format!("{} is out of place; check the START and STOP lines before it", quoted(line)),
                ));
            }
        };
        if rows + segments.len() > crate::TrackSource::MAX_KEYS {
            return Err(TrackError::at_line(number, crate::TrackSource::too_many_keys()));
        }
    }
    if block != Block::Data {
        return Err(TrackError::new("the message ends before its data does; it may have been cut short"));
    }
    Ok(Message { is_attitude, is_version_1: version.trim().split('.').next() == Some("1"), segments })
}

impl Segment<'_> {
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
        let written = Stamp::from_calendar(text)?;
        if self.get("TIME_SYSTEM") != Some("UTC") {
            return Some(Date { written, steady: written });
        }
        // Second 60 belongs to the day before the leap is counted.
        let day = if text.contains(":60") { written.plus(-1.0) } else { written };
        let leaps = LEAPS.partition_point(|&leap| leap <= day);
        Some(Date { written, steady: written.plus(leaps as f64) })
    }

    /// A date of the metadata, on a clock without leap seconds.
    pub fn bound(&self, key: &str) -> Result<Option<Stamp>, TrackError> {
        self.get(key)
            .map(|text| self.date(text).map(|date| date.steady).ok_or_else(|| self.unknown(key, "a date")))
            .transpose()
    }
}
