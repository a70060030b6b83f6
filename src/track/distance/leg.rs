//! A short part of the path.

use super::root::{Tangent, rising_root, tangent_of};
use crate::track::time_range::TimeRange;
use glam::DVec3;
use std::ops::{Add, Mul};

/// Coefficients in a polynomial.
pub(super) const TERMS: usize = 8;

/// Polynomials in `x`, which goes from -1 to 1 in step with the distance. What a pose needs comes first.
#[derive(Clone, Debug)]
#[repr(C)]
pub(super) struct Leg {
    /// The distances at its ends.
    pub start: f64,
    pub end: f64,
    /// Of `x`, by the distance.
    pub rate: f64,
    pub times: TimeRange,
    /// Seconds since its start.
    pub elapsed: [f64; TERMS],
    pub position: [DVec3; TERMS],
    /// Too short to have a direction: a hold, or the last of the way to a stop.
    pub is_speck: bool,
    /// Whether the position jumps on the way from the leg before, which for a loop's first is its last.
    pub follows_cut: bool,
}

impl Leg {
    /// One that starts at distance 0.
    pub fn new(times: TimeRange, length: f64, elapsed: [f64; TERMS], position: [DVec3; TERMS]) -> Self {
        let rate = (2.0 / length).min(f64::MAX);
        Self { start: 0.0, end: length, rate, times, elapsed, position, is_speck: false, follows_cut: false }
    }

    /// A straight line at a steady speed.
    pub fn speck(times: TimeRange, length: f64, from: DVec3, chord: DVec3) -> Self {
        let mut elapsed = [0.0; TERMS];
        elapsed[..2].fill(times.duration() / 2.0);
        let mut position = [DVec3::ZERO; TERMS];
        position[0] = from + chord / 2.0;
        position[1] = chord / 2.0;
        Self { is_speck: true, ..Self::new(times, length, elapsed, position) }
    }

    pub fn is_hold(&self) -> bool {
        self.start == self.end
    }

    #[inline]
    pub fn x_at_distance(&self, distance: f64) -> f64 {
        if distance < self.end { ((distance - self.start) * self.rate - 1.0).min(1f64.next_down()) } else { 1.0 }
    }

    pub fn x_at_time(&self, time: f64) -> f64 {
        if time <= self.times.start {
            return -1.0;
        } else if time >= self.times.end {
            return 1.0;
        }
        let goal = time - self.times.start;
        let miss = |x: f64| {
            let Tangent { value, slope } = tangent_of(&self.elapsed, x);
            Tangent { value: value - goal, slope }
        };
        rising_root(miss, -1.0, 1.0, 2.0 * goal / self.times.duration() - 1.0)
    }

    #[inline]
    pub fn distance(&self, x: f64) -> f64 {
        if x < 1.0 { self.start + (self.end - self.start) * (x + 1.0) / 2.0 } else { self.end }
    }

    /// Only the very end has the end's time, at which a cut may have moved the track elsewhere.
    #[inline]
    pub fn time(&self, x: f64) -> f64 {
        let time = self.times.start + polynomial(&self.elapsed, x);
        if x >= 1.0 {
            self.times.end
        } else if x <= -1.0 || time <= self.times.start {
            self.times.start
        } else if time < self.times.end {
            time
        } else {
            self.last_instant()
        }
    }

    #[cold]
    pub fn last_instant(&self) -> f64 {
        self.times.end.next_down().max(self.times.start)
    }

    #[inline]
    pub fn position(&self, x: f64) -> DVec3 {
        polynomial(&self.position, x)
    }

    /// No point of the leg is nearer to `target` than this.
    pub fn least_separation(&self, target: DVec3) -> f64 {
        let [middle, half, bends @ ..] = &self.position;
        let offset = target - *middle;
        let x = (offset.dot(*half) / half.length_squared().max(f64::MIN_POSITIVE)).clamp(-1.0, 1.0);
        offset.distance(*half * x) - bends.iter().map(|bend| bend.abs()).sum::<DVec3>().length()
    }
}

/// By Estrin's scheme, constant term first.
#[inline(always)]
pub(super) fn polynomial<T: Copy + Add<Output = T> + Mul<f64, Output = T>>(c: &[T; TERMS], x: f64) -> T {
    let square = x * x;
    let cubic = |i: usize| (c[i] + c[i + 1] * x) + (c[i + 2] + c[i + 3] * x) * square;
    cubic(0) + cubic(4) * (square * square)
}
