//! Unpacks a chunk a piece at a time, and checks its size and checksum.

use super::fields::{Fields, damaged};
use crate::TrackError;
use crate::format::common::text::quoted;
use ruzstd::decoding::StreamingDecoder;
use std::io::Read;

const LARGEST_UNPACKED: u64 = 1 << 30;
const PIECE: usize = 1 << 14;

pub(super) struct Chunk<'a> {
    /// The bytes of its records once unpacked.
    pub size: u64,
    /// 0 if the writer made none.
    checksum: u32,
    compression: &'a str,
    packed: &'a [u8],
}

impl<'a> Chunk<'a> {
    pub fn parse(body: &'a [u8]) -> Result<Self, TrackError> {
        let mut fields = Fields::packed(body);
        let _first_and_last_time = fields.take(16)?;
        let size = fields.u64()?;
        if size > LARGEST_UNPACKED {
            return Err(damaged(format!("a chunk claims to unpack to {size} bytes, which is over 1 GiB")));
        }
        let checksum = fields.u32()?;
        let compression = fields.name()?;
        let length = usize::try_from(fields.u64()?).unwrap_or(usize::MAX);
        Ok(Self { size, checksum, compression, packed: fields.take(length)? })
    }

    pub fn unpack(&self, mut take: impl FnMut(&[u8]) -> Result<(), TrackError>) -> Result<(), TrackError> {
        let mut hasher = crc32fast::Hasher::new();
        let mut unpacked = 0;
        let mut piece = vec![0; PIECE];
        let mut packed = self.packed;
        while unpacked < self.size && !packed.is_empty() {
            let mut frame = self.open_frame(&mut packed)?;
            while let count @ 1.. = frame.read(&mut piece).map_err(undecodable)? {
                unpacked += count as u64;
                if unpacked > self.size {
                    return Err(damaged("a chunk unpacks to more than it claims"));
                }
                if self.checksum != 0 {
                    hasher.update(&piece[..count]);
                }
                take(&piece[..count])?;
            }
        }
        if unpacked < self.size {
            return Err(damaged("a chunk unpacks to less than it claims"));
        }
        if self.checksum != 0 && self.checksum != hasher.finalize() {
            return Err(damaged("a chunk fails its checksum"));
        }
        Ok(())
    }

    /// Reading the frame to its end leaves `packed` at the next one.
    fn open_frame<'f>(&self, packed: &'f mut &'a [u8]) -> Result<Box<dyn Read + 'f>, TrackError> {
        Ok(match self.compression {
            "" => Box::new(packed),
            "lz4" => Box::new(lz4::Decoder::new(packed).map_err(undecodable)?),
            "zstd" => Box::new(StreamingDecoder::new(packed).map_err(undecodable)?),
            other => {
                let cause = format!("the compression {} is not known; use zstd, lz4 or none", quoted(other));
                return Err(TrackError::new(cause));
            }
        })
    }
}

fn undecodable(error: impl std::fmt::Display) -> TrackError {
    damaged(format!("a chunk cannot be unpacked ({error})"))
}
