//! Absolute times, kept as integers: as `f64`, a Unix stamp has only a quarter of a microsecond.

const SECOND: i128 = 1_000_000_000_000_000_000;
const DAY: i128 = 86_400 * SECOND;

/// Attoseconds since 1970, or since whatever a file counts from. Every day has 86,400 seconds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Stamp(i128);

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
                (total, power) = (total.checked_mul(10)?.checked_add(digit)?, power - 1);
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
        let (days, time) = (self.0.div_euclid(DAY) as i64, self.0.rem_euclid(DAY));
        let guess = 1971 + (days as f64 / 365.2425).floor() as i64;
        let year = (guess - 2..=guess).rfind(|&year| days_before(year, 1) <= days).unwrap_or(guess);
        let month = (1..=12).rfind(|&month| days_before(year, month) <= days).unwrap_or(1);
        let (day, seconds) = (days - days_before(year, month) + 1, time / SECOND);
        let (hour, minute, second) = (seconds / 3600, seconds / 60 % 60, seconds % 60);
        format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}{}", decimals(time % SECOND))
    }

    /// `YYYY-MM-DDThh:mm:ss[.d]` or `YYYY-DDDThh:mm:ss[.d]`, with a `Z`, an offset or no zone.
    /// Second 60 comes out as the next minute's first.
    pub fn from_calendar(text: &str) -> Option<Self> {
        let (date, time) = text.trim_end_matches(['Z', 'z']).split_once(['T', 't', ' '])?;
        let (time, zone) = time.split_at(time.find(['+', '-']).unwrap_or(time.len()));
        let within = |text: &str, least: i64, most: i64| text.parse().ok().filter(|n| (least..=most).contains(n));
        let (year, day) = date.split_once('-')?;
        let year = within(year, 1000, 9999)?;
        let (first, next, day) = match day.split_once('-') {
            Some((month, day)) => (within(month, 1, 12)?, within(month, 1, 12)? + 1, day),
            None => (1, 13, day),
        };
        let days = days_before(year, first) + within(day, 1, days_before(year, next) - days_before(year, first))? - 1;
        let (hour, rest) = time.split_once(':')?;
        let (minute, second) = rest.split_once(':')?;
        let second = Self::from_number(second, 0).filter(|second| (0..61 * SECOND).contains(&second.0))?;
        let offset = match zone.get(1..).and_then(|zone| zone.split_once(':')) {
            Some((hours, minutes)) => within(hours, 0, 23)? * 60 + within(minutes, 0, 59)?,
            None => zone.is_empty().then_some(0)?,
        };
        let minutes =
            within(hour, 0, 23)? * 60 + within(minute, 0, 59)? + if zone.starts_with('-') { offset } else { -offset };
        Some(Self(i128::from(days * 1440 + minutes) * 60 * SECOND + second.0))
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

/// Days from 1970 to the first of a month, where month 13 is the next January.
fn days_before(year: i64, month: i64) -> i64 {
    // Counting from March puts the leap day last.
    let (year, month) = if month > 2 { (year, month - 3) } else { (year - 1, month + 9) };
    365 * year + year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400) + (153 * month + 2) / 5 - 719_468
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
    }

    #[test]
    fn differences_keep_every_digit() {
        let stamp = |text, unit| Stamp::from_number(text, unit).unwrap();
        assert_eq!(stamp("1403715524912143105", -9).seconds_since(stamp("1403715524.907143104", 0)), 0.005_000_001);
        assert_eq!(stamp("1.3050310986759e9", 0).seconds_since(stamp("1305031098.6659", 0)), 0.01);
    }
}
