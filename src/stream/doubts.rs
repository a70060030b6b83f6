//! Poses whose stamps do not fit the sender's clock: strays, or the first of a new clock.

use super::error::PushError;
use super::snapshot::Snapshot;

const MOST_HELD: usize = 4096;
/// Stamps that keep pace with real time for this many seconds are a clock.
const PROOF: f64 = 0.09;
/// How well they must keep it, in seconds.
const SCATTER: f64 = 0.4;
/// This many frames of stamps that fit nothing are no accident.
const MOST_MISFITS: u32 = 8;

#[derive(Clone, Debug, Default)]
pub(super) struct Doubts {
    held: Vec<Snapshot>,
    /// How many of them came before this frame.
    weighed: usize,
    /// What the new clock reads, if it is one.
    clock: f64,
    /// Seconds since the first of them came.
    seconds: f64,
    misfits: u32,
}

impl Doubts {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.held.is_empty()
    }

    pub fn hold(&mut self, snapshot: Snapshot) -> Result<(), PushError> {
        if self.held.len() >= MOST_HELD {
            return Err(PushError::Flood);
        }
        self.held.push(snapshot);
        if self.misfits < MOST_MISFITS { Ok(()) } else { Err(PushError::OffPace) }
    }

    /// Hands over those of this frame that `take` wants.
    pub fn release(&mut self, mut take: impl FnMut(&Snapshot) -> bool) {
        self.held.extract_if(self.weighed.., |snapshot| take(snapshot)).for_each(drop);
    }

    pub fn dismiss(&mut self) {
        self.held.clear();
        (self.weighed, self.misfits) = (0, 0);
    }

    /// Ends a frame. Returns what the new clock reads, once it is proven. With `is_first`, any clock will do.
    pub fn weigh(&mut self, seconds: f64, is_first: bool) -> Option<f64> {
        self.clock += seconds;
        self.seconds += seconds;
        let newest = |snapshots: &[Snapshot]| snapshots.iter().map(|snapshot| snapshot.stamp).reduce(f64::max);
        let stamp = newest(&self.held[self.weighed..])?;
        let earlier = newest(&self.held[..self.weighed]).filter(|_| (stamp - self.clock).abs() < SCATTER);
        if earlier.is_none() {
            self.held.drain(..self.weighed);
            (self.clock, self.seconds, self.misfits) = (stamp, 0.0, self.misfits.saturating_add(1));
        }
        self.clock = self.clock.max(stamp);
        self.weighed = self.held.len();
        (is_first || (self.seconds >= PROOF && earlier.is_some_and(|earlier| earlier < stamp))).then_some(self.clock)
    }

    /// The poses of the proven clock, oldest first. With `is_first`, all that came before them too.
    pub fn take(&mut self, is_first: bool) -> Vec<Snapshot> {
        let oldest = self.clock - self.seconds - 2.0 * SCATTER;
        let mut held = std::mem::take(self).held;
        held.retain(|snapshot| is_first || snapshot.stamp > oldest);
        held.sort_by(|one, other| one.stamp.total_cmp(&other.stamp));
        held
    }
}
