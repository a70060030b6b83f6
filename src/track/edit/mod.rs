//! From one source to another: fewer keys, less shake, a shorter time or another method.

pub(crate) mod crop;
mod denoise;
mod reduce;
mod replace_method;
mod rows;
