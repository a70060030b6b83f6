//! Cuts bytes that arrive in pieces into records, and holds only those that are wanted.

use super::fields::{Fields, damaged};
use crate::TrackError;

pub(super) const FOOTER: u8 = 0x02;
pub(super) const SCHEMA: u8 = 0x03;
pub(super) const CHANNEL: u8 = 0x04;
pub(super) const MESSAGE: u8 = 0x05;
pub(super) const CHUNK: u8 = 0x06;
pub(super) const DATA_END: u8 = 0x0f;

/// An opcode and a length.
const PREFIX: usize = 9;
const LARGEST_CHUNK: u64 = 256 << 20;
const LARGEST_HELD: u64 = 16 << 20;
const LARGEST_SKIPPED: u64 = 4 << 30;

pub(super) struct Record<'a> {
    pub opcode: u8,
    pub body: &'a [u8],
}

#[derive(Default)]
pub(super) struct Records {
    /// What has arrived of the current record.
    held: Vec<u8>,
    /// The current record has been handed out, or is being skipped.
    is_settled: bool,
    to_skip: u64,
    consumed: u64,
    start: u64,
}

impl Records {
    /// The next wanted record, or `None` once `input` is used up. `wants` sees an opcode, and a message's channel.
    pub fn next(
        &mut self,
        input: &mut &[u8],
        wants: impl Fn(u8, Option<u16>) -> bool,
    ) -> Result<Option<Record<'_>>, TrackError> {
        loop {
            self.to_skip -= self.consume(input, self.to_skip).len() as u64;
            if self.to_skip > 0 {
                return Ok(None);
            }
            if std::mem::take(&mut self.is_settled) {
                self.held.clear();
                self.start = self.consumed;
            }
            if !self.fill(input, 0) {
                return Ok(None);
            }
            let opcode = self.held[0];
            let length = Fields::packed(&self.held[1..]).u64()?;
            let peeked = if opcode == MESSAGE { length.min(2) } else { 0 };
            if !self.fill(input, peeked) {
                return Ok(None);
            }
            let channel = (opcode == MESSAGE).then(|| Fields::packed(&self.held[PREFIX..]).u16()).transpose()?;
            let is_wanted = wants(opcode, channel);
            check(opcode, length, is_wanted)?;
            if !is_wanted {
                self.to_skip = length - peeked;
                self.is_settled = true;
                continue;
            }
            self.is_settled = self.fill(input, length);
            return Ok(self.is_settled.then(|| Record { opcode, body: &self.held[PREFIX..] }));
        }
    }

    /// How many bytes came before the current record.
    pub fn start(&self) -> u64 {
        self.start
    }

    pub fn is_between_records(&self) -> bool {
        self.to_skip == 0 && (self.is_settled || self.held.is_empty())
    }

    /// Whether so much of the body is now held. Memory follows the bytes that arrive, not the length they claim.
    fn fill(&mut self, input: &mut &[u8], body: u64) -> bool {
        let missing = (PREFIX as u64 + body).saturating_sub(self.held.len() as u64);
        let arrived = self.consume(input, missing);
        self.held.extend_from_slice(arrived);
        arrived.len() as u64 == missing
    }

    fn consume<'a>(&mut self, input: &mut &'a [u8], most: u64) -> &'a [u8] {
        let (taken, rest) = input.split_at(most.min(input.len() as u64) as usize);
        *input = rest;
        self.consumed += taken.len() as u64;
        taken
    }
}

fn check(opcode: u8, length: u64, is_wanted: bool) -> Result<(), TrackError> {
    let allowed = match opcode {
        0 => return Err(damaged("no record begins here")),
        FOOTER => 20..=20,
        DATA_END => 4..=4,
        CHUNK => 0..=LARGEST_CHUNK,
        _ if is_wanted => 0..=LARGEST_HELD,
        _ => 0..=LARGEST_SKIPPED,
    };
    if allowed.contains(&length) {
        return Ok(());
    }
    Err(damaged(format!("a record claims {length} bytes, and its kind may have {}", allowed.end())))
}
