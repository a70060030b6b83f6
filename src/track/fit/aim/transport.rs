//! `horizon: Transported`: the frame that never twists about the path.

use super::roll::roll_between;
use super::shot::Shot;
use super::sight::{Sample, Sight};
use crate::track::geometry::{level, swing};
use glam::{DQuat, DVec3};

/// A rotation for each sample, of which the first is level. `lap` is the period of a closed shot.
pub(super) fn rotations(sight: &Sight, shot: &Shot, up: DVec3, lap: Option<f64>) -> Vec<DQuat> {
    let Some(&first) = shot.samples.first() else { return Vec::new() };
    let mut samples = shot.samples.clone();
    samples.extend(lap.map(|period| first.later(period)));
    let mut frames = vec![level(first.forward, up).unwrap_or_else(|| swing(DQuat::IDENTITY, first.forward))];
    for (i, pair) in samples.windows(2).enumerate() {
        frames.push(carry(sight, frames[i], &pair[0], &pair[1]));
    }
    if lap.is_some() {
        // By distance, so that a mover that waits does not roll.
        let mut travelled = vec![0.0];
        for (i, pair) in samples.windows(2).enumerate() {
            travelled.push(travelled[i] + sight.distance(pair[0].time, pair[1].time));
        }
        let last = shot.samples.len();
        let twist = roll_between(frames[last], frames[0]) / travelled[last].max(f64::MIN_POSITIVE);
        frames.pop();
        frames
            .iter_mut()
            .zip(travelled)
            .for_each(|(frame, distance)| *frame *= DQuat::from_rotation_z(twist * distance));
    }
    frames
}

fn carry(sight: &Sight, frame: DQuat, from: &Sample, to: &Sample) -> DQuat {
    let direct = swing(frame, to.forward);
    let Some(middle) = sight.midway(from, to).filter(|_| !(from.rests && to.rests)) else { return direct };
    // A short cut twists by the area that it cuts off, and a parabola's is 4/3 of its triangle's.
    let by_middle = swing(swing(frame, middle.forward), to.forward);
    direct * DQuat::from_rotation_z(roll_between(direct, by_middle) * 4.0 / 3.0)
}
