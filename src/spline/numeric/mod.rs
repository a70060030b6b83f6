//! Numerical tools that know nothing of keys or methods.

pub(crate) mod banded;
pub(crate) mod hermite;
pub(crate) mod peak;
pub(crate) mod quadrature;
pub(crate) mod threads;
mod time;

pub(crate) use time::{smootherstep, solve_rising, wrap};
