//! Uneven rates at which a paced motion is played: eased segments, braking, and the fastest motion.

use crate::space::Real;
use crate::spline::numeric::solve_rising;
use crate::track::source::Easing;
use crate::track::time_range::TimeRange;

impl Easing {
    /// The share played by the share of the time, constant term first.
    pub(crate) fn cubic(self) -> [f64; 4] {
        match self {
            Self::In => [0.0, 0.0, 1.0, 0.0],
            Self::Out => [0.0, 2.0, -1.0, 0.0],
            Self::InOut => [0.0, 0.0, 3.0, -2.0],
        }
    }

    pub(super) fn undo(self, eased: f64) -> f64 {
        match self {
            Self::In => eased.sqrt(),
            Self::Out => 1.0 - (1.0 - eased).sqrt(),
            Self::InOut => 0.5 - ((1.0 - 2.0 * eased).asin() / 3.0).sin(),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Rate {
    Even,
    Eased(Easing),
    /// From rest to twice the mean, along a smootherstep.
    Starting,
    /// The same backwards.
    Stopping,
    /// From rest, as this power of the time.
    Leaving {
        power: i32,
    },
    /// The same backwards.
    Arriving {
        power: i32,
    },
    /// From `speed`, with an acceleration of `push` plus `spring` times the progress.
    Sprung {
        speed: f64,
        push: f64,
        spring: f64,
    },
}

/// `sinh(x) / x` by `x²`.
const SINHC: [f64; 16] = {
    let mut series = [1.0; 16];
    let mut n = 1;
    while n < series.len() {
        series[n] = series[n - 1] / (2 * n * (2 * n + 1)) as f64;
        n += 1;
    }
    series
};

impl Rate {
    /// The seconds and the rate of a progress from 0 to 1 whose squared speed has these Bézier coefficients.
    pub fn with_squared_speed([first, middle, last]: [f64; 3]) -> (f64, Self) {
        let spring = first - 2.0 * middle + last;
        let half_if_even = (first.sqrt() + last.sqrt()).recip();
        let root = spring.abs().sqrt() * half_if_even;
        let stretch = match root {
            ..1e-8 => 1.0,
            _ if spring > 0.0 => root.atanh() / root,
            _ => root.atan() / root,
        };
        let seconds = 2.0 * half_if_even * stretch;
        let square = seconds * seconds;
        (
            seconds,
            Self::Sprung { speed: first.sqrt() * seconds, push: (middle - first) * square, spring: spring * square },
        )
    }

    fn progress<S: Real>(self, share: S) -> S {
        const STARTING: [f64; 7] = [0.0, 0.0, 0.0, 0.0, 5.0, -6.0, 2.0];
        match self {
            Self::Even => share,
            Self::Eased(ease) => share.polynomial(&ease.cubic()),
            Self::Starting => share.polynomial(&STARTING),
            Self::Stopping => -(-share + 1.0).polynomial(&STARTING) + 1.0,
            Self::Leaving { power } => (1..power).fold(share, |product, _| product * share),
            Self::Arriving { power } => -Self::Leaving { power }.progress(-share + 1.0) + 1.0,
            Self::Sprung { speed, push, spring } => {
                let square = share * share;
                let halved = (square * (spring / 4.0)).polynomial(&SINHC);
                share * (square * spring).polynomial(&SINHC) * speed + square * halved * halved * (push / 2.0)
            }
        }
    }
}

/// A stretch of the paced motion, and when it is played.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Warp {
    pub paced: TimeRange,
    pub played: TimeRange,
    pub rate: Rate,
}

impl Warp {
    pub(super) fn paced_time<S: Real>(&self, played: S) -> S {
        let share = (played - self.played.start) * self.played.duration().recip();
        self.rate.progress(share) * self.paced.duration() + self.paced.start
    }

    fn played_time(&self, paced: f64) -> f64 {
        if paced <= self.paced.start {
            return self.played.start;
        }
        let goal = (paced - self.paced.start) / self.paced.duration();
        self.played.at(solve_rising(|share| self.rate.progress(share), goal, 0.0..1.0)).min(self.played.end)
    }

    fn shifted(self, paced: f64, played: f64) -> Self {
        let by = |range: TimeRange, shift: f64| TimeRange { start: range.start + shift, end: range.end + shift };
        Self { paced: by(self.paced, paced), played: by(self.played, played), ..self }
    }
}

/// Warps that follow one another across a track. With none, it plays as paced.
#[derive(Debug, Default)]
pub(crate) struct Warps(pub(super) Vec<Warp>);

impl Warps {
    /// On a loop they may cover any one lap, and its start stays where it is.
    pub fn new(mut warps: Vec<Warp>, lap: Option<Warp>) -> Self {
        warps.retain(|warp| warp.paced.duration() > 0.0 && warp.played.duration() > 0.0);
        let Some(Warp { paced, played, .. }) = lap else { return Self(warps) };
        let earlier = warps.iter().map(|warp| warp.shifted(-paced.duration(), -played.duration()));
        let laps = Self(earlier.chain(warps.iter().copied()).collect());
        let lateness = laps.played_time(paced.start) - played.start;
        Self(laps.0.into_iter().map(|warp| warp.shifted(0.0, -lateness)).collect())
    }

    /// The index of the one that holds a time of the paced motion.
    pub(super) fn find(&self, paced: f64) -> usize {
        self.0.partition_point(|warp| warp.paced.start <= paced).saturating_sub(1)
    }

    pub(super) fn played_time(&self, paced: f64) -> f64 {
        self.0.get(self.find(paced)).map_or(paced, |warp| warp.played_time(paced))
    }
}
