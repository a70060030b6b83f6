//! From keys to a spline: split into runs, and hand each to its method.

use super::chain::{Chain, LinkKind};
use super::key::Node;
use super::near_geodesic::Geodesic;
use super::run::Run;
use super::segment::Segment;
use super::{Method, Spline, SplineError, SplineKey, bezier, near_geodesic, smooth, solve};
use crate::space::{Coordinates, Manifold};

/// Collects the keys of a [`Spline`]. They may come in any order.
#[derive(Clone, Debug)]
#[must_use]
pub struct SplineBuilder<M> {
    space: M,
    method: Method,
    nodes: Vec<Node>,
    period: Option<f64>,
    geodesic: Option<Geodesic>,
}

impl<M: Manifold> Spline<M> {
    /// Starts a spline in `space`.
    pub fn builder(space: M, method: Method) -> SplineBuilder<M> {
        SplineBuilder { space, method, nodes: Vec::new(), period: None, geodesic: None }
    }
}

impl<M: Manifold> SplineBuilder<M> {
    /// Adds a key.
    pub fn key(self, key: SplineKey<M>) -> Self {
        self.keys([key])
    }

    /// Adds keys.
    pub fn keys(mut self, keys: impl IntoIterator<Item = SplineKey<M>>) -> Self {
        self.nodes.extend(keys.into_iter().map(|key| key.node));
        self
    }

    /// Closes the curve into a loop of this many seconds, as smooth at the seam as elsewhere.
    pub fn period(mut self, period: f64) -> Self {
        self.period = Some(period);
        self
    }

    /// Gives `NearGeodesic` its geodesic, as a point and velocity at time 0, in place of a fitted one.
    pub fn geodesic(mut self, point: M::Point, velocity: M::Tangent) -> Self {
        self.geodesic = Some(Geodesic { point: point.to_coordinates(), velocity: velocity.to_coordinates() });
        self
    }

    /// Fits the spline.
    ///
    /// # Errors
    /// If there is no key, a number is not finite, keys contradict each other, or the method cannot
    /// do what they ask.
    pub fn fit(self) -> Result<Spline<M>, SplineError> {
        let Self { space, method, nodes, period, geodesic } = self;
        let chain = Chain::new(&space, nodes, method, period)?;
        let straight = |(link, node): (&super::chain::Link, &Node)| match link.kind {
            LinkKind::Line => Segment::geodesic(&node.point, &link.leg.chord),
            _ => Segment::Still(node.point.clone()),
        };
        let mut parts: Vec<Segment> = chain.links.iter().zip(&chain.nodes).map(straight).collect();
        let mut stopped_short = false;
        for run in chain.runs() {
            let start = chain.nodes[run.first_link].time;
            let (segments, converged) = fit_run(&space, &run, geodesic.as_ref(), start)?;
            stopped_short |= !converged;
            for (i, segment) in segments.into_iter().enumerate() {
                parts[(run.first_link + i) % chain.links.len()] = segment;
            }
        }
        let continuity = chain.links.iter().map(|link| link.method.continuity()).min();
        let last = &chain.nodes[chain.nodes.len() - 1];
        let mut spline = Spline::starting(space, chain.nodes[0].time, chain.nodes[0].point.clone());
        let ends = chain.nodes[1..].iter().map(|node| node.time).chain(period.map(|p| chain.nodes[0].time + p));
        parts.into_iter().zip(ends).for_each(|(segment, end)| spline.push(segment, end));
        let jumps = last.cut || chain.links.last().is_some_and(|link| link.kind == LinkKind::Step);
        spline.finish(last.point.clone(), jumps, period, continuity.unwrap_or(method.continuity()));
        spline.stopped_short = stopped_short;
        Ok(spline)
    }
}

/// One segment a leg, and whether the method reached its goal.
fn fit_run<M: Manifold>(
    space: &M,
    run: &Run,
    geodesic: Option<&Geodesic>,
    start: f64,
) -> Result<(Vec<Segment>, bool), SplineError> {
    Ok(match run.method {
        Method::Smooth(k) => (smooth::fit(space, run, k), true),
        Method::Bezier => (bezier::fit(space, run)?, true),
        Method::NearGeodesic => (near_geodesic::fit(space, run, geodesic, start)?, true),
        _ => solve::fit(space, run)?,
    })
}
