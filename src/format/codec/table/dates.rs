//! Dates and times of day, as people and spreadsheets write them.

use crate::format::common::stamp::Stamp;
use crate::format::common::text::quoted;
use std::ops::Range;

/// The numbers that a spreadsheet has for the years 1927 to 2173.
pub(super) const SERIAL_DATES: Range<f64> = 10_000.0..100_000.0;
/// A spreadsheet's number for 1 January 1970.
const SERIAL_EPOCH: f64 = 25_569.0;

/// Of a date that ends with its year.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum DayOrder {
    DayFirst,
    MonthFirst,
}

impl DayOrder {
    /// From a pattern such as `dd/mm/yyyy`.
    pub fn stated(unit: &str) -> Option<Self> {
        let mut letters = unit.split(['/', '-', '.']).map(|part| part.trim_start().chars().next());
        match [letters.next()??, letters.next()??] {
            ['d', 'm'] => Some(Self::DayFirst),
            ['m', 'd'] => Some(Self::MonthFirst),
            _ => None,
        }
    }
}

/// A cell that begins with three numbers, the first or last of them a year.
pub(super) struct Date<'a> {
    cell: &'a str,
    numbers: [u16; 3],
    has_dots: bool,
    time: &'a str,
}

impl<'a> Date<'a> {
    pub fn new(cell: &'a str) -> Option<Self> {
        let (date, time) = cell.split_once([' ', 'T']).unwrap_or((cell, ""));
        let mut parts = date.trim_end_matches(',').splitn(3, ['/', '-', '.']);
        let [first, second, third] = [parts.next()?, parts.next()?, parts.next()?];
        let numbers = [first.parse().ok()?, second.parse().ok()?, third.parse().ok()?];
        (first.len() == 4 || third.len() == 4).then_some(Self { cell, numbers, has_dots: date.contains('.'), time })
    }

    /// Whether an order is needed to read it.
    pub fn ends_with_year(&self) -> bool {
        self.numbers[0] < 1000
    }

    /// The order, if the date can have only one.
    pub fn order(&self) -> Option<DayOrder> {
        match self.numbers {
            [first, _, _] if first > 12 => Some(DayOrder::DayFirst),
            [_, second, _] if second > 12 => Some(DayOrder::MonthFirst),
            _ => self.has_dots.then_some(DayOrder::DayFirst),
        }
    }

    pub fn stamp(&self, order: Option<DayOrder>) -> Result<Stamp, String> {
        let [first, second, third] = self.numbers;
        let [year, month, day] = match order {
            _ if !self.ends_with_year() => self.numbers,
            Some(DayOrder::DayFirst) => [third, second, first],
            Some(DayOrder::MonthFirst) => [third, first, second],
            None if first == second => [third, first, second],
            None => {
                let cure = "name the column `time [dd/mm/yyyy]` or `time [mm/dd/yyyy]`";
                return Err(format!("no row tells the day from the month in {}; {cure}", quoted(self.cell)));
            }
        };
        let time = if self.time.is_empty() { Some("0:0:0".into()) } else { iso_time(self.time) };
        time.and_then(|time| Stamp::from_calendar(&format!("{year}-{month}-{day}T{time}"))).ok_or_else(|| {
            format!("{} is not a date in the column's order; write YYYY-MM-DDThh:mm:ss", quoted(self.cell))
        })
    }
}

/// `hh:mm:ss` and any offset, from a time that may lack seconds or have AM or PM.
fn iso_time(text: &str) -> Option<String> {
    let text = text.to_lowercase().replace(',', ".").replace(char::is_whitespace, "");
    let (text, zone) = text.split_at(text.find(['+', '-']).unwrap_or(text.len()));
    let (clock, word) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let (hour, rest) = clock.split_once(':')?;
    let hour = match (hour.parse::<u8>().ok()?, word) {
        (hour, "" | "z" | "utc" | "gmt") => hour,
        (hour @ 1..=12, "am") => hour % 12,
        (hour @ 1..=12, "pm") => hour % 12 + 12,
        _ => return None,
    };
    let seconds = if rest.contains(':') { "" } else { ":00" };
    let zone = match zone.len() {
        3 => format!("{zone}:00"),
        5 if !zone.contains(':') => format!("{}:{}", zone.get(..3)?, zone.get(3..)?),
        _ => zone.into(),
    };
    Some(format!("{hour}:{rest}{seconds}{zone}"))
}

/// Since midnight. Two numbers alone could be hours or minutes, so there must be three.
pub(super) fn time_of_day(cell: &str) -> Option<Stamp> {
    let time = iso_time(cell).filter(|_| cell.matches(':').count() >= 2)?;
    Stamp::from_calendar(&format!("1970-01-01T{time}"))
}

/// A spreadsheet's count of days. It becomes a whole second or millisecond if its digits allow.
pub(super) fn serial_date(plain: &str) -> Option<Stamp> {
    let days: f64 = plain.parse().ok().filter(|days: &f64| days.abs() < 1e7)?;
    // Few digits may be all that there are, since zeros at the end are not written.
    let decimals = plain.split_once('.').map_or(0, |(_, decimals)| decimals.len()).clamp(8, 10);
    let slack = 43_200.0 / 10f64.powi(decimals as i32) + 1e-6;
    let seconds = days.fract() * 86_400.0;
    let rounded = [1.0, 1e3].map(|parts| (seconds * parts).round() / parts);
    let seconds = rounded.into_iter().find(|rounded| (rounded - seconds).abs() <= slack).unwrap_or(seconds);
    Some(Stamp::from_seconds((days.trunc() - SERIAL_EPOCH) * 86_400.0)?.plus(seconds))
}
