//! Tracks and their methods, without Bevy.

#[path = "../common/mod.rs"]
mod common;

mod casteljau;
mod continuity;
mod faults;
mod file;
mod properties;
mod references;
mod rules;
mod solved;
