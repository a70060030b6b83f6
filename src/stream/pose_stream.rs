//! Poses in, smooth motion out.

use super::delay::OwnDelay;
use super::doubts::Doubts;
use super::error::PushError;
use super::history;
use super::lanes::Lanes;
use super::playhead::Playhead;
use super::sender_clock::SenderClock;
use super::snapshot::Snapshot;
use crate::track::{Channels, DPose, Key, Kinematics, TrackSource};
use glam::{DQuat, DVec3};
use serde::{Deserialize, Serialize};

/// Seconds by which the playhead may be off before it jumps, since a few percent would take too long.
const MOST_BEHIND: f64 = 0.5;
const MOST_AHEAD: f64 = 0.3;
const MOST_AHEAD_OF_GUESS: f64 = 0.15;
/// A day. Anything longer is a mistake, and would cost the clocks their digits.
const LONGEST: f64 = 86_400.0;

/// What a user chooses, and a scene saves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename = "LiveTrack")]
pub(crate) struct Settings {
    delay: Option<f64>,
    distance: f64,
    radians: f64,
    history: f64,
}

/// Turns poses that arrive late, unevenly and with holes into C2 motion, a little behind the sender.
///
/// Each frame, [`push`](Self::push) what has arrived, then [`advance`](Self::advance), then read the pose.
/// In Bevy, the component `LiveTrack` does the last two.
///
/// ```
/// use bevy_manifold_track::{Key, stream::PoseStream};
///
/// let mut stream = PoseStream::with_delay(0.2);
/// for frame in 0..120 {
///     let stamp = f64::from(frame) / 60.0;
///     if frame % 3 == 0 {
///         stream.push(Key::at(stamp).with_position([2.0 * stamp, 0.0, 0.0]))?;
///     }
///     stream.advance(1.0 / 60.0);
/// }
/// let shown = stream.time().expect("a pose has come");
/// assert!((stream.pose().position.x - 2.0 * shown).abs() < 1e-9);
/// # Ok::<(), bevy_manifold_track::stream::PushError>(())
/// ```
#[derive(Clone, Debug)]
pub struct PoseStream {
    lanes: Lanes,
    playhead: Playhead,
    clock: SenderClock,
    /// The stamp of time zero. All other times count from it, so they keep their digits and run on through a reset.
    origin: Option<f64>,
    newest: f64,
    /// What `newest` was a frame ago.
    observed: f64,
    last_frame: f64,
    own_delay: OwnDelay,
    doubts: Doubts,
    settings: Settings,
}

impl Default for PoseStream {
    /// A stream that finds its own delay.
    fn default() -> Self {
        Self::new(Settings::default())
    }
}

impl PoseStream {
    pub(crate) fn new(Settings { delay, distance, radians, history }: Settings) -> Self {
        let [distance, radians, history] = [distance, radians, history].map(|number| number.max(0.0));
        let delay = delay.filter(|seconds| !seconds.is_nan()).map(|seconds| seconds.clamp(0.0, LONGEST));
        Self {
            lanes: Lanes::new(distance, radians, history),
            playhead: Playhead::default(),
            clock: SenderClock::default(),
            origin: None,
            newest: f64::NEG_INFINITY,
            observed: f64::NEG_INFINITY,
            last_frame: 0.0,
            own_delay: OwnDelay::default(),
            doubts: Doubts::default(),
            settings: Settings { delay, distance, radians, history },
        }
    }

    /// A stream that stays this many seconds behind the quickest arrivals. Less than zero counts as zero.
    pub fn with_delay(seconds: f64) -> Self {
        Self::new(Settings { delay: Some(seconds), ..Settings::default() })
    }

    /// A fresh stream like this one, which smooths away noise of up to this distance and angle.
    #[must_use]
    pub fn with_tolerance(self, distance: f64, radians: f64) -> Self {
        Self::new(Settings { distance, radians, ..self.settings })
    }

    /// A fresh stream like this one, which keeps this many seconds of poses for [`history`](Self::history).
    #[must_use]
    pub fn with_history(self, seconds: f64) -> Self {
        Self::new(Settings { history: seconds, ..self.settings })
    }

