//! Plays stretches of a fitted spline at an uneven rate.

use super::curve::Spline;
use super::numeric::solve_rising;
use super::segment::Segment;
use crate::space::jet::Jet;
use crate::space::{Manifold, Real};

/// A stretch of time, and the share of it played after a share of it has passed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Eased {
    pub start: f64,
    pub end: f64,
    /// It rises from 0 to 1. The constant term comes first.
    pub cubic: [f64; 4],
}

impl Eased {
    fn fitted_time<S: Real>(&self, time: S) -> S {
        let duration = self.end - self.start;
        ((time - self.start) * duration.recip()).polynomial(&self.cubic) * duration + self.start
    }

    /// When a time of the fitted spline is played.
    fn played_time(&self, fitted: f64) -> f64 {
        if fitted <= self.start || fitted >= self.end {
            return fitted;
        }
        solve_rising(|time| self.fitted_time(time), fitted, self.start..self.end)
    }
}

impl<M: Manifold + Clone> Spline<M> {
    /// The same curve with these stretches eased. They are in order, do not overlap, and span at most a period.
    pub(crate) fn eased(&self, stretches: &[Eased]) -> Self {
        let laps = self.period().map_or(vec![0.0], |period| vec![-period, 0.0, period]);
        let on_lap =
            |shift: f64| stretches.iter().map(move |s| Eased { start: s.start + shift, end: s.end + shift, ..*s });
        let stretches: Vec<Eased> = laps.into_iter().flat_map(on_lap).collect();
        let next_stretch = |time: f64| stretches.get(stretches.partition_point(|stretch| stretch.end <= time));

        let start = next_stretch(self.start()).map_or(self.start(), |stretch| stretch.played_time(self.start()));
        let mut eased = self.emptied(start);
        for (segment, span) in self.segments().iter().zip(self.breaks().windows(2)) {
            let by_time = |time: Jet<4>| ((time - span[0]) * (span[1] - span[0]).recip()).0;
            let mut from = span[0];
            while from < span[1] {
                let stretch = next_stretch(from);
                let within = stretch.filter(|stretch| stretch.start <= from);
                let to = within.map(|s| s.end).or(stretch.map(|s| s.start)).map_or(span[1], |to| to.min(span[1]));
                let end = within.map_or(to, |stretch| stretch.played_time(to));
                let time = Jet::line(eased.end(), end - eased.end());
                if within.is_none() && [from, to] == span {
                    eased.push(segment.clone(), end);
                } else {
                    let cubic = by_time(within.map_or(time, |stretch| stretch.fitted_time(time)));
                    eased.push(Segment::Warped(Box::new(segment.clone()), cubic), end);
                }
                from = to;
            }
        }
        eased
    }
}
