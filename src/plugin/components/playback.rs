//! The playhead, and what a game may ask of it.

use super::unsaved::Unsaved;
use crate::TrackCursor;
use bevy::ecs::change_detection::Tick;
use bevy::ecs::lifecycle::HookContext;
use bevy::ecs::world::DeferredWorld;
use bevy::prelude::*;
use serde::{Deserialize, Serialize};

/// Where and how an entity plays its track. The default plays once, at speed 1.
///
/// The plugin moves the playhead without marking this component changed, so `Changed<Playback>`
/// means that your code changed it.
///
/// ```
/// # use bevy_manifold_track::Playback;
/// let there_and_back_twice = Playback::ping_pong().with_laps(4).with_speed(0.5).with_delay(1.0);
/// ```
#[derive(Component, Clone, Debug, PartialEq, Reflect, Serialize, Deserialize)]
#[reflect(Component, Default, Clone, Debug, PartialEq, Serialize, Deserialize)]
#[component(on_insert = forget_shown)]
#[serde(default)]
#[must_use]
#[type_path = "bevy_manifold_track::plugin::playback"]
pub struct Playback {
    pub(in crate::plugin) time: f64,
    pub(in crate::plugin) speed: f64,
    /// What `phase` says it is: the delay left, or where a scrub began.
    pub(in crate::plugin) pending: f64,
    pub(in crate::plugin) laps: u32,
    /// 0 for no limit.
    pub(in crate::plugin) lap_limit: u32,
    pub(in crate::plugin) phase: Phase,
    pub(in crate::plugin) paused: bool,
    pub(in crate::plugin) bounces: bool,
    /// On the way back of a ping-pong.
    pub(in crate::plugin) returning: bool,
    /// No other lap is to follow.
    #[reflect(default)]
    pub(in crate::plugin) is_leaving: bool,
    /// It was paused before the fade began, which is then a fade to a still pose.
    #[serde(skip)]
    #[reflect(ignore, clone)]
    pub(in crate::plugin) fades_while_paused: Unsaved<bool>,
    #[serde(skip)]
    #[reflect(ignore, clone)]
    pub(in crate::plugin) shown: Shown,
}

const _: () = assert!(size_of::<Playback>() <= 64, "a crowd reads one cache line for each");

/// What the entity was last given. A frame compares with this, and not with the component's change
/// tick, which cannot tell a seek from a change of speed.
#[derive(Debug, Default)]
pub(in crate::plugin) struct Shown {
    pub time: f64,
    pub cursor: TrackCursor,
    /// Shortened, so that a `Playback` fits one cache line.
    pub scale_cursor: u16,
    /// That of the track, or 0 when the pose must be written whatever else is so.
    pub revision: u32,
    /// When the entity was last visited: for a disabled one, long before the system last ran.
    pub tick: Tick,
    /// That visit left the entity alone.
    pub is_resting: bool,
}

/// A copy has shown nothing yet.
impl Clone for Shown {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl PartialEq for Shown {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// A new playback may come from another entity, and a new track may follow frames with none.
pub(super) fn forget_shown(mut world: DeferredWorld, context: HookContext) {
    if let Some(mut playback) = world.get_mut::<Playback>(context.entity) {
        playback.bypass_change_detection().shown = Shown::default();
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Reflect, Serialize, Deserialize)]
#[type_path = "bevy_manifold_track::plugin::playback"]
pub(in crate::plugin) enum Phase {
    Running,
    /// Not begun, and will begin at whichever end of the track it leaves from.
    Unplaced,
    /// Not begun, and will begin at `time`.
    Placed,
    Scrubbed,
    Finished,
}

impl Default for Playback {
    fn default() -> Self {
        Self::once()
    }
}

impl Playback {
    /// A frame that spans more laps than this reports the events of the last ones only.
    pub const MAX_LAPS_REPORTED: u32 = 64;

    /// Plays to the end and stays there.
    pub fn once() -> Self {
        Self {
            time: 0.0,
            speed: 1.0,
            pending: 0.0,
            laps: 0,
            lap_limit: 1,
            phase: Phase::Unplaced,
            paused: false,
            bounces: false,
            returning: false,
            is_leaving: false,
            fades_while_paused: Unsaved(false),
            shown: Shown::default(),
        }
    }

