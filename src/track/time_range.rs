//! A stretch of time.

/// From `start` to `end` seconds, both included.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct TimeRange {
    pub start: f64,
    pub end: f64,
}

impl TimeRange {
    /// The ranges from each time to the next.
    pub fn between(times: &[f64]) -> impl Iterator<Item = Self> {
        times.windows(2).map(|pair| Self { start: pair[0], end: pair[1] })
    }

    #[inline]
    pub fn duration(self) -> f64 {
        self.end - self.start
    }

    #[inline]
    pub fn middle(self) -> f64 {
        self.start.midpoint(self.end)
    }

    /// The time after a share of the duration.
    #[inline]
    pub fn at(self, share: f64) -> f64 {
        self.start + share * self.duration()
    }

    pub fn halves(self) -> [Self; 2] {
        let middle = self.middle();
        [Self { end: middle, ..self }, Self { start: middle, ..self }]
    }

    #[inline]
    pub fn contains(self, time: f64) -> bool {
        self.start <= time && time <= self.end
    }
}