    /// Takes a pose, whose `time` is in the sender's seconds, from any origin.
    ///
    /// It reads the position, rotation, scale, their velocities, `stop` and `cut`. A repeat is ignored. A pose that the
    /// playhead has passed is dropped, unless it is the newest or a cut. A stamp from the future is set aside, and
    /// counts only if the next ones agree with it.
    #[inline]
    pub fn push(&mut self, key: Key) -> Result<(), PushError> {
        let snapshot = Snapshot::new(&key)?;
        if self.lanes.is_full() {
            return Err(PushError::Flood);
        }
        let time = self.origin.map_or(f64::INFINITY, |origin| snapshot.stamp - origin);
        if time > self.latest_credible() + self.last_frame.min(0.05) {
            return self.doubts.hold(snapshot);
        }
        if time < self.playhead.time && !self.lanes.needs_late(&snapshot, time) {
            if time < self.clock.now - MOST_AHEAD - 4.0 * self.own_delay.jitter {
                self.doubts.hold(snapshot)?;
            }
            return Err(PushError::Late { seconds: self.playhead.time - time });
        }
        self.lanes.insert(&snapshot, time);
        self.newest = self.newest.max(time);
        Ok(())
    }

    /// Moves on by this many seconds of real time. Poses pushed since the last call count as arriving at their end.
    #[inline]
    pub fn advance(&mut self, seconds: f64) {
        let seconds = if seconds > 0.0 { seconds.min(LONGEST) } else { 0.0 };
        self.last_frame = seconds;
        if self.origin.is_none() {
            return self.start();
        }
        self.clock.advance(seconds);
        if !self.doubts.is_empty() {
            self.weigh_doubts(seconds);
        }
        if self.newest > self.observed {
            self.observe(seconds);
        }
        let from = self.playhead.time;
        self.playhead.advance(seconds, self.behind(seconds), self.clock.drift());
        self.lanes.advance(from, self.playhead.time);
    }

    /// The time that is shown, on the sender's clock, once a pose has come. It jumps only to lock on again.
    #[inline]
    pub fn time(&self) -> Option<f64> {
        self.origin.map(|origin| origin + self.playhead.time)
    }

    /// The seconds that it aims to stay behind the quickest arrivals.
    #[inline]
    pub fn delay(&self) -> f64 {
        self.settings.delay.unwrap_or_else(|| self.own_delay.seconds())
    }

    /// Whether the playhead has passed the newest pose, so that the motion is a guess or at rest.
    #[inline]
    pub fn is_starved(&self) -> bool {
        self.origin.is_some() && self.playhead.time > self.observed
    }

    /// The parts of the pose that have been sent.
    #[inline]
    pub fn channels(&self) -> Channels {
        Channels {
            position: self.lanes.position.plan().is_some(),
            rotation: self.lanes.rotation.plan().is_some(),
            scale: self.lanes.scale.as_ref().is_some_and(|lane| lane.plan().is_some()),
        }
    }

    /// The pose that is shown. Parts that have not been sent are the identity's.
    #[inline]
    pub fn pose(&self) -> DPose {
        let (Lanes { position, rotation, scale, .. }, time) = (&self.lanes, self.playhead.time);
        DPose {
            position: position.plan().map_or(DVec3::ZERO, |plan| plan.value(time)),
            rotation: rotation.plan().map_or(DQuat::IDENTITY, |plan| plan.value(time)),
            scale: scale.as_ref().and_then(|lane| lane.plan()).map_or(DVec3::ONE, |plan| plan.value(time)),
        }
    }

    /// The rates of [`pose`](Self::pose), per second of real time, in the parent's frame.
    pub fn kinematics(&self) -> Kinematics {
        let (time, [rate, change]) = (self.playhead.time, self.playhead.rates());
        let in_real_time = |rates: Option<[DVec3; 2]>| {
            let [velocity, acceleration] = rates.unwrap_or_default();
            [velocity * rate, acceleration * (rate * rate) + velocity * change]
        };
        let [velocity, acceleration] = in_real_time(self.lanes.position.plan().map(|plan| plan.rates(time)));
        let [angular_velocity, angular_acceleration] =
            in_real_time(self.lanes.rotation.plan().map(|plan| plan.rates(time)));
        Kinematics { velocity, acceleration, angular_velocity, angular_acceleration }
    }

    /// The poses that [`with_history`](Self::with_history) keeps and those still to be shown, on the sender's
    /// present clock. `None` if it keeps none, or none has come.
    pub fn history(&self) -> Option<TrackSource> {
        let origin = self.origin.filter(|_| self.settings.history > 0.0)?;
        Some(history::source(&self.lanes, origin, self.playhead.time.min(self.newest) - self.settings.history))
    }

    #[cfg(feature = "bevy")]
    pub(crate) fn settings(&self) -> Settings {
        self.settings
    }

