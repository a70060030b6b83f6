//! From a header and the settings to a way of reading each row.

use super::clock::Clock;
use super::factors::{Factors, Scaled};
use super::header::{Column, Header, Role};
use super::measured::Measured;
use super::subject::{Dialect, Subject};
use crate::format::common::cells::{Numbers, is_missing};
use crate::format::common::stamp::Stamp;
use crate::format::common::text::quoted;
use crate::format::settings::setting;
use crate::format::{AngleUnit, QuaternionOrder, ReadSettings};
use crate::{Degrees, Key, Rotation};
use glam::{DQuat, DVec3};

pub(super) struct Plan {
    dialect: Dialect,
    clock: Clock,
    measured: Option<Measured>,
    position: Option<[Scaled; 3]>,
    /// As x, y, z, w.
    quaternion: Option<[Scaled; 4]>,
    euler: [Option<Scaled>; 3],
    /// Velocity and acceleration, linear and then angular.
    rates: [Option<[Scaled; 3]>; 4],
    scale: Option<[Scaled; 3]>,
    fov: Option<[Scaled; 1]>,
    wait: Option<[Scaled; 1]>,
    /// In the positions' unit, if they state one.
    pub metres: Option<f64>,
    /// Of Euler angles, which are converted once the whole table is known.
    pub angle_unit: Option<AngleUnit>,
    warnings: Vec<String>,
    numbers: Numbers,
    /// Whether a cell of the last row said that it has no number.
    pub met_no_number: bool,
}

fn quaternion(subject: &Subject, settings: &ReadSettings) -> Result<Option<[usize; 4]>, String> {
    let header = &subject.header;
    let Some(first) = header.members(Role::Numbered).map(|(_, number)| number).min() else {
        let named: Option<[usize; 4]> = header.group(Role::Quaternion, 0).map_err(|cause| {
            let lacks_scalar = header.members(Role::Quaternion).all(|(_, place)| place < 3);
            if lacks_scalar {
                format!("{cause}. For Unity's or Unreal's angles, set {}", setting("world"))
            } else {
                cause
            }
        })?;
        let is_first = |w: usize, x: usize| header.columns[w].place < header.columns[x].place;
        return match (named, settings.quaternion_order) {
            (Some([x, .., w]), Some(order)) if (order == QuaternionOrder::Wxyz) != is_first(w, x) => {
                Err(format!("the header contradicts {}; correct one of them", setting("quaternion_order")))
            }
            _ => Ok(named),
        };
    };
    let usual = (subject.dialect == Dialect::Px4).then_some(QuaternionOrder::Wxyz);
    let order = settings.quaternion_order.or(usual).ok_or_else(|| {
        format!("nothing says whether the quaternion's scalar is first or last; name the columns qx, qy, qz and qw, or set {}", setting("quaternion_order"))
    })?;
    Ok(header
        .group(Role::Numbered, first)?
        .map(|[a, b, c, d]| if order == QuaternionOrder::Wxyz { [b, c, d, a] } else { [a, b, c, d] }))
}

/// Only our own samples have `dwx`. Elsewhere `ax` is likely an accelerometer's, in the body's frame.
fn is_ours(header: &Header) -> bool {
    header.members(Role::AngularAcceleration).next().is_some()
}

fn unused_columns(header: &Header) -> Option<String> {
    let is_ours = is_ours(header);
    let has_time = header.members(Role::Time).next().is_some();
    let is_unused = |column: &&Column| match column.meaning {
        Some((Role::Acceleration, _)) => !is_ours,
        Some((Role::Uptime, _)) => has_time,
        Some(_) => false,
        None => !column.name.is_empty(),
    };
    let unused: Vec<String> =
        header.columns.iter().filter(is_unused).take(12).map(|column| quoted(&column.name)).collect();
    (!unused.is_empty()).then(|| format!("these columns were not used: {}", unused.join(", ")))
}

impl Plan {
    pub fn new(subject: &Subject, settings: &ReadSettings) -> Result<Self, String> {
        let header = &subject.header;
        let (position, quaternion) = (header.group(Role::Position, 0)?, quaternion(subject, settings)?);
        let angles: [Option<usize>; 3] =
            if quaternion.is_some() { [None; 3] } else { header.partial(Role::Euler, 0)? };
        let has_rotation = quaternion.is_some() || angles != [None; 3];
        // An estimator's velocities make the curve rougher than its poses alone.
        let is_plain = subject.dialect == Dialect::Plain;
        let uses_rates = settings.velocities.unwrap_or(is_plain);
        let rate = |role: Role, is_used: bool| if uses_rates && is_used { header.group(role, 0) } else { Ok(None) };
        let mut factors = Factors::new(header, settings);
        let [yaw, pitch, roll] = angles.map(|column| column.map(|column| factors.column(column)).transpose());
        Ok(Self {
            dialect: subject.dialect,
            clock: Clock::new(header, settings)?,
            measured: Measured::new(header, settings),
            position: factors.group(position)?,
            quaternion: factors.group(quaternion)?,
            euler: [yaw?, pitch?, roll?],
            rates: [
                factors.group(rate(Role::Velocity, position.is_some())?)?,
                factors.group(rate(Role::Acceleration, position.is_some() && is_ours(header))?)?,
                factors.group(rate(Role::AngularVelocity, has_rotation)?)?,
                factors.group(rate(Role::AngularAcceleration, has_rotation)?)?,
            ],
            scale: factors.group(header.group(Role::Scale, 0)?)?,
            fov: factors.group(header.group(Role::Fov, 0)?)?,
            wait: factors.group(header.group(Role::Wait, 0)?)?,
            metres: factors.metres,
            angle_unit: factors.angle_unit,
            warnings: [unused_columns(header).filter(|_| is_plain), factors.warning, subject.warning.clone()]
                .into_iter()
                .flatten()
                .collect(),
            numbers: Numbers::default(),
            met_no_number: false,
        })
    }

