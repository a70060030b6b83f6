//! Rows without times, as the waypoints of a path.

use super::header::{Column, Header, Role};
use crate::format::common::text::quoted;
use crate::format::settings::setting;
use crate::format::{Format, Import, ReadSettings};
use crate::track::Repeated;
use crate::{Key, Method, TrackError, TrackSource};

/// The settings by which to read a table's rows. `fastest` makes waypoints of them only if they have no times.
pub(super) fn settings_for(header: &Header, settings: &ReadSettings) -> Result<ReadSettings, TrackError> {
    let has_times =
        [Role::Time, Role::Uptime, Role::Date].into_iter().any(|role| header.members(role).next().is_some());
    let settings = ReadSettings { fastest: settings.fastest && !has_times, ..settings.clone() };
    match settings.needing_times().filter(|_| settings.times_waypoints()) {
        Some(name) => Err(TrackError::new(format!("{} is for rows with times, and these have none", setting(name)))),
        None => Ok(settings),
    }
}

/// Finds the column of waits, and leaves unread those that only times give a meaning to.
pub(super) fn prepare(header: &mut Header) -> Result<(), String> {
    if header.members(Role::Position).next().is_none() {
        return Err("waypoints need positions; add the columns x, y and z".into());
    }
    let clocks = [Role::Uptime, Role::Date, Role::Nanoseconds, Role::Frame];
    let rates = [Role::Velocity, Role::Acceleration, Role::AngularVelocity, Role::AngularAcceleration];
    clocks.into_iter().chain(rates).for_each(|role| header.forget(role));
    for column in &mut header.columns {
        if let Some(unit) = wait_unit(&column.name) {
            column.meaning = Some((Role::Wait, 0));
            if !unit.is_empty() {
                column.unit = unit;
            }
        }
    }
    Ok(())
}

/// `None` unless the name is a wait's. Its unit is spelt as a time's is: `wait_ms`, `wait [s]`, `Wait time`.
fn wait_unit(name: &str) -> Option<String> {
    let name = name.to_lowercase();
    let rest = name.strip_prefix("wait")?;
    let as_times = [Column::new(&format!("time{rest}"), 0), Column::new(rest, 0)];
    let is_time = |column: &Column| matches!(column.meaning, Some((Role::Time | Role::Uptime, _)));
    as_times.into_iter().find(is_time).map(|column| column.unit)
}

/// With no time to give it away, a spreadsheet's row of totals would pass for one more place.
pub(super) fn refuse_summary(cells: &[&str]) -> Result<(), String> {
    const LABELS: [&str; 7] = ["total", "totals", "subtotal", "grand total", "sum", "average", "mean"];
    let label = cells.first().map_or("", |cell| cell.trim_end_matches(':'));
    if LABELS.iter().any(|known| known.eq_ignore_ascii_case(label)) {
        return Err(format!(
            "{} seems to sum up the rows; remove the row, or rename it if it is a place",
            quoted(label)
        ));
    }
    Ok(())
}

/// `rows` are keys with their lines. A run of them at one place makes one waypoint, unless it changes during a wait.
pub(super) fn import(
    rows: impl Iterator<Item = (usize, Key)>,
    format: Format,
    settings: &ReadSettings,
) -> Result<Import, TrackError> {
    let mut keys: Vec<Key> = Vec::new();
    let mut placeless = Repeated::default();
    let mut repeated = Repeated::default();
    for (line, key) in rows {
        let key = Key { untimed: true, ..key };
        if key.position.is_none() {
            placeless.note(|| format!("line {line}: a row without a position was left out"));
        } else if let Some(kept) = keys.last_mut().filter(|kept| is_same_waypoint(kept, &key)) {
            repeated.note(|| format!("line {line}: its place repeats the row before, so they are one waypoint"));
            let wait = [kept.wait, key.wait].into_iter().flatten().reduce(|first, second| first + second);
            *kept = Key { wait, ..filled(key, kept) };
        } else {
            keys.push(key);
        }
    }
    let mut warnings = Vec::new();
    // A loop is often written with its first row again at the end.
    if settings.closed
        && let [first, .., last] = &mut keys[..]
        && is_same_waypoint(last, first)
    {
        if differs(last, first) || first.wait.zip(last.wait).is_some_and(|(first, last)| first != last) {
            warnings.push("the last row is at the first one's place but differs from it; the first was kept".into());
        }
        *first = filled(std::mem::take(first), last);
        keys.truncate(keys.len() - 1);
    }
    if keys.is_empty() {
        return Err(TrackError::new("no row has a position"));
    }
    placeless.report(&mut warnings);
    repeated.report(&mut warnings);
    Ok(Import { warnings, ..Import::new(TrackSource::new(Method::Taut, keys), format) })
}

fn is_same_waypoint(earlier: &Key, later: &Key) -> bool {
    earlier.position == later.position && !(earlier.wait.is_some() && differs(earlier, later))
}

/// Whether the two set the same channel to different values.
fn differs(first: &Key, second: &Key) -> bool {
    let pose = |key: Key| Key { wait: None, ..key };
    pose(filled(first.clone(), second)) != pose(filled(second.clone(), first))
}

/// The key, with what it leaves out taken from another at its place.
fn filled(key: Key, other: &Key) -> Key {
    Key {
        rotation: key.rotation.or(other.rotation),
        scale: key.scale.or(other.scale),
        wait: key.wait.or(other.wait),
        values: other.values.clone().into_iter().chain(key.values).collect(),
        ..key
    }
}
