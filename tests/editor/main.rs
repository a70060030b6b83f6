//! The editor inside a headless game, driven by the events that a window would send.

#[path = "../common/mod.rs"]
mod common;
mod editing;
mod files;
mod game;
mod hosting;
