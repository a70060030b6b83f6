//! A row's time: from a count of some unit, a date or a frame number.

use super::dates::{Date, DayOrder, SERIAL_DATES, serial_date, time_of_day};
use super::header::{Header, Role};
use super::measures::{Tick, tick};
use crate::format::common::cells::{Numbers, is_missing};
use crate::format::common::stamp::Stamp;
use crate::format::common::text::quoted;
use crate::format::settings::setting;
use crate::format::{ReadSettings, TimeUnit};

pub(super) enum Clock {
    Column(Box<TimeColumn>),
    /// Without a column of frame numbers, the rows count.
    Frames {
        column: Option<usize>,
        rate: f64,
    },
    /// The rows are waypoints, and their stamps mean nothing.
    Untimed,
}

/// What the numbers in a column of times count.
enum Count {
    /// The first row will tell.
    Unstated,
    Unknown(String),
    Ticks(Tick),
    SerialDays,
    /// For want of any sign. What the rows span may yet cast doubt on it.
    Seconds(Span),
}

struct Span {
    first: f64,
    last: f64,
    steps: u32,
    is_whole: bool,
    has_serial_date: bool,
}

pub(super) struct TimeColumn {
    column: usize,
    /// In lower case.
    name: String,
    count: Count,
    /// The column with the date for a time of day.
    date: Option<usize>,
    /// The column with the fraction for whole seconds.
    nanoseconds: Option<usize>,
    order: Option<DayOrder>,
    /// The last time of day, and the midnights before it.
    last_of_day: Option<Stamp>,
    midnights: u32,
    warning: Option<String>,
}

pub(super) fn tick_of(unit: TimeUnit) -> Tick {
    Tick::decimal(match unit {
        TimeUnit::Seconds => 0,
        TimeUnit::Milliseconds => -3,
        TimeUnit::Microseconds => -6,
        TimeUnit::Nanoseconds => -9,
    })
}

fn stated_count(unit: &str) -> Count {
    let is_aside = |word: &&str| ["", "utc", "gmt", "unix", "posix", "epoch", "time", "elapsed"].contains(word);
    let words: Vec<&str> =
        unit.split([' ', ',', '_']).take_while(|&word| word != "since").filter(|word| !is_aside(word)).collect();
    match words[..] {
        [] => Count::Unstated,
        ["serial" | "excel"] => Count::SerialDays,
        [word] => tick(word).map_or_else(|| Count::Unknown(unit.into()), Count::Ticks),
        _ => Count::Unknown(unit.into()),
    }
}

impl Clock {
    pub fn new(header: &Header, settings: &ReadSettings) -> Result<Self, String> {
        let first = |role: Role| header.members(role).next().map(|(column, _)| column);
        let [mut frame] = header.partial(Role::Frame, 0)?;
        let [mut time] = header.partial(Role::Time, 0)?;
        if let Some(column) = time.filter(|&column| matches!(&*header.columns[column].unit, "frame" | "frames")) {
            frame = Some(column);
            time = None;
        }
        let fallback = first(Role::Uptime).or(first(Role::Date)).filter(|_| settings.frame_rate.is_none());
        let Some(column) = time.or(fallback) else {
            if settings.times_waypoints() {
                return Ok(Self::Untimed);
            }
            let cures = format!("{}, or {} to play the rows as waypoints", setting("frame_rate"), setting("speed"));
            let rate = settings.frame_rate.ok_or_else(|| match frame {
                Some(_) => format!("the rows have frame numbers but no time; set {cures}"),
                None => format!("no column is named `time` or `frame`; rename one, or set {cures}"),
            })?;
            return Ok(Self::Frames { column: frame, rate });
        };
        let title = quoted(&header.columns[column].name);
        settings.refuse_waypoints(&format!("the column {title} gives times; leave it out, or remove the column"))?;
        let date = first(Role::Date).filter(|&date| date != column);
        let count = match (settings.time_unit, stated_count(&header.columns[column].unit)) {
            (Some(unit), _) => Count::Ticks(tick_of(unit)),
            (None, Count::Unstated) if header.is_euroc() => Count::Ticks(Tick::decimal(-9)),
            (None, count) => count,
        };
        let name = header.columns[column].name.to_lowercase();
        Ok(Self::Column(Box::new(TimeColumn {
            column,
            count,
            date,
            nanoseconds: first(Role::Nanoseconds).filter(|_| matches!(&*name, "sec" | "secs" | "seconds")),
            name,
            order: date.into_iter().chain([column]).find_map(|column| DayOrder::stated(&header.columns[column].unit)),
            last_of_day: None,
            midnights: 0,
            warning: None,
        })))
    }

    /// Looks at a row ahead of reading, for the order of day and month. Returns whether it has seen enough.
    pub fn survey(&mut self, cells: &[&str]) -> bool {
        let Self::Column(time) = self else { return true };
        let cell = cells[time.column];
        let date = Date::new(cell).or_else(|| Date::new(cells[time.date.filter(|_| cell.contains(':'))?]));
        let Some(date) = date.filter(Date::ends_with_year) else { return !is_missing(cell) };
        time.order = time.order.or(date.order());
        time.order.is_some()
    }

