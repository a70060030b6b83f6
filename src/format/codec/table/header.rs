//! What a header's names mean.

use super::measures::{self, unit_of};
use crate::format::common::cells::{SEPARATORS, split};
use crate::format::common::text::quoted;

/// What a group of columns holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Time,
    /// The time if no other column is, or the day for a time of day.
    Date,
    /// A clock that serves if no column is plainly the time.
    Uptime,
    /// The fraction of a column of whole seconds.
    Nanoseconds,
    /// A message's own stamp, and its nanoseconds if they are apart.
    Measured,
    /// The name of the frame that a pose is in.
    Parent,
    /// The name of the frame that moves.
    Child,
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
    /// How long a waypoint is held.
    Wait,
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

/// A program that names its columns by the paths of a message's fields.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Logger {
    Rostopic,
    PlotJuggler,
}

#[derive(Clone, Debug)]
pub(super) struct Column {
    pub name: String,
    /// In a row, from 0.
    pub place: usize,
    /// Its group, and its place there.
    pub meaning: Option<(Role, usize)>,
    /// In lower case.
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
        "date" => (Role::Date, 0),
        "uptime" | "elapsed" | "elapsedtime" | "timeboot" | "timesinceboot" | "simtime" => (Role::Uptime, 0),
        "nanosec" | "nsec" | "nsecs" | "nanoseconds" => (Role::Nanoseconds, 0),
        "position0" | "position00" => (Role::Position, 0),
        "position1" | "position01" => (Role::Position, 1),
        "position2" | "position02" => (Role::Position, 2),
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

/// Whether the words after a name are its unit. In `x_min` they are not.
fn suits(role: Role, unit: &str) -> bool {
    let is_rate = |amount: fn(&str) -> Option<f64>, order: i32| measures::rate(unit, amount, order).is_some();
    match role {
        Role::Time | Role::Date | Role::Uptime => !matches!(unit, "d" | "h") && measures::tick(unit).is_some(),
        Role::Position => measures::metres(unit).is_some(),
        Role::Euler | Role::Fov | Role::Quaternion => measures::radians(unit).is_some(),
        Role::Velocity => is_rate(measures::metres, 1),
        Role::Acceleration => is_rate(measures::metres, 2),
        Role::AngularVelocity => is_rate(measures::radians, 1),
        Role::AngularAcceleration => is_rate(measures::radians, 2),
        _ => false,
    }
}

impl Column {
    pub fn is_named(&self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(name)
    }

    pub fn new(name: &str, place: usize) -> Self {
        let (stem, bracketed) = name.split_at(name.find(['[', '(', '{']).unwrap_or(name.len()));
        let stem = stem.to_lowercase();
        let words: Vec<&str> = stem
            .split(|c: char| !c.is_alphanumeric() && c != '°')
            .filter(|word| !word.is_empty() && *word != "field")
            .take(12)
            .collect();
        let word = words.concat();
        let unit = unit_of(bracketed);
        let indexed = || {
            let index: u8 = unit.parse().ok()?;
            Some((meaning(&format!("{word}{index}"))?, String::new()))
        };
        let with_unit = |count: usize| {
            let unit = unit_of(&words[count..].join(" "));
            Some((meaning(&words[..count].concat()).filter(|meaning| suits(meaning.0, &unit))?, unit))
        };
        let counter = || {
            let unit = match word.strip_prefix("timestamp").or(word.strip_prefix("time")) {
                Some(unit) => unit,
                None => ["millis", "micros"].into_iter().find(|name| *name == word)?,
            };
            measures::tick(unit).filter(|tick| tick.power < 0).map(|_| ((Role::Uptime, 0), unit.to_string()))
        };
        let found = meaning(&word)
            .map(|meaning| (meaning, unit.clone()))
            .or_else(indexed)
            .or_else(|| (1..words.len()).find_map(with_unit))
            .or_else(counter);
        let (meaning, own_unit) = found.unzip();
        Self { name: name.into(), place, meaning, unit: own_unit.unwrap_or(unit) }
    }
}

/// The names in a line. Brackets stay with their name, whatever they hold.
fn names(line: &str, separator: char) -> Vec<String> {
    let mut cells = Vec::new();
    split(line, separator, &mut cells);
    let mut names: Vec<String> = Vec::new();
    for cell in cells {
        let closes = cell.find([']', ')']).is_some_and(|end| !cell[..end].contains(['[', '(']));
        let is_open = |name: &str| name.rfind(['[', '(']) > name.rfind([']', ')']);
        match names.last_mut() {
            Some(name) if (separator == ' ' && cell.starts_with(['[', '('])) || (closes && is_open(name)) => {
                name.push(separator);
                name.push_str(cell);
            }
            _ => names.push(cell.to_string()),
        }
    }
    names
}

impl Header {
    /// `None` unless the line names a whole group of position or rotation columns, or is a logger's.
    pub fn parse(line: &str) -> Option<Self> {
        // The sign in `%time` is part of the name, and shows that the column is still as ROS wrote it.
        let is_ros = line.get(..5).is_some_and(|start| start.eq_ignore_ascii_case("%time"));
        let line = if is_ros { line } else { line.trim_start_matches(['#', '%', '/', ' ']) };
        let header = |separator: char| {
            let names = names(line, separator);
            Self { columns: (0..).zip(&names).map(|(place, name)| Column::new(name, place)).collect(), separator }
        };
        let headers =
            SEPARATORS.into_iter().map(header).filter(|header| header.has_pose() || header.logger().is_some());
        headers.min_by_key(|header| std::cmp::Reverse(header.known()))
    }

    /// How many columns have a meaning.
    pub fn known(&self) -> usize {
        self.columns.iter().filter(|column| column.meaning.is_some()).count()
    }

    /// By the plain names.
    pub fn has_pose(&self) -> bool {
        let groups = [(Role::Position, 2), (Role::Quaternion, 3), (Role::Numbered, 3), (Role::Euler, 1)];
        let has_setpoint = self.columns.iter().any(|column| column.is_named("q_d[0]"));
        has_setpoint || (self.known() >= 2 && groups.iter().any(|&(role, least)| self.members(role).count() >= least))
    }

    pub fn logger(&self) -> Option<Logger> {
        let (time, _) = self.members(Role::Time).next()?;
        if self.columns[time].is_named("__time") {
            return Some(Logger::PlotJuggler);
        }
        let is_field = |column: &Column| column.name.get(..6).is_some_and(|start| start.eq_ignore_ascii_case("field."));
        self.columns.iter().any(is_field).then_some(Logger::Rostopic)
    }

    /// Leaves a group unread.
    pub fn forget(&mut self, role: Role) {
        for column in &mut self.columns {
            column.meaning = column.meaning.filter(|meaning| meaning.0 != role);
        }
    }

    /// Keeps only these columns, as the whole of a row.
    pub fn keep(&mut self, columns: std::ops::Range<usize>) {
        self.columns.truncate(columns.end);
        self.columns.drain(..columns.start);
        (0..).zip(&mut self.columns).for_each(|(place, column)| column.place = place);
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
