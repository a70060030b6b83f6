//! Morphs between outlines, after Gousenbourger, Samir and Absil, section III.D.

mod align;
mod matching;
mod ring;

use super::builder::SplineBuilder;
use super::curve::Spline;
use super::error::SplineError;
use super::keys::key::SplineKey;
use super::method::Method;
use crate::space::{Coordinates, Euclidean, Manifold, ShapeSpace};
use align::{Aligned, FEWEST_POINTS, align};
use glam::DVec2;
use ring::Ring;

/// The most points in all the keys together, once each has every other's corners.
const MOST_POINTS: usize = 20_000_000;

/// A C¹ morph through closed 2D outlines.
///
/// The outlines may differ in point count, start point, direction, size and place. Each comes back
/// exactly at its time, and every in-between is closed, counterclockwise and has the same number of points.
///
/// ```
/// use bevy_manifold_track::{glam::DVec2, spline::Morph};
///
/// let triangle = vec![[0.0, 0.0], [2.0, 0.0], [1.0, 2.0]];
/// let square = vec![[5.0, 5.0], [5.0, 6.0], [6.0, 6.0], [6.0, 5.0]];
/// let morph = Morph::new([(0.0, triangle), (1.0, square)])?;
/// assert!(morph.sample(1.0).iter().any(|point| point.distance(DVec2::new(6.0, 6.0)) < 1e-9));
/// # Ok::<(), bevy_manifold_track::spline::SplineError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Morph {
    shape: Spline<ShapeSpace>,
    centre: Spline<Euclidean<DVec2>>,
    /// Its logarithm, so that it stays positive.
    perimeter: Spline<Euclidean<f64>>,
    angle: Spline<Euclidean<f64>>,
}

impl Morph {
    /// A morph through outlines, each with its time in seconds.
    ///
    /// # Errors
    /// If there is no key, two share a time, or an outline has under three points, no length or a
    /// number that is not finite.
    pub fn new<P: Into<DVec2>>(
        keys: impl IntoIterator<Item = (f64, impl IntoIterator<Item = P>)>,
    ) -> Result<Self, SplineError> {
        Self::fit(keys, None)
    }

    /// A morph that returns to its first outline every `period` seconds.
    ///
    /// # Errors
    /// As [`Morph::new`], or if the keys span more than the period.
    pub fn looping<P: Into<DVec2>>(
        keys: impl IntoIterator<Item = (f64, impl IntoIterator<Item = P>)>,
        period: f64,
    ) -> Result<Self, SplineError> {
        Self::fit(keys, Some(period))
    }

    /// The time of the first key.
    pub fn start(&self) -> f64 {
        self.shape.start()
    }

    /// The time of the last key, or one period after the first.
    pub fn end(&self) -> f64 {
        self.shape.end()
    }

    /// The outline at `time` seconds. Its last point joins its first.
    pub fn sample(&self, time: f64) -> Vec<DVec2> {
        let turn = DVec2::from_angle(self.angle.sample(time)) * self.perimeter.sample(time).exp();
        let centre = self.centre.sample(time);
        self.shape.sample(time).outline().into_iter().map(|point| turn.rotate(point) + centre).collect()
    }

    fn fit<P: Into<DVec2>>(
        keys: impl IntoIterator<Item = (f64, impl IntoIterator<Item = P>)>,
        period: Option<f64>,
    ) -> Result<Self, SplineError> {
        let mut times = Vec::new();
        let mut rings = Vec::new();
        for (index, (time, points)) in keys.into_iter().enumerate() {
            let points = points.into_iter().map(Into::into).collect();
            rings.push(Ring::new(points).map_err(|cause| SplineError::at([index], cause))?);
            times.push(time);
        }
        let points = FEWEST_POINTS + rings.iter().map(|ring| ring.shares.len()).sum::<usize>();
        if rings.len().saturating_mul(points) > MOST_POINTS {
            return Err(SplineError::new(
                "the outlines have too many points in all; simplify them, or split the morph",
            ));
        }
        let mut order: Vec<usize> = (0..rings.len()).collect();
        order.sort_by(|&a, &b| times[a].total_cmp(&times[b]));
        let Aligned { shapes, angles } = align(&rings, &order, period.is_some());
        let centres = rings.iter().map(|ring| ring.centre).collect();
        let log_perimeters = rings.iter().map(|ring| ring.perimeter.ln()).collect();
        let keys = Keys { times: &times, order: &order, period };
        Ok(Self {
            shape: keys.fit(ShapeSpace::new(), Method::Bezier, shapes, |_| 1.0)?,
            centre: keys.fit(Euclidean::new(), Method::Bezier, centres, |i| rings[i].perimeter)?,
            perimeter: keys.fit(Euclidean::new(), Method::Smooth(1), log_perimeters, |_| 1.0)?,
            angle: keys.fit(Euclidean::new(), Method::Smooth(1), angles, |_| 1.0)?,
        })
    }
}

struct Keys<'a> {
    times: &'a [f64],
    order: &'a [usize],
    period: Option<f64>,
}

impl Keys<'_> {
    /// Values within rounding of the key before, by that key's `size`, become equal, so that they hold.
    fn fit<M: Manifold>(
        &self,
        space: M,
        method: Method,
        mut values: Vec<M::Point>,
        size: impl Fn(usize) -> f64,
    ) -> Result<Spline<M>, SplineError> {
        let seam = self.order.first().zip(self.order.last()).filter(|_| self.period.is_some());
        for (&before, &after) in self.order.iter().zip(self.order.iter().skip(1)).chain(seam) {
            if (&values[before].to_coordinates() - &values[after].to_coordinates()).norm() < 1e-6 * size(before) {
                values[after] = values[before].clone();
            }
        }
        let keys = self.times.iter().zip(values).map(|(&time, value)| SplineKey::new(time, value));
        let mut builder: SplineBuilder<M> = Spline::builder(space, method).keys(keys);
        if let Some(period) = self.period {
            builder = builder.period(period);
        }
        builder.fit()
    }
}
