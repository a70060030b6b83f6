//! A fitted spline, and sampling it.

use super::numeric::quadrature::GAUSS_10;
use super::numeric::wrap;
use super::segment::Segment;
use super::segment::chart::in_own_chart;
use crate::space::jet::Jet;
use crate::space::{Coordinates, Manifold, Real, Vector};
use glam::DVec3;
use std::ops::Range;

/// Which limit to take at a key, where derivatives or values may differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The limit from earlier times.
    Before,
    /// The limit from later times.
    After,
}

/// A curve through keys in the space `M`, with exact derivatives.
///
/// Outside its keys it holds still, unless it has a period. A NaN time gives the start.
#[derive(Clone, Debug)]
pub struct Spline<M> {
    space: M,
    /// Segment `i` runs from `times[i]` to `times[i + 1]`.
    times: Vec<f64>,
    segments: Vec<Segment>,
    before: Segment,
    after: Segment,
    ends_with_jump: bool,
    period: Option<f64>,
    continuity: Option<u32>,
    pub(super) stopped_short: bool,
    /// The times of the keys between which the curve swings far wide. At a loop's seam the second is the earlier.
    pub(crate) strays: Vec<Range<f64>>,
}

/// One segment placed in time, for many evaluations after one search.
#[derive(Clone, Copy)]
pub(crate) struct Span<'a, M> {
    space: &'a M,
    segment: &'a Segment,
    start: f64,
    rate: f64,
}

/// Where a time falls.
struct Located<'a, M> {
    span: Span<'a, M>,
    /// The time, on the first lap of a loop.
    time: f64,
}

impl<M: Manifold> Span<'_, M> {
    #[inline]
    pub fn at<S: Real>(&self, time: S) -> Vector<S> {
        self.segment.at(self.space, (time - self.start) * self.rate)
    }

    /// Where the segment is a polynomial in a chart of three dimensions: its value and first two derivatives there.
    #[inline]
    pub fn in_chart(&self, time: Jet<3>) -> Option<[DVec3; 3]> {
        match self.segment {
            Segment::Chart(_, polynomial) => Some(polynomial.derivatives((time - self.start) * self.rate)),
            _ => None,
        }
    }
}

impl<M: Manifold> Spline<M> {
    pub(super) fn starting(space: M, time: f64, point: Vector) -> Self {
        let still = Segment::Still(point);
        Self {
            space,
            times: vec![time],
            segments: Vec::new(),
            before: still.clone(),
            after: still,
            ends_with_jump: false,
            period: None,
            continuity: None,
            stopped_short: false,
            strays: Vec::new(),
        }
    }

    pub(super) fn reserve(&mut self, segments: usize) {
        self.segments.reserve_exact(segments);
        self.times.reserve_exact(segments);
    }

    pub(super) fn push(&mut self, segment: Segment, end: f64) {
        let start = self.end();
        if let Segment::Split(shares) = segment {
            let count = shares.len();
            for (i, share) in shares.into_iter().enumerate() {
                self.push(share, end - (end - start) * (count - 1 - i) as f64 / count as f64);
            }
        } else if end > start {
            self.segments.push(segment);
            self.times.push(end);
        }
    }

    pub(super) fn finish(&mut self, point: Vector, jumps: bool, period: Option<f64>, continuity: Option<u32>) {
        self.after = Segment::Still(point);
        self.ends_with_jump = jumps;
        self.period = period;
        self.continuity = continuity;
        self.segments.shrink_to_fit();
        self.times.shrink_to_fit();
    }

    /// The space.
    pub fn space(&self) -> &M {
        &self.space
    }

    /// The time of the first key, in seconds.
    pub fn start(&self) -> f64 {
        self.times[0]
    }

    /// The time of the last key, or one period after the first.
    pub fn end(&self) -> f64 {
        self.times[self.times.len() - 1]
    }

    /// The length of a closed loop, in seconds.
    pub fn period(&self) -> Option<f64> {
        self.period
    }

    /// How many derivatives are continuous, corners and cuts aside, or `None` for steps.
    pub fn continuity(&self) -> Option<u32> {
        self.continuity
    }

    /// Whether a solver ran out of work before it reached the minimum. The curve is smooth all the same.
    pub fn stopped_short(&self) -> bool {
        self.stopped_short
    }

    /// The point at `time` seconds.
    pub fn sample(&self, time: f64) -> M::Point {
        let Located { span, time } = self.locate(time, None);
        M::Point::from_coordinates(&span.at(time))
    }

