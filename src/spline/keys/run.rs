//! Stretches of one smooth method, and what their ends owe their neighbours.

use super::chain::Chain;
use super::leg::{Leg, velocity_between};
use super::link::LinkKind;
use crate::space::Vector;
use crate::spline::method::Method;

/// A key inside a run.
#[derive(Clone, Debug)]
pub(crate) struct Knot {
    /// The key's place as given, for errors.
    pub index: usize,
    pub point: Vector,
    /// Entry `j` is the derivative of order `j + 1`.
    pub given: Vec<Option<Vector>>,
    /// Derivatives that are not given are zero, to match a hold or another method.
    pub settled: bool,
}

/// Consecutive segments with one method and no hold, corner or cut: all that a method ever sees.
///
/// Leg `i` leaves knot `i`. A closed run has as many legs as knots.
pub(crate) struct Run {
    pub method: Method,
    /// The chain's link under the first leg.
    pub first_link: usize,
    pub knots: Vec<Knot>,
    pub legs: Vec<Leg>,
}

impl Run {
    pub fn is_closed(&self) -> bool {
        self.knots.len() == self.legs.len()
    }

    /// The number of coordinates in a tangent.
    pub fn dimension(&self) -> usize {
        self.legs[0].chord.len()
    }

    pub fn next(&self, knot: usize) -> usize {
        if knot + 1 == self.knots.len() { 0 } else { knot + 1 }
    }

    /// The knots at the start and the end of a leg.
    pub fn ends(&self, leg: usize) -> [usize; 2] {
        [leg, self.next(leg)]
    }

    pub fn leg_before(&self, knot: usize) -> Option<&Leg> {
        self.legs.get(knot.checked_sub(1).unwrap_or(self.knots.len() - 1))
    }

    /// The derivative of this order, unless the method may choose it.
    pub fn fixed(&self, knot: usize, order: usize) -> Option<Vector> {
        let knot = &self.knots[knot];
        let given = knot.given.get(order - 1).cloned().flatten();
        given.or_else(|| knot.settled.then(|| Vector::zeros(self.dimension())))
    }

    pub fn is_unconstrained(&self) -> bool {
        self.knots.iter().all(Knot::is_free)
    }
}

impl Knot {
    pub fn is_free(&self) -> bool {
        self.given.is_empty() && !self.settled
    }
}

impl Chain {
    pub fn runs(&self) -> Vec<Run> {
        let count = self.nodes.len();
        let continues = |node: usize| match (self.link_before(node), self.links.get(node)) {
            (Some(before), Some(after)) => {
                [before.kind, after.kind] == [LinkKind::Curve; 2]
                    && before.method == after.method
                    && !self.nodes[node].is_corner()
            }
            _ => false,
        };
        let run = |first_link: usize, legs: usize, knots: usize| Run {
            method: self.links[first_link].method,
            first_link,
            knots: (0..knots).map(|i| self.knot((first_link + i) % count, i == legs)).collect(),
            legs: (0..legs).map(|i| self.links[(first_link + i) % count].leg.clone()).collect(),
        };
        if (0..count).all(continues) {
            return vec![run(0, count, count)];
        }
        (0..self.links.len())
            .filter(|&link| self.links[link].kind == LinkKind::Curve && !continues(link))
            .map(|first| {
                let legs = 1 + (1..count).take_while(|i| continues((first + i) % count)).count();
                run(first, legs, legs + 1)
            })
            .collect()
    }

    /// A node as the run that leaves it sees it, or the run that ends there.
    fn knot(&self, index: usize, ends_run: bool) -> Knot {
        let mut node = self.nodes[index].clone();
        let before = self.link_before(index);
        let after = self.links.get(index);
        let is_corner = node.is_corner();
        if let Some(link) = before.or(after).filter(|_| node.stop) {
            *node.derivative_mut(1) = Some(Vector::zeros(link.leg.chord.len()));
        }
        if let Some(velocity) = node.velocity_in.take().filter(|_| ends_run) {
            *node.derivative_mut(1) = Some(velocity);
        }
        let mut settled = false;
        if let (Some(before), Some(after)) = (before, after)
            && !is_corner
            && !node.cut
        {
            let kinds = [before.kind, after.kind];
            settled = kinds.contains(&LinkKind::Hold) && node.velocity().is_none_or(Vector::is_zero);
            if kinds == [LinkKind::Curve; 2] && before.method != after.method {
                settled = true;
                let k = before.method.continuity().max(after.method.continuity()).unwrap_or(1);
                node.derivative_mut(1).get_or_insert_with(|| velocity_between(&before.leg, &after.leg, k));
            }
        }
        Knot { index: node.index, point: node.point, given: node.derivatives, settled }
    }
}