    /// `row` counts from 0.
    pub fn stamp(&mut self, row: usize, cells: &[&str], numbers: &mut Numbers) -> Result<Stamp, String> {
        match self {
            Self::Column(time) => time.stamp(cells, numbers),
            Self::Untimed => Ok(Stamp::default()),
            Self::Frames { column, rate } => {
                let frame = column.map_or(Ok(row as f64), |column| numbers.parse(cells[column]))?;
                Stamp::from_seconds(frame / *rate).ok_or_else(|| "the frame's time is out of range".into())
            }
        }
    }

    /// What was guessed or is in doubt, once every row is read.
    pub fn warning(&self) -> Option<String> {
        let Self::Column(time) = self else { return None };
        let Count::Seconds(span) = &time.count else { return time.warning.clone() };
        let step = (span.last - span.first).abs() / f64::from(span.steps);
        let is_unix = (1e9..4e9).contains(&span.first);
        let is_counter =
            step >= 1000.0 || (step >= 5.0 && !is_unix && (span.first >= 1000.0 || time.name.contains("stamp")));
        let (doubt, name) = if span.is_whole && is_counter {
            ("they look like a count of something finer, such as microseconds since boot", "time [us]")
        } else if SERIAL_DATES.contains(&span.first) && step < 9e-4 {
            ("they look like a spreadsheet's dates", "date")
        } else if (span.has_serial_date && span.first.max(span.last) < 1.0) || (time.is_date() && !is_unix) {
            ("they may be days", "time [days]")
        } else {
            return None;
        };
        let flag = setting("time_unit");
        Some(format!(
            "the times were read as seconds, but {doubt}; set {flag}, or give the column a name such as `{name}`"
        ))
    }
}

impl TimeColumn {
    fn is_date(&self) -> bool {
        self.name.starts_with("date")
    }

    fn stamp(&mut self, cells: &[&str], numbers: &mut Numbers) -> Result<Stamp, String> {
        let cell = cells[self.column];
        let not_a_time = || format!("{} is not a time; write seconds, or YYYY-MM-DDThh:mm:ss", quoted(cell));
        if let Some(date) = Date::new(cell) {
            return Stamp::from_calendar(cell).map_or_else(|| date.stamp(self.order), Ok);
        } else if cell.contains(':') {
            let Some(column) = self.date else {
                return Stamp::from_calendar(cell).or_else(|| self.running_time(cell)).ok_or_else(not_a_time);
            };
            let both = format!("{} {cell}", cells[column]);
            let stamp = Date::new(&both).map(|date| date.stamp(self.order));
            return stamp.unwrap_or_else(|| Err(format!("{} is not a date; write YYYY-MM-DD", quoted(cells[column]))));
        }
        let plain = numbers.plain(cell)?;
        if matches!(self.count, Count::Unstated) {
            self.count = self.guess(plain.parse().map_err(|_| not_a_time())?, cells);
        }
        let stamp = match &mut self.count {
            Count::Unknown(unit) => {
                return Err(format!("the time is in {}, which is unknown; set {}", quoted(unit), setting("time_unit")));
            }
            Count::Ticks(tick) => Stamp::from_number(&plain, tick.power).and_then(|stamp| stamp.times(tick.times)),
            Count::SerialDays => serial_date(&plain),
            Count::Seconds(span) => {
                let seconds: f64 = plain.parse().map_err(|_| not_a_time())?;
                span.steps += u32::from(seconds != span.last);
                span.last = seconds;
                span.is_whole &= seconds.fract() == 0.0;
                Stamp::from_number(&plain, 0)
            }
            Count::Unstated => None,
        };
        let stamp = stamp.ok_or_else(not_a_time)?;
        self.nanoseconds.map_or(Ok(stamp), |column| Ok(stamp.plus(numbers.parse(cells[column])? / 1e9)))
    }

    /// A time of day with no date runs on past midnight.
    fn running_time(&mut self, cell: &str) -> Option<Stamp> {
        let time = time_of_day(cell)?;
        let last = self.last_of_day.replace(time);
        self.midnights += u32::from(last.is_some_and(|last| last.seconds_since(time) > 43_200.0));
        Some(time.plus(86_400.0 * f64::from(self.midnights)))
    }

    fn guess(&mut self, first: f64, cells: &[&str]) -> Count {
        // No recording lasts three thousand years, so these are in a finer unit.
        let units = [(1e17, -9, "Unix nanoseconds"), (1e14, -6, "Unix microseconds"), (1e11, -3, "Unix milliseconds")];
        let (count, name) = match units.into_iter().find(|&(least, ..)| first >= least) {
            Some((_, power, name)) => (Count::Ticks(Tick::decimal(power)), name),
            None if self.is_date() && SERIAL_DATES.contains(&first) => (Count::SerialDays, "a spreadsheet's dates"),
            None => {
                let date = self.date.and_then(|column| cells[column].parse::<f64>().ok());
                let has_serial_date = date.is_some_and(|date| SERIAL_DATES.contains(&date));
                let is_whole = self.nanoseconds.is_none();
                return Count::Seconds(Span { first, last: first, steps: 0, is_whole, has_serial_date });
            }
        };
        self.warning =
            Some(format!("by their size the times were read as {name}; {} overrides that", setting("time_unit")));
        count
    }
}
