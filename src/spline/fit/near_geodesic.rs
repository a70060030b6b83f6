//! `NearGeodesic`, after Noakes, "Approximating near-geodesic natural cubic splines".
//!
//! The curve is a small deviation from a geodesic. In a frame carried along that geodesic, the
//! deviation along it is a natural cubic spline, and across it solves `(d²/dt² + λ²)² y = 0`.

use super::geodesic::Geodesic;
use crate::space::{Manifold, Real, Vector};
use crate::spline::error::SplineError;
use crate::spline::keys::run::Run;
use crate::spline::numeric::banded::{Banded, offsets};
use crate::spline::segment::Segment;
use crate::spline::segment::deviation::{Deviation, basis};
use std::f64::consts::FRAC_PI_4;

/// A key may bend this far from the geodesic: 90 degrees of rotation.
const FARTHEST: f64 = FRAC_PI_4;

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
    for leg in &run.legs {
        times.push(times[times.len() - 1] + leg.duration);
    }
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
    let parts = geodesic.split(&deviations);
    let singular = || refuse(0, "the keys are whole turns apart, which NearGeodesic cannot solve");
    let along = solve(run, &parts.along, 0.0).ok_or_else(singular)?;
    let across = solve(run, &parts.across, geodesic.swing_rate(curvature)).ok_or_else(singular)?;
    let mut segments = Vec::with_capacity(run.legs.len());
    for (i, leg) in run.legs.iter().enumerate() {
        let here = geodesic.after(space, times[i]);
        let travelled = &geodesic.velocity * times[i];
        let carry_here = |weight: &Vector| space.transport(&geodesic.point, &travelled, weight);
        let weights = [&along[i], &across[i]].map(|part| part.each_ref().map(carry_here));
        let step = &here.velocity * leg.duration;
        segments.push(Segment::Deviation(Box::new(Deviation { base: here.point, step, curvature, weights })));
    }
    Ok(segments)
}

/// The weights on each leg of the C² solution through `values`, where λ² is `rate` per second squared.
fn solve(run: &Run, values: &[Vector], rate: f64) -> Option<Vec<[Vector; 4]>> {
    let dimension = run.dimension();
    let mut slopes = vec![vec![0.0; values.len()]; dimension];
    let mut matrix = Banded::for_chain(&offsets(values.iter().map(|_| 1)), false);
    for (i, leg) in run.legs.iter().enumerate() {
        let h = leg.duration;
        let [cos, sinc, ..] = basis(rate * h * h, 1.0);
        let rows = hermite(rate * h * h);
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
    } else if matrix.factor(1e-8) {
        slopes.iter_mut().for_each(|slopes| matrix.solve(slopes));
    } else {
        return None;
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