    /// Asks memory early for the stream that lies this many bytes further on in a table.
    #[cfg(feature = "bevy")]
    #[inline]
    pub(crate) fn prefetch_neighbour(&self, bytes: usize) {
        const CACHE_LINE: usize = 64;
        // Any one byte will do to count from, since each row takes up where the last left off.
        let byte = std::slice::from_ref(&self.clock.is_settled);
        for line in 0..size_of::<Self>().div_ceil(CACHE_LINE) {
            prefetch_index::prefetch_index(byte, bytes + line * CACHE_LINE);
        }
    }

    /// Asks memory early for the poses that advancing by `seconds` will read.
    #[cfg(feature = "bevy")]
    #[inline]
    pub(crate) fn prefetch_poses(&self, seconds: f64) {
        self.lanes.prefetch(self.playhead.time + seconds);
    }

    /// The positions at hand, newest first, and whether each is still to be shown.
    #[cfg(feature = "gizmos")]
    pub(crate) fn positions(&self) -> impl Iterator<Item = (DVec3, bool)> {
        let now = self.playhead.time;
        self.lanes.position.samples.iter().rev().map(move |sample| (sample.value, sample.time > now))
    }

    /// No pose can have a later time, since it would have come quicker than the quickest.
    #[inline]
    fn latest_credible(&self) -> f64 {
        let margin = if self.clock.is_settled { 0.04 + 2.0 * self.own_delay.jitter } else { 0.25 };
        self.clock.now + margin + 0.02 * self.clock.silence
    }

    /// How far the playhead is from where it should be, before it moves on by `seconds`.
    #[inline]
    fn behind(&self, seconds: f64) -> f64 {
        self.clock.now - self.delay() - (self.playhead.time + seconds)
    }

    #[cold]
    fn start(&mut self) {
        let Some(origin) = self.doubts.weigh(0.0, true) else { return };
        self.origin = Some(origin);
        for snapshot in self.doubts.take(true) {
            self.lanes.insert(&snapshot, snapshot.stamp - origin);
        }
        self.lanes.learn_cadence();
        self.clock.observe(0.0);
        (self.newest, self.observed, self.playhead.time) = (0.0, 0.0, -self.delay());
        self.lanes.advance(self.playhead.time, self.playhead.time);
    }

    #[inline]
    fn observe(&mut self, seconds: f64) {
        let was_starved = self.is_starved();
        // A long frame is this machine's doing, not the link's.
        let age = self.clock.now - self.observed - (seconds - 0.05).max(0.0);
        if let Some(cadence) = self.lanes.learn_cadence() {
            self.own_delay.observe(age.max(0.0), cadence);
        }
        self.clock.observe(self.newest);
        self.observed = self.newest;
        let behind = self.behind(seconds);
        let is_guess = self.settings.delay.is_none() && self.own_delay.is_guess();
        let is_far_ahead = (was_starved && -behind > MOST_AHEAD) || (is_guess && -behind > MOST_AHEAD_OF_GUESS);
        if is_far_ahead || behind > MOST_BEHIND.max(0.5 * self.delay()) + 0.1 * seconds {
            self.playhead.time += behind;
            self.lanes.lose_place(behind);
        }
    }

    #[cold]
    fn weigh_doubts(&mut self, seconds: f64) {
        let Some(mut origin) = self.origin else { return };
        // After a long frame, poses that seemed early are on time.
        let credible = self.playhead.time..=self.latest_credible();
        self.doubts.release(|snapshot| {
            let time = snapshot.stamp - origin;
            let is_credible = credible.contains(&time);
            if is_credible {
                self.lanes.insert(snapshot, time);
                self.newest = self.newest.max(time);
            }
            is_credible
        });
        if self.newest > self.observed {
            return self.doubts.dismiss();
        }
        let Some(reading) = self.doubts.weigh(seconds, false) else { return };
        let snapshots = self.doubts.take(false);
        let is_reset = !(0.0..MOST_BEHIND).contains(&(reading - origin - self.clock.now));
        if is_reset {
            origin = reading - self.clock.now;
            self.origin = Some(origin);
            let first = snapshots.first().map_or(f64::INFINITY, |first| first.stamp - origin);
            self.newest = self.playhead.time.min(first - 1e-3);
            self.observed = self.observed.min(self.newest);
            self.lanes.splice_at(self.newest);
            self.lanes.lose_place(0.0);
        }
        for snapshot in &snapshots {
            self.lanes.insert(snapshot, snapshot.stamp - origin);
            self.newest = self.newest.max(snapshot.stamp - origin);
        }
    }
}
