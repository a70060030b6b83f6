//! ROS 2 recordings in the MCAP container, read a piece at a time.

#[cfg(not(feature = "mcap"))]
mod absent;
#[cfg(feature = "mcap")]
mod chunk;
#[cfg(feature = "mcap")]
mod clock;
#[cfg(feature = "mcap")]
mod fields;
#[cfg(feature = "mcap")]
mod message;
#[cfg(feature = "mcap")]
mod records;
#[cfg(feature = "mcap")]
mod series;
#[cfg(feature = "mcap")]
mod stream;
#[cfg(feature = "mcap")]
mod topics;

#[cfg(not(feature = "mcap"))]
pub(crate) use absent::McapStream;
#[cfg(feature = "mcap")]
pub(crate) use stream::McapStream;
