//! Motion capture as CSV: a row a frame, and a group of columns for each rigid body.

mod body;
pub(crate) mod motive;
mod sheet;
mod take;
pub(crate) mod vicon;
