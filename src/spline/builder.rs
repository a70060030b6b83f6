//! From keys to a spline: split into runs, and hand each to its method.

use super::curve::Spline;
use super::error::SplineError;
use super::fit::fit_run;
use super::fit::geodesic::Geodesic;
use super::keys::chain::Chain;
use super::keys::key::{Node, SplineKey};
use super::keys::link::{Link, LinkKind};
use super::method::Method;
use super::segment::Segment;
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
        let mut segments: Vec<Segment> =
            chain.links.iter().zip(&chain.nodes).map(|(link, node)| unfitted(link, node)).collect();
        let mut stopped_short = false;
        let mut strays = Vec::new();
        for run in chain.runs() {
            let start = chain.nodes[run.first_link].time;
            let fitted = fit_run(&space, &run, geodesic.as_ref(), start)?;
            stopped_short |= fitted.stopped_short;
            let time = |knot: usize| chain.nodes[(run.first_link + knot) % chain.nodes.len()].time;
            strays.extend(fitted.strays.iter().map(|&leg| time(leg)..time(leg + 1)));
            for (i, segment) in fitted.segments.into_iter().enumerate() {
                segments[(run.first_link + i) % chain.links.len()] = segment;
            }
        }

        let first = &chain.nodes[0];
        let last = &chain.nodes[chain.nodes.len() - 1];
        let mut spline = Spline::starting(space, first.time, first.point.clone());
        let seam = period.map(|period| first.time + period);
        spline.reserve(segments.len());
        let ends = chain.nodes[1..].iter().map(|node| node.time).chain(seam);
        for (segment, end) in segments.into_iter().zip(ends) {
            spline.push(segment, end);
        }
        let continuity = chain.links.iter().map(|link| link.method.continuity()).min();
        let jumps = last.cut || chain.links.last().is_some_and(|link| link.kind == LinkKind::Step);
        spline.finish(last.point.clone(), jumps, period, continuity.unwrap_or(method.continuity()));
        spline.stopped_short = stopped_short;
        spline.strays = strays;
        Ok(spline)
    }
}

/// The segment of a link that leaves `from`. A curve's is replaced once its run is fitted.
fn unfitted(link: &Link, from: &Node) -> Segment {
    match link.kind {
        LinkKind::Line => Segment::geodesic(&from.point, &link.leg.chord),
        LinkKind::Step | LinkKind::Hold | LinkKind::Curve => Segment::Still(from.point.clone()),
    }
}
