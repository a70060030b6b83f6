//! The three channels, which share a playhead and may each have poses of their own.

use super::lane::Lane;
use super::samples::{Joint, SAME_TIME, Sample};
use super::snapshot::Snapshot;
use glam::{DQuat, DVec3};

#[derive(Clone, Debug)]
pub(super) struct Lanes {
    pub position: Lane<DVec3>,
    pub rotation: Lane<DQuat>,
    /// Few streams have one.
    pub scale: Option<Box<Lane<DVec3>>>,
    history: f64,
}

/// Runs the same code on each lane, whose types differ.
macro_rules! each {
    ([$($borrow:tt)+] $lanes:expr, $lane:ident => $body:expr) => {{
        let $lane = $($borrow)+ $lanes.position;
        $body;
        let $lane = $($borrow)+ $lanes.rotation;
        $body;
        if let Some($lane) = $($borrow)+ $lanes.scale {
            $body;
        }
    }};
}

/// How often poses come, in seconds.
#[derive(Clone, Copy)]
pub(super) struct Cadence {
    pub quickest: f64,
    pub slowest: f64,
    /// Every channel's last pose repeats the one before, or ends a rest.
    pub is_idle: bool,
}

impl Lanes {
    pub fn new(distance: f64, radians: f64, history: f64) -> Self {
        Self { position: Lane::new(distance, history), rotation: Lane::new(radians, history), scale: None, history }
    }

    #[inline]
    pub fn is_full(&self) -> bool {
        let mut is_full = false;
        each!([&] self, lane => is_full |= lane.samples.is_full());
        is_full
    }

    /// Whether a pose that the playhead has passed still tells a channel where to go: it is the newest, or a cut.
    pub fn needs_late(&self, snapshot: &Snapshot, time: f64) -> bool {
        fn needs<C>(samples: &[Sample<C>], is_cut: bool, time: f64) -> bool {
            let is_newest = samples.last().is_none_or(|last| last.time + SAME_TIME < time);
            is_newest || (is_cut && samples.first().is_some_and(|first| first.time < time))
        }
        let scales = self.scale.as_ref().map_or(&[][..], |lane| &lane.samples);
        (snapshot.position.is_some() && needs(&self.position.samples, snapshot.cut, time))
            || (snapshot.rotation.is_some() && needs(&self.rotation.samples, snapshot.cut, time))
            || (snapshot.scale.is_some() && needs(scales, snapshot.cut, time))
    }

    #[inline]
    pub fn insert(&mut self, snapshot: &Snapshot, time: f64) {
        fn sample<C>(snapshot: &Snapshot, time: f64, value: C) -> Sample<C> {
            let joint = if snapshot.cut { Joint::Cut } else { Joint::Smooth };
            Sample { time, value, step: DVec3::ZERO, stop: snapshot.stop, joint }
        }
        if let Some(position) = snapshot.position {
            self.position.insert(sample(snapshot, time, position), snapshot.velocity);
        }
        if let Some(rotation) = snapshot.rotation {
            self.rotation.insert(sample(snapshot, time, rotation), snapshot.angular_velocity);
        }
        if let Some(scale) = snapshot.scale {
            let lane = self.scale.get_or_insert_with(|| Box::new(Lane::new(0.0, self.history)));
            lane.insert(sample(snapshot, time, scale), None);
        }
    }

    #[cfg(feature = "bevy")]
    #[inline]
    pub fn prefetch(&self, time: f64) {
        self.position.prefetch(time);
        self.rotation.prefetch(time);
    }

    /// `None` until a channel has two poses.
    #[inline]
    pub fn learn_cadence(&mut self) -> Option<Cadence> {
        let mut cadence = Cadence { quickest: f64::INFINITY, slowest: 0.0, is_idle: true };
        each!([&mut] self, lane => if lane.samples.len() > 1 {
            lane.samples.measure();
            lane.samples.learn_interval();
            let last = lane.samples.len() - 1;
            let is_held = lane.samples.is_hold(last);
            cadence.quickest = cadence.quickest.min(lane.samples.interval);
            // A channel that is sent seldom and stands still is no reason to wait.
            cadence.slowest = cadence.slowest.max(if is_held { 0.0 } else { lane.samples.interval });
            cadence.is_idle &= is_held || lane.samples.follows_idling(last);
        });
        cadence.quickest.is_finite().then(|| Cadence { slowest: cadence.slowest.max(cadence.quickest), ..cadence })
    }

    #[inline]
    pub fn advance(&mut self, from: f64, to: f64) {
        each!([&mut] self, lane => lane.advance(from, to));
    }

    pub fn lose_place(&mut self, jump: f64) {
        each!([&mut] self, lane => lane.lose_place(jump));
    }

    pub fn splice_at(&mut self, time: f64) {
        each!([&mut] self, lane => lane.splice_at(time));
    }
}
