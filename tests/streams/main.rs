//! Live streams, without Bevy.

mod accuracy;
mod clocks;
#[path = "../common/mod.rs"]
mod common;
mod keys;
#[path = "../../examples/live/link.rs"]
mod link;
mod networks;
mod session;
mod trial;
