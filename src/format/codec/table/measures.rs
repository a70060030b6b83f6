//! The units that a header may state, in lower case.
//!
//! In a file that is not Unicode, `°` and `µ` arrive as U+FFFD. No other unit has a letter that would.

use std::f64::consts::{PI, TAU};

/// A unit of time: `times` × 10^`power` seconds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Tick {
    pub power: i32,
    pub times: u32,
}

impl Tick {
    pub const DAY: Self = Self { power: 0, times: 86_400 };

    pub const fn decimal(power: i32) -> Self {
        Self { power, times: 1 }
    }

    fn seconds(self) -> f64 {
        f64::from(self.times) * 10f64.powi(self.power)
    }
}

/// The unit of a velocity or an acceleration.
#[derive(Clone, Copy)]
pub(super) struct Rate {
    /// Metres or radians.
    pub amount: f64,
    /// Seconds, or seconds squared.
    pub per: f64,
}

/// The unit in a cell, or in the brackets that `text` begins with.
pub(super) fn unit_of(text: &str) -> String {
    let inside = text.trim_start_matches(['[', '(', '{', ' ']).split([']', ')', '}']).next().unwrap_or_default();
    let unit = inside.trim().trim_matches(['-', '–', '−']).to_lowercase();
    match unit.strip_prefix("in ").unwrap_or(&unit) {
        "unit" | "units" | "unitless" | "a.u." => String::new(),
        unit => unit.into(),
    }
}

fn singular(unit: &str) -> &str {
    unit.strip_suffix('s').filter(|stem| stem.len() > 2 && stem.is_ascii()).unwrap_or(unit)
}

pub(super) fn metres(unit: &str) -> Option<f64> {
    Some(match singular(&unit.replace("metre", "meter")) {
        "m" | "meter" => 1.0,
        "km" | "kilometer" => 1000.0,
        "dm" | "decimeter" => 0.1,
        "cm" | "centimeter" | "uu" => 0.01,
        "mm" | "millimeter" => 0.001,
        "um" | "µm" | "μm" | "\u{fffd}m" | "micrometer" | "micron" => 1e-6,
        "in" | "inch" | "inche" => 0.0254,
        "ft" | "foot" | "feet" => 0.3048,
        "yd" | "yard" => 0.9144,
        "mi" | "mile" => 1609.344,
        "nmi" => 1852.0,
        _ => return None,
    })
}

pub(super) fn radians(unit: &str) -> Option<f64> {
    Some(match singular(unit) {
        "rad" | "radian" => 1.0,
        "mrad" | "milliradian" => 0.001,
        "deg" | "degree" | "°" | "º" | "â°" | "\u{fffd}" => PI / 180.0,
        "arcmin" => PI / 10_800.0,
        "arcsec" => PI / 648_000.0,
        "rev" | "revolution" | "turn" => TAU,
        _ => return None,
    })
}

pub(super) fn tick(unit: &str) -> Option<Tick> {
    Some(match singular(unit) {
        "s" | "sec" | "second" => Tick::decimal(0),
        "ms" | "msec" | "milli" | "millisec" | "millisecond" => Tick::decimal(-3),
        "us" | "µs" | "μs" | "\u{fffd}s" | "usec" | "micro" | "microsec" | "microsecond" => Tick::decimal(-6),
        "ns" | "nsec" | "nano" | "nanosec" | "nanosecond" => Tick::decimal(-9),
        "min" | "minute" => Tick { power: 0, times: 60 },
        "h" | "hr" | "hrs" | "hour" => Tick { power: 0, times: 3600 },
        "d" | "day" => Tick::DAY,
        _ => return None,
    })
}

/// `amount` knows the unit above the line. `order` is 1 for a velocity and 2 for an acceleration.
pub(super) fn rate(unit: &str, amount: fn(&str) -> Option<f64>, order: i32) -> Option<Rate> {
    let plain = unit.replace(['^', '-', '−', '⁻'], "").replace('¹', "1").replace('²', "2");
    let spelt_out = match &*plain {
        "mps" | "ms" | "ms1" => "m/s",
        "mps2" | "ms2" | "mss" => "m/s2",
        "kph" | "kmh" | "kmph" => "km/h",
        "mph" => "mi/h",
        "fps" => "ft/s",
        "kn" | "kt" | "kts" | "knot" | "knots" => "nmi/h",
        "dps" => "deg/s",
        "rpm" => "rev/min",
        "1/s" => "rad/s",
        other => other,
    };
    let words: Vec<&str> =
        spelt_out.split(['/', ' ', '·', '*', '.', '_']).filter(|word| !matches!(*word, "" | "per")).collect();
    let seconds = |word: &str| tick(word).map(Tick::seconds);
    let per = match (words.get(1..)?, order) {
        ([], _) => 1.0,
        ([time], 1) => seconds(time.trim_end_matches('1'))?,
        ([time], 2) => seconds(time.strip_suffix('2')?)?.powi(2),
        ([first, second], 2) => seconds(first)? * seconds(second)?,
        _ => return None,
    };
    Some(Rate { amount: amount(words[0])?, per })
}

/// Of any quantity.
pub(super) fn is_known(unit: &str) -> bool {
    let is_rate = |order: i32| rate(unit, metres, order).or(rate(unit, radians, order)).is_some();
    tick(unit).is_some() || is_rate(1) || is_rate(2)
}
