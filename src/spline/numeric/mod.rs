//! Numerical tools that know nothing of keys or methods.

mod time;

#[allow(unused_imports)]
pub(crate) use time::{smootherstep, wrap};
