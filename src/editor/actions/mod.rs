//! What keys, buttons and drags do.

mod action;
mod edits;
mod perform;
pub(super) mod picking;

pub(super) use action::{Action, Edit};
pub(super) use perform::Performer;
