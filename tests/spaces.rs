//! Every space: the laws they share, and the same splines on each.

mod common;
#[path = "spaces/laws.rs"]
mod laws;
#[path = "spaces/matrices.rs"]
mod matrices;
#[path = "spaces/shapes.rs"]
mod shapes;
#[path = "spaces/spheres.rs"]
mod spheres;
