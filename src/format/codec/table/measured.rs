//! A ROS message's own stamp, which tells when it was measured and not when it was received.

use super::clock::tick_of;
use super::header::{Header, Role};
use super::measures::tick;
use crate::format::ReadSettings;
use crate::format::common::cells::{Numbers, is_missing};
use crate::format::common::stamp::Stamp;
use crate::format::common::text::quoted;

pub(super) struct Measured {
    column: usize,
    /// Its unit, as a power of ten of a second.
    power: i32,
    nanoseconds: Option<usize>,
    /// The first message with a stamp, which ties the two clocks together.
    anchor: Option<Anchor>,
}

#[derive(Clone, Copy)]
struct Anchor {
    received: Stamp,
    measured: Stamp,
}

impl Measured {
    pub fn new(header: &Header, settings: &ReadSettings) -> Option<Self> {
        let find =
            |place: usize| header.members(Role::Measured).find(|member| member.1 == place).map(|member| member.0);
        let column = find(0)?;
        let tick = settings.time_unit.map(tick_of).or(tick(&header.columns[column].unit))?;
        Some(Self { column, power: tick.power, nanoseconds: find(1), anchor: None })
    }

    /// `None` if the publisher left it at 0.
    fn own_stamp(&self, cells: &[&str], numbers: &mut Numbers) -> Result<Option<Stamp>, String> {
        let cell = cells[self.column];
        if is_missing(cell) {
            return Ok(None);
        }
        let whole = Stamp::from_number(&numbers.plain(cell)?, self.power)
            .ok_or_else(|| format!("{} is not a stamp; correct it, or remove the row", quoted(cell)))?;
        let stamp = match self.nanoseconds {
            Some(column) => whole.plus(numbers.parse(cells[column])? / 1e9),
            None => whole,
        };
        Ok((stamp != Stamp::default()).then_some(stamp))
    }

    /// Looks at a row ahead of reading. Returns whether it has seen enough.
    pub fn survey(&mut self, cells: &[&str], received: impl FnOnce() -> Option<Stamp>) -> bool {
        if self.anchor.is_none()
            && let Ok(Some(measured)) = self.own_stamp(cells, &mut Numbers::default())
        {
            self.anchor = received().map(|received| Anchor { received, measured });
        }
        self.anchor.is_some()
    }

    /// A message without a stamp is placed among the others by when it was received.
    pub fn stamp(&self, row: usize, cells: &[&str], received: Stamp, numbers: &mut Numbers) -> Result<Stamp, String> {
        Ok(match (self.own_stamp(cells, numbers)?, self.anchor) {
            (Some(stamp), _) => stamp,
            (None, None) => received,
            (None, Some(anchor)) => {
                let placed = anchor.measured.plus(received.seconds_since(anchor.received));
                // A simulation's first message may truly be at 0.
                let is_start = row == 0 && placed.seconds_since(Stamp::default()).abs() < 0.5;
                if is_start { Stamp::default() } else { placed }
            }
        })
    }
}
