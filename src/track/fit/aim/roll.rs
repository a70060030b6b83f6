//! The roll about the direction of aim: level, except near the vertical, where level would flip.

use super::sight::Sample;
use crate::spline::numeric::smootherstep;
use crate::track::geometry::{level, swing};
use glam::{DQuat, DVec3};
use std::f64::consts::{FRAC_PI_4, PI, TAU};
use std::ops::Range;

/// Radians from the vertical within which level means nothing: 10 degrees.
const STEEP: f64 = PI / 18.0;
/// A pass through the steep cone rolls from one level to the next while it is this close to the vertical.
const APPROACH: f64 = FRAC_PI_4;

/// Where the aim points at one time.
struct Heading {
    time: f64,
    forward: DVec3,
}

/// A pass over the vertical that turns level over.
struct Flip {
    /// The first sample after the pass.
    after: usize,
    /// The change in the level roll, in radians.
    roll: f64,
}

/// A rotation for each sample. `lap` is the period of a closed shot. A mover that `may_invert` stays
/// upside down between two passes over the vertical, as in a loop-the-loop.
pub(super) fn rotations(samples: &[Sample], up: DVec3, lap: Option<f64>, may_invert: bool) -> Vec<DQuat> {
    // On the middle one of three laps, the seam is like anywhere else.
    let shifts = lap.map_or(vec![0.0], |period| vec![-period, 0.0, period]);
    let lap_at = |shift: f64| samples.iter().map(move |s| Heading { time: s.time + shift, forward: s.forward });
    let path: Vec<Heading> = shifts.into_iter().flat_map(lap_at).collect();
    let Some(first) = path.first().map(|heading| heading.forward) else { return Vec::new() };
    let kept = if lap.is_some() { samples.len()..2 * samples.len() } else { 0..samples.len() };

    let mut frame = level(first, up).unwrap_or_else(|| swing(DQuat::IDENTITY, first));
    let carry = |heading: &Heading| {
        frame = swing(frame, heading.forward);
        frame
    };
    let carried: Vec<DQuat> = path.iter().map(carry).collect();
    let from_vertical: Vec<f64> = path.iter().map(|heading| heading.forward.dot(up).abs().min(1.0).acos()).collect();
    let mut rolls = vec![0.0; path.len()];
    if from_vertical.iter().any(|&angle| angle >= STEEP) {
        let passes = passes(&from_vertical);
        level_rolls(&path, &carried, up, &from_vertical, &mut rolls);
        if may_invert {
            invert_between_passes(&passes, &kept, &mut rolls);
        }
        bridge(&path, &passes, &from_vertical, &mut rolls);
    } else if let Some(period) = lap {
        // Carried once round, the frame comes back rolled. That is undone evenly.
        let error = roll_between(carried[kept.end], carried[kept.start]);
        kept.clone().for_each(|i| rolls[i] = error * (path[i].time - path[kept.start].time) / period);
    }
    kept.map(|i| carried[i] * DQuat::from_rotation_z(rolls[i])).collect()
}

pub(super) fn roll_between(from: DQuat, to: DQuat) -> f64 {
    let right = from.conjugate() * to * DVec3::X;
    right.y.atan2(right.x)
}

/// `angle` plus the whole turns that bring it nearest to `near`. A tie always goes the same way.
fn unwound(angle: f64, near: f64) -> f64 {
    angle + TAU * ((near - angle) / TAU + 1e-6).round()
}

/// The runs of samples inside the steep cone.
fn passes(from_vertical: &[f64]) -> Vec<Range<usize>> {
    let mut passes: Vec<Range<usize>> = Vec::new();
    for i in (0..from_vertical.len()).filter(|&i| from_vertical[i] < STEEP) {
        match passes.last_mut().filter(|pass| pass.end == i) {
            Some(pass) => pass.end += 1,
            None => passes.push(i..i + 1),
        }
    }
    passes
}

/// The roll from the carried frame to the level one. Inside the cone it repeats the last.
fn level_rolls(path: &[Heading], carried: &[DQuat], up: DVec3, from_vertical: &[f64], rolls: &mut [f64]) {
    let mut last = 0.0;
    for (i, roll) in rolls.iter_mut().enumerate() {
        let level = level(path[i].forward, up).filter(|_| from_vertical[i] >= STEEP);
        last = level.map_or(last, |level| unwound(roll_between(carried[i], level), last));
        *roll = last;
    }
}

/// Pairs up the passes that turn level over, and leaves out both half rolls.
fn invert_between_passes(passes: &[Range<usize>], lap: &Range<usize>, rolls: &mut [f64]) {
    let change = |pass: &Range<usize>| Some(rolls.get(pass.end)? - rolls[pass.start.checked_sub(1)?]);
    let flips: Vec<Flip> = passes
        .iter()
        .filter_map(|pass| Some(Flip { after: pass.end, roll: change(pass)? }))
        .filter(|flip| flip.roll.abs() > 0.75 * PI)
        .collect();
    let in_lap = flips.iter().filter(|flip| lap.contains(&flip.after)).count();
    if lap.start > 0 && in_lap % 2 == 1 {
        return;
    }
    // A loop's pairs are counted from the lap that is kept, so that it starts upright.
    let unpaired = flips.iter().filter(|flip| flip.after < lap.start).count() % 2;
    let mut paired = flips[unpaired..].as_chunks::<2>().0.as_flattened().iter().peekable();
    let mut offset = 0.0;
    for (i, roll) in rolls.iter_mut().enumerate() {
        offset -= paired.next_if(|flip| flip.after == i).map_or(0.0, |flip| PI.copysign(flip.roll));
        *roll += offset;
    }
}

/// Rises smoothly from 0 to 1 between two times.
fn fade(time: f64, from: f64, to: f64) -> f64 {
    let share = if to > from { ((time - from) / (to - from)).clamp(0.0, 1.0) } else { f64::from(time > from) };
    smootherstep(share)
}

/// Around each pass, fades from the level roll to an even ramp and back.
fn bridge(path: &[Heading], passes: &[Range<usize>], from_vertical: &[f64], rolls: &mut [f64]) {
    let last = path.len() - 1;
    for (n, pass) in passes.iter().enumerate() {
        let entry = pass.start.saturating_sub(1);
        let exit = pass.end.min(last);
        // A window reaches at most half way to the next pass.
        let earliest = n.checked_sub(1).map_or(0, |before| (passes[before].end + pass.start) / 2);
        let latest = passes.get(n + 1).map_or(last, |after| (pass.end + after.start) / 2);
        let start = (earliest..=entry).rfind(|&i| from_vertical[i] >= APPROACH).unwrap_or(earliest.min(entry));
        let end = (exit..=latest).find(|&i| from_vertical[i] >= APPROACH).unwrap_or(latest);
        let from = if pass.start == 0 { rolls[end] } else { rolls[start] };
        let to = if pass.end > last { from } else { rolls[end] };
        let [start_time, entry_time, exit_time, end_time] = [start, entry, exit, end].map(|i| path[i].time);
        for i in start..=end {
            let time = path[i].time;
            let outside = 1.0 - fade(time, start_time, entry_time) + fade(time, exit_time, end_time);
            let levelness = if pass.contains(&i) { 0.0 } else { outside };
            rolls[i] =
                levelness * rolls[i] + (1.0 - levelness) * (from + (to - from) * fade(time, start_time, end_time));
        }
    }
}
