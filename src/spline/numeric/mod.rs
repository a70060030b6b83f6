//! Numerical tools that know nothing of keys or methods.

pub(crate) mod banded;
pub(crate) mod hermite;
pub(crate) mod peak;
pub(crate) mod quadrature;
mod time;

pub(crate) use time::{smootherstep, solve_rising, wrap};
