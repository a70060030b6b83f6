//! Tracks, directions and outlines as Bevy curves.

use crate::plugin::bevy_version::{Curve, Interval};
use crate::space::S2;
use crate::spline::{Morph, Spline, SplineError, SplineKey};
use crate::{Method, Pose, Track};
use bevy::prelude::{Dir3, Quat, Reflect, Transform, Vec2, Vec3};
use std::sync::Arc;

/// Seconds from `start` to `end`. Bevy has no empty interval, so a single instant gets the shortest.
fn interval(start: f64, end: f64) -> Interval {
    Interval::new(start as f32, (end as f32).max((start as f32).next_up()).max(start as f32 + f32::EPSILON))
        .unwrap_or(Interval::UNIT)
}

macro_rules! track_curves {
    ($($part:literal, $method:ident, $curve:ident, $output:ty, $pick:expr;)*) => {$(
        #[doc = concat!("A track's baked ", $part, " as a Bevy `Curve` over its seconds. See [`Track::", stringify!($method), "`].")]
        #[derive(Clone, Debug, Reflect)]
        #[type_path = "bevy_manifold_track::plugin::curves"]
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

/// A smooth direction as a Bevy `Curve<Dir3>` over seconds: a turret's aim, the sun, a route over a globe.
///
/// For stops, velocities or a loop, build a [`Spline`] on [`S2`] and convert it.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_manifold_track::prelude::*;
/// let sun = DirectionCurve::new(Method::Bezier, [(6.0, Dir3::X), (12.0, Dir3::Y), (18.0, Dir3::NEG_X)])?;
/// assert!(sun.sample_clamped(12.0).y > 0.999);
/// # Ok::<(), bevy_manifold_track::spline::SplineError>(())
/// ```
#[derive(Clone, Debug, Reflect)]
#[reflect(opaque, Clone, Debug)]
#[type_path = "bevy_manifold_track::plugin::curves"]
pub struct DirectionCurve(Arc<Spline<S2>>);

impl DirectionCurve {
    /// A curve through directions, each with its time in seconds.
    ///
    /// # Errors
    /// If two neighbours are opposite, or the method is one of those solved only for rotations.
    pub fn new(method: Method, keys: impl IntoIterator<Item = (f64, Dir3)>) -> Result<Self, SplineError> {
        let keys = keys.into_iter().map(|(time, direction)| SplineKey::new(time, direction.as_dvec3()));
        Spline::builder(S2::new(), method).keys(keys).fit().map(Self::from)
    }

    /// The exact curve, which has velocities too.
    pub fn spline(&self) -> &Spline<S2> {
        &self.0
    }
}

impl From<Spline<S2>> for DirectionCurve {
    fn from(spline: Spline<S2>) -> Self {
        Self(Arc::new(spline))
    }
}

impl Curve<Dir3> for DirectionCurve {
    fn domain(&self) -> Interval {
        interval(self.0.start(), self.0.end())
    }

    fn sample_unchecked(&self, time: f32) -> Dir3 {
        Dir3::new(self.0.sample(time.into()).as_vec3()).unwrap_or(Dir3::Y)
    }
}

/// A [`Morph`] as a Bevy `Curve` over seconds. It yields the points of a closed, counterclockwise
/// outline, always as many, for a gizmo or a mesh.
#[derive(Clone, Debug, Reflect)]
#[reflect(opaque, Clone, Debug)]
#[type_path = "bevy_manifold_track::plugin::curves"]
pub struct OutlineCurve(Arc<Morph>);

impl From<Morph> for OutlineCurve {
    fn from(morph: Morph) -> Self {
        Self(Arc::new(morph))
    }
}

impl Curve<Vec<Vec2>> for OutlineCurve {
    fn domain(&self) -> Interval {
        interval(self.0.start(), self.0.end())
    }

    fn sample_unchecked(&self, time: f32) -> Vec<Vec2> {
        self.0.sample(time.into()).iter().map(|point| point.as_vec2()).collect()
    }
}
