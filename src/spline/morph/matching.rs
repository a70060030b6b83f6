//! Which point of one outline becomes which point of another.

use super::ring::{Place, Ring, locate};
use crate::spline::numeric::peak::golden_section;
use glam::DVec2;

/// Steps round an outline, in the search for the start and for the pace.
const GRID: usize = 192;
/// How the match may advance: so many steps on one outline for so many on the other.
const MOVES: [[usize; 2]; 7] = [[1, 1], [1, 2], [2, 1], [2, 3], [3, 2], [1, 3], [3, 1]];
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
        let mut rough = 0.0;
        let mut best_score = f64::MIN;
        for start in (0..2 * GRID).map(|i| i as f64 * step) {
            let score = score(start);
            if score > best_score {
                best_score = score;
                rough = start;
            }
        }
        let start = golden_section(score, (rough - step, rough + step), 60);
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
        let Place { interval, within } = locate(&self.shares[from], share);
        let to = &self.shares[1 - from];
        to[interval] + (to[interval + 1] - to[interval]) * within
    }
}

/// The best way found to a pair of points, one on each outline.
#[derive(Clone, Copy)]
struct Way {
    likeness: f64,
    last_move: [usize; 2],
}

/// The pace along both outlines that makes them most alike, by dynamic programming.
fn best_pace(first: &[DVec2], second: &[DVec2]) -> [Vec<f64>; 2] {
    let unreached = Way { likeness: f64::NEG_INFINITY, last_move: [1, 1] };
    let mut best = vec![vec![unreached; GRID + 1]; GRID + 1];
    best[0][0].likeness = 0.0;
    for i in 1..=GRID {
        for j in 1..=GRID {
            for [a, b] in MOVES.into_iter().filter(|&[a, b]| a <= i && b <= j) {
                let gain = likeness(first[i] - first[i - a], second[j] - second[j - b]).x;
                let total = best[i - a][j - b].likeness + gain;
                // An even pace wins a tie.
                if total > best[i][j].likeness + 1e-12 {
                    best[i][j] = Way { likeness: total, last_move: [a, b] };
                }
            }
        }
    }
    let step_back = |&[i, j]: &[usize; 2]| {
        let [a, b] = best[i][j].last_move;
        (i > 0).then(|| [i - a, j - b])
    };
    let path: Vec<[usize; 2]> = std::iter::successors(Some([GRID, GRID]), step_back).collect();
    [0, 1].map(|outline| path.iter().rev().map(|pair| pair[outline] as f64 / GRID as f64).collect())
}
