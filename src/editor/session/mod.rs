//! The state that every part of the editor shares.

mod cast;
mod desk;
mod eye;
mod paper;
mod state;

pub(super) use desk::Desk;
pub(super) use eye::Eye;
pub(super) use paper::{Done, Paper};
pub(super) use state::{Rate, Session, Tool};
