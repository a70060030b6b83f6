//! Which point of one outline becomes which point of another.

use super::ring::{Ring, locate};
use crate::spline::golden_section;
use glam::DVec2;

/// Steps round an outline, in the search for the start and for the pace.
const GRID: usize = 192;
/// How the match may advance: so many steps on one outline for so many on the other.
const MOVES: [(usize, usize); 7] = [(1, 1), (1, 2), (2, 1), (2, 3), (3, 2), (1, 3), (3, 1)];
/// What a half turn costs, as a share of the likeness. It keeps a symmetric outline from spinning.
const TURNING_COST: f64 = 0.06;

pub(super) struct Matching {
    /// The share of the second outline that matches the first one's start.
    start: f64,
    /// Matching shares of the two, from those starts.
    shares: [Vec<f64>; 2],
    /// Radians by which the second is turned from the first.
    pub angle: f64,
}

/// The inner product of two edges' square-root velocities, as a complex number whose argument is their angle.
fn likeness(first: DVec2, second: DVec2) -> DVec2 {
    DVec2::new(first.dot(second), first.perp_dot(second))
        / (first.length() * second.length()).sqrt().max(f64::MIN_POSITIVE)
}

fn overlap(first: &[DVec2], second: &[DVec2]) -> DVec2 {
    first.windows(2).zip(second.windows(2)).map(|(a, b)| likeness(a[1] - a[0], b[1] - b[0])).sum()
}

impl Matching {
    pub fn new(first: &Ring, second: &Ring) -> Self {
        let points = first.resampled(0.0, GRID);
        let own_length = |points: &[DVec2]| overlap(points, points).x;
        let score = |start: f64| {
            let others = second.resampled(start, GRID);
            let sum = overlap(&points, &others) / own_length(&others).sqrt();
            sum.length() - TURNING_COST * (sum.length() - sum.x) / 2.0
        };
        let step = 0.5 / GRID as f64;
        let rough = (0..2 * GRID)
            .map(|i| (score(i as f64 * step), i as f64 * step))
            .fold((f64::MIN, 0.0), |best, next| if next.0 > best.0 { next } else { best });
        let start = golden_section(score, (rough.1 - step, rough.1 + step), 60);
        let others = second.resampled(start, GRID);
        let angle = overlap(&points, &others).to_angle();
        let upright: Vec<DVec2> = others.iter().map(|point| DVec2::from_angle(-angle).rotate(*point)).collect();
        Self { start, shares: best_pace(&points, &upright), angle }
    }

    /// The share of the second outline for a share of the first.
    pub fn forward(&self, share: f64) -> f64 {
        self.start + self.map(0, share)
    }

    pub fn backward(&self, share: f64) -> f64 {
        self.map(1, share - self.start)
    }

    fn map(&self, from: usize, share: f64) -> f64 {
        let ((i, within), to) = (locate(&self.shares[from], share - share.floor()), &self.shares[1 - from]);
        to[i] + (to[i + 1] - to[i]) * within
    }
}

/// The pace along both outlines that makes them most alike, by dynamic programming.
fn best_pace(first: &[DVec2], second: &[DVec2]) -> [Vec<f64>; 2] {
    let mut best = vec![vec![(f64::NEG_INFINITY, (1, 1)); GRID + 1]; GRID + 1];
    best[0][0].0 = 0.0;
    for (i, j) in (1..=GRID).flat_map(|i| (1..=GRID).map(move |j| (i, j))) {
        for (a, b) in MOVES.into_iter().filter(|&(a, b)| a <= i && b <= j) {
            let total = best[i - a][j - b].0 + likeness(first[i] - first[i - a], second[j] - second[j - b]).x;
            // An even pace wins a tie.
            if total > best[i][j].0 + 1e-12 {
                best[i][j] = (total, (a, b));
            }
        }
    }
    let path =
        std::iter::successors(Some((GRID, GRID)), |&(i, j)| (i > 0).then(|| (i - best[i][j].1.0, j - best[i][j].1.1)));
    let mut shares: [Vec<f64>; 2] = path.map(|(i, j)| (i as f64 / GRID as f64, j as f64 / GRID as f64)).unzip().into();
    shares.iter_mut().for_each(|shares| shares.reverse());
    shares
}
