//! The search for the nearest point: over all legs, or from one to the next.

use super::approach::Approach;
use super::boxes::Boxes;
use super::leg::Leg;
use glam::DVec3;

/// A place on the path.
#[derive(Clone, Copy, Debug)]
pub(super) struct Spot {
    pub leg: usize,
    pub x: f64,
}

pub(super) struct Search<'a> {
    pub legs: &'a [Leg],
    pub is_closed: bool,
    pub target: DVec3,
}

impl Search<'_> {
    fn separation(&self, spot: Spot) -> f64 {
        self.legs[spot.leg].position(spot.x).distance(self.target)
    }

    pub fn everywhere(&self, boxes: &Boxes) -> Spot {
        let mut best = Spot { leg: 0, x: -1.0 };
        let mut least = self.separation(best);
        boxes.search(self.target, &mut |leg| {
            if self.legs[leg].least_separation(self.target) < least {
                let mut consider = |x: f64| {
                    let separation = self.separation(Spot { leg, x });
                    if separation < least {
                        least = separation;
                        best = Spot { leg, x };
                    }
                    false
                };
                consider(-1.0);
                consider(1.0);
                Approach::new(&self.legs[leg], self.target).find_minimum(-1.0, 1.0, &mut consider);
            }
            least
        });
        // Separations are too alike around a minimum to tell it from a leg's end close by. Slopes are not.
        if best.x.abs() == 1.0 { self.downhill(best) } else { best }
    }

    /// The minimum that the path leads down to from `start`. If it does so both ways, the nearer.
    pub fn downhill(&self, start: Spot) -> Spot {
        let approach = Approach::new(&self.legs[start.leg], self.target);
        let slope = approach.at(start.x).value;
        match (self.walk(start, &approach, slope, 1.0), self.walk(start, &approach, slope, -1.0)) {
            (Some(ahead), Some(behind)) if self.separation(behind) < self.separation(ahead) => behind,
            (ahead, behind) => ahead.or(behind).unwrap_or(start),
        }
    }

    /// Goes one way, 1 or -1, for as long as the target comes nearer. `None` if it does not at all.
    #[inline]
    fn walk(&self, start: Spot, first: &Approach, mut slope: f64, way: f64) -> Option<Spot> {
        let mut best = None;
        let mut here = start;
        let mut later;
        let mut approach = first;
        let is_nearer = |spot: Spot, best: Option<Spot>| self.separation(spot) < self.separation(best.unwrap_or(start));
        for _ in 0..=self.legs.len() {
            let exit = Spot { x: way, ..here };
            if self.legs[here.leg].is_speck {
                if is_nearer(exit, best) {
                    best = Some(exit);
                }
            } else if here.x != way {
                if slope * way >= 0.0 {
                    break;
                } else if let Some(x) = approach.find_minimum(here.x, way, &mut |_| true) {
                    return Some(Spot { x, ..here });
                }
                best = Some(exit);
            }
            let Some(next) = self.neighbour(here.leg, way) else { break };
            let is_cut = self.legs[if way > 0.0 { next } else { here.leg }].follows_cut;
            here = Spot { leg: next, x: -way };
            if is_cut {
                if !is_nearer(here, best) {
                    break;
                }
                best = Some(here);
            }
            later = Approach::new(&self.legs[next], self.target);
            approach = &later;
            slope = approach.at(here.x).value;
        }
        best
    }

    fn neighbour(&self, leg: usize, way: f64) -> Option<usize> {
        let last = self.legs.len() - 1;
        if way > 0.0 {
            if leg < last { Some(leg + 1) } else { self.is_closed.then_some(0) }
        } else {
            leg.checked_sub(1).or(self.is_closed.then_some(last))
        }
    }
}
