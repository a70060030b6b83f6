//! Smooth motion from poses as they arrive: late, unevenly and with holes. It needs no Bevy.
//!
//! A playhead runs a little behind the sender's clock. Each channel plans one quintic at a time, from its present
//! state to a pose ahead. A plan is only ever replaced by one from the present state, so the motion is C2.

mod chart;
mod delay;
mod doubts;
mod error;
mod history;
mod lane;
mod lanes;
mod plan;
mod playhead;
mod pose_stream;
mod rates;
mod samples;
mod sender_clock;
mod small_turns;
mod smoothing;
mod snapshot;

pub use error::PushError;
pub use pose_stream::PoseStream;
#[cfg(feature = "bevy")]
pub(crate) use pose_stream::Settings;
