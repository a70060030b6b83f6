//! From the exact motion to the `f32` pieces that a frame samples.

pub(crate) mod pieces;
mod split;

pub use pieces::TrackCursor;

pub(super) use split::bake;
