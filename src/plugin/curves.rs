//! Tracks as Bevy curves. Every import of `Curve` is in this file.

use crate::{Pose, Track};
use bevy::prelude::{Quat, Reflect, Transform, Vec3};
use bevy_math::curve::{Curve, Interval};

/// Seconds from `start` to `end`. Bevy has no empty interval, so a single instant gets the shortest.
fn interval(start: f64, end: f64) -> Interval {
    Interval::new(start as f32, (end as f32).max((start as f32).next_up()).max(start as f32 + f32::EPSILON))
        .unwrap_or(Interval::UNIT)
}

macro_rules! track_curves {
    ($($part:literal, $method:ident, $curve:ident, $output:ty, $pick:expr;)*) => {$(
        #[doc = concat!("A track's baked ", $part, " as a Bevy `Curve` over its seconds. See [`Track::", stringify!($method), "`].")]
        #[derive(Clone, Debug, Reflect)]
        pub struct $curve(Track);

        impl Track {
            #[doc = concat!("The ", $part, " as a Bevy `Curve`, which shares this track's data.")]
            pub fn $method(&self) -> $curve {
                $curve(self.clone())
            }
        }

        impl Curve<$output> for $curve {
            fn domain(&self) -> Interval {
                interval(self.0.start(), self.0.end())
            }

            #[inline]
            fn sample_unchecked(&self, time: f32) -> $output {
                $pick(self.0.sample(time.into()))
            }
        }
    )*};
}

track_curves! {
    "position", position_curve, PositionCurve, Vec3, |pose: Pose| pose.position;
    "rotation", rotation_curve, RotationCurve, Quat, |pose: Pose| pose.rotation;
    "scale", scale_curve, ScaleCurve, Vec3, |pose: Pose| pose.scale;
    "pose", pose_curve, PoseCurve, Transform, Transform::from;
}
