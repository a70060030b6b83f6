//! The velocity and acceleration at a sample, from those around it.

use super::chart::Chart;
use super::plan::State;
use super::samples::{Sample, Samples};
use super::smoothing;
use glam::DVec3;

/// Another sample, seen from the one whose rates are sought.
#[derive(Clone, Copy, Default)]
struct Neighbour {
    seconds: f64,
    step: DVec3,
    velocity: Option<DVec3>,
}

/// The state in which to pass a sample. A tolerance above zero lets it miss the sample by that much.
#[inline]
pub(super) fn at<C: Chart>(samples: &Samples<C>, index: usize, tolerance: f64) -> State<C> {
    let sample = &samples[index];
    if sample.stop || samples.follows_idling(index + 1) {
        return State::resting(sample.value);
    }
    if tolerance > 0.0
        && let Some(state) = smoothing::fit(samples, index, tolerance)
    {
        return state;
    }
    let is_held = |index: usize| index > 0 && index < samples.len() && samples.is_hold(index);
    if sample.velocity.is_none_or(|given| given == DVec3::ZERO) && (is_held(index) || is_held(index + 1)) {
        return State::resting(sample.value);
    }
    let mut found = [Neighbour::default(); 4];
    let [ahead, behind] = if sample.velocity.is_some() { [1, 1] } else { [2, 3] };
    let later = gather(samples, index, true, &mut found[..ahead]);
    let count = later + gather(samples, index, false, &mut found[later..(later + behind).min(4)]);
    let rates = match sample.velocity {
        Some(velocity) => [velocity, acceleration_at::<C>(velocity, &found[..count])],
        None => of_polynomial(&found[..count]),
    };
    State::new(sample.value, rates)
}

/// Fills `found` from one side, as far as the motion runs on, and returns how many there are.
#[inline(always)]
fn gather<C: Chart>(samples: &Samples<C>, from: usize, is_ahead: bool, found: &mut [Neighbour]) -> usize {
    let (mut index, mut step, mut reach, mut count) = (from, DVec3::ZERO, 0.0, 0);
    while count < found.len() {
        let joint = index + usize::from(is_ahead);
        if samples.is_break(joint) || (index != from && (samples.is_hold(joint) || samples[index].stop)) {
            break;
        }
        index = if is_ahead { index + 1 } else { index - 1 };
        step = C::chain(step, if is_ahead { samples[joint].step } else { -samples[joint].step });
        let Sample { time, velocity, .. } = samples[index];
        let seconds = time - samples[from].time;
        // Two that nearly coincide would magnify their noise.
        if seconds.abs() > reach + 0.25 * samples.interval {
            found[count] = Neighbour { seconds, step, velocity };
            (reach, count) = (seconds.abs(), count + 1);
        }
    }
    count
}

/// Divided by the time, the polynomial through them all gives both rates by its value and slope at zero.
#[inline(always)]
fn of_polynomial(neighbours: &[Neighbour]) -> [DVec3; 2] {
    let mut differences = [DVec3::ZERO; 4];
    for (i, neighbour) in neighbours.iter().enumerate() {
        differences[i] = neighbour.step * neighbour.seconds.recip();
        for j in 0..i {
            differences[i] = (differences[i] - differences[j]) * (neighbour.seconds - neighbours[j].seconds).recip();
        }
    }
    let (mut value, mut slope) = (DVec3::ZERO, DVec3::ZERO);
    for (neighbour, difference) in neighbours.iter().zip(differences).rev() {
        slope = value - slope * neighbour.seconds;
        value = difference - value * neighbour.seconds;
    }
    [value, 2.0 * slope]
}

/// Of the polynomial that meets the neighbours, and their velocities if all have one.
fn acceleration_at<C: Chart>(velocity: DVec3, neighbours: &[Neighbour]) -> DVec3 {
    // The step, less what the velocity explains, over the time squared: its value and slope at a neighbour.
    let has_slopes = neighbours.iter().all(|neighbour| neighbour.velocity.is_some());
    let bend = |&Neighbour { seconds, step, velocity: theirs }: &Neighbour| {
        let value = (step / seconds - velocity) / seconds;
        let slope = theirs.filter(|_| has_slopes).map(|theirs| {
            let [theirs, _] = C::derivatives(step, [theirs, DVec3::ZERO]);
            ((theirs - velocity) / seconds - 2.0 * value) / seconds
        });
        (value, slope)
    };
    2.0 * match neighbours {
        [only] => {
            let (value, slope) = bend(only);
            value - slope.unwrap_or_default() * only.seconds
        }
        [ahead, behind] => {
            let ((from, leaving), (to, arriving)) = (bend(behind), bend(ahead));
            let span = ahead.seconds - behind.seconds;
            let x = -behind.seconds / span;
            let [leaving, arriving] =
                [leaving, arriving].map(|slope| slope.map_or(DVec3::ZERO, |slope| slope * span - (to - from)));
            from.lerp(to, x) + (leaving * (1.0 - x) - arriving * x) * (x * (1.0 - x))
        }
        _ => DVec3::ZERO,
    }
}
