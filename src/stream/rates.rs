//! The velocity and acceleration at a sample, from those around it.

use super::chart::Chart;
use super::plan::State;
use super::samples::{Joint, Sample, Samples};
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
    if tolerance == 0.0
        && let Some(rates) = in_steady_flow(samples, index)
    {
        return State::new(samples[index].value, rates);
    }
    in_general(samples, index, tolerance)
}

/// A short cut for the usual case: four well-spaced neighbours, with nothing special among them.
#[inline]
fn in_steady_flow<C: Chart>(samples: &Samples<C>, index: usize) -> Option<[DVec3; 2]> {
    let five: &[Sample<C>; 5] = samples[..samples.len().min(index + 3)].last_chunk()?;
    let gaps = 0.25 * samples.interval..samples.longest_gap();
    let is_plain = |(before, sample): (&Sample<C>, &Sample<C>)| {
        !before.stop
            && sample.joint == Joint::Smooth
            && sample.step != DVec3::ZERO
            && gaps.contains(&(sample.time - before.time))
    };
    if index + 1 == samples.len() || samples.velocity(index).is_some() || !five.iter().zip(&five[1..]).all(is_plain) {
        return None;
    }
    let [a, b, c, d, e] = five;
    let (now, others, steps) = if index + 2 < samples.len() {
        (c.time, [a, b, d, e], [C::chain(-c.step, -b.step), -c.step, d.step, C::chain(d.step, e.step)])
    } else {
        let two_back = C::chain(-d.step, -c.step);
        (d.time, [a, b, c, e], [C::chain(two_back, -b.step), two_back, -d.step, e.step])
    };
    // Lagrange's weights.
    let seconds = others.map(|other| other.time - now);
    let (mut velocity, mut acceleration) = (DVec3::ZERO, DVec3::ZERO);
    for (i, step) in steps.into_iter().enumerate() {
        let [own, x, y, z] = [0, 1, 2, 3].map(|turn| seconds[(i + turn) % 4]);
        let weight = (own * (x - own) * (y - own) * (z - own)).recip();
        velocity += step * (weight * (x * y * z));
        acceleration -= step * (weight * 2.0 * (x * y + (x + y) * z));
    }
    Some([velocity, acceleration])
}

#[inline(never)]
fn in_general<C: Chart>(samples: &Samples<C>, index: usize, tolerance: f64) -> State<C> {
    let (sample, given) = (&samples[index], samples.velocity(index));
    if sample.stop || samples.follows_idling(index + 1) {
        return State::resting(sample.value);
    }
    if tolerance > 0.0
        && let Some(state) = smoothing::fit(samples, index, tolerance)
    {
        return state;
    }
    let is_held = |index: usize| index > 0 && index < samples.len() && samples.is_hold(index);
    if given.is_none_or(|given| given == DVec3::ZERO) && (is_held(index) || is_held(index + 1)) {
        return State::resting(sample.value);
    }
    let mut found = [Neighbour::default(); 4];
    let [ahead, behind] = if given.is_some() { [1, 1] } else { [2, 3] };
    let later = gather(samples, index, true, &mut found[..ahead]);
    let count = later + gather(samples, index, false, &mut found[later..(later + behind).min(4)]);
    let rates = match given {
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
        let seconds = samples[index].time - samples[from].time;
        // Two that nearly coincide would magnify their noise.
        if seconds.abs() > reach + 0.25 * samples.interval {
            found[count] = Neighbour { seconds, step, velocity: samples.velocity(index) };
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
