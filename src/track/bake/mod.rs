//! From the exact motion to the pieces that a frame samples.

mod pieces;
mod split;
mod timeline;
#[cfg(feature = "bevy")]
mod values;

pub use pieces::TrackCursor;

pub(crate) use pieces::{Piece, Pieces};
pub(super) use split::bake;
pub(super) use timeline::Timeline;
#[cfg(feature = "bevy")]
pub(crate) use values::BakedValue;
