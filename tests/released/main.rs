//! What a game saved with release 0.1.0 still loads, and means the same.
//!
//! That release wrote the scenes and settings in `tests/frozen/0.1.0`. Never edit them.

#[path = "../common/mod.rs"]
mod common;

mod cast;
mod game;
mod meta;
mod scene;
mod sources;
mod type_paths;
