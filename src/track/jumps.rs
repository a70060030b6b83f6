//! Where a track's pose jumps, found on first use.

use super::compiled::Compiled;
use super::pose::{Channels, DPose};
use crate::space::quaternion::turn_between;

/// Units and radians. A smaller gap is rounding, or too small to matter.
const SMALLEST_JUMP: f64 = 1e-4;

impl DPose {
    /// Whether the two have the same position and rotation, as far as `f32` can tell.
    pub(crate) fn meets(self, other: Self) -> bool {
        self.position.distance(other.position) <= SMALLEST_JUMP + 1e-6 * self.position.length()
            && turn_between(self.rotation, other.rotation, None).length() <= SMALLEST_JUMP
    }
}

impl Compiled {
    /// Whether a cut or a step lies between two times, in either order.
    pub(crate) fn jumps_between(&self, one: f64, other: f64) -> bool {
        let jumps = self.jumps.get_or_init(|| {
            let pose = |time: f64| self.motion.at(time.clamp(self.start, self.end)).pose();
            let breaks = self.motion.breaks(Channels::POSITION | Channels::ROTATION).into_iter();
            breaks.filter(|time| !pose(time.next_down()).meets(pose(time.next_up()))).collect()
        });
        let passed = |time: f64| jumps.partition_point(|&jump| jump <= time);
        passed(one) != passed(other)
    }
}
