//! Lagrange and Hermite polynomials, and the choice of rows for them.

use glam::DVec4;
use smallvec::SmallVec;

/// A position, with a fourth component of zero, or a quaternion. Rates are per second.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub time: f64,
    pub value: DVec4,
    pub rate: Option<DVec4>,
    pub acceleration: Option<DVec4>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct State {
    pub value: DVec4,
    pub rate: DVec4,
    pub acceleration: DVec4,
}

/// In Newton's form.
pub(super) struct Polynomial {
    times: SmallVec<[f64; 8]>,
    differences: SmallVec<[DVec4; 8]>,
}

impl Polynomial {
    /// Of the lowest degree that meets all that the samples give. Their times must differ.
    pub fn through(samples: &[Sample]) -> Self {
        let conditions = |sample: &Sample| sample.rate.map_or(1, |_| 2 + usize::from(sample.acceleration.is_some()));
        let nodes: SmallVec<[&Sample; 8]> =
            samples.iter().flat_map(|sample| std::iter::repeat_n(sample, conditions(sample))).collect();
        let mut differences: SmallVec<[DVec4; 8]> = nodes.iter().map(|node| node.value).collect();
        for order in 1..nodes.len() {
            for i in (order..nodes.len()).rev() {
                let span = nodes[i].time - nodes[i - order].time;
                differences[i] = if span != 0.0 {
                    (differences[i] - differences[i - 1]) / span
                } else if order == 1 {
                    nodes[i].rate.unwrap_or_default()
                } else {
                    nodes[i].acceleration.unwrap_or_default() / 2.0
                };
            }
        }
        Self { times: nodes.iter().map(|node| node.time).collect(), differences }
    }

    pub fn at(&self, time: f64) -> State {
        self.times.iter().zip(&self.differences).rev().fold(State::default(), |inner, (node, &difference)| State {
            value: inner.value * (time - node) + difference,
            rate: inner.rate * (time - node) + inner.value,
            acceleration: inner.acceleration * (time - node) + inner.rate * 2.0,
        })
    }
}

/// The step between the rows around the interval that leaves `first`: their upper quartile, which
/// neither extra rows nor one gap can move.
pub(super) fn usual_step(samples: &[Sample], first: usize) -> f64 {
    let step = |i: usize| samples[i + 1].time - samples[i].time;
    let around = first.saturating_sub(4)..(first + 5).min(samples.len() - 1);
    let mut steps: SmallVec<[f64; 8]> = around.filter(|&i| i != first).map(step).collect();
    steps.sort_by(f64::total_cmp);
    steps.get(steps.len() * 3 / 4).copied().unwrap_or(step(first))
}

/// The two ends of the interval that leaves `first`, and then the nearest others, up to `count` in all.
///
/// A row close to a chosen one is passed over, since their rounding would be magnified across the interval.
pub(super) fn window(samples: &[Sample], first: usize, count: usize) -> SmallVec<[Sample; 8]> {
    let mut chosen = SmallVec::from_slice(&samples[first..first + 2]);
    let (start, end) = (samples[first].time, samples[first + 1].time);
    let spacing = (usual_step(samples, first).min(end - start) / 4.0).max((end - start) / 200.0);
    let (mut earliest, mut latest) = (start, end);
    while chosen.len() < count {
        let before = samples[..samples.partition_point(|sample| earliest - sample.time >= spacing)].last();
        let after = samples.get(samples.partition_point(|sample| sample.time - latest < spacing));
        let distance = |sample: &&Sample| (start - sample.time).max(sample.time - end);
        let Some(&next) = before.into_iter().chain(after).min_by(|a, b| distance(a).total_cmp(&distance(b))) else {
            break;
        };
        earliest = earliest.min(next.time);
        latest = latest.max(next.time);
        chosen.push(next);
    }
    chosen
}
