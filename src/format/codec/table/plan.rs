//! From a header and the settings to a way of reading each row.

use super::cells::Numbers;
use super::header::{Header, Role};
use crate::format::common::stamp::Stamp;
use crate::format::common::text::quoted;
use crate::format::settings::setting;
use crate::format::{AngleUnit, QuaternionOrder, ReadSettings, TimeUnit};
use crate::{Degrees, Key, Rotation};
use glam::{DQuat, DVec3};

enum Timing {
    /// A column, and its unit as a power of ten of a second, once known.
    Stamps(usize, Option<i32>),
    /// A column of frame numbers, or else the rows count, and frames per second.
    Frames(Option<usize>, f64),
}

pub(super) struct Plan {
    timing: Timing,
    position: Option<[usize; 3]>,
    /// As x, y, z, w.
    quaternion: Option<[usize; 4]>,
    euler: [Option<usize>; 3],
    /// Velocity and acceleration, linear and then angular.
    rates: [Option<[usize; 3]>; 4],
    scale: Option<[usize; 3]>,
    fov: Option<usize>,
    pub metres: f64,
    /// Of Euler angles, which are read as written and converted once the whole table is known.
    pub angle_unit: Option<AngleUnit>,
    rates_in_degrees: bool,
    pub warnings: Vec<String>,
    numbers: Numbers,
    rows: u32,
}

fn angle_unit(unit: &str) -> Option<AngleUnit> {
    match unit {
        "deg" | "degree" | "degrees" | "°" => Some(AngleUnit::Degrees),
        "rad" | "radian" | "radians" => Some(AngleUnit::Radians),
        _ => None,
    }
}

/// The unit that a group's columns state, if they agree.
fn unit(header: &Header, role: Role) -> Result<&str, String> {
    let mut units =
        header.members(role).map(|(column, _)| &*header.columns[column].unit).filter(|unit| !unit.is_empty());
    let first = units.next().unwrap_or_default();
    match units.find(|&unit| unit != first) {
        Some(other) => {
            Err(format!("columns that belong together are in {} and {}; use one unit", quoted(first), quoted(other)))
        }
        None => Ok(first),
    }
}

fn timing(header: &Header, settings: &ReadSettings) -> Result<Timing, String> {
    let [frame] = header.partial(Role::Frame, 0)?;
    let [Some(column)] = header.partial(Role::Time, 0)? else {
        let rate = settings.frame_rate.ok_or_else(|| match frame {
            Some(_) => format!("the rows have frame numbers but no time; set {}", setting("frame_rate")),
            None => format!("no column is named `time` or `frame`; rename one, or set {}", setting("frame_rate")),
        })?;
        return Ok(Timing::Frames(frame, rate));
    };
    let power = match (settings.time_unit, unit(header, Role::Time)?) {
        (Some(TimeUnit::Seconds), _) | (None, "s" | "sec" | "secs" | "second" | "seconds") => Some(0),
        (Some(TimeUnit::Milliseconds), _) | (None, "ms" | "milliseconds") => Some(-3),
        (Some(TimeUnit::Microseconds), _) | (None, "us" | "µs" | "microseconds") => Some(-6),
        (Some(TimeUnit::Nanoseconds), _) | (None, "ns" | "nanoseconds") => Some(-9),
        (None, "" | "utc") => header.is_euroc().then_some(-9),
        (None, other) => {
            return Err(format!("the time is in {}, which is unknown; set {}", quoted(other), setting("time_unit")));
        }
    };
    Ok(Timing::Stamps(column, power))
}

fn quaternion(header: &Header, settings: &ReadSettings) -> Result<Option<[usize; 4]>, String> {
    let Some(first) = header.members(Role::Numbered).map(|(_, number)| number).min() else {
        let named: Option<[usize; 4]> = header.group(Role::Quaternion, 0)?;
        return match (named, settings.quaternion_order) {
            (Some([x, .., w]), Some(order)) if (order == QuaternionOrder::Wxyz) != (w < x) => {
                Err(format!("the header contradicts {}; correct one of them", setting("quaternion_order")))
            }
            _ => Ok(named),
        };
    };
    let order = settings.quaternion_order.ok_or_else(|| {
        format!("nothing says whether the quaternion's scalar is first or last; name the columns qx, qy, qz and qw, or set {}", setting("quaternion_order"))
    })?;
    Ok(header
        .group(Role::Numbered, first)?
        .map(|[a, b, c, d]| if order == QuaternionOrder::Wxyz { [b, c, d, a] } else { [a, b, c, d] }))
}

