//! `pace` and `ease`: a clock that maps the time of playback to the time of the keys.

use super::motion::Motion;
use super::{Channels, Easing, Pace};
use crate::space::Real;
use crate::space::jet::Jet;
use crate::spline::hermite::Hermite;
use crate::spline::quadrature::GAUSS_6;

/// Of the mean speed. It is added to the speed in quadrature, so that a stop still takes some time.
const CREEP: f64 = 1e-5;
/// The speed's relative error at a cell's probes.
const ACCURACY: f64 = 1e-6;
const MOST_HALVINGS: u32 = 24;

/// A stretch of key time, and the time that it takes at a constant speed, before easing.
#[derive(Debug)]
pub(super) struct Cell {
    pub keys: (f64, f64),
    paced: (f64, f64),
    /// The share of `paced` that has passed, by the share of `keys`. `None` if they are the same.
    progress: Option<Hermite>,
}

#[derive(Debug)]
pub(crate) struct Clock {
    range: (f64, f64),
    ease: Option<Easing>,
    cells: Vec<Cell>,
    /// The time of playback at which each cell begins, and the last one ends.
    pub(super) times: Vec<f64>,
}

impl Easing {
    fn apply<S: Real>(self, share: S) -> S {
        match self {
            Self::In => share * share,
            Self::Out => share * (-share + 2.0),
            Self::InOut => share * share * (share * -2.0 + 3.0),
        }
    }

    fn undo(self, eased: f64) -> f64 {
        match self {
            Self::In => eased.sqrt(),
            Self::Out => 1.0 - (1.0 - eased).sqrt(),
            Self::InOut => 0.5 - ((1.0 - 2.0 * eased).asin() / 3.0).sin(),
        }
    }
}

impl Clock {
    /// `None` if there is nothing to retime.
    pub fn new(motion: &Motion, pace: Option<Pace>, ease: Option<Easing>, warnings: &mut Vec<String>) -> Option<Self> {
        let (range, breaks) = (motion.range, motion.all_breaks());
        if range.0 == range.1 || (pace.is_none() && ease.is_none()) {
            return None;
        }
        let plain = |pair: &[f64]| Cell { keys: (pair[0], pair[1]), paced: (pair[0], pair[1]), progress: None };
        let paced = pace.and_then(|pace| paced_cells(motion, &breaks, pace, warnings));
        let mut clock = Self {
            range,
            ease,
            cells: paced.unwrap_or_else(|| breaks.windows(2).map(plain).collect()),
            times: Vec::new(),
        };
        clock.times = clock.cells.iter().map(|cell| clock.before_easing(cell.paced.0)).chain([range.1]).collect();
        Some(clock)
    }

    fn before_easing(&self, paced: f64) -> f64 {
        let (start, end) = self.range;
        match self.ease.filter(|_| start < paced && paced < end) {
            Some(ease) => start + (end - start) * ease.undo((paced - start) / (end - start)),
            None => paced.clamp(start, end),
        }
    }

    /// The cell that plays at `time`. `None` outside the range.
    pub(super) fn cell(&self, time: f64) -> Option<&Cell> {
        let passed = self.times.partition_point(|&start| start <= time && start < self.range.1);
        self.cells.get(passed.checked_sub(1)?).filter(|_| time <= self.range.1)
    }

    pub(super) fn key_time<S: Real>(&self, cell: &Cell, time: S) -> S {
        let (start, duration) = (self.range.0, self.range.1 - self.range.0);
        let paced = self.ease.map_or(time, |ease| ease.apply((time - start) * duration.recip()) * duration + start);
        let goal = (paced - cell.paced.0) * (cell.paced.1 - cell.paced.0).max(f64::MIN_POSITIVE).recip();
        let goal = goal - goal.value() + goal.value().clamp(0.0, 1.0);
        let share = cell.progress.as_ref().map_or(goal, |progress| invert(progress, goal));
        share * (cell.keys.1 - cell.keys.0) + cell.keys.0
    }

    /// When a time of the keys is played.
    pub fn playback_time(&self, key_time: f64) -> f64 {
        let cell = self.cells.get(self.cells.partition_point(|cell| cell.keys.1 <= key_time));
        let Some(cell) = cell.filter(|cell| cell.keys.0 <= key_time) else { return key_time };
        let share = (key_time - cell.keys.0) / (cell.keys.1 - cell.keys.0);
        let share = cell.progress.as_ref().map_or(share, |progress| progress.at(share)[0]);
        self.before_easing(cell.paced.0 + share * (cell.paced.1 - cell.paced.0))
    }
}

