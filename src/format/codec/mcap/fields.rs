//! Numbers and names from bytes, as the container packs them or as CDR aligns them.

use crate::TrackError;

/// Far more than ROS allows a topic.
const LONGEST_NAME: usize = 1024;

pub(super) fn damaged(cause: impl std::fmt::Display) -> TrackError {
    TrackError::new(format!("the recording is damaged: {cause}; `mcap recover` may save the rest"))
}

pub(super) struct Fields<'a> {
    bytes: &'a [u8],
    at: usize,
    is_aligned: bool,
    is_big_endian: bool,
}

impl<'a> Fields<'a> {
    pub fn packed(bytes: &'a [u8]) -> Self {
        Self { bytes, at: 0, is_aligned: false, is_big_endian: false }
    }

    /// Four bytes give the byte order, and alignment counts from after them.
    pub fn cdr(message: &'a [u8]) -> Result<Self, TrackError> {
        match message {
            [0, order @ (0 | 1), _, _, bytes @ ..] => {
                Ok(Self { bytes, at: 0, is_aligned: true, is_big_endian: *order == 0 })
            }
            [0x28, 0xb5, 0x2f, 0xfd, ..] => {
                Err(TrackError::new("each message is compressed by itself; undo that with `ros2 bag convert`"))
            }
            _ => Err(TrackError::new("the message is not in plain CDR, as ROS 2 writes it")),
        }
    }

    pub fn take(&mut self, count: usize) -> Result<&'a [u8], TrackError> {
        let taken = self.rest().get(..count).ok_or_else(|| damaged("a record ends before its fields do"))?;
        self.at += count;
        Ok(taken)
    }

    pub fn rest(&self) -> &'a [u8] {
        self.bytes.get(self.at..).unwrap_or_default()
    }

    fn little_endian<const N: usize>(&mut self) -> Result<[u8; N], TrackError> {
        if self.is_aligned {
            self.at = self.at.next_multiple_of(N);
        }
        let mut number = [0; N];
        number.copy_from_slice(self.take(N)?);
        if self.is_big_endian {
            number.reverse();
        }
        Ok(number)
    }

    pub fn u16(&mut self) -> Result<u16, TrackError> {
        self.little_endian().map(u16::from_le_bytes)
    }

    pub fn u32(&mut self) -> Result<u32, TrackError> {
        self.little_endian().map(u32::from_le_bytes)
    }

    pub fn u64(&mut self) -> Result<u64, TrackError> {
        self.little_endian().map(u64::from_le_bytes)
    }

    pub fn floats<const N: usize>(&mut self) -> Result<[f64; N], TrackError> {
        let mut floats = [0.0; N];
        for float in &mut floats {
            *float = f64::from_bits(self.u64()?);
        }
        Ok(floats)
    }

    /// A string, without the NUL that ends it in CDR.
    pub fn name(&mut self) -> Result<&'a str, TrackError> {
        let length = self.u32()? as usize;
        if length > LONGEST_NAME {
            return Err(damaged(format!("a name claims {length} bytes")));
        }
        let name = str::from_utf8(self.take(length)?).map_err(|_| damaged("a name is not UTF-8"))?;
        Ok(name.trim_end_matches('\0'))
    }
}
