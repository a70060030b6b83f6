//! `NearGeodesic`, after Noakes, "Approximating near-geodesic natural cubic splines".
//!
//! The curve is a small deviation from a geodesic. In a frame carried along that geodesic, the
//! deviation along it is a natural cubic spline, and across it solves `(d²/dt² + λ²)² y = 0`.

use super::SplineError;
use super::banded::{Banded, offsets};
use super::chain::{admit_point, admit_tangent};
use super::run::Run;
use super::segment::Segment;
use crate::space::real::{angle_over_sine, cos_sin_remainders};
use crate::space::{Manifold, Real, Vector};
use std::f64::consts::FRAC_PI_4;

/// A key may bend this far from the geodesic: 90 degrees of rotation.
const FARTHEST: f64 = FRAC_PI_4;

/// A point, and the velocity there.
#[derive(Clone, Debug)]
pub(super) struct Geodesic {
    pub point: Vector,
    pub velocity: Vector,
}

/// One segment. Its tangents are all at `base`, and per unit of its parameter.
#[derive(Clone, Debug)]
pub(crate) struct Deviation {
    base: Vector,
    step: Vector,
    curvature: f64,
    /// The weights of [`basis`] along the geodesic, where λ is 0, and across it.
    weights: [[Vector; 4]; 2],
}

/// Solutions of the equation with `square` for λ², which tend to 1, u, u² and u³/3 as λ vanishes.
fn basis<S: Real>(square: f64, u: S) -> [S; 4] {
    let phase = u * u * square;
    let ((cos, sinc), (second, third)) = (phase.cos_sinc_of_square(), cos_sin_remainders(phase));
    [cos, u * sinc, u * u * sinc, u * u * u * (second - third)]
}

/// The weights of [`basis`] from the value and slope at 0, then at 1, as rows over those four.
fn hermite(square: f64) -> [[f64; 4]; 4] {
    let [cos, sinc, _, cubic] = basis(square, 1.0);
    let determinant = sinc * sinc - cubic * (sinc + cos);
    let value = [-cos, -sinc, 1.0, 0.0];
    let slope = [square * sinc, -cos, 0.0, 1.0];
    [
        [1.0, 0.0, 0.0, 0.0],
        [0.0, 1.0, 0.0, 0.0],
        std::array::from_fn(|i| (sinc * value[i] - cubic * slope[i]) / determinant),
        std::array::from_fn(|i| (sinc * slope[i] - (sinc + cos) * value[i]) / determinant),
    ]
}

impl Deviation {
    pub fn at<M: Manifold, S: Real>(&self, space: &M, u: S) -> Vector<S> {
        let mut offset = Vector::zeros(self.step.len());
        for (weights, square) in self.weights.iter().zip([0.0, self.curvature * self.step.dot(&self.step)]) {
            for (weight, function) in weights.iter().zip(basis(square, u)) {
                offset = &offset + &weight.times(function);
            }
        }
        // The paper's cheap stand-in for exp: normalising on a sphere, the Cayley map on rotations.
        let offset = &offset * angle_over_sine(offset.dot(&offset) * self.curvature, S::from(1.0));
        let (base, along) = (self.base.lift(), self.step.times(u));
        space.exp(&space.exp(&base, &along), &space.transport(&base, &along, &offset))
    }
}

