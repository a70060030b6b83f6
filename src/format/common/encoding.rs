//! UTF-16 and UTF-32.

/// The text, if a byte-order mark or the zeros in its first character show it to be UTF-16 or UTF-32.
pub(crate) fn decode_wide(bytes: &[u8]) -> Option<String> {
    match bytes {
        [0xff, 0xfe, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => Some(utf32(bytes, little_endian)),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=255, ..] => Some(utf32(bytes, big_endian)),
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => Some(utf16(bytes, little_endian)),
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => Some(utf16(bytes, big_endian)),
        _ => None,
    }
}

fn utf16(bytes: &[u8], number: impl Fn(&[u8]) -> u32) -> String {
    let units: Vec<u16> = bytes.chunks(2).map(|unit| number(unit) as u16).collect();
    String::from_utf16_lossy(&units)
}

fn utf32(bytes: &[u8], number: impl Fn(&[u8]) -> u32) -> String {
    bytes.chunks(4).map(|unit| char::from_u32(number(unit)).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

fn big_endian(unit: &[u8]) -> u32 {
    unit.iter().fold(0, |sum, &byte| sum << 8 | u32::from(byte))
}

fn little_endian(unit: &[u8]) -> u32 {
    unit.iter().rfold(0, |sum, &byte| sum << 8 | u32::from(byte))
}
