//! Splines through keys, each written once for any [`Manifold`](crate::space::Manifold).
//!
//! This layer is exact `f64` mathematics in seconds and radians, with no files and no Bevy. For a
//! rigid body, [`Track`](crate::Track) is the shorter way.
//!
//! ```
//! use bevy_manifold_track::{Method, glam::{DQuat, DVec3}, space::So3, spline::{Spline, SplineKey}};
//!
//! let spline = Spline::builder(So3, Method::Smooth(3))
//!     .key(SplineKey::new(0.0, DQuat::IDENTITY).with_velocity(DVec3::X))
//!     .key(SplineKey::new(2.0, DQuat::from_rotation_y(1.0)).with_stop())
//!     .fit()?;
//! assert!(spline.velocity(0.0).distance(DVec3::X) < 1e-12);
//! assert!(spline.sample(2.0).angle_between(DQuat::from_rotation_y(1.0)) < 1e-7);
//! # Ok::<(), bevy_manifold_track::spline::SplineError>(())
//! ```

mod builder;
mod casteljau;
mod curve;
mod ease;
mod error;
mod fit;
mod keys;
mod method;
mod morph;
pub(crate) mod numeric;
mod segment;

pub use builder::SplineBuilder;
pub use casteljau::DeCasteljau;
pub use curve::{Side, Spline};
pub use error::SplineError;
pub use keys::key::SplineKey;
pub use method::Method;
pub use morph::Morph;

pub(crate) use curve::Span;
pub(crate) use ease::Eased;
pub(crate) use keys::admit::{LARGEST_NUMBER, SHORTEST_INTERVAL};
