//! De Casteljau's construction with geodesics, after Crouch, Kun and Silva Leite, "The De Casteljau
//! algorithm on Lie groups and spheres".

use super::curve::Spline;
use super::error::SplineError;
use super::fit::polygon;
use super::fit::walk::SHORT_BEND;
use super::keys::admit::{admit_point, admit_tangent};
use super::keys::chain::Chain;
use super::keys::key::SplineKey;
use super::keys::leg::chord;
use super::method::Method;
use super::segment::Segment;
use crate::space::jet::Jet;
use crate::space::{Coordinates, Manifold, Vector};

/// A Bézier curve of any degree, given by its control points, over a parameter from 0 to 1.
///
/// ```
/// use bevy_manifold_track::{space::Euclidean, spline::DeCasteljau};
///
/// let parabola = DeCasteljau::new(Euclidean::<f64>::new(), [0.0, 1.0, 0.0])?;
/// assert_eq!(parabola.end_velocities(), [2.0, -2.0]);
/// assert_eq!(parabola.spline()?.sample(0.5), 0.5);
/// # Ok::<(), bevy_manifold_track::spline::SplineError>(())
/// ```
#[derive(Clone, Debug)]
pub struct DeCasteljau<M> {
    space: M,
    points: Vec<Vector>,
    legs: Vec<Vector>,
}

impl<M: Manifold> DeCasteljau<M> {
    /// Joins two or more control points by the shortest geodesics.
    ///
    /// # Errors
    /// If there are fewer, one is not a point of the space, or two neighbours are antipodal.
    pub fn new(space: M, points: impl IntoIterator<Item = M::Point>) -> Result<Self, SplineError> {
        let points: Vec<Vector> = points.into_iter().map(|point| point.to_coordinates()).collect();
        let [first, _, ..] = &points[..] else {
            return Err(SplineError::new("a Bézier curve needs at least two control points"));
        };
        let dimension = first.len();
        let admit = |(i, point)| admit_point(&space, point, dimension).map_err(|cause| SplineError::at([i], cause));
        let points: Vec<Vector> = points.into_iter().enumerate().map(admit).collect::<Result<_, _>>()?;
        let leg =
            |i: usize| chord(&space, &points[i], &points[i + 1], None).map_err(|e| SplineError::at([i, i + 1], e));
        let legs = (0..points.len() - 1).map(leg).collect::<Result<_, _>>()?;
        Ok(Self { space, points, legs })
    }

    /// Sends the leg that leaves control point `leg` the long way round.
    ///
    /// # Errors
    /// If there is no such leg, or no other way: the space is flat, or the two points are the same.
    pub fn with_long_way(mut self, leg: usize) -> Result<Self, SplineError> {
        let fail = |cause: &str| SplineError::at([leg], cause);
        let short = self.legs.get(leg).ok_or_else(|| fail("no leg leaves this control point"))?;
        // Going backwards, the first geodesic to arrive is the long one.
        let backwards = |quarter: u32| {
            let hint = short * (-f64::from(quarter) * SHORT_BEND / self.space.bend(short));
            let long = self.space.log(&self.points[leg], &self.points[leg + 1], Some(&hint))?;
            (hint.is_finite() && long.dot(short) < 0.0).then_some(long)
        };
        self.legs[leg] = (1..=4).find_map(backwards).ok_or_else(|| fail("this leg has no long way round"))?;
        Ok(self)
    }

    /// The velocities at 0 and 1, from the first and last legs alone.
    pub fn end_velocities(&self) -> [M::Tangent; 2] {
        let degree = self.legs.len();
        [&self.legs[0] * degree as f64, &self.backwards(degree - 1) * -(degree as f64)]
            .map(|velocity| M::Tangent::from_coordinates(&velocity))
    }

    /// The covariant accelerations at 0 and 1, from the two legs at each end alone.
    pub fn end_accelerations(&self) -> [M::Tangent; 2] {
        let degree = self.legs.len();
        let at_end = |end: usize, neighbour: usize, first: &Vector, second: &Vector| {
            let moved = self.space.exp(&self.points[neighbour].lift(), &second.times(Jet::line(0.0, 1.0)));
            let seen = rate_of_log(&self.space, &self.points[end], &moved, Some(first));
            &(&seen - first) * (degree * (degree - 1)) as f64
        };
        let accelerations = match degree {
            1 => [&self.legs[0] * 0.0, &self.legs[0] * 0.0],
            _ => [
                at_end(0, 1, &self.legs[0], &self.legs[1]),
                at_end(degree, degree - 1, &self.backwards(degree - 1), &self.backwards(degree - 2)),
            ],
        };
        accelerations.map(|acceleration| M::Tangent::from_coordinates(&acceleration))
    }

