//! Finds the segments that swing far wide of their chords, from the velocities at their ends.

use crate::space::Vector;
use crate::spline::keys::leg::Leg;
use crate::spline::keys::run::Run;

/// The legs whose curve strays by more than their own chord, and by half of those around them.
///
/// The second condition spares a recording's noise, whose chords are tiny while it rests.
/// `velocities` gives those at both ends of a leg.
pub(super) fn find(run: &Run, velocities: impl Fn(usize) -> [Vector; 2]) -> Vec<usize> {
    let lengths: Vec<f64> = run.legs.iter().map(|leg| leg.chord.norm()).collect();
    let mean = lengths.iter().sum::<f64>() / lengths.len() as f64;
    let strays = |&index: &usize| {
        let [start, end] = run.ends(index);
        let before = start.checked_sub(1).unwrap_or(run.knots.len() - 1);
        let around = [before, end].into_iter().filter_map(|leg| lengths.get(leg).copied()).fold(mean, f64::max);
        let is_meant = |knot: usize| run.fixed(knot, 1).is_some_and(|velocity| !velocity.is_zero());
        is_beyond(&run.legs[index], &velocities(index), lengths[index].max(0.5 * around))
            && !is_meant(start)
            && !is_meant(end)
    };
    (0..run.legs.len()).filter(strays).collect()
}

/// Whether the cubic with these velocities gets further than `limit` from the chord.
fn is_beyond(leg: &Leg, [leaving, arriving]: &[Vector; 2], limit: f64) -> bool {
    // A velocity moves the cubic by at most 4/27 of what it covers in the leg's time.
    if (leaving.norm() + arriving.norm()) * leg.duration * 4.0 / 27.0 <= limit {
        return false;
    }
    [0.2, 0.35, 0.5, 0.65, 0.8].into_iter().any(|u: f64| {
        let swing = &(leaving * (1.0 - u)) - &(arriving * u);
        let point = &(&leg.chord * (u * u * (3.0 - 2.0 * u))) + &(&swing * (leg.duration * u * (1.0 - u)));
        let share = point.dot(&leg.chord) / leg.chord.dot(&leg.chord).max(f64::MIN_POSITIVE);
        (&point - &(&leg.chord * share.clamp(0.0, 1.0))).norm() > limit
    })
}
