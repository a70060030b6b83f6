//! Arithmetic on poses, and rates by finite differences.

use crate::common::turn;
use bevy::math::{DMat3, DQuat, DVec3};
use bevy_manifold_track::DPose;
use bevy_manifold_track::prelude::*;

/// What lies between two poses. Its columns are a displacement, a rotation vector and a change of scale.
pub type Gap = DMat3;

pub fn gap(from: DPose, to: DPose) -> Gap {
    Gap::from_cols(to.position - from.position, turn(from.rotation, to.rotation), to.scale - from.scale)
}

pub fn moved(pose: DPose, gap: Gap) -> DPose {
    let rotation = (DQuat::from_scaled_axis(gap.y_axis) * pose.rotation).normalize();
    DPose { position: pose.position + gap.x_axis, rotation, scale: pose.scale + gap.z_axis }
}

pub fn overlaid(under: DPose, channels: Channels, over: DPose) -> DPose {
    DPose {
        position: if channels.position { over.position } else { under.position },
        rotation: if channels.rotation { over.rotation } else { under.rotation },
        scale: if channels.scale { over.scale } else { under.scale },
    }
}

/// The exact pose, carried a little past the track's ends as a cubic so that it has rates there.
pub fn extended(track: &Track, time: f64) -> DPose {
    let edge = time.clamp(track.start(), track.end());
    let inside = |steps: f64| gap(track.exact(edge), track.exact(edge + steps * (edge - time)));
    moved(track.exact(edge), inside(2.0) * 4.0 - inside(1.0) * 6.0 - inside(3.0))
}

/// A gap and its first two derivatives.
#[derive(Clone, Copy, Debug)]
pub struct Trend {
    pub value: Gap,
    pub rate: Gap,
    pub bend: Gap,
}

impl Trend {
    pub const REST: Self = Self { value: Gap::ZERO, rate: Gap::ZERO, bend: Gap::ZERO };

    /// Of a function of the seconds from now.
    pub fn of(gap_in: impl Fn(f64) -> Gap) -> Self {
        const STEP: f64 = 1e-5;
        let [before, value, after] = [-STEP, 0.0, STEP].map(gap_in);
        Self { value, rate: (after - before) / (2.0 * STEP), bend: (after + before - value * 2.0) / (STEP * STEP) }
    }

    pub fn of_motion(pose_in: impl Fn(f64) -> DPose) -> Self {
        Self::of(|seconds| gap(pose_in(0.0), pose_in(seconds)))
    }

    /// What `TrackKinematics` holds of it.
    pub fn without_scale(mut self) -> Self {
        self.rate.z_axis *= 0.0;
        self.bend.z_axis *= 0.0;
        self
    }

    /// In the order of `rate_vectors`.
    pub fn vectors(&self) -> [DVec3; 4] {
        [self.rate.x_axis, self.rate.y_axis, self.bend.x_axis, self.bend.y_axis]
    }

    pub fn coasted(&self, seconds: f64) -> Gap {
        self.value + self.rate * seconds + self.bend * (seconds * seconds / 2.0)
    }

    /// The quintic Hermite curve from this to rest at zero, at a share `s` of its seconds.
    pub fn dying(&self, s: f64, seconds: f64) -> Gap {
        let of_rate = s - 6.0 * s.powi(3) + 8.0 * s.powi(4) - 3.0 * s.powi(5);
        let of_bend = (s.powi(2) - 3.0 * s.powi(3) + 3.0 * s.powi(4) - s.powi(5)) / 2.0;
        self.value * (1.0 - eased(s)) + self.rate * (of_rate * seconds) + self.bend * (of_bend * seconds * seconds)
    }
}

pub fn eased(s: f64) -> f64 {
    10.0 * s.powi(3) - 15.0 * s.powi(4) + 6.0 * s.powi(5)
}
