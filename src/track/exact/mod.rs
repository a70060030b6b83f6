//! The `f64` motion, its clock and its measures. Nothing here fits anything.

mod clock;
mod demand;
mod level;
mod measure;
mod motion;
mod placement;
mod stretch;
mod warp;

pub use measure::{ChannelMeasures, Measures};

pub(super) use clock::{Cell, Clock, paced_time};
pub(super) use demand::Rates;
pub(super) use level::Level;
pub(crate) use motion::Motion;
pub(super) use motion::{Path, Scalar};
pub(crate) use placement::Placement;
pub(crate) use stretch::Stretch;
pub(super) use warp::{Rate, Warp, Warps};
