//! The exact path, by distance in place of time.
//!
//! It is cut into `leg`s, on each of which the position and the time are polynomials in the distance.

mod approach;
mod boxes;
mod divide;
mod leg;
mod nearest;
mod root;
mod survey;
mod table;

pub use table::PathPoint;

pub(super) use table::Table;
