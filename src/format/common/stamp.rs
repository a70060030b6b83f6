//! Absolute times, kept as integers: as `f64`, a Unix stamp has only a quarter of a microsecond.

use jiff::SignedDuration;
use jiff::civil::Date;
use std::ops::RangeInclusive;
use std::str::FromStr;

const SECOND: i128 = 1_000_000_000_000_000_000;
const DAY: i128 = 86_400 * SECOND;
/// After this the calendar repeats.
const FOUR_CENTURIES: i128 = 146_097 * DAY;
const UNIX_EPOCH: Date = Date::constant(1970, 1, 1);

/// Attoseconds since 1970, or since whatever a file counts from. Every day has 86,400 seconds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Stamp(i128);

impl Stamp {
    /// A decimal number of units, each 10^`unit` seconds.
    pub fn from_number(text: &str, unit: i32) -> Option<Self> {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let digits = mantissa.strip_prefix(['-', '+']).unwrap_or(mantissa);
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        let mut power = i64::from(exponent.parse::<i32>().ok()?) + i64::from(unit) + 18 + whole.len() as i64;
        let mut total: i128 = 0;
        for digit in whole.chars().chain(fraction.chars()) {
            let digit = i128::from(digit.to_digit(10)?);
            if power > 0 {
                total = total.checked_mul(10)?.checked_add(digit)?;
                power -= 1;
            }
        }
        let total = total.checked_mul(10i128.checked_pow(power.clamp(0, 99) as u32)?)?;
        let is_number = !(whole.is_empty() && fraction.is_empty()) && total < SECOND * SECOND;
        is_number.then_some(Self(if mantissa.starts_with('-') { -total } else { total }))
    }

    /// The shortest decimal that reads as `seconds`, so that 0.1 is a tenth.
    pub fn from_seconds(seconds: f64) -> Option<Self> {
        Self::from_number(&format!("{seconds:e}"), 0)
    }

    /// The inverse of [`Self::to_epoch`]. A time system after the date is ignored.
    pub fn from_epoch(text: &str) -> Option<Self> {
        Self::from_number(text, 0)
            .or_else(|| Self::from_calendar(text))
            .or_else(|| Self::from_calendar(text.split(' ').next()?))
    }

    pub fn plus(self, seconds: f64) -> Self {
        Self(self.0 + Self::from_seconds(seconds).unwrap_or_default().0)
    }

    /// `None` if that is out of range.
    pub fn times(self, factor: u32) -> Option<Self> {
        self.0.checked_mul(factor.into()).filter(|total| total.abs() < SECOND * SECOND).map(Self)
    }

    pub fn seconds_since(self, earlier: Self) -> f64 {
        // Whole nanoseconds divide with one rounding, so 0.01 s comes out as 0.01.
        match self.0 - earlier.0 {
            span if span % 1_000_000_000 == 0 => (span / 1_000_000_000) as f64 / 1e9,
            span => format!("{span}e-18").parse().unwrap_or(span as f64 / 1e18),
        }
    }

    /// Seconds, with every digit.
    pub fn to_number(self) -> String {
        let sign = if self.0 < 0 { "-" } else { "" };
        format!("{sign}{}{}", self.0.abs() / SECOND, decimals(self.0.abs() % SECOND))
    }

    /// `YYYY-MM-DDThh:mm:ss[.d]`, with no zone.
    pub fn to_calendar(self) -> String {
        // `jiff` ends with the year 9999, and a stamp need not.
        let cycles = self.0.div_euclid(FOUR_CENTURIES);
        let seconds = self.0.rem_euclid(FOUR_CENTURIES) / SECOND;
        let moment = UNIX_EPOCH.at(0, 0, 0, 0).saturating_add(SignedDuration::from_secs(seconds as i64));
        let year = i128::from(moment.year()) + 400 * cycles;
        format!("{year:04}-{}{}", moment.strftime("%m-%dT%H:%M:%S"), decimals(self.0.rem_euclid(SECOND)))
    }

