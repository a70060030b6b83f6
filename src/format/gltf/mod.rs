//! glTF 2.0 node animations.

mod cubic;
mod document;
mod read;
mod write;

pub(super) use document::buffer_files;
pub(super) use read::read;
pub(super) use write::write;
