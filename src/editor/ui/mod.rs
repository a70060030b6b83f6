//! The panels, painted anew each frame, and the input that they and the scene take.

mod canvas;
mod cast;
mod header;
mod input;
mod inspector;
mod keyboard;
mod nodes;
mod paint;
mod pointer;
mod state;
mod timeline;

pub(super) use header::title;
pub(super) use input::read;
pub(super) use paint::paint;
pub(super) use state::Ui;
