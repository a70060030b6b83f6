//! Between the types that users hold and plain coordinates.

use super::Vector;
use glam::{DQuat, DVec2, DVec3, DVec4};

/// A value that is a list of numbers.
pub trait Coordinates: Clone + std::fmt::Debug + Send + Sync + 'static {
    /// How many numbers, unless that is chosen at run time.
    const LEN: Option<usize>;

    /// The numbers.
    fn to_coordinates(&self) -> Vector;

    /// The inverse of [`to_coordinates`](Self::to_coordinates). It may panic on another length.
    fn from_coordinates(coordinates: &[f64]) -> Self;
}

impl Coordinates for f64 {
    const LEN: Option<usize> = Some(1);
    fn to_coordinates(&self) -> Vector {
        [*self].into()
    }
    fn from_coordinates(coordinates: &[f64]) -> Self {
        coordinates[0]
    }
}

impl<const N: usize> Coordinates for [f64; N] {
    const LEN: Option<usize> = Some(N);
    fn to_coordinates(&self) -> Vector {
        (*self).into()
    }
    fn from_coordinates(coordinates: &[f64]) -> Self {
        std::array::from_fn(|i| coordinates[i])
    }
}

impl Coordinates for Vec<f64> {
    const LEN: Option<usize> = None;
    fn to_coordinates(&self) -> Vector {
        self[..].into()
    }
    fn from_coordinates(coordinates: &[f64]) -> Self {
        coordinates.to_vec()
    }
}

macro_rules! glam_coordinates {
    ($($type:ty: $len:literal),*) => {$(
        impl Coordinates for $type {
            const LEN: Option<usize> = Some($len);
            #[inline]
            fn to_coordinates(&self) -> Vector {
                self.to_array().into()
            }
            #[inline]
            fn from_coordinates(coordinates: &[f64]) -> Self {
                Self::from_slice(coordinates)
            }
        }
    )*};
}

glam_coordinates!(DVec2: 2, DVec3: 3, DVec4: 4, DQuat: 4);