    /// The curve, for times from 0 to 1.
    ///
    /// # Errors
    /// If the construction passes through two antipodal points.
    pub fn spline(&self) -> Result<Spline<M>, SplineError> {
        let mut spline = Spline::starting(self.space.clone(), 0.0, self.points[0].clone());
        spline.push(self.segment().map_err(SplineError::new)?, 1.0);
        spline.finish(self.points[self.legs.len()].clone(), false, None, Some(u32::MAX));
        Ok(spline)
    }

    fn segment(&self) -> Result<Segment, &'static str> {
        polygon::from_legs(&self.space, &self.points[0], self.legs.clone(), f64::INFINITY)
            .ok_or("the control polygon is so wide that the curve would jump; shorten its legs")
    }

    /// A leg as seen from its far end.
    fn backwards(&self, leg: usize) -> Vector {
        -&self.space.transport(&self.points[leg], &self.legs[leg], &self.legs[leg])
    }

    /// The cubic with this velocity and acceleration at `from`.
    fn launched(
        space: &M,
        from: &Vector,
        to: &Vector,
        velocity: &Vector,
        acceleration: &Vector,
    ) -> Result<Self, String> {
        let first = velocity * (1.0 / 3.0);
        let second_point = space.exp(from, &first);
        let pushed = &first.lift() + &(&first + &(acceleration * (1.0 / 6.0))).times(Jet::line(0.0, 1.0));
        let second = rate_of_log(space, &second_point, &space.exp(&from.lift(), &pushed), None);
        if space.bend(&first).max(space.bend(&second)) >= std::f64::consts::PI {
            return Err("the chain has diverged; use fewer keys, or Natural".into());
        }
        let third_point = space.exp(&second_point, &second);
        let third = chord(space, &third_point, to, None)?;
        let points = vec![from.clone(), second_point, third_point, to.clone()];
        Ok(Self { space: space.clone(), points, legs: vec![first, second, third] })
    }
}

fn rate_of_log<M: Manifold>(space: &M, from: &Vector, to: &Vector<Jet<2>>, hint: Option<&Vector>) -> Vector {
    let log = space.log(&from.lift(), to, hint).or_else(|| hint.map(Vector::lift));
    let log = log.unwrap_or_else(|| Vector::zeros(to.len()));
    log.iter().map(|x| x.derivative(1)).collect()
}

impl<M: Manifold> Spline<M> {
    /// The C² chain of cubic Bézier segments through `keys` (seconds and points) that starts with
    /// this velocity and covariant acceleration: Crouch's second case.
    ///
    /// Each segment is settled by the one before, so an error grows almost fourfold with every key.
    /// It suits a few keys; `Natural` suits any number.
    ///
    /// # Errors
    /// If the keys make no spline, or the chain diverges.
    pub fn bezier_chain(
        space: M,
        keys: impl IntoIterator<Item = (f64, M::Point)>,
        velocity: M::Tangent,
        acceleration: M::Tangent,
    ) -> Result<Self, SplineError> {
        let nodes = keys.into_iter().map(|(time, point)| SplineKey::<M>::new(time, point).node).collect();
        let nodes = Chain::new(&space, nodes, Method::Step, None)?.nodes;
        let mut velocity = velocity.to_coordinates();
        let mut acceleration = acceleration.to_coordinates();
        let mut spline = Self::starting(space.clone(), nodes[0].time, nodes[0].point.clone());
        for (from, to) in nodes.iter().zip(&nodes[1..]) {
            let fail = |cause: String| SplineError::at([from.index, to.index], cause);
            let duration = to.time - from.time;
            // The cubic's rates are by its parameter, not by time.
            let leaving = &admit_tangent(&space, &from.point, velocity).map_err(fail)? * duration;
            let bending = &admit_tangent(&space, &from.point, acceleration).map_err(fail)? * (duration * duration);
            let cubic = DeCasteljau::launched(&space, &from.point, &to.point, &leaving, &bending).map_err(fail)?;
            spline.push(cubic.segment().map_err(|cause| fail(cause.into()))?, to.time);
            velocity = &cubic.end_velocities()[1].to_coordinates() * duration.recip();
            acceleration = &cubic.end_accelerations()[1].to_coordinates() * (duration * duration).recip();
        }
        spline.finish(nodes[nodes.len() - 1].point.clone(), false, None, Some(2));
        Ok(spline)
    }
}
