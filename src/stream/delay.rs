//! How far behind to stay.

use super::lanes::Cadence;

/// How many arrivals the averages remember.
const MEMORY: f64 = 64.0;
/// A longer wait, in seconds, is an outage or a rest, which no delay should cover.
const OUTAGE: f64 = 1.5;

/// Two intervals give a pose to head for and one to take its rates from. The rest is for the link.
#[derive(Clone, Debug)]
pub(super) struct OwnDelay {
    interval: f64,
    /// The mean of how much longer than an interval the next pose takes to come.
    wait: f64,
    /// Its mean deviation.
    pub jitter: f64,
    /// Starts above zero, for the first guesses.
    arrivals: f64,
}

impl Default for OwnDelay {
    fn default() -> Self {
        Self { interval: 0.05, wait: 0.04, jitter: 0.02, arrivals: 4.0 }
    }
}

impl OwnDelay {
    #[inline]
    pub fn seconds(&self) -> f64 {
        2.0 * self.interval + self.wait.max(0.0) + 3.0 * self.jitter
    }

    /// Whether it has seen too few poses for its first guess to be worth keeping.
    pub fn is_guess(&self) -> bool {
        self.arrivals < 9.0
    }

    /// Notes how old the newest pose had grown when a newer one came.
    #[inline]
    pub fn observe(&mut self, age: f64, cadence: Cadence) {
        self.interval = cadence.slowest;
        let wait = age - cadence.quickest;
        if !cadence.is_idle && wait < OUTAGE {
            self.arrivals = (self.arrivals + 1.0).min(MEMORY);
            let surprise = (wait - self.wait).min(0.03 + 6.0 * self.jitter);
            let weight = self.arrivals.recip();
            self.wait += surprise * weight;
            self.jitter += (surprise.abs() - self.jitter) * weight;
        }
    }
}
