//! The keyword form.

use super::message::{Message, Segment};
use crate::TrackError;
use crate::format::common::text::{lines, quoted};

#[derive(Clone, Copy, PartialEq)]
enum Block {
    Header,
    Metadata,
    Data,
    /// Between `DATA_START` and `DATA_STOP`.
    MarkedData,
    Covariance,
}

pub(super) fn parse(text: &str) -> Result<Message<'_>, TrackError> {
    let is_comment = |line: &str| line.get(..7).is_some_and(|start| start.eq_ignore_ascii_case("COMMENT"));
    let mut lines = lines(text).filter(|(_, line)| !is_comment(line));
    let (number, first) = lines.next().unwrap_or((1, ""));
    let (keyword, version) = first.split_once('=').unwrap_or((first, ""));
    let is_attitude = match &*keyword.trim().to_ascii_uppercase() {
        "CCSDS_AEM_VERS" => true,
        "CCSDS_OEM_VERS" => false,
        _ => {
            return Err(TrackError::at_line(
                number,
                format!("{} begins no AEM or OEM, and only those hold tracks", quoted(first)),
            ));
        }
    };
    let mut segments: Vec<Segment> = Vec::new();
    let mut block = Block::Header;
    let mut rows = 0;
    for (number, line) in lines {
        let marker = ["META_START", "META_STOP", "DATA_START", "DATA_STOP", "COVARIANCE_START", "COVARIANCE_STOP"]
            .into_iter()
            .find(|marker| line.eq_ignore_ascii_case(marker));
        block = match (block, marker, segments.last_mut(), line.split_once('=')) {
            (Block::Header | Block::Data, Some("META_START"), ..) => {
                segments.push(Segment::new(number));
                Block::Metadata
            }
            (Block::Metadata, Some("META_STOP"), ..)
            | (Block::MarkedData, Some("DATA_STOP"), ..)
            | (Block::Covariance, Some("COVARIANCE_STOP"), ..) => Block::Data,
            (Block::Data, Some("DATA_START"), ..) => Block::MarkedData,
            (Block::Data, Some("COVARIANCE_START"), ..) => Block::Covariance,
            (Block::Header, None, _, Some(_)) | (Block::Covariance, None, ..) => block,
            (Block::Metadata, None, Some(segment), Some((key, value))) => {
                segment.set(number, key, value);
                block
            }
            (Block::Data | Block::MarkedData, None, Some(segment), None) => {
                segment.rows.push((number, line.into()));
                rows += 1;
                block
            }
            _ => {
                return Err(TrackError::at_line(
                    number,
                    format!("{} is out of place; check the START and STOP lines before it", quoted(line)),
                ));
            }
        };
        if rows + segments.len() > crate::TrackSource::MAX_KEYS {
            return Err(TrackError::at_line(number, crate::TrackSource::too_many_keys()));
        }
    }
    if block != Block::Data {
        return Err(TrackError::new("the message ends before its data does; it may have been cut short"));
    }
    Ok(Message::new(is_attitude, version, segments))
}
