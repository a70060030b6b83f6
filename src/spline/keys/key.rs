//! One key of a spline.

use crate::space::{Coordinates, Manifold, Vector};
use crate::spline::method::Method;
use std::marker::PhantomData;

/// A point that a spline passes at a time, and how it passes.
///
/// Rates are per second. Whatever is not given, the method chooses.
#[derive(Clone, Debug)]
#[must_use]
pub struct SplineKey<M> {
    pub(in crate::spline) node: Node,
    space: PhantomData<M>,
}

/// A key in coordinates.
#[derive(Clone, Debug, Default)]
pub(crate) struct Node {
    /// Its place among the keys as given, for errors.
    pub index: usize,
    pub time: f64,
    pub point: Vector,
    /// Entry `j` is the derivative of order `j + 1`.
    pub derivatives: Vec<Option<Vector>>,
    pub velocity_in: Option<Vector>,
    pub route: Option<Vector>,
    pub method: Option<Method>,
    pub stop: bool,
    pub cut: bool,
    pub gap: bool,
}

impl Node {
    pub fn velocity(&self) -> Option<&Vector> {
        self.derivatives.first()?.as_ref()
    }

    pub fn arriving_velocity(&self) -> Option<&Vector> {
        self.velocity_in.as_ref().or(self.velocity())
    }

    pub fn is_corner(&self) -> bool {
        self.arriving_velocity() != self.velocity()
    }

    pub fn stops_while_moving(&self) -> bool {
        self.stop && self.velocity().is_some_and(|velocity| !velocity.is_zero())
    }

    pub fn derivative_mut(&mut self, order: usize) -> &mut Option<Vector> {
        if self.derivatives.len() < order {
            self.derivatives.resize(order, None);
        }
        &mut self.derivatives[order - 1]
    }
}

impl<M: Manifold> SplineKey<M> {
    /// A key at `time` seconds.
    pub fn new(time: f64, point: M::Point) -> Self {
        Self { node: Node { time, point: point.to_coordinates(), ..Node::default() }, space: PhantomData }
    }

    /// Gives the velocity.
    pub fn with_velocity(mut self, velocity: M::Tangent) -> Self {
        *self.node.derivative_mut(1) = Some(velocity.to_coordinates());
        self
    }

    /// Gives the covariant acceleration.
    pub fn with_acceleration(mut self, acceleration: M::Tangent) -> Self {
        *self.node.derivative_mut(2) = Some(acceleration.to_coordinates());
        self
    }

    /// Gives the velocity, the acceleration and so on, as [`Spline::derivatives`](crate::spline::Spline::derivatives)
    /// returns them. `Smooth(k)` takes up to k.
    pub fn with_derivatives(mut self, derivatives: impl IntoIterator<Item = M::Tangent>) -> Self {
        self.node.derivatives = derivatives.into_iter().map(|tangent| Some(tangent.to_coordinates())).collect();
        self
    }

    /// Gives a different arriving velocity, which makes a corner.
    pub fn with_velocity_in(mut self, velocity: M::Tangent) -> Self {
        self.node.velocity_in = Some(velocity.to_coordinates());
        self
    }

    /// Chooses the way round: of the geodesics from the previous key to this one, the one whose
    /// tangent there is nearest `route`. On a loop's first key it concerns the closing segment.
    pub fn with_route(mut self, route: M::Tangent) -> Self {
        self.node.route = Some(route.to_coordinates());
        self
    }

    /// Changes the method from this key on.
    pub fn with_method(mut self, method: Method) -> Self {
        self.node.method = Some(method);
        self
    }

    /// Comes to rest here. It has no effect under `Step` and `Linear`.
    pub fn with_stop(mut self) -> Self {
        self.node.stop = true;
        self
    }

    /// Jumps to this key at its time. The shot before may end with a key at the same time;
    /// otherwise it holds its last key.
    pub fn with_cut(mut self) -> Self {
        self.node.cut = true;
        self
    }

    /// Says that data is missing before this key, so that the stretch is bridged without overshoot.
    pub fn with_gap(mut self) -> Self {
        self.node.gap = true;
        self
    }
}
