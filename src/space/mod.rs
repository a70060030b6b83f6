//! Where curves live: the [`Manifold`] trait and one type per space.
//!
//! A space works on plain coordinates ([`Vector`]) of any [`Real`] number. Splines evaluate it with
//! `f64` for a point and with truncated Taylor series for exact derivatives, so a space never
//! spells out a derivative.

mod coordinates;
mod euclidean;
pub(crate) mod jet;
mod manifold;
mod product;
pub(crate) mod quaternion;
pub(crate) mod real;
mod shape;
mod so3;
mod so_n;
mod sphere;
mod vector;

pub use coordinates::Coordinates;
pub use euclidean::Euclidean;
pub use manifold::Manifold;
pub use product::Product;
pub use real::Real;
pub use shape::{Shape, ShapeSpace};
pub use so_n::SoN;
pub use so3::So3;
pub use sphere::{S2, UnitSphere};
pub use vector::Vector;
