//! The shapes of closed outlines, without their size and place.

use super::coordinates::Coordinates;
use super::sphere::UnitSphere;
use super::vector::Vector;
use glam::DVec2;

/// The space of [`Shape`]s with one number of edges: a sphere of high dimension.
///
/// Points are matched one to one as they are given. [`Morph`](crate::spline::Morph) matches any
/// outlines first, and keeps their size and place.
pub type ShapeSpace = UnitSphere<Shape>;

/// An outline as its square-root velocity function: each edge, divided by the root of its length.
///
/// Its squared norm is the perimeter, so on the unit sphere the size is gone, and distance there
/// measures how much an outline must bend and stretch.
#[derive(Clone, Debug, PartialEq)]
pub struct Shape(Vec<DVec2>);

impl Shape {
    /// The shape of the closed outline through these points.
    pub fn of(outline: &[DVec2]) -> Self {
        let edges = outline.iter().zip(outline.iter().cycle().skip(1)).map(|(from, to)| *to - *from);
        Self(edges.map(|edge| if edge == DVec2::ZERO { edge } else { edge / edge.length().sqrt() }).collect())
    }

    /// The closed outline, with the centre of its perimeter at zero.
    ///
    /// A point between two closed shapes is not quite closed. Each edge takes its share of the gap,
    /// by length, which is smooth in the shape and leaves a closed one as it is.
    pub fn outline(&self) -> Vec<DVec2> {
        let perimeter = self.0.iter().map(|root| root.length_squared()).sum::<f64>().max(f64::MIN_POSITIVE);
        let gap: DVec2 = self.0.iter().map(|root| *root * root.length()).sum();
        let mut points = Vec::with_capacity(self.0.len());
        let mut point = DVec2::ZERO;
        let mut centre = DVec2::ZERO;
        for &root in &self.0 {
            let start = point;
            let share = root.length_squared() / perimeter;
            point += root * root.length() - gap * share;
            centre += start.midpoint(point) * share;
            points.push(start);
        }
        points.into_iter().map(|point| point - centre).collect()
    }
}

impl Coordinates for Shape {
    const LEN: Option<usize> = None;

    fn to_coordinates(&self) -> Vector {
        self.0.iter().flat_map(DVec2::to_array).collect()
    }

    fn from_coordinates(coordinates: &[f64]) -> Self {
        Self(coordinates.chunks_exact(2).map(DVec2::from_slice).collect())
    }
}
