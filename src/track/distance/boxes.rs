//! A tree of boxes around the legs, which spares a search all but those near its target.

use super::leg::Leg;
use glam::DVec3;

const LEGS_IN_A_LEAF: usize = 4;

#[derive(Clone, Copy, Debug)]
struct Bounds {
    min: DVec3,
    max: DVec3,
}

impl Bounds {
    const EMPTY: Self = Self { min: DVec3::INFINITY, max: DVec3::NEG_INFINITY };

    fn around(leg: &Leg) -> Self {
        let reach: DVec3 = leg.position[1..].iter().map(|term| term.abs()).sum();
        Self { min: leg.position[0] - reach, max: leg.position[0] + reach }
    }

    fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    fn squared_distance(&self, target: DVec3) -> f64 {
        (self.min - target).max(target - self.max).max(DVec3::ZERO).length_squared()
    }
}

/// It is split by place, not by time, so that a path which keeps coming back costs little more.
#[derive(Debug)]
pub(super) struct Boxes {
    /// The root is node 1. Nodes `2n` and `2n + 1` each have half of the legs of node `n`.
    nodes: Box<[Bounds]>,
    legs: Box<[u32]>,
}

struct Item {
    bounds: Bounds,
    leg: u32,
}

impl Boxes {
    pub fn new(legs: &[Leg]) -> Self {
        let mut items: Vec<Item> =
            legs.iter().zip(0..).map(|(leg, index)| Item { bounds: Bounds::around(leg), leg: index }).collect();
        let leaves = legs.len().div_ceil(LEGS_IN_A_LEAF).next_power_of_two();
        let mut nodes = vec![Bounds::EMPTY; 2 * leaves].into_boxed_slice();
        split(&mut nodes, 1, &mut items);
        Self { nodes, legs: items.iter().map(|item| item.leg).collect() }
    }

    /// Calls `visit` on each leg that may be the nearest. It returns the least separation so far.
    pub fn search(&self, target: DVec3, visit: &mut impl FnMut(usize) -> f64) {
        self.descend(1, &self.legs, target, f64::INFINITY, visit);
    }

    fn descend(
        &self,
        node: usize,
        legs: &[u32],
        target: DVec3,
        mut least: f64,
        visit: &mut impl FnMut(usize) -> f64,
    ) -> f64 {
        if legs.len() <= LEGS_IN_A_LEAF {
            return legs.iter().fold(least, |_, &leg| visit(leg as usize));
        }
        let halves: [&[u32]; 2] = legs.split_at(legs.len() / 2).into();
        let squares = [0, 1].map(|half| self.nodes[2 * node + half].squared_distance(target));
        let nearer = usize::from(squares[1] < squares[0]);
        for half in [nearer, 1 - nearer] {
            if squares[half] < least * least {
                least = self.descend(2 * node + half, halves[half], target, least, visit);
            }
        }
        least
    }
}

fn split(nodes: &mut [Bounds], node: usize, items: &mut [Item]) {
    let bounds = items.iter().fold(Bounds::EMPTY, |all, item| all.union(item.bounds));
    nodes[node] = bounds;
    if items.len() > LEGS_IN_A_LEAF {
        let axis = (bounds.max - bounds.min).max_position();
        let place = |item: &Item| item.bounds.min[axis] + item.bounds.max[axis];
        let half = items.len() / 2;
        items.select_nth_unstable_by(half, |a, b| place(a).total_cmp(&place(b)));
        let (first, second) = items.split_at_mut(half);
        split(nodes, 2 * node, first);
        split(nodes, 2 * node + 1, second);
    }
}
