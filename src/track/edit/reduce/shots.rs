//! One channel's rows, in the stretches that are fitted apart.

use super::breaks::{Entry, Frames, Move};
use crate::spline::Method;
use crate::track::edit::rows::{Channel, Run};
use crate::track::exact::Motion;
use crate::track::fit;
use crate::track::source::{Key, Rotation, TrackSource};
use crate::track::warnings::Warnings;
use glam::DVec4;

/// Fewer keys are a drawn curve, not rows.
const FEWEST_ROWS: usize = 32;
/// Likewise among frames, where a move is known to be sampled.
const FEWEST_FRAMES: usize = 4;

/// A stretch without a cut, gap or hold.
pub(super) struct Shot {
    pub run: Run,
    /// Whether the pose stands still from the shot before until this one.
    pub follows_hold: bool,
    /// Whether it starts and ends at a cut or hold that was found, where it must meet its row.
    pub meets_row: [bool; 2],
    /// Whether what lies between its keys counts in full.
    pub is_drawn: bool,
    /// The curve through its rows alone, where the source's own would ring with a jump or corner beside them.
    pub motion: Option<Motion>,
}

/// A channel's runs, and its rows where they may be frames.
pub(super) struct Footage {
    channel: Channel,
    method: Method,
    runs: Vec<Run>,
    /// For each run, or for none.
    rows: Vec<Rows>,
    /// When a loop closes, unless it does so with a cut.
    pub seam: Option<f64>,
}

struct Rows {
    values: Vec<DVec4>,
    frames: Frames,
}

impl Footage {
    pub fn new(source: &TrackSource, motion: &Motion, channel: Channel, bound: f64) -> Self {
        let mut runs = channel.runs(source);
        let seam = source.period.filter(|_| !runs[0].cut).map(|period| runs[0].times[0] + period);
        if let Some(seam) = seam.filter(|_| !runs[0].gap)
            && let Some(last) = runs.last_mut()
            && last.times[last.times.len() - 1] < seam - 1e-9
        {
            last.times.push(seam);
        }
        let rows_of = |run: &Run| {
            let mut value = DVec4::W;
            let next = |&time: &f64| {
                value = channel.value_near(motion, time, run.side(time), value);
                value
            };
            let values: Vec<DVec4> = run.times.iter().map(next).collect();
            Rows { frames: Frames::new(&run.times, &values, bound), values }
        };
        let is_bare = source.keys.iter().filter(|key| channel.is_in(key)).all(|key| is_bare(channel, key));
        let rows = if is_bare { runs.iter().map(rows_of).collect() } else { Vec::new() };
        let method = if channel == Channel::Position { source.position_method } else { source.rotation_method };
        Self { channel, method: method.unwrap_or(source.method), runs, rows, seam }
    }

    /// The times of the cuts that this channel shows and no key marks.
    pub fn cut_times(&self) -> impl Iterator<Item = f64> {
        self.rows.iter().flat_map(|rows| rows.frames.cut_times())
    }

    /// The runs, split at holds and at those of `cut_times` where this channel jumps.
    pub fn shots(&self, cut_times: &[f64]) -> Vec<Shot> {
        let mut shots = Vec::new();
        for (index, run) in self.runs.iter().enumerate() {
            let moves = self.rows.get(index).map_or(Vec::new(), |rows| rows.frames.moves(cut_times));
            if moves.len() > 1 {
                shots.extend(moves.iter().map(|part| self.shot(run, &self.rows[index].values, part)));
            } else {
                let is_drawn = run.times.len() < FEWEST_ROWS;
                shots.push(Shot {
                    run: run.clone(),
                    follows_hold: false,
                    meets_row: [false; 2],
                    is_drawn,
                    motion: None,
                });
            }
        }
        shots
    }

    fn shot(&self, run: &Run, values: &[DVec4], Move { rows, entry }: &Move) -> Shot {
        let key = |row: usize| {
            let mut key = Key::at(run.times[row]);
            self.channel.set(&mut key, values[row], None);
            key
        };
        let is_first = *entry == Entry::Start;
        Shot {
            run: Run {
                times: run.times[rows.clone()].to_vec(),
                cut: *entry == Entry::Cut || (is_first && run.cut),
                gap: is_first && run.gap,
            },
            follows_hold: *entry == Entry::Hold,
            meets_row: [!is_first, rows.end < values.len()],
            is_drawn: rows.len() < FEWEST_FRAMES,
            motion: fit::motion(&TrackSource::new(self.method, rows.clone().map(key)), &mut Warnings::default()).ok(),
        }
    }
}

/// Whether a key gives a pose and says nothing of the way there.
fn is_bare(channel: Channel, key: &Key) -> bool {
    let rates = if channel == Channel::Position { key.linear_rates() } else { key.angular_rates() };
    let turns_far = matches!(key.rotation, Some(Rotation::Turn { degrees, .. }) if degrees.abs() > 180.01);
    rates == [None; 3]
        && key.method.is_none()
        && key.ease.is_none()
        && !key.stop
        && !(channel == Channel::Rotation && turns_far)
}
