//! Tracks and their methods, without Bevy.

#[path = "../common/mod.rs"]
mod common;

mod aim;
mod braking;
mod casteljau;
mod continuity;
mod distance;
mod easing;
mod fastest;
mod fastest_peers;
mod faults;
mod file;
mod frozen;
mod helpers;
mod horizon;
mod limits;
mod memory;
mod nearest;
mod properties;
mod references;
mod retiming;
mod roll;
mod rules;
mod schema;
mod slips;
mod solved;
mod steady;
mod straying;
mod taut;
mod waypoints;
