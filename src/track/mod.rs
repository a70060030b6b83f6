//! From keys as authored to a checked, fitted and baked [`Track`].

mod aim;
mod bake;
mod channels;
mod compiled;
mod error;
mod key;
mod measure;
pub(crate) mod motion;
pub(crate) mod orientation;
pub(crate) mod pieces;
mod pose;
mod reduce;
mod replace_method;
mod retime;
pub(crate) mod rotation;
mod source;

pub use compiled::Track;
pub use error::TrackError;
pub use key::{Degrees, Key};
pub use measure::{ChannelMeasures, Measures};
pub use pieces::TrackCursor;
pub use pose::{Channels, DPose, Kinematics, Pose};
pub use rotation::Rotation;
pub use source::{Aim, Easing, Marker, Pace, SteadySpin, Tolerance, TrackSource};

#[cfg(feature = "bevy")]
pub(crate) use compiled::Compiled;
pub(crate) use error::Repeated;