pub(super) fn fit<M: Manifold>(
    space: &M,
    run: &Run,
    given: Option<&Geodesic>,
    start: f64,
) -> Result<Vec<Segment>, SplineError> {
    let refuse = |knot: usize, cause: &str| SplineError::at([run.knots[knot].index], format!("{cause}; use Natural"));
    let curvature = space.curvature().filter(|&curvature| curvature > 0.0);
    let curvature =
        curvature.ok_or_else(|| SplineError::new("NearGeodesic needs rotations or a sphere; use Smooth(k)"))?;
    if run.is_closed() {
        return Err(refuse(0, "NearGeodesic cannot close a loop"));
    }
    if let Some(knot) = run.knots.iter().position(|knot| !knot.is_free()) {
        return Err(refuse(knot, "NearGeodesic cannot honour a stop, a hold, a gap or a change of method"));
    }
    let mut times = vec![0.0];
    run.legs.iter().for_each(|leg| times.push(times[times.len() - 1] + leg.duration));
    let geodesic = match given {
        Some(given) => given.admitted(space, run.knots[0].point.len()).map_err(SplineError::new)?.after(space, start),
        None => Geodesic::fitted(space, run, &times, curvature),
    };
    let too_far = |knot| refuse(knot, "it is too far from a steady spin for NearGeodesic");
    let mut deviations = Vec::with_capacity(times.len());
    for (i, (knot, &time)) in run.knots.iter().zip(&times).enumerate() {
        let offset = geodesic.offset(space, time, &knot.point).filter(|offset| space.bend(offset) <= FARTHEST);
        let offset = offset.ok_or_else(|| too_far(i))?;
        let (cos, sinc) = space.bend(&offset).powi(2).cos_sinc_of_square();
        deviations.push(&offset * (sinc / cos));
    }
    for (i, leg) in run.legs.iter().enumerate() {
        let expected = geodesic.after(space, times[i]).velocity.norm() * leg.duration;
        if (leg.chord.norm() - expected).abs() * curvature.sqrt() > 2.0 * FARTHEST {
            return Err(too_far(i + 1));
        }
    }
    let parts: (Vec<Vector>, Vec<Vector>) = deviations.iter().map(|deviation| geodesic.split(deviation)).unzip();
    let rate = curvature * geodesic.velocity.dot(&geodesic.velocity);
    let singular = || refuse(0, "the keys are whole turns apart, which NearGeodesic cannot solve");
    let along = solve(run, &parts.0, 0.0).ok_or_else(singular)?;
    let across = solve(run, &parts.1, rate).ok_or_else(singular)?;
    let segment = |(i, (along, across)): (usize, ([Vector; 4], [Vector; 4]))| {
        let (here, there) = (geodesic.after(space, times[i]), &geodesic.velocity * times[i]);
        let weights = [along, across].map(|part| part.map(|weight| space.transport(&geodesic.point, &there, &weight)));
        let step = &here.velocity * run.legs[i].duration;
        Segment::Deviation(Box::new(Deviation { base: here.point, step, curvature, weights }))
    };
    Ok(along.into_iter().zip(across).enumerate().map(segment).collect())
}

/// The weights on each leg of the C² solution through `values`, where λ² is `rate` per second squared.
fn solve(run: &Run, values: &[Vector], rate: f64) -> Option<Vec<[Vector; 4]>> {
    let dimension = run.dimension();
    let mut slopes = vec![vec![0.0; values.len()]; dimension];
    let mut matrix = Banded::for_chain(&offsets(values.iter().map(|_| 1)), false);
    for (i, leg) in run.legs.iter().enumerate() {
        let h = leg.duration;
        let ([cos, sinc, ..], rows) = (basis(rate * h * h, 1.0), hermite(rate * h * h));
        // `y'' + λ²y` at each end is the energy's derivative by the slope there.
        let forces = [rows[2].map(|x| -x), std::array::from_fn(|j| cos * rows[2][j] + sinc * rows[3][j])];
        for (row, force) in (i..).zip(forces) {
            matrix.add(row, i, force[1] / h);
            matrix.add(row, i + 1, force[3] / h);
            for (axis, slopes) in slopes.iter_mut().enumerate() {
                slopes[row] -= (force[0] * values[i][axis] + force[2] * values[i + 1][axis]) / (h * h);
            }
        }
    }
    if values.iter().all(|value| value.norm() < 1e-10) {
        slopes.iter_mut().for_each(|slopes| slopes.fill(0.0));
    } else {
        matrix.factor(1e-8).then(|| slopes.iter_mut().for_each(|slopes| matrix.solve(slopes)))?;
    }
    let weights = |i: usize| {
        let h = run.legs[i].duration;
        hermite(rate * h * h).map(|row| {
            Vector::from_fn(dimension, |axis| {
                let data = [values[i][axis], slopes[axis][i] * h, values[i + 1][axis], slopes[axis][i + 1] * h];
                row.iter().zip(data).map(|(a, b)| a * b).sum()
            })
        })
    };
    Some((0..run.legs.len()).map(weights).collect())
}

