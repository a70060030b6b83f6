//! glTF 2.0 animations of nodes and of cameras' fields of view.

mod channel;
mod compose;
mod cubic;
mod curve;
mod document;
mod json;
mod keys;
mod read;
mod resample;
mod rest;
mod scene;
mod subject;
mod write;

pub(crate) use document::buffer_files;
pub(crate) use read::read;
pub(crate) use write::{write, zoom_warning};
