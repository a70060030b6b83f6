//! Between the types that users hold and plain coordinates.

use super::vector::Vector;
use glam::{DQuat, DVec2, DVec3, DVec4};
use nalgebra::{DMatrix, DVector, SMatrix};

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

impl<const ROWS: usize, const COLUMNS: usize> Coordinates for SMatrix<f64, ROWS, COLUMNS> {
    const LEN: Option<usize> = Some(ROWS * COLUMNS);
    fn to_coordinates(&self) -> Vector {
        self.as_slice().into()
    }
    fn from_coordinates(coordinates: &[f64]) -> Self {
        Self::from_column_slice(coordinates)
    }
}

impl Coordinates for DVector<f64> {
    const LEN: Option<usize> = None;
    fn to_coordinates(&self) -> Vector {
        self.as_slice().into()
    }
    fn from_coordinates(coordinates: &[f64]) -> Self {
        Self::from_column_slice(coordinates)
    }
}

/// Only a square matrix has coordinates, since they do not record its shape.
impl Coordinates for DMatrix<f64> {
    const LEN: Option<usize> = None;
    fn to_coordinates(&self) -> Vector {
        if self.is_square() { self.as_slice().into() } else { Vector::default() }
    }
    fn from_coordinates(coordinates: &[f64]) -> Self {
        Self::from_column_slice(coordinates.len().isqrt(), coordinates.len().isqrt(), coordinates)
    }
}

/// Where the second of a pair begins, among `len` coordinates.
pub(super) fn split_point<A: Coordinates, B: Coordinates>(len: usize) -> usize {
    const { assert!(A::LEN.is_some() || B::LEN.is_some(), "one side of a pair must have a fixed size") };
    A::LEN.unwrap_or_else(|| len - B::LEN.unwrap_or_default())
}

impl<A: Coordinates, B: Coordinates> Coordinates for (A, B) {
    const LEN: Option<usize> = match (A::LEN, B::LEN) {
        (Some(first), Some(second)) => Some(first + second),
        _ => None,
    };
    fn to_coordinates(&self) -> Vector {
        self.0.to_coordinates().iter().chain(self.1.to_coordinates().iter()).copied().collect()
    }
    fn from_coordinates(coordinates: &[f64]) -> Self {
        let (first, second) = coordinates.split_at(split_point::<A, B>(coordinates.len()));
        (A::from_coordinates(first), B::from_coordinates(second))
    }
}
