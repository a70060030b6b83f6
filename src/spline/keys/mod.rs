//! Keys as given, to a chain of keys in order, to the runs that a method fits.

pub(super) mod admit;
pub(super) mod chain;
pub(super) mod key;
pub(super) mod leg;
pub(super) mod link;
mod order;
pub(super) mod run;
