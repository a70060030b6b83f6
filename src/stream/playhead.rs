//! The time that is shown. Its rate has a continuous derivative, or the motion would not be C2.

/// The rate glides from one value to the next in this many seconds.
const GLIDE: f64 = 0.5;
/// Seconds over which an error is made up.
const PATIENCE: f64 = 1.5;
const MOST_EXCESS: f64 = 0.04;

#[derive(Clone, Debug, Default)]
pub(super) struct Playhead {
    pub time: f64,
    /// The share of the glide that is done.
    progress: f64,
    /// The rate less one, at the glide's ends.
    excess: [f64; 2],
}

impl Playhead {
    /// `behind` is how far it is from where it should be, and `drift` how much faster that place moves.
    #[inline]
    pub fn advance(&mut self, seconds: f64, behind: f64, drift: f64) {
        let gained = self.gained(self.progress);
        self.progress += seconds * (1.0 / GLIDE);
        self.time += seconds + self.gained(self.progress.min(1.0)) - gained;
        if self.progress >= 1.0 {
            // Whole glides within one long frame keep the rate.
            let excess = self.excess[1];
            self.time += excess * GLIDE * (self.progress.floor() - 1.0);
            self.progress = self.progress.fract();
            let left = behind - (excess - drift) * 0.5 * GLIDE;
            self.excess = [excess, (drift + left / PATIENCE).clamp(-MOST_EXCESS, MOST_EXCESS)];
            self.time += self.gained(self.progress);
        }
    }

    /// Seconds gained since the glide began.
    #[inline]
    fn gained(&self, x: f64) -> f64 {
        let [from, to] = self.excess;
        GLIDE * x * (from + (to - from) * x * x * (1.0 - 0.5 * x))
    }

    /// The sender's seconds per second, and their derivative.
    #[inline]
    pub fn rates(&self) -> [f64; 2] {
        let (x, [from, to]) = (self.progress, self.excess);
        [1.0 + from + (to - from) * x * x * (3.0 - 2.0 * x), (to - from) * 6.0 * x * (1.0 - x) / GLIDE]
    }
}
