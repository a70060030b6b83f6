//! Finds the cuts and holds of a shot that was baked to frames, where nothing marks them.

use glam::DVec4;
use std::ops::Range;

/// Seconds. Keys further apart are a drawn curve, not frames.
pub(super) const LONGEST_FRAME: f64 = 0.11;
/// The share by which frames may differ in length. A dropout in a recording is no cut.
const UNEVENNESS: f64 = 0.25;
/// Steps on each side that show what is usual.
const REACH: usize = 6;
/// A cut is this many times the bound, and this many times what is usual around it.
const CONTRAST: f64 = 10.0;
/// The same, where the other channel has shown that there is a cut.
const CONFIRMED_CONTRAST: f64 = 2.0;
/// Jumps that come oftener than one in this many frames are the grain of a recording.
const SHORTEST_MEAN_SHOT: usize = 8;
/// Steps. Fewer repeats of a row between two moves are a stutter.
const SHORTEST_HOLD: usize = 3;

/// One channel's rows. Step `i` leads from row `i` to the next.
pub(super) struct Frames {
    times: Vec<f64>,
    steps: Vec<DVec4>,
    bound: f64,
}

/// Rows in which the motion is smooth. A single one is a pose that is held.
pub(super) struct Move {
    pub rows: Range<usize>,
    pub entry: Entry,
}

/// How a move follows the one before.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Entry {
    /// It is the first of its run.
    Start,
    Cut,
    /// It starts from the pose at which that one ended.
    Hold,
}

impl Frames {
    /// Quaternions must have the signs that bring neighbours nearest.
    pub fn new(times: &[f64], values: &[DVec4], bound: f64) -> Self {
        let step = |pair: &[DVec4]| {
            let step = pair[1] - pair[0];
            if step.length() <= 16.0 * f64::EPSILON * pair[0].length() { DVec4::ZERO } else { step }
        };
        Self { times: times.to_vec(), steps: values.windows(2).map(step).collect(), bound }
    }

    /// The times of the rows that this channel plainly jumps to.
    pub fn cut_times(&self) -> Vec<f64> {
        let cuts = (0..self.steps.len()).filter(|&step| self.jumps(step, CONTRAST));
        let times: Vec<f64> = cuts.map(|step| self.times[step + 1]).collect();
        if times.len() * SHORTEST_MEAN_SHOT > self.steps.len() { Vec::new() } else { times }
    }

    /// What lies between the holds and the cuts. `cut_times` are those of every channel, in order.
    pub fn moves(&self, cut_times: &[f64]) -> Vec<Move> {
        let is_cut = |&row: &usize| {
            cut_times.binary_search_by(|time| time.total_cmp(&self.times[row])).is_ok()
                && self.jumps(row - 1, CONFIRMED_CONTRAST)
        };
        let mut moves = Vec::new();
        let mut first = 0;
        for end in (1..self.times.len()).filter(is_cut).chain([self.times.len()]) {
            let mut entry = if first == 0 { Entry::Start } else { Entry::Cut };
            for hold in self.holds(first..end - 1) {
                moves.push(Move { rows: first..hold.start + 1, entry });
                first = hold.end;
                entry = Entry::Hold;
            }
            // A shot holds its last key until a cut anyway.
            if entry != Entry::Hold || first + 1 < end || end == self.times.len() {
                moves.push(Move { rows: first..end, entry });
            }
            first = end;
        }
        moves
    }

    fn is_still(&self, step: usize) -> bool {
        self.steps[step] == DVec4::ZERO
    }

    fn duration(&self, step: usize) -> f64 {
        self.times[step + 1] - self.times[step]
    }

    /// Whether a step is `contrast` times further from what its neighbours lead to than they are themselves.
    fn jumps(&self, step: usize, contrast: f64) -> bool {
        let own = self.steps[step];
        let duration = self.duration(step);
        if own.length() <= contrast * self.bound || duration > LONGEST_FRAME || self.steps.len() < 2 * REACH {
            return false;
        }
        let around = step.saturating_sub(REACH)..self.steps.len().min(step + 1 + REACH);
        let is_even = |other: usize| (self.duration(other) - duration).abs() <= UNEVENNESS * duration;
        if !around.clone().all(|other| is_even(other) || self.is_still(other)) {
            return false;
        }
        let sides = [&self.steps[around.start..step], &self.steps[step + 1..around.end]];
        let fastest = sides.iter().flat_map(|side| side.iter()).map(|step| step.length()).fold(0.0, f64::max);
        let jerk = |steps: &[DVec4]| (steps[0] - 2.0 * steps[1] + steps[2]).length();
        let roughest = sides.iter().flat_map(|side| side.windows(3)).map(jerk).fold(0.0, f64::max);
        let before = continued(sides[0].iter().rev().copied());
        let after = continued(sides[1].iter().copied());
        let (Some(before), Some(after)) = (before.or(after), after.or(before)) else { return false };
        // A corner between two frames gives a step between those of its two sides.
        let change = after - before;
        let share = (own - before).dot(change) / change.length_squared().max(f64::MIN_POSITIVE);
        let surprise = own.distance(before + change * share.clamp(0.0, 1.0));
        // Too short a side has no roughness of its own to show.
        let unjudged = sides.iter().filter(|side| side.len() < 3).flat_map(|side| side.iter());
        let usual = unjudged.map(|step| step.length()).fold(roughest, f64::max).min(fastest);
        surprise > contrast * usual.max(self.bound)
    }

    /// The stretches of a shot's steps in which it stands still.
    fn holds(&self, shot: Range<usize>) -> Vec<Range<usize>> {
        let mut holds = Vec::new();
        let mut start = shot.start;
        for alike in self.steps[shot.clone()].chunk_by(|a, b| (*a == DVec4::ZERO) == (*b == DVec4::ZERO)) {
            let hold = start..start + alike.len();
            start = hold.end;
            let is_at_end = hold.start == shot.start || hold.end == shot.end;
            if self.is_still(hold.start)
                && (is_at_end || hold.len() >= SHORTEST_HOLD)
                && (hold.start == shot.start || self.sets_off((shot.start..hold.start).rev()))
                && (hold.end == shot.end || self.sets_off(hold.end..shot.end))
            {
                holds.push(hold);
            }
        }
        holds
    }

    /// Whether these steps, which lead away from a hold, are frames of a move, not the flicker of a last digit.
    fn sets_off(&self, steps: impl Iterator<Item = usize>) -> bool {
        let is_moving = |&step: &usize| !self.is_still(step) && self.duration(step) <= LONGEST_FRAME;
        let moving: Vec<DVec4> = steps.take(2 * REACH).take_while(is_moving).map(|step| self.steps[step]).collect();
        let distance = moving.iter().sum::<DVec4>().length();
        let length: f64 = moving.iter().map(|step| step.length()).sum();
        let least = if moving.len() == 2 * REACH { self.bound } else { CONTRAST * self.bound };
        moving.len() > 1 && distance > least.max(0.5 * length)
    }
}

/// The step that would come before the first of these.
fn continued(mut steps: impl Iterator<Item = DVec4>) -> Option<DVec4> {
    let nearest = steps.next()?;
    Some(2.0 * nearest - steps.next().unwrap_or(nearest))
}
