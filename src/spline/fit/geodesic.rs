//! The steady spin that `NearGeodesic` deviates from: given, or fitted to the keys.

use crate::space::{Manifold, Vector};
use crate::spline::keys::admit::{admit_point, admit_tangent};
use crate::spline::keys::run::Run;
use crate::spline::segment::deviation::basis;

/// A point, and the velocity there.
#[derive(Clone, Debug)]
pub(crate) struct Geodesic {
    pub point: Vector,
    pub velocity: Vector,
}

/// The parts of some tangents along a geodesic, and across it.
pub(super) struct Parts {
    pub along: Vec<Vector>,
    pub across: Vec<Vector>,
}

impl Geodesic {
    pub(super) fn admitted<M: Manifold>(&self, space: &M, dimension: usize) -> Result<Self, String> {
        let blame = |cause: String| format!("the geodesic: {cause}");
        let point = admit_point(space, self.point.clone(), dimension).map_err(blame)?;
        Ok(Self { velocity: admit_tangent(space, &point, self.velocity.clone()).map_err(blame)?, point })
    }

    pub(super) fn after<M: Manifold>(&self, space: &M, time: f64) -> Self {
        let along = &self.velocity * time;
        Self { point: space.exp(&self.point, &along), velocity: space.transport(&self.point, &along, &self.velocity) }
    }

    /// The way from the geodesic at `time` to `point`, carried back to time 0.
    pub(super) fn offset<M: Manifold>(&self, space: &M, time: f64, point: &Vector) -> Option<Vector> {
        let there = self.after(space, time);
        Some(space.transport(&there.point, &(&there.velocity * -time), &space.log(&there.point, point, None)?))
    }

    pub(super) fn split(&self, tangents: &[Vector]) -> Parts {
        let direction = self.velocity.unit_or_zero();
        let along: Vec<Vector> = tangents.iter().map(|tangent| &direction * direction.dot(tangent)).collect();
        let across = tangents.iter().zip(&along).map(|(tangent, along)| tangent - along).collect();
        Parts { along, across }
    }

    /// λ², per second squared: how fast neighbouring geodesics swing about this one.
    pub(super) fn swing_rate(&self, curvature: f64) -> f64 {
        curvature * self.velocity.dot(&self.velocity)
    }

    /// The least-squares geodesic, by Gauss-Newton steps from the mean of the chords.
    pub(super) fn fitted<M: Manifold>(space: &M, run: &Run, times: &[f64], curvature: f64) -> Self {
        let zero = Vector::zeros(run.dimension());
        let mut total = zero.clone();
        for (leg, end) in run.legs.iter().zip(&run.knots[1..]).rev() {
            total = &leg.chord + &space.carry(&end.point, &-&leg.arrival, &total);
        }
        let duration = times[times.len() - 1];
        let mut geodesic = Self { point: run.knots[0].point.clone(), velocity: &total * duration.recip() };
        for _ in 0..30 {
            let offsets = run.knots.iter().zip(times).map(|(knot, &time)| geodesic.offset(space, time, &knot.point));
            let offsets: Vec<Vector> = offsets.map(|offset| offset.unwrap_or_else(|| zero.clone())).collect();
            let parts = geodesic.split(&offsets);
            let along = JacobiField::nearest(times, &parts.along, 0.0);
            let across = JacobiField::nearest(times, &parts.across, geodesic.swing_rate(curvature));
            let shift = &along.start + &across.start;
            let turn = &along.slope + &across.slope;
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

/// A solution of `y'' + λ²y = 0`, by its value and slope at time 0.
struct JacobiField {
    start: Vector,
    slope: Vector,
}

impl JacobiField {
    /// The least-squares one through `values`, where λ² is `rate`.
    fn nearest(times: &[f64], values: &[Vector], rate: f64) -> Self {
        // The normal equations, for the basis functions `a` and `b` and the values `y`.
        let [mut aa, mut ab, mut bb] = [0.0; 3];
        let mut ay = Vector::zeros(values[0].len());
        let mut by = ay.clone();
        for (&time, value) in times.iter().zip(values) {
            let [a, b, ..] = basis(rate, time);
            aa += a * a;
            ab += a * b;
            bb += b * b;
            ay = &ay + &(value * a);
            by = &by + &(value * b);
        }
        // Keys whole turns apart say nothing of the slope; this keeps it at zero.
        bb += 1e-6 / (rate + times[times.len() - 1].powi(-2));
        let scale = (aa * bb - ab * ab).recip();
        Self { start: &(&(&ay * bb) - &(&by * ab)) * scale, slope: &(&(&by * aa) - &(&ay * ab)) * scale }
    }
}
