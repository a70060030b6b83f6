//! `Taut`: the least acceleration among the curves that never overshoot.
//!
//! A segment is a quintic. The two Bézier control points next to each key must lie in the ball
//! whose diameter is the nearest 3/5 of the chord, which is a bound on that key's rates alone.
//! So each knot in turn takes the best rates that its bound allows, until none moves. A knot
//! passes on under 0.58 of a change in its neighbours, whatever the durations, so the work is
//! linear in the keys and stays near those that overshoot.

mod ball;
mod bounded;
mod knot;
mod rates;

use super::flat::Solution;
use crate::spline::keys::run::Run;
use bounded::Multipliers;
use knot::Surroundings;
use rates::Rates;

/// Enough to bring any start down to rounding error, twice over.
const MOST_SWEEPS: usize = 120;
/// A change under this share of a knot's speed is not passed on.
const SETTLED: f64 = 1e-12;

/// Turns the unbounded minimum into the bounded one.
pub(super) fn tighten(run: &Run, flat: &mut Solution<3>) {
    let count = run.knots.len();
    let mut is_due: Vec<bool> =
        (0..count).map(|knot| !Surroundings::new(run, knot).admits(&Rates::of(flat, knot))).collect();
    let mut multipliers = vec![Multipliers::default(); count];
    for _ in 0..MOST_SWEEPS {
        if !is_due.contains(&true) {
            break;
        }
        for (knot, multipliers) in multipliers.iter_mut().enumerate() {
            if !std::mem::take(&mut is_due[knot]) {
                continue;
            }
            let surroundings = Surroundings::new(run, knot);
            let rates = surroundings.best_rates(flat, multipliers);
            if surroundings.change(&Rates::of(flat, knot), &rates) > SETTLED {
                surroundings.neighbours().for_each(|neighbour| is_due[neighbour] = true);
            }
            flat.set_coefficient(knot, 1, &rates.velocity);
            flat.set_coefficient(knot, 2, &(&rates.acceleration * 0.5));
        }
    }
}
