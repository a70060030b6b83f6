//! Reads a recording from start to end, and holds only its poses and the current chunk.

use super::chunk::Chunk;
use super::fields::damaged;
use super::records::{CHUNK, DATA_END, FOOTER, Records};
use super::topics::{Named, Topics};
use crate::format::common::import::choose;
use crate::format::common::text::quoted;
use crate::format::settings::setting;
use crate::format::{Format, Import, ReadSettings};
use crate::{TrackError, TrackSource};
use std::collections::BTreeSet;

/// It begins a file, and ends one that was closed.
const MAGIC: &[u8] = b"\x89MCAP0\r\n";
/// All chunks together may unpack to this many bytes, and [`GREATEST_RATIO`] times their own.
const FREE_UNPACKING: u64 = 4 << 30;
const GREATEST_RATIO: u64 = 1000;

/// Takes a recording's bytes in pieces of any size.
pub(crate) struct McapStream {
    settings: ReadSettings,
    /// What has yet to arrive of the opening magic.
    awaited: &'static [u8],
    /// The latest bytes, as many as the magic has.
    tail: Vec<u8>,
    records: Records,
    topics: Topics,
    /// How many more bytes chunks may unpack to.
    allowance: u64,
    /// All messages have been read, and only indexes follow.
    is_complete: bool,
}

impl McapStream {
    pub fn new(settings: &ReadSettings) -> Result<Self, TrackError> {
        settings.check()?;
        settings.check_for_format(Format::Mcap)?;
        if settings.companion.is_some() {
            return Err(TrackError::new(format!("{} is not for MCAP files", setting("companion"))));
        }
        Ok(Self {
            settings: settings.clone(),
            awaited: MAGIC,
            tail: Vec::new(),
            records: Records::default(),
            topics: Topics::default(),
            allowance: FREE_UNPACKING,
            is_complete: false,
        })
    }

    pub fn push(&mut self, bytes: &[u8]) -> Result<(), TrackError> {
        let (opening, rest) = bytes.split_at(self.awaited.len().min(bytes.len()));
        self.awaited = self.awaited.strip_prefix(opening).ok_or_else(not_mcap)?;
        self.tail.extend_from_slice(&rest[rest.len().saturating_sub(MAGIC.len())..]);
        self.tail.drain(..self.tail.len().saturating_sub(MAGIC.len()));
        self.read_records(rest).map_err(|error| error.within(self.place()))
    }

    /// Every track, or those that the settings choose.
    pub fn finish(self) -> Result<Vec<Import>, TrackError> {
        let place = self.place();
        let Self { settings, topics, is_complete, .. } = self;
        if !is_complete && self.tail == MAGIC {
            return Err(damaged("a record runs past the end of the file").within(place));
        } else if !is_complete && !topics.has_poses() {
            return Err(TrackError::new("the recording is cut off before its first pose").within(place));
        }
        let all = topics.into_series()?;
        let placed_frames: BTreeSet<String> =
            all.iter().filter(|named| named.origin.is_frame).map(|named| named.origin.child.clone()).collect();
        let chosen = choose(all, |named| &named.name, &settings)?;
        let mut warnings = Vec::new();
        if !is_complete {
            let seconds = chosen.iter().map(|named| named.series.duration()).fold(0.0, f64::max);
            let cause = format!("the recording is cut off after {seconds} s");
            if settings.end.is_none() {
                let cure = format!("set {} to {seconds} to read that much", setting("end"));
                return Err(TrackError::new(format!("{cause}; {cure}")).within(place));
            }
            warnings.push(cause);
        }
        import_all(chosen, &placed_frames, &warnings, &settings)
    }

    fn place(&self) -> String {
        format!("byte {}", (MAGIC.len() - self.awaited.len()) as u64 + self.records.start())
    }

    fn read_records(&mut self, mut bytes: &[u8]) -> Result<(), TrackError> {
        while !self.is_complete {
            let wants =
                |opcode, channel| matches!(opcode, CHUNK | DATA_END | FOOTER) || self.topics.wants(opcode, channel);
            let Some(record) = self.records.next(&mut bytes, wants)? else { break };
            match record.opcode {
                DATA_END | FOOTER => self.is_complete = true,
                CHUNK => {
                    let chunk = Chunk::parse(record.body)?;
                    let allowance = self.allowance.saturating_add(GREATEST_RATIO * record.body.len() as u64);
                    self.allowance = allowance.checked_sub(chunk.size).ok_or_else(unpacks_too_far)?;
                    read_chunk(&chunk, &mut self.topics, &self.settings)?;
                }
                _ => self.topics.take(&record, &self.settings)?,
            }
        }
        Ok(())
    }
}

fn read_chunk(chunk: &Chunk, topics: &mut Topics, settings: &ReadSettings) -> Result<(), TrackError> {
    let mut records = Records::default();
    chunk.unpack(|mut bytes| {
        while let Some(record) = records.next(&mut bytes, |opcode, channel| topics.wants(opcode, channel))? {
            topics.take(&record, settings)?;
        }
        Ok(())
    })?;
    if records.is_between_records() { Ok(()) } else { Err(damaged("a record runs past the end of its chunk")) }
}

/// A series that makes no track, such as one of a body never seen, costs the others only a warning.
fn import_all(
    chosen: Vec<Named>,
    placed_frames: &BTreeSet<String>,
    warnings: &[String],
    settings: &ReadSettings,
) -> Result<Vec<Import>, TrackError> {
    let mut imports = Vec::new();
    let mut failures = Vec::new();
    let mut keys = 0;
    for Named { name, origin, series } in chosen {
        match series.import(name, &origin, settings).and_then(|import| import.finished(settings)) {
            Ok(mut import) => {
                keys += import.source.keys.len();
                import.warnings.extend_from_slice(warnings);
                if placed_frames.contains(&origin.parent) {
                    let parent = quoted(&origin.parent);
                    import.warnings.push(format!("its poses are relative to {parent}, which has a track of its own"));
                }
                imports.push(import);
            }
            Err(error) => failures.push(error),
        }
        if keys > TrackSource::MAX_KEYS {
            let cure = format!("choose one with {}", setting("track"));
            return Err(TrackError::new(format!("the tracks have over {} keys in all; {cure}", TrackSource::MAX_KEYS)));
        }
    }
    match imports.first_mut() {
        Some(first) => first.warnings.extend(failures.iter().map(|error| format!("a track was left out: {error}"))),
        None => failures.into_iter().next().map_or(Ok(()), Err)?,
    }
    Ok(imports)
}

fn not_mcap() -> TrackError {
    TrackError::new("the file does not begin as MCAP version 0 does")
}

fn unpacks_too_far() -> TrackError {
    TrackError::new(format!(
        "the chunks unpack to over 4 GiB and {GREATEST_RATIO} times their size; keep only the poses with `mcap filter`"
    ))
}

#[cfg(test)]
mod tests {
    use super::McapStream;
    use crate::format::ReadSettings;

    #[test]
    fn the_size_of_the_pieces_changes_nothing() {
        for name in ["lz4", "unchunked"] {
            let bytes =
                std::fs::read(format!("{}/tests/imports/mcap/{name}.mcap", env!("CARGO_MANIFEST_DIR"))).unwrap();
            let read = |size: usize| {
                let mut stream = McapStream::new(&ReadSettings::default()).unwrap();
                bytes.chunks(size).for_each(|piece| stream.push(piece).unwrap());
                format!("{:?}", stream.finish().unwrap())
            };
            for size in [1, 2, 7, 10, 100] {
                assert_eq!(read(size), read(bytes.len()));
            }
        }
    }
}