impl Geodesic {
    fn admitted<M: Manifold>(&self, space: &M, dimension: usize) -> Result<Self, String> {
        let blame = |cause: String| format!("the geodesic: {cause}");
        let point = admit_point(space, self.point.clone(), dimension).map_err(blame)?;
        Ok(Self { velocity: admit_tangent(space, &point, self.velocity.clone()).map_err(blame)?, point })
    }

    fn after<M: Manifold>(&self, space: &M, time: f64) -> Self {
        let along = &self.velocity * time;
        Self { point: space.exp(&self.point, &along), velocity: space.transport(&self.point, &along, &self.velocity) }
    }

    /// The way from the geodesic at `time` to `point`, carried back to time 0.
    fn offset<M: Manifold>(&self, space: &M, time: f64, point: &Vector) -> Option<Vector> {
        let there = self.after(space, time);
        Some(space.transport(&there.point, &(&there.velocity * -time), &space.log(&there.point, point, None)?))
    }

    /// The parts of a tangent along the geodesic and across it.
    fn split(&self, tangent: &Vector) -> (Vector, Vector) {
        let direction = self.velocity.unit_or_zero();
        let along = &direction * direction.dot(tangent);
        let across = tangent - &along;
        (along, across)
    }

    /// The least-squares geodesic, by Gauss-Newton steps from the mean of the chords.
    fn fitted<M: Manifold>(space: &M, run: &Run, times: &[f64], curvature: f64) -> Self {
        let zero = Vector::zeros(run.dimension());
        let total = run
            .legs
            .iter()
            .zip(&run.knots[1..])
            .rev()
            .fold(zero.clone(), |sum, (leg, end)| &leg.chord + &space.carry(&end.point, &-&leg.arrival, &sum));
        let duration = times[times.len() - 1];
        let mut geodesic = Self { point: run.knots[0].point.clone(), velocity: &total * duration.recip() };
        for _ in 0..30 {
            let offset = |(knot, &time): (&super::run::Knot, &f64)| {
                geodesic.split(&geodesic.offset(space, time, &knot.point).unwrap_or_else(|| zero.clone()))
            };
            let (along, across): (Vec<Vector>, Vec<Vector>) = run.knots.iter().zip(times).map(offset).unzip();
            let rate = curvature * geodesic.velocity.dot(&geodesic.velocity);
            let (along, across) = (jacobi_fit(times, &along, 0.0), jacobi_fit(times, &across, rate));
            let [shift, turn] = [0, 1].map(|i| &along[i] + &across[i]);
            let velocity = space.transport(&geodesic.point, &shift, &(&geodesic.velocity + &turn));
            let point = space.exp(&geodesic.point, &shift);
            // Rounding off the space would grow from step to step.
            let point = space.admit(point.clone()).unwrap_or(point);
            geodesic = Self { velocity: space.project(&point, velocity), point };
            if shift.norm() + turn.norm() * duration < 1e-13 {
                break;
            }
        }
        geodesic
    }
}

/// The start and slope of the solution of `y'' + λ²y = 0` nearest `values`.
fn jacobi_fit(times: &[f64], values: &[Vector], rate: f64) -> [Vector; 2] {
    let (mut aa, mut ab, mut bb) = (0.0, 0.0, 0.0);
    let [mut ay, mut by] = [(); 2].map(|()| Vector::zeros(values[0].len()));
    for (&time, value) in times.iter().zip(values) {
        let [a, b, ..] = basis(rate, time);
        (aa, ab, bb) = (aa + a * a, ab + a * b, bb + b * b);
        (ay, by) = (&ay + &(value * a), &by + &(value * b));
    }
    // Keys whole turns apart say nothing of the slope; this keeps it at zero.
    bb += 1e-6 / (rate + times[times.len() - 1].powi(-2));
    let scale = (aa * bb - ab * ab).recip();
    [&(&(&ay * bb) - &(&by * ab)) * scale, &(&(&by * aa) - &(&ay * ab)) * scale]
}