    /// `YYYY-MM-DDThh:mm:ss[.d]` or `YYYY-DDDThh:mm:ss[.d]`, with a `Z`, an offset or no zone.
    /// Second 60 comes out as the next minute's first.
    pub fn from_calendar(text: &str) -> Option<Self> {
        let (date, time) = text.trim_end_matches(['Z', 'z']).split_once(['T', 't', ' '])?;
        let (time, zone) = time.split_at(time.find(['+', '-']).unwrap_or(time.len()));
        let (hour, rest) = time.split_once(':')?;
        let (minute, second) = rest.split_once(':')?;
        // `jiff` would keep only nanoseconds, and read second 60 as 59.
        let second = Self::from_number(second, 0).filter(|second| (0..61 * SECOND).contains(&second.0))?;
        let minutes =
            parse_date(date)?.duration_since(UNIX_EPOCH).as_mins() + minutes_of(hour, minute)? - zone_minutes(zone)?;
        Some(Self(i128::from(minutes) * 60 * SECOND + second.0))
    }

    /// A track's `epoch`: a date if the stamp is a likely Unix time, else the number; nothing for zero.
    pub fn to_epoch(self) -> Option<String> {
        let is_unix = (100_000_000..10_000_000_000).contains(&(self.0 / SECOND));
        (self.0 != 0).then(|| if is_unix { self.to_calendar() + "Z" } else { self.to_number() })
    }
}

fn decimals(fraction: i128) -> String {
    format!(".{fraction:018}").trim_end_matches('0').trim_end_matches('.').to_string()
}

fn within<T: FromStr + PartialOrd>(text: &str, range: RangeInclusive<T>) -> Option<T> {
    text.parse().ok().filter(|number| range.contains(number))
}

/// `YYYY-MM-DD` or `YYYY-DDD`.
fn parse_date(text: &str) -> Option<Date> {
    let (year, rest) = text.split_once('-')?;
    let year = within(year, 1000..=9999)?;
    match rest.split_once('-') {
        Some((month, day)) => Date::new(year, month.parse().ok()?, day.parse().ok()?).ok(),
        None => Date::new(year, 1, 1).ok()?.with().day_of_year(rest.parse().ok()?).build().ok(),
    }
}

fn minutes_of(hours: &str, minutes: &str) -> Option<i64> {
    Some(within(hours, 0..=23)? * 60 + within(minutes, 0..=59)?)
}

/// How far `+hh:mm`, `-hh:mm` or no zone is ahead of UTC.
fn zone_minutes(zone: &str) -> Option<i64> {
    let Some((sign, offset)) = zone.split_at_checked(1) else { return Some(0) };
    let (hours, minutes) = offset.split_once(':')?;
    let offset = minutes_of(hours, minutes)?;
    Some(if sign == "-" { -offset } else { offset })
}

#[cfg(test)]
mod tests {
    use super::Stamp;

    #[test]
    fn dates_match_known_unix_times() {
        for (date, unix) in [
            ("2000-02-29T23:59:59.25", "951868799.25"),
            ("1969-12-31T00:00:00", "-86400"),
            ("2038-01-19T03:14:08", "2147483648"),
        ] {
            assert_eq!(Stamp::from_calendar(date).unwrap().to_number(), unix);
            assert_eq!(Stamp::from_number(unix, 0).unwrap().to_calendar(), date);
        }
        assert_eq!(Stamp::from_calendar("2004-366T01:00:00+01:00"), Stamp::from_calendar("2004-12-31 00:00:00Z"));
        assert_eq!(Stamp::from_calendar("2003-02-29T00:00:00"), None);
        assert_eq!(Stamp::from_calendar("2003-366T00:00:00"), None);
        assert_eq!(Stamp::from_calendar("9999-12-31T23:59:60").unwrap().to_calendar(), "10000-01-01T00:00:00");
    }

    #[test]
    fn differences_keep_every_digit() {
        let stamp = |text, unit| Stamp::from_number(text, unit).unwrap();
        assert_eq!(stamp("1403715524912143105", -9).seconds_since(stamp("1403715524.907143104", 0)), 0.005_000_001);
        assert_eq!(stamp("1.3050310986759e9", 0).seconds_since(stamp("1305031098.6659", 0)), 0.01);
    }
}