impl Plan {
    pub fn new(header: &Header, settings: &ReadSettings) -> Result<Self, String> {
        let (position, quaternion) = (header.group(Role::Position, 0)?, quaternion(header, settings)?);
        let euler = if quaternion.is_some() { [None; 3] } else { header.partial(Role::Euler, 0)? };
        let has_rotation = quaternion.is_some() || euler != [None; 3];
        // Only our own samples have `dwx`. Elsewhere `ax` is likely an accelerometer's, in the body's frame.
        let is_ours = header.members(Role::AngularAcceleration).next().is_some();
        let uses_rates = settings.velocities.unwrap_or(!header.is_euroc());
        let rate = |role: Role, is_used: bool| if uses_rates && is_used { header.group(role, 0) } else { Ok(None) };
        let metres = match unit(header, Role::Position)? {
            "km" => 1000.0,
            "cm" => 0.01,
            "mm" => 0.001,
            "ft" => 0.3048,
            "in" => 0.0254,
            _ => 1.0,
        };
        let angles = settings.angle_unit.or(angle_unit(unit(header, Role::Euler)?));
        let mut plan = Self {
            timing: timing(header, settings)?,
            position,
            quaternion,
            euler,
            rates: [
                rate(Role::Velocity, position.is_some())?,
                rate(Role::Acceleration, position.is_some() && is_ours)?,
                rate(Role::AngularVelocity, has_rotation)?,
                rate(Role::AngularAcceleration, has_rotation)?,
            ],
            scale: header.group(Role::Scale, 0)?,
            fov: header.partial::<1>(Role::Fov, 0)?[0],
            metres,
            angle_unit: angles,
            rates_in_degrees: angle_unit(unit(header, Role::AngularVelocity)?).or(angles) == Some(AngleUnit::Degrees),
            warnings: Vec::new(),
            numbers: Numbers::default(),
            rows: 0,
        };
        let is_unused = |column: &&super::header::Column| {
            !column.name.is_empty() && column.meaning.is_none_or(|(role, _)| role == Role::Acceleration && !is_ours)
        };
        let unused: Vec<String> =
            header.columns.iter().filter(is_unused).take(12).map(|column| quoted(&column.name)).collect();
        if !unused.is_empty() && !header.is_euroc() {
            plan.warnings.push(format!("these columns were not used: {}", unused.join(", ")));
        }
        Ok(plan)
    }

    /// `None` if the group's cells are all empty.
    fn numbers<const N: usize>(
        &mut self,
        cells: &[&str],
        columns: Option<[usize; N]>,
    ) -> Result<Option<[f64; N]>, String> {
        let Some(columns) = columns.filter(|columns| columns.iter().any(|&column| !cells[column].is_empty())) else {
            return Ok(None);
        };
        let mut numbers = [0.0; N];
        for (number, column) in numbers.iter_mut().zip(columns) {
            *number = self.numbers.parse(cells[column]).map_err(|cause| format!("column {}: {cause}", column + 1))?;
        }
        Ok(Some(numbers))
    }

    fn stamp(&mut self, cells: &[&str]) -> Result<Stamp, String> {
        self.rows += 1;
        let (cell, power) = match &mut self.timing {
            Timing::Stamps(column, power) => (cells[*column], power),
            Timing::Frames(column, rate) => {
                let frame = column.map_or(Ok(f64::from(self.rows - 1)), |column| self.numbers.parse(cells[column]))?;
                return Stamp::from_seconds(frame / *rate).ok_or_else(|| "the frame's time is out of range".into());
            }
        };
        if let Some(stamp) = cell.contains(':').then(|| Stamp::from_calendar(cell)).flatten() {
            return Ok(stamp);
        }
        let plain = self.numbers.plain(cell)?;
        let power = power.get_or_insert_with(|| {
            // No recording lasts three thousand years, so these are Unix times in a finer unit.
            let size = plain.parse::<f64>().unwrap_or_default();
            let units = [(1e17, -9, "nanoseconds"), (1e14, -6, "microseconds"), (1e11, -3, "milliseconds")];
            let Some((_, power, name)) = units.into_iter().find(|&(least, ..)| size >= least) else { return 0 };
            let flag = setting("time_unit");
            self.warnings.push(format!("by their size the times were read as Unix {name}; {flag} overrides that"));
            power
        });
        Stamp::from_number(&plain, *power)
            .ok_or_else(|| format!("{} is not a time; write seconds, or YYYY-MM-DDThh:mm:ss", quoted(cell)))
    }

    /// The row's stamp and key, unless it sets nothing. `cells` must be as long as the header.
    pub fn row(&mut self, cells: &[&str]) -> Result<Option<(Stamp, Key)>, String> {
        let stamp = self.stamp(cells)?;
        let mut key = Key { position: self.numbers(cells, self.position)?.map(DVec3::from), ..Key::default() };
        if let Some(quaternion) = self.numbers(cells, self.quaternion)?.map(DQuat::from_array) {
            if !(0.5..2.0).contains(&quaternion.length()) {
                return Err(format!(
                    "the quaternion's length is {:.3}, far from 1; check the columns, or remove the row",
                    quaternion.length()
                ));
            }
            key.rotation = Some(quaternion.into());
        }
        if self.euler.iter().flatten().any(|&column| !cells[column].is_empty()) {
            let [yaw, pitch, roll] = self
                .euler
                .map(|column| column.map_or(Ok(0.0), |column| self.numbers.parse(cells[column])).map(Degrees));
            key.rotation = Some(Rotation::Euler { yaw: yaw?, pitch: pitch?, roll: roll? });
        }
        let in_degrees = self.rates_in_degrees;
        let degrees = |rate: DVec3| if in_degrees { Degrees(rate) } else { Degrees::from_radians(rate) };
        let [velocity, acceleration, spin, spin_up] =
            self.rates.map(|columns| self.numbers(cells, columns).map(|rate| rate.map(DVec3::from)));
        if key.position.is_some() {
            key.velocity = velocity?;
            key.acceleration = acceleration?;
        }
        if key.rotation.is_some() {
            key.angular_velocity = spin?.map(degrees);
            key.angular_acceleration = spin_up?.map(degrees);
        }
        key.scale = self.numbers(cells, self.scale)?.map(DVec3::from);
        key.values.extend(self.numbers(cells, self.fov.map(|column| [column]))?.map(|[fov]| ("fov".into(), fov)));
        Ok((key != Key::default()).then_some((stamp, key)))
    }
}
