//! What an author writes: rotations, keys and settings.

mod defaults;
mod degrees;
mod key;
mod limits;
mod rotation;
#[cfg(test)]
mod schema;
mod settings;
mod track_source;
mod version;
mod written_key;
mod written_source;

pub use degrees::Degrees;
pub use key::Key;
pub use limits::Limits;
pub(crate) use limits::{Bound, Bounded};
pub use rotation::Rotation;
pub use settings::{Aim, Easing, Horizon, Marker, Pace, SteadySpin, Tolerance};
pub use track_source::TrackSource;
#[cfg(any(test, feature = "editor"))]
pub(crate) use written_source::lowest_version;
