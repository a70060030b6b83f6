//! What a header's names mean.

use super::cells::{SEPARATORS, split};
use crate::format::common::text::quoted;

/// What a group of columns holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Time,
    Frame,
    Position,
    Quaternion,
    /// `q0` to `q4`, which do not say where the scalar is.
    Numbered,
    /// Yaw, pitch and roll.
    Euler,
    Velocity,
    AngularVelocity,
    Acceleration,
    AngularAcceleration,
    Scale,
    Fov,
}

/// The words that, with an axis before or after, name a group.
const VECTORS: [(Role, &[&str]); 7] = [
    (
        Role::Position,
        &["", "p", "t", "pos", "position", "loc", "location", "trans", "translation", "prsr", "poseposition"],
    ),
    (
        Role::Quaternion,
        &[
            "q",
            "quat",
            "quaternion",
            "r",
            "rot",
            "rotation",
            "rotationquaternion",
            "orientation",
            "qrs",
            "poseorientation",
        ],
    ),
    (Role::Velocity, &["v", "vel", "velocity", "linearvelocity", "vrsr"]),
    (Role::AngularVelocity, &["w", "omega", "angvel", "angularvelocity"]),
    (Role::Acceleration, &["a"]),
    (Role::AngularAcceleration, &["dw"]),
    (Role::Scale, &["s", "scale"]),
];

const UNITS: [&str; 27] = [
    "s",
    "sec",
    "secs",
    "second",
    "seconds",
    "ms",
    "milliseconds",
    "us",
    "µs",
    "microseconds",
    "ns",
    "nanoseconds",
    "m",
    "meters",
    "metres",
    "cm",
    "mm",
    "km",
    "ft",
    "in",
    "deg",
    "degree",
    "degrees",
    "°",
    "rad",
    "radian",
    "radians",
];

#[derive(Clone, Debug)]
pub(super) struct Column {
    pub name: String,
    /// Its group, and its place there.
    pub meaning: Option<(Role, usize)>,
    /// In lower case. Of a rate, the part before the `/`.
    pub unit: String,
}

#[derive(Clone, Debug)]
pub(super) struct Header {
    pub columns: Vec<Column>,
    pub separator: char,
}

fn meaning(word: &str) -> Option<(Role, usize)> {
    let named = match word {
        "time" | "t" | "timestamp" | "stamp" | "seconds" | "secs" | "sec" | "datetime" => (Role::Time, 0),
        "frame" | "framenumber" | "frameindex" | "frameno" => (Role::Frame, 0),
        "yaw" | "heading" => (Role::Euler, 0),
        "pitch" => (Role::Euler, 1),
        "roll" => (Role::Euler, 2),
        "fov" => (Role::Fov, 0),
        "w" => (Role::Quaternion, 3),
        _ => {
            let number = ["quaternion", "quat", "q"].iter().find_map(|prefix| word.strip_prefix(prefix)?.parse().ok());
            let by_axis = |(axis, letter): (usize, char)| {
                let group = |stem: &str| {
                    VECTORS
                        .iter()
                        .find(|(role, stems)| stems.contains(&stem) && (axis < 3 || *role == Role::Quaternion))
                };
                let after = word.strip_suffix(letter).and_then(group);
                Some((after.or_else(|| group(word.strip_prefix(letter).filter(|stem| stem.len() > 2)?))?.0, axis))
            };
            return number
                .filter(|&number| number <= 4)
                .map(|number| (Role::Numbered, number))
                .or_else(|| "xyzw".chars().enumerate().find_map(by_axis));
        }
    };
    Some(named)
}

pub(super) fn unit_of(text: &str) -> String {
    let text = text.trim_matches(|c: char| "[]() -".contains(c)).to_lowercase();
    text.split(['/', ' ']).next().unwrap_or_default().replace('\u{fffd}', "?")
}

