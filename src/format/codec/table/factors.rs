//! What each column's numbers are multiplied by, so that a group's are in one unit.

use super::header::{Header, Role};
use super::measures::{self, Rate};
use crate::format::common::text::quoted;
use crate::format::common::units::usual_length;
use crate::format::settings::setting;
use crate::format::{AngleUnit, ReadSettings, WorldAxes};

/// A column that is read as a number.
#[derive(Clone, Copy)]
pub(super) struct Scaled {
    pub column: usize,
    /// Its place in the file's row, for messages.
    pub place: usize,
    pub factor: f64,
}

/// Lengths come out in the first position column's unit, Euler angles in `angle_unit`, and the rest in degrees.
pub(super) struct Factors<'a> {
    header: &'a Header,
    settings: &'a ReadSettings,
    /// Metres in the positions' unit, if they state one.
    pub metres: Option<f64>,
    /// `None` if only the whole table can tell.
    pub angle_unit: Option<AngleUnit>,
    pub warning: Option<String>,
}

fn stated_units(header: &Header, role: Role) -> impl Iterator<Item = &str> {
    header.members(role).map(|(column, _)| &*header.columns[column].unit).filter(|unit| !unit.is_empty())
}

impl<'a> Factors<'a> {
    pub fn new(header: &'a Header, settings: &'a ReadSettings) -> Self {
        let stated = stated_units(header, Role::Euler).next().map(|_| AngleUnit::Radians);
        let engine = settings.world.filter(|world| world.is_left_handed()).map(|_| AngleUnit::Degrees);
        Self {
            header,
            settings,
            metres: stated_units(header, Role::Position).next().and_then(measures::metres),
            angle_unit: settings.angle_unit.or(stated).or(engine),
            warning: None,
        }
    }

    pub fn group<const N: usize>(&mut self, columns: Option<[usize; N]>) -> Result<Option<[Scaled; N]>, String> {
        let Some(columns) = columns else { return Ok(None) };
        let mut group = [Scaled { column: 0, place: 0, factor: 1.0 }; N];
        for (scaled, column) in group.iter_mut().zip(columns) {
            *scaled = self.column(column)?;
        }
        Ok(Some(group))
    }

    pub fn column(&mut self, column: usize) -> Result<Scaled, String> {
        let own = &self.header.columns[column];
        let mut scaled = Scaled { column, place: own.place, factor: 1.0 };
        let Some((role, _)) = own.meaning.filter(|(role, _)| !matches!(role, Role::Quaternion | Role::Numbered)) else {
            return Ok(scaled);
        };
        let mut unit = &*own.unit;
        if unit.is_empty() {
            unit = stated_units(self.header, role).next().unwrap_or_default();
            if stated_units(self.header, role).any(|other| other != unit) {
                return Err(format!("{} has no unit, and its fellows' differ; give it one", quoted(&own.name)));
            }
        }
        scaled.factor = self.factor(role, unit).ok_or_else(|| {
            let cure = match role {
                Role::Position => format!("write one such as `m` or `ft`, or set {}", setting("length_unit")),
                Role::Euler => format!("write `deg` or `rad`, or set {}", setting("angle_unit")),
                Role::Wait => "write one such as `s` or `min`".into(),
                Role::Fov => "write `deg` or `rad`".into(),
                Role::Scale => "write `%` or none, or rename the column".into(),
                _ => format!("write one such as `m/s` or `deg/s`, or set {} to false", setting("velocities")),
            };
            format!("{} is in {}, which is unknown as its unit; {cure}", quoted(&own.name), quoted(unit))
        })?;
        Ok(scaled)
    }

    fn factor(&mut self, role: Role, unit: &str) -> Option<f64> {
        let order = if matches!(role, Role::Acceleration | Role::AngularAcceleration) { 2 } else { 1 };
        match role {
            Role::AngularVelocity | Role::AngularAcceleration if unit.is_empty() => Some(self.unstated_spin()),
            _ if unit.is_empty() => Some(1.0),
            Role::Position => match measures::metres(unit).zip(self.metres) {
                Some((own, first)) => Some(own / first),
                None => {
                    let is_shared = stated_units(self.header, role).all(|other| other == unit);
                    (is_shared && self.settings.length_unit.is_some()).then_some(1.0)
                }
            },
            Role::Euler if self.settings.angle_unit.is_some() => Some(1.0),
            Role::Euler => measures::radians(unit),
            Role::Wait => measures::tick(unit).map(|tick| f64::from(tick.times) * 10f64.powi(tick.power)),
            Role::Fov => measures::radians(unit).map(degrees),
            Role::Scale => [("%", 0.01), ("1", 1.0)].into_iter().find(|known| known.0 == unit).map(|known| known.1),
            Role::Velocity | Role::Acceleration => {
                Some(self.linear(measures::rate(unit, measures::metres, order)?, unit))
            }
            _ => measures::rate(unit, measures::radians, order).map(|rate| degrees(rate.amount) / rate.per),
        }
    }

    /// Rates of turn are in the angles' unit, or else in radians.
    fn unstated_spin(&self) -> f64 {
        let stated = stated_units(self.header, Role::Euler).next().and_then(measures::radians);
        match self.settings.angle_unit {
            Some(AngleUnit::Degrees) => 1.0,
            Some(AngleUnit::Radians) => degrees(1.0),
            None => degrees(stated.unwrap_or(1.0)),
        }
    }

    fn linear(&mut self, rate: Rate, unit: &str) -> f64 {
        if let Some(metres) = self.metres {
            return rate.amount / metres / rate.per;
        }
        let usual = usual_length(self.settings.world.unwrap_or(WorldAxes::YUp));
        let (metres, taken) = match self.settings.length_unit {
            Some(_) => (rate.amount, "the same unit of length"),
            None => (usual, if usual == 1.0 { "metres" } else { "centimetres" }),
        };
        if rate.amount != self.settings.length_unit.unwrap_or(usual) {
            let cure = "name a column such as `x [km]`";
            self.warning =
                Some(format!("beside rates in {}, the positions were read in {taken}; {cure}", quoted(unit)));
        }
        rate.amount / metres / rate.per
    }
}

/// A degree comes out as exactly 1.
fn degrees(radians: f64) -> f64 {
    radians / 1f64.to_radians()
}
