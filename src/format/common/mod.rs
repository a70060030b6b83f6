//! What the codecs share.

pub(crate) mod encoding;
mod gaps;
pub(crate) mod import;
pub(crate) mod limit;
pub(crate) mod misspelling;
pub(crate) mod recording;
pub(crate) mod stamp;
pub(crate) mod text;
pub(crate) mod units;
