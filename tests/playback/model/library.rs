//! The tracks that are played. They are smooth, and never turn so far apart that the way round is in doubt.

use crate::common::track;
use bevy_manifold_track::prelude::*;
use std::sync::LazyLock;

const FILES: [&str; 5] = [
    "keys: [(time: 0, position: (0, 1, 0), rotation: Euler(yaw: 10)), (time: 1, position: (2, 0, 1), rotation: Euler(pitch: 20)),
        (time: 2, position: (3, 2, -1), rotation: Euler(roll: -15))]",
    "period: 3, keys: [(time: 0, position: (-2, 0, 0), rotation: Euler(roll: 20), scale: (1, 2, 1)),
        (time: 1, position: (0, 2, 2), rotation: Euler(yaw: -20), scale: (1.5, 1, 1)), (time: 2, position: (1, -1, 0))]",
    "keys: [(time: 0, position: (4, 4, 0)), (time: 0.5, position: (3, 4, 1)), (time: 1, position: (3, 3, 1))]",
    "keys: [(time: -1, rotation: Euler(pitch: -20)), (time: 1.5, rotation: Euler(yaw: 25))]",
    "pivot: (1, 0, 0), keys: [(time: 0, position: (0, -3, 0), rotation: Euler(), scale: (2, 2, 2)),
        (time: 4, position: (1, -2, 3), rotation: Euler(yaw: 30), scale: (1, 1, 0.5))]",
];

pub const TRACKS: usize = FILES.len();
/// The handles that assets may be put under.
pub const SLOTS: usize = 4;
/// The slot of the default handle, which never loads.
pub const NOWHERE: usize = SLOTS;

pub static LIBRARY: LazyLock<[Track; TRACKS]> = LazyLock::new(|| FILES.map(|fields| track(&format!("({fields})"))));

/// Which track of the library each slot holds.
pub type Shelf = [Option<usize>; SLOTS + 1];