    /// Looks at a row ahead of reading, for what its clock needs. Returns whether it has seen enough.
    pub fn survey(&mut self, cells: &[&str]) -> bool {
        let Self { clock, measured, .. } = self;
        match measured {
            Some(measured) => measured.survey(cells, || clock.stamp(0, cells, &mut Numbers::default()).ok()),
            None => clock.survey(cells),
        }
    }

    /// Once every row is read.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        self.warnings.iter().cloned().chain(self.clock.warning())
    }

    /// Robots log what they do not know: a NaN for one axis, or a quaternion of zeros.
    fn is_robot(&self) -> bool {
        matches!(self.dialect, Dialect::Ros | Dialect::Px4)
    }

    fn is_absent(&mut self, cells: &[&str], group: impl Iterator<Item = Scaled> + Clone) -> bool {
        let mut group = group.map(|scaled| cells[scaled.column]);
        let is_absent = if self.is_robot() { group.clone().any(is_missing) } else { group.clone().all(is_missing) };
        self.met_no_number |= is_absent && group.any(|cell| !cell.is_empty());
        is_absent
    }

    fn number(&mut self, cells: &[&str], scaled: Scaled) -> Result<f64, String> {
        let number = self.numbers.parse(cells[scaled.column]);
        number.map(|number| number * scaled.factor).map_err(|cause| format!("column {}: {cause}", scaled.place + 1))
    }

    /// `None` if the row leaves the group out.
    fn numbers<const N: usize>(
        &mut self,
        cells: &[&str],
        group: Option<[Scaled; N]>,
    ) -> Result<Option<[f64; N]>, String> {
        let Some(group) = group.filter(|group| !self.is_absent(cells, group.iter().copied())) else { return Ok(None) };
        let mut numbers = [0.0; N];
        for (number, scaled) in numbers.iter_mut().zip(group) {
            *number = self.number(cells, scaled)?;
        }
        Ok(Some(numbers))
    }

    fn quaternion(&mut self, cells: &[&str]) -> Result<Option<DQuat>, String> {
        let Some(quaternion) = self.numbers(cells, self.quaternion)?.map(DQuat::from_array) else { return Ok(None) };
        let length = quaternion.length();
        if length == 0.0 && self.is_robot() {
            self.met_no_number = true;
            return Ok(None);
        } else if !(0.5..2.0).contains(&length) {
            return Err(format!(
                "the quaternion's length is {length:.3}, far from 1; check the columns, or remove the row"
            ));
        }
        Ok(Some(quaternion))
    }

    fn euler(&mut self, cells: &[&str]) -> Result<Option<Rotation>, String> {
        let columns = self.euler;
        if columns.iter().all(Option::is_none) || self.is_absent(cells, columns.into_iter().flatten()) {
            return Ok(None);
        }
        let [yaw, pitch, roll] =
            columns.map(|scaled| scaled.map_or(Ok(0.0), |scaled| self.number(cells, scaled)).map(Degrees));
        Ok(Some(Rotation::Euler { yaw: yaw?, pitch: pitch?, roll: roll? }))
    }

    /// The stamp and key of the row with this index, unless it sets nothing. `cells` are the subject's own.
    pub fn row(&mut self, index: usize, cells: &[&str]) -> Result<Option<(Stamp, Key)>, String> {
        self.met_no_number = false;
        let mut key = Key { position: self.numbers(cells, self.position)?.map(DVec3::from), ..Key::default() };
        let quaternion = self.quaternion(cells)?;
        key.rotation = quaternion.map(Rotation::from).or(self.euler(cells)?);
        let [velocity, acceleration, spin, spin_up] =
            self.rates.map(|columns| self.numbers(cells, columns).map(|rate| rate.map(DVec3::from)));
        let to_world =
            |rate: DVec3, is_in_body: bool| if is_in_body { Some(quaternion?.normalize() * rate) } else { Some(rate) };
        if key.position.is_some() {
            key.velocity = velocity?.and_then(|velocity| to_world(velocity, self.dialect == Dialect::Ros));
            key.acceleration = acceleration?;
        }
        if key.rotation.is_some() {
            key.angular_velocity = spin?.and_then(|spin| to_world(spin, self.is_robot())).map(Degrees);
            key.angular_acceleration = spin_up?.map(Degrees);
        }
        key.scale = self.numbers(cells, self.scale)?.map(DVec3::from);
        key.values.extend(self.numbers(cells, self.fov)?.map(|[fov]| ("fov".into(), fov)));
        key.wait = self.numbers(cells, self.wait)?.map(|[wait]| wait).filter(|&wait| wait != 0.0);
        if key.wait.is_some_and(|wait| wait < 0.0) {
            return Err("the wait is negative; write how long to stay, or leave the cell empty".into());
        } else if key == Key::default() {
            return Ok(None);
        }
        let mut stamp = self.clock.stamp(index, cells, &mut self.numbers)?;
        if let Some(measured) = &self.measured {
            stamp = measured.stamp(index, cells, stamp, &mut self.numbers)?;
        }
        Ok(Some((stamp, key)))
    }
}
