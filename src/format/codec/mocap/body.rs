//! One rigid body's columns, and its pose in a row.

use super::sheet::Cells;
use crate::Key;
use crate::format::common::cells::Numbers;
use crate::format::common::text::quoted;
use crate::format::settings::setting;
use crate::format::{ReadSettings, RotationOrder};
use glam::{DQuat, DVec3};

pub(super) struct Body {
    pub name: String,
    /// The column where its own begin.
    pub first: usize,
    /// The columns of X, Y and Z.
    pub position: [Option<usize>; 3],
    /// The columns of X, Y, Z and, for a quaternion, W.
    pub rotation: [Option<usize>; 4],
    /// The track's units in one of the position's.
    pub length_unit: f64,
    /// Radians in one unit of the three angles.
    pub angle_unit: f64,
    pub order: RotationOrder,
}

/// The place of `X`, `Y`, `Z` or `W`.
pub(super) fn axis_index(letter: &str) -> Option<usize> {
    ["X", "Y", "Z", "W"].iter().position(|axis| axis.eq_ignore_ascii_case(letter))
}

/// The track's units in one of the file's, which are metres unless the settings say otherwise.
pub(super) fn length_unit(name: &str, settings: &ReadSettings) -> Result<f64, String> {
    let stated = match name.to_lowercase().as_str() {
        "m" | "meters" | "metres" => Ok(1.0),
        "cm" | "centimeters" | "centimetres" => Ok(0.01),
        "mm" | "millimeters" | "millimetres" => Ok(0.001),
        "" => Err("the file gives no unit of length".to_string()),
        _ => Err(format!("{} is no known unit of length", quoted(name))),
    };
    settings.length_unit.map_or(stated, Ok).map_err(|cause| format!("{cause}; set {}", setting("length_unit")))
}

fn is_missing(cell: &str) -> bool {
    cell.is_empty() || cell.eq_ignore_ascii_case("nan")
}

impl Body {
    pub fn new(name: &str, first: usize) -> Self {
        Self {
            name: name.into(),
            first,
            position: [None; 3],
            rotation: [None; 4],
            length_unit: 1.0,
            angle_unit: 1.0,
            order: RotationOrder::Helical,
        }
    }

    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.position.into_iter().chain(self.rotation).flatten()
    }

    pub fn has_three_angles(&self) -> bool {
        self.rotation[0].is_some() && self.rotation[3].is_none()
    }

    /// Refuses a position or a rotation that lacks an axis.
    pub fn check(&self) -> Result<(), String> {
        let lacks_axis = |group: &[Option<usize>]| group.iter().any(Option::is_some) && group[..3].contains(&None);
        if lacks_axis(&self.position) || lacks_axis(&self.rotation) {
            return Err(format!("{} lacks one of its X, Y and Z columns; export it again", quoted(&self.name)));
        }
        Ok(())
    }

    /// A body that the cameras lost has empty cells, or a quaternion of zeros.
    pub fn is_seen(&self, cells: &Cells) -> bool {
        let is_zero = |column: usize| {
            let cell = cells.at(column);
            cell.contains('0') && cell.chars().all(|c| "0.,-".contains(c))
        };
        let has_no_quaternion = self.rotation.iter().all(|column| column.is_some_and(is_zero));
        !has_no_quaternion && self.columns().any(|column| !is_missing(cells.at(column)))
    }

    pub fn pose(&self, cells: &Cells, numbers: &mut Numbers) -> Result<Key, String> {
        let mut key = Key::default();
        if let Some([x, y, z]) = group(self.position, cells, numbers)? {
            key = key.with_position(DVec3::new(x, y, z) * self.length_unit);
        }
        match group(self.rotation, cells, numbers)? {
            Some([x, y, z, _]) if self.has_three_angles() => {
                Ok(key.with_rotation(self.order.about_body_axes(DVec3::new(x, y, z) * self.angle_unit)))
            }
            Some(quaternion) => match DQuat::from_array(quaternion).length() {
                0.9..1.1 => Ok(key.with_rotation(DQuat::from_array(quaternion))),
                length => Err(format!("the quaternion's length is {length:.3}, far from 1; correct it, or empty it")),
            },
            None => Ok(key),
        }
    }
}

/// The numbers in a group of columns, unless all are missing.
fn group<const N: usize>(
    columns: [Option<usize>; N],
    cells: &Cells,
    numbers: &mut Numbers,
) -> Result<Option<[f64; N]>, String> {
    if columns.iter().flatten().all(|&column| is_missing(cells.at(column))) {
        return Ok(None);
    }
    let mut values = [0.0; N];
    for (value, column) in values.iter_mut().zip(columns) {
        if let Some(column) = column {
            *value = numbers.parse(cells.at(column))?;
        }
    }
    Ok(Some(values))
}
