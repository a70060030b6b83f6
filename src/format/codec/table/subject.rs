//! One moving thing in a table, and what its writer is known to mean.

use super::header::{Header, Role};
use crate::format::{BodyAxes, WorldAxes};

/// Whose conventions the columns follow.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Dialect {
    Plain,
    /// Its names. Its axes go with the format.
    Euroc,
    Ros,
    Px4,
}

pub(super) struct Subject {
    pub name: String,
    /// Only its own columns, which know their places in a row.
    pub header: Header,
    pub dialect: Dialect,
    /// Where a row holds a list of poses, of any length.
    pub list: Option<List>,
    pub warning: Option<String>,
}

/// The same cells again and again, to the end of a row.
#[derive(Clone, Copy)]
pub(super) struct List {
    pub first: usize,
    pub stride: usize,
}

impl Subject {
    pub fn new(header: Header, dialect: Dialect) -> Self {
        Self { name: String::new(), header, dialect, list: None, warning: None }
    }

    /// Its cells in a row, from one item of its list if it has one.
    pub fn pick<'a>(&self, row: &[&'a str], item: usize, cells: &mut Vec<&'a str>) {
        let shift = |place: usize| self.list.filter(|list| place >= list.first).map_or(0, |list| item * list.stride);
        let places = self.header.columns.iter().map(|column| column.place + shift(column.place));
        cells.clear();
        cells.extend(places.map(|place| row.get(place).copied().unwrap_or_default()));
    }

    /// Which of its cells names a frame.
    pub fn frame_column(&self, role: Role) -> Option<usize> {
        self.header.members(role).next().map(|(column, _)| column)
    }

    /// `parent` is the name of the frame that the poses are in.
    pub fn world(&self, parent: &str) -> WorldAxes {
        match self.dialect {
            Dialect::Plain | Dialect::Euroc => WorldAxes::YUp,
            Dialect::Ros if is_optical(parent) => WorldAxes::YDown,
            Dialect::Ros => WorldAxes::ZUp,
            Dialect::Px4 => WorldAxes::ZDown,
        }
    }

    /// `child` is the name of the frame that moves.
    pub fn body(&self, child: &str) -> BodyAxes {
        match self.dialect {
            Dialect::Plain | Dialect::Euroc => BodyAxes::Bevy,
            Dialect::Ros if is_optical(child) => BodyAxes::Optical,
            Dialect::Ros => BodyAxes::Flu,
            Dialect::Px4 => BodyAxes::Frd,
        }
    }
}

fn is_optical(frame: &str) -> bool {
    frame.ends_with("_optical_frame")
}