pub(super) fn is_unit(cell: &str) -> bool {
    let unit = unit_of(cell);
    unit.is_empty() || UNITS.contains(&&*unit)
}

impl Column {
    fn new(name: &str) -> Self {
        let (stem, bracketed) = name.split_at(name.find(['[', '(']).unwrap_or(name.len()));
        let stem = stem.to_lowercase();
        let words: Vec<&str> = stem
            .split(|c: char| !c.is_alphanumeric() && c != '°')
            .filter(|word| !word.is_empty() && *word != "field")
            .collect();
        let with_unit = || {
            let (unit, words) = words.split_last().filter(|(unit, words)| UNITS.contains(unit) && !words.is_empty())?;
            Some((meaning(&words.concat())?, unit.to_string()))
        };
        let found = meaning(&words.concat()).map(|meaning| (meaning, unit_of(bracketed))).or_else(with_unit);
        let (meaning, unit) = found.unzip();
        Self { name: name.into(), meaning, unit: unit.unwrap_or_default() }
    }
}

impl Header {
    /// `None` unless the line names a whole group of position or rotation columns.
    pub fn parse(line: &str) -> Option<Self> {
        let line = line.trim_start_matches(['#', '%', '/', ' ']);
        let mut cells = Vec::new();
        let header = |separator: char| {
            split(line, separator, &mut cells);
            let mut names: Vec<String> = Vec::new();
            for cell in &cells {
                match names.last_mut().filter(|_| separator == ' ' && cell.starts_with(['[', '('])) {
                    Some(name) => name.push_str(cell),
                    None => names.push(cell.to_string()),
                }
            }
            Self { columns: names.iter().map(|name| Column::new(name)).collect(), separator }
        };
        let known = |header: &Self| header.columns.iter().filter(|column| column.meaning.is_some()).count();
        let is_pose = |header: &Self| {
            let groups = [(Role::Position, 2), (Role::Quaternion, 3), (Role::Numbered, 3), (Role::Euler, 1)];
            known(header) >= 2 && groups.iter().any(|&(role, least)| header.members(role).count() >= least)
        };
        SEPARATORS.map(header).into_iter().filter(is_pose).min_by_key(|header| std::cmp::Reverse(known(header)))
    }

    /// The columns of a group, each with its place in the line and in the group.
    pub fn members(&self, role: Role) -> impl Iterator<Item = (usize, usize)> {
        self.columns
            .iter()
            .enumerate()
            .filter_map(move |(i, column)| Some((i, column.meaning.filter(|meaning| meaning.0 == role)?.1)))
    }

    /// The column for each place of a group from `first` on, or `None` if the table has none of them.
    pub fn group<const N: usize>(&self, role: Role, first: usize) -> Result<Option<[usize; N]>, String> {
        let found = self.partial::<N>(role, first)?;
        match found.iter().flatten().next() {
            Some(&some) if found.contains(&None) => {
                let name = quoted(&self.columns[some].name);
                Err(format!(
                    "{name} is one of {N} columns, and not all are there; add the others, or name angles yaw, pitch and roll"
                ))
            }
            some => Ok(some.map(|_| found.map(Option::unwrap_or_default))),
        }
    }

    pub fn partial<const N: usize>(&self, role: Role, first: usize) -> Result<[Option<usize>; N], String> {
        let mut found = [None; N];
        for (column, place) in self.members(role) {
            let slot = found
                .get_mut(place - first)
                .ok_or_else(|| format!("{} is one column too many; remove it", quoted(&self.columns[column].name)))?;
            if let Some(other) = slot.replace(column) {
                let [a, b] = [other, column].map(|column| quoted(&self.columns[column].name));
                return Err(format!("the columns {a} and {b} mean the same; rename or remove one"));
            }
        }
        Ok(found)
    }

    pub fn is_euroc(&self) -> bool {
        self.columns.iter().any(|column| column.name.to_lowercase().contains("p_rs_r_x"))
    }
}