    /// Starts over at every end. Give the track a `period` to make that smooth.
    pub fn looping() -> Self {
        Self { lap_limit: 0, ..Self::once() }
    }

    /// Turns round at every end.
    pub fn ping_pong() -> Self {
        Self { bounces: true, ..Self::looping() }
    }

    /// Finishes after this many laps, at least one. Each way of a ping-pong is a lap.
    pub fn with_laps(self, laps: u32) -> Self {
        Self { lap_limit: laps.max(1), ..self }
    }

    /// Sets the speed, as [`set_speed`](Self::set_speed). At a negative one play begins at the end.
    pub fn with_speed(mut self, speed: f64) -> Self {
        self.set_speed(speed);
        self
    }

    /// Begins at this time of the track, in seconds. NaN is ignored.
    pub fn with_time(self, time: f64) -> Self {
        if time.is_nan() { self } else { Self { time: time.clamp(f64::MIN, f64::MAX), phase: Phase::Placed, ..self } }
    }

    /// Waits in the first pose for this many seconds of the schedule's clock, once the track has loaded.
    pub fn with_delay(self, seconds: f64) -> Self {
        Self { pending: if seconds > 0.0 { seconds.min(f64::MAX) } else { 0.0 }, ..self }
    }

    /// Begins paused.
    pub fn paused(self) -> Self {
        Self { paused: true, ..self }
    }

    /// The playhead, in seconds of the track.
    pub fn time(&self) -> f64 {
        self.time
    }

    /// Seconds of the track per second of the schedule's clock, as set.
    pub fn speed(&self) -> f64 {
        self.speed
    }

    /// How many laps are complete.
    pub fn laps(&self) -> u32 {
        self.laps
    }

    /// Whether it is paused.
    pub fn is_paused(&self) -> bool {
        self.paused
    }

    /// Whether the last lap is complete. Seeking, or reversing the speed, plays on from there.
    pub fn is_finished(&self) -> bool {
        self.phase == Phase::Finished
    }

    /// Sets the speed; a negative one plays backwards. One that is not finite is ignored.
    pub fn set_speed(&mut self, speed: f64) {
        if speed.is_finite() {
            self.speed = speed;
        }
    }

    /// Stops the playhead, and any fade that is under way.
    pub fn pause(&mut self) {
        self.paused = true;
        self.fades_while_paused = Unsaved(false);
    }

    /// Moves on after a pause.
    pub fn resume(&mut self) {
        self.paused = false;
    }

    /// Jumps to a time of the track and fires no marker. A loop wraps the time, and other modes clamp
    /// it. NaN is ignored.
    pub fn seek(&mut self, time: f64) {
        if time.is_nan() {
            return;
        }
        self.time = time.clamp(f64::MIN, f64::MAX);
        self.shown.revision = 0;
        self.phase = match self.phase {
            Phase::Unplaced | Phase::Placed if self.pending > 0.0 => Phase::Placed,
            Phase::Finished => self.reopen(),
            _ => Phase::Running,
        };
    }

    /// As [`seek`](Self::seek), but fires the markers between the two times, and ends any delay.
    pub fn scrub(&mut self, time: f64) {
        if time.is_nan() {
            return;
        }
        let from = if self.phase == Phase::Scrubbed { self.pending } else { self.time };
        self.seek(time);
        self.phase = Phase::Scrubbed;
        self.pending = from;
    }

    /// Makes this lap the last. With a [`LoopRange`](crate::LoopRange) it then plays the outro, for which a ping-pong
    /// that is on its way back first turns round once more.
    pub fn finish_lap(&mut self) {
        self.is_leaving = true;
    }

    /// Plays again from the beginning, at the same speed and with no delay.
    pub fn restart(&mut self) {
        *self = Self { speed: self.speed, lap_limit: self.lap_limit, bounces: self.bounces, ..Self::once() };
    }

    pub(in crate::plugin) fn reopen(&mut self) -> Phase {
        self.laps = self.laps.saturating_sub(1);
        Phase::Running
    }
}
