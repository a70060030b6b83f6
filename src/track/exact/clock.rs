//! `pace` and `ease`: a clock that maps the time of playback to the time of the keys.

use crate::space::Real;
use crate::space::jet::Jet;
use crate::spline::numeric::hermite::Hermite;
use crate::track::source::Easing;
use crate::track::time_range::TimeRange;

/// A stretch of key time, and the time that it takes at a constant speed, before easing.
#[derive(Debug)]
pub(crate) struct Cell {
    pub keys: TimeRange,
    pub paced: TimeRange,
    /// The share of `paced` that has passed, by the share of `keys`. `None` if they are the same.
    pub progress: Option<Hermite>,
}

#[derive(Debug)]
pub(crate) struct Clock {
    range: TimeRange,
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
    /// The cells must follow one another across `range`.
    pub fn new(range: TimeRange, ease: Option<Easing>, cells: Vec<Cell>) -> Self {
        let mut clock = Self { range, ease, cells, times: Vec::new() };
        let starts = clock.cells.iter().map(|cell| clock.before_easing(cell.paced.start));
        clock.times = starts.chain([range.end]).collect();
        clock
    }

    fn before_easing(&self, paced: f64) -> f64 {
        let TimeRange { start, end } = self.range;
        match self.ease.filter(|_| start < paced && paced < end) {
            Some(ease) => start + (end - start) * ease.undo((paced - start) / (end - start)),
            None => paced.clamp(start, end),
        }
    }

    /// The cell that plays at `time`. `None` outside the range.
    pub(super) fn cell(&self, time: f64) -> Option<ClockCell<'_>> {
        let passed = self.times.partition_point(|&start| start <= time && start < self.range.end);
        let cell = self.cells.get(passed.checked_sub(1)?)?;
        (time <= self.range.end).then_some(ClockCell { clock: self, cell })
    }

    fn key_time<S: Real>(&self, cell: &Cell, time: S) -> S {
        let start = self.range.start;
        let duration = self.range.duration();
        let paced = self.ease.map_or(time, |ease| ease.apply((time - start) * duration.recip()) * duration + start);
        let goal = (paced - cell.paced.start) * cell.paced.duration().max(f64::MIN_POSITIVE).recip();
        let goal = goal - goal.value() + goal.value().clamp(0.0, 1.0);
        let share = cell.progress.as_ref().map_or(goal, |progress| invert(progress, goal));
        share * cell.keys.duration() + cell.keys.start
    }

    /// When a time of the keys is played.
    pub fn playback_time(&self, key_time: f64) -> f64 {
        let cell = self.cells.get(self.cells.partition_point(|cell| cell.keys.end <= key_time));
        let Some(cell) = cell.filter(|cell| cell.keys.start <= key_time) else { return key_time };
        let share = (key_time - cell.keys.start) / cell.keys.duration();
        let share = cell.progress.as_ref().map_or(share, |progress| progress.at(share)[0]);
        self.before_easing(cell.paced.at(share))
    }
}

/// The part of a clock that plays at some time.
#[derive(Clone, Copy)]
pub(super) struct ClockCell<'a> {
    clock: &'a Clock,
    cell: &'a Cell,
}

impl ClockCell<'_> {
    pub fn keys(self) -> TimeRange {
        self.cell.keys
    }

    /// The time of the keys that plays at `time`.
    #[inline]
    pub fn key_time<S: Real>(self, time: S) -> S {
        self.clock.key_time(self.cell, time)
    }
}

/// Where a rising polynomial from 0 to 1 reaches `goal`.
fn invert<S: Real>(progress: &Hermite, goal: S) -> S {
    // Newton's method, which falls back on halving the bracket.
    let mut low = 0.0;
    let mut high = 1.0;
    let mut share = goal.value();
    let mut slope = 1.0;
    for _ in 0..60 {
        let Jet([value, rate]) = progress.at(Jet::line(share, 1.0))[0];
        let miss = value - goal.value();
        slope = rate.max(1e-9);
        if miss.abs() < 4.0 * f64::EPSILON {
            break;
        }
        if miss < 0.0 {
            low = share;
        } else {
            high = share;
        }
        let next = share - miss / slope;
        share = if (low..=high).contains(&next) { next } else { low.midpoint(high) };
    }
    // Each further step settles one more derivative.
    (1..S::TERMS).fold(S::from(share), |found, _| {
        let step = (progress.at(found)[0] - goal) * slope.recip();
        found - (step - step.value())
    })
}
