//! What the sender's clock reads, going by the quickest arrivals.

/// The most by which the two clocks' rates are taken to differ.
const MOST_DRIFT: f64 = 0.03;
/// A round is at least this many seconds and arrivals, so that one of them is likely to have been quick.
const ROUND: (f64, u32) = (1.0, 4);
/// Seconds of silence after which the drift is not trusted.
const TRUSTED_SILENCE: f64 = 3.0;
/// If a whole round is later than this, the link has changed.
const NEW_ROUTE: f64 = 0.3;

#[derive(Clone, Debug, Default)]
pub(super) struct SenderClock {
    /// The stamp of a pose that arrived now by the quickest way.
    pub now: f64,
    drift: f64,
    /// Seconds since the last arrival.
    pub silence: f64,
    round: Round,
    pub is_settled: bool,
}

#[derive(Clone, Debug, Default)]
struct Round {
    /// Since its first arrival.
    seconds: f64,
    arrivals: u32,
    least_lateness: f64,
    /// How far the clock was put forward.
    gained: f64,
}

impl SenderClock {
    #[inline]
    pub fn drift(&self) -> f64 {
        if self.silence < TRUSTED_SILENCE { self.drift } else { 0.0 }
    }

    #[inline]
    pub fn advance(&mut self, seconds: f64) {
        self.now += seconds * (1.0 + self.drift());
        self.silence += seconds;
        self.round.seconds += seconds;
    }

    /// Notes the newest stamp of a frame's arrivals.
    #[inline]
    pub fn observe(&mut self, stamp: f64) {
        let (lateness, round) = (self.now - stamp, &mut self.round);
        if round.arrivals == 0 {
            *round = Round { least_lateness: f64::INFINITY, ..Round::default() };
        }
        round.arrivals += 1;
        round.least_lateness = round.least_lateness.min(lateness.max(0.0));
        round.gained += (-lateness).max(0.0);
        self.now = self.now.max(stamp);
        self.silence = 0.0;
        if round.seconds >= ROUND.0 && round.arrivals >= ROUND.1 {
            self.end_round();
        }
    }

    fn end_round(&mut self) {
        let Round { seconds, least_lateness, gained, .. } = std::mem::take(&mut self.round);
        if least_lateness > NEW_ROUTE {
            self.now -= least_lateness;
            return;
        }
        let lost = 0.5 * least_lateness;
        self.now -= lost;
        // The first round only makes up for a slow first pose.
        if std::mem::replace(&mut self.is_settled, true) {
            let seen = ((gained - lost) / seconds).clamp(-0.02, 0.02);
            self.drift = (self.drift + 0.2 * seen).clamp(-MOST_DRIFT, MOST_DRIFT);
        }
    }
}
