//! What the codecs share.

pub(crate) mod cells;
pub(crate) mod encoding;
pub(crate) mod euler;
mod gaps;
pub(crate) mod import;
pub(crate) mod limit;
pub(crate) mod matrix;
pub(crate) mod misspelling;
pub(crate) mod photos;
pub(crate) mod recording;
pub(crate) mod shortfall;
pub(crate) mod stamp;
pub(crate) mod text;
pub(crate) mod units;
