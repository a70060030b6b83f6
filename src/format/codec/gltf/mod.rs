//! glTF 2.0 node animations.

mod cubic;
mod document;
mod read;
mod write;

pub(crate) use document::buffer_files;
pub(crate) use read::read;
pub(crate) use write::write;