/// Where a rising polynomial from 0 to 1 reaches `goal`.
fn invert<S: Real>(progress: &Hermite, goal: S) -> S {
    let (mut low, mut high, mut share, mut slope) = (0.0, 1.0, goal.value(), 1.0);
    for _ in 0..60 {
        let Jet([value, rate]) = progress.at(Jet::line(share, 1.0))[0];
        let miss = value - goal.value();
        slope = rate.max(1e-9);
        if miss.abs() < 4.0 * f64::EPSILON {
            break;
        }
        *(if miss < 0.0 { &mut low } else { &mut high }) = share;
        share = Some(share - miss / slope).filter(|next| (low..=high).contains(next)).unwrap_or(low.midpoint(high));
    }
    // Each further step settles one more derivative.
    (1..S::TERMS).fold(S::from(share), |found, _| {
        let step = (progress.at(found)[0] - goal) * slope.recip();
        found - (step - step.value())
    })
}

fn paced_cells(motion: &Motion, breaks: &[f64], pace: Pace, warnings: &mut Vec<String>) -> Option<Vec<Cell>> {
    let channel = if pace == Pace::ConstantSpeed { Channels::POSITION } else { Channels::ROTATION };
    let speed_in = |from: f64, to: f64, creep: f64| {
        let stretch = motion.stretch(from.midpoint(to), channel);
        move |time: f64| {
            let [x, y, z] = stretch.at(Jet::<4>::line(time, 1.0)).velocities()[usize::from(channel.rotation)];
            (x * x + y * y + z * z + creep * creep).sqrt()
        }
    };
    let spans = || breaks.iter().copied().zip(breaks[1..].iter().copied());
    let rough: Vec<f64> = spans().map(|(from, to)| integral(&speed_in(from, to, 0.0), from, to)).collect();
    let (length, duration) = (rough.iter().sum::<f64>(), motion.range.1 - motion.range.0);
    if !(length > 1e-12 && length.is_finite()) {
        warnings.push(format!("`pace: {pace:?}` has no effect, since that channel never moves"));
        return None;
    }
    // Each cell's `paced.1` is its length at first, and NaN for a pause that keeps its duration.
    let (mut cells, mut paused) = (Vec::new(), 0.0);
    for ((from, to), rough) in spans().zip(rough) {
        if rough > 1e-12 * length {
            divide(&speed_in(from, to, CREEP * length / duration), from, to, MOST_HALVINGS, &mut cells);
        } else {
            let is_kept = !motion.is_still(from, to);
            paused += if is_kept { to - from } else { 0.0 };
            cells.push(Cell { keys: (from, to), paced: (0.0, if is_kept { f64::NAN } else { 0.0 }), progress: None });
        }
    }
    if paused > 1e-9 * duration {
        warnings.push(format!("`pace: {pace:?}` keeps {paused} s of holds, since other channels move during them"));
    }
    let seconds_per_unit = (duration - paused) / cells.iter().map(|cell| cell.paced.1.max(0.0)).sum::<f64>();
    let mut time = motion.range.0;
    for cell in &mut cells {
        let taken = if cell.paced.1.is_nan() { cell.keys.1 - cell.keys.0 } else { cell.paced.1 * seconds_per_unit };
        cell.paced = (time, time + taken);
        time += taken;
    }
    Some(cells)
}

fn integral(speed: &impl Fn(f64) -> Jet<4>, from: f64, to: f64) -> f64 {
    GAUSS_6.iter().map(|(u, weight)| weight * (to - from) * speed(from + u * (to - from)).value()).sum()
}

/// Splits until a polynomial follows the distance travelled.
fn divide(speed: &impl Fn(f64) -> Jet<4>, from: f64, to: f64, halvings: u32, cells: &mut Vec<Cell>) {
    let (width, length) = (to - from, integral(speed, from, to));
    let ends = [speed(from).integrated(0.0), speed(to).integrated(length)];
    let progress = Hermite::new(1, 3, |end, j, _| ends[end].0[j] * width.powi(j as i32) / length);
    let follows = [0.15, 0.35, 0.5, 0.7].into_iter().all(|share| {
        let rate = progress.at(Jet::<2>::line(share, length / width))[0].0[1];
        (rate / speed(from + share * width).value() - 1.0).abs() < ACCURACY
    });
    // Once the time's own rounding spoils the probes, halving cannot help.
    if follows || halvings == 0 || width * ACCURACY < 4.0 * f64::EPSILON * from.abs().max(to.abs()) {
        cells.push(Cell { keys: (from, to), paced: (0.0, length), progress: follows.then_some(progress) });
    } else {
        divide(speed, from, from.midpoint(to), halvings - 1, cells);
        divide(speed, from.midpoint(to), to, halvings - 1, cells);
    }
}
