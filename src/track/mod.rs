//! From keys as authored to a checked, fitted and baked [`Track`].
//!
//! A `source` is fitted (`fit`) into an `exact` motion, which is baked (`bake`) into the pieces that a frame samples.

mod approx;
pub(crate) mod bake;
mod by_distance;
mod compiled;
mod demands;
mod distance;
pub(crate) mod edit;
mod error;
pub(crate) mod exact;
mod fit;
#[cfg(any(test, feature = "editor"))]
mod for_editor;
pub(crate) mod geometry;
#[cfg(feature = "avian")]
mod jumps;
#[cfg(any(feature = "camera", feature = "gltf"))]
pub(crate) mod lens;
pub(crate) mod limits;
mod pose;
mod source;
mod time_range;
mod warnings;

pub use bake::TrackCursor;
pub use compiled::Track;
pub use distance::PathPoint;
pub use error::TrackError;
pub use exact::{ChannelMeasures, Measures};
pub use pose::{Channels, DPose, Kinematics, Pose};
pub use source::{
    Aim, Degrees, Easing, Horizon, Key, Limits, Marker, Pace, Rotation, SteadySpin, Tolerance, TrackSource,
};

#[cfg(feature = "bevy")]
pub(crate) use compiled::Compiled;
pub(crate) use error::Repeated;
#[cfg(any(test, feature = "editor"))]
pub(crate) use source::lowest_version;