    /// The velocity, per second. At a corner it is the leaving one.
    pub fn velocity(&self, time: f64) -> M::Tangent {
        derivative::<M, 2>(&self.taylor(time, None), 1)
    }

    /// The covariant acceleration, per second squared.
    pub fn acceleration(&self, time: f64) -> M::Tangent {
        derivative::<M, 3>(&self.taylor(time, None), 2)
    }

    /// The first `count` derivatives on one side of `time`, up to 17 of them.
    ///
    /// They are taken in the exponential chart of the point, so the first three are the covariant ones.
    pub fn derivatives(&self, time: f64, side: Side, count: usize) -> Vec<M::Tangent> {
        let taylor = self.taylor::<18>(time, Some(side));
        (1..=count.min(17)).map(|order| derivative::<M, 18>(&taylor, order)).collect()
    }

    /// The integral of squared covariant acceleration from `start` to `end` seconds, corners aside.
    pub fn energy(&self, start: f64, end: f64) -> f64 {
        const PANELS: usize = 8;
        let overlaps = self.times.windows(2).map(|pair| pair[0].max(start)..pair[1].min(end));
        let panels = overlaps.filter(|overlap| !overlap.is_empty()).flat_map(|overlap| {
            let width = (overlap.end - overlap.start) / PANELS as f64;
            (0..PANELS).map(move |i| self.panel_energy(overlap.start + i as f64 * width, width))
        });
        panels.sum()
    }

    fn panel_energy(&self, start: f64, width: f64) -> f64 {
        let density = |time: f64| self.acceleration(time).to_coordinates().norm().powi(2);
        GAUSS_10.iter().map(|(u, weight)| weight * width * density(start + u * width)).sum()
    }

    /// The times at which segments meet, ends included.
    pub(crate) fn breaks(&self) -> &[f64] {
        &self.times
    }

    /// The segment that plays at `time`, placed on the lap that holds `time`.
    pub(crate) fn span(&self, time: f64, side: Option<Side>) -> Span<'_, M> {
        let Located { mut span, time: wrapped } = self.locate(time, side);
        span.start += time - wrapped;
        span
    }

    fn taylor<const N: usize>(&self, time: f64, side: Option<Side>) -> Vector<Jet<N>> {
        let Located { span, time } = self.locate(time, side);
        in_own_chart(&self.space, &span.at(Jet::line(time, 1.0)))
    }

    /// With no side, the later one, except that a curve arrives at its end.
    fn locate(&self, time: f64, side: Option<Side>) -> Located<'_, M> {
        let start = self.start();
        let end = self.end();
        let mut time = if time.is_nan() { start } else { time };
        let mut is_before = side == Some(Side::Before);
        if let Some(period) = self.period {
            if !(start..end).contains(&time) {
                time = if time.is_finite() { wrap(time, start, period) } else { start };
            }
            if time >= end || time == start {
                time = if is_before { end } else { start };
            }
        } else if side.is_none() {
            is_before = time == end && !self.ends_with_jump;
        }
        let passed = self.times.partition_point(|&t| if is_before { t < time } else { t <= time });
        let space = &self.space;
        let span = match passed.checked_sub(1) {
            Some(i) if i < self.segments.len() => {
                let start = self.times[i];
                Span { space, segment: &self.segments[i], start, rate: (self.times[i + 1] - start).recip() }
            }
            Some(_) => Span { space, segment: &self.after, start, rate: 0.0 },
            None => Span { space, segment: &self.before, start, rate: 0.0 },
        };
        Located { span, time }
    }
}

impl<M: Manifold + Clone> Spline<M> {
    pub(super) fn segments(&self) -> &[Segment] {
        &self.segments
    }

    /// A copy that starts at `time` and awaits its segments, which may meet at corners.
    pub(super) fn emptied(&self, time: f64) -> Self {
        Self {
            space: self.space.clone(),
            times: vec![time],
            segments: Vec::with_capacity(self.segments.len()),
            before: self.before.clone(),
            after: self.after.clone(),
            continuity: self.continuity.min(Some(0)),
            strays: Vec::new(),
            ..*self
        }
    }
}

fn derivative<M: Manifold, const N: usize>(taylor: &Vector<Jet<N>>, order: usize) -> M::Tangent {
    M::Tangent::from_coordinates(&Vector::from_fn(taylor.len(), |i| taylor[i].derivative(order)))
}
