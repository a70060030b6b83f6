//! One clock for many entities.

use super::entity_bits;
use super::unsaved::Unsaved;
use crate::TrackError;
use crate::format::Stamp;
use bevy::prelude::*;
use serde::{Deserialize, Serialize};

/// A clock that entities follow through [`PlayOnClock`], with one pause, speed and seek for them all.
///
/// It starts at zero, and runs on without end. The plugin moves it without marking it changed.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_manifold_track::prelude::*;
/// fn stage(mut commands: Commands, assets: Res<AssetServer>) {
///     let clock = commands.spawn(SharedClock::default()).id();
///     for actor in ["hero.track.ron", "villain.track.ron"] {
///         commands.spawn((ManifoldTrack(assets.load(actor)), PlayOnClock::new(clock)));
///     }
/// }
/// ```
#[derive(Component, Clone, Debug, PartialEq, Reflect, Serialize, Deserialize)]
#[reflect(Component, Default, Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[must_use]
#[type_path = "bevy_manifold_track::plugin::shared_clock"]
pub struct SharedClock {
    pub(in crate::plugin) time: f64,
    pub(in crate::plugin) speed: f64,
    paused: bool,
    /// The date of time zero.
    epoch: Option<String>,
    #[serde(skip)]
    #[reflect(ignore, clone)]
    pub(in crate::plugin) moves: Unsaved<Moves>,
}

/// What the game has done to the time since the clock last ran.
#[derive(Clone, Copy, Debug)]
pub(in crate::plugin) struct Moves {
    pub sought: Option<f64>,
    /// A new clock counts as sought, since it may take the place of another.
    pub is_new: bool,
    pub is_scrubbed: bool,
}

impl Default for Moves {
    fn default() -> Self {
        Self { sought: None, is_new: true, is_scrubbed: false }
    }
}

impl Default for SharedClock {
    fn default() -> Self {
        Self { time: 0.0, speed: 1.0, paused: false, epoch: None, moves: default() }
    }
}

impl SharedClock {
    /// A clock whose time zero is this date, written as a track's `epoch` is: `2031-03-09T12:00:00Z`.
    /// Tracks that have an `epoch` line up by it.
    ///
    /// # Errors
    /// If the text is no date.
    pub fn at_date(date: &str) -> Result<Self, TrackError> {
        parse(date).map(|_| Self { epoch: Some(date.into()), ..default() })
    }

    /// Sets the speed, as [`set_speed`](Self::set_speed).
    pub fn with_speed(mut self, speed: f64) -> Self {
        self.set_speed(speed);
        self
    }

    /// Begins paused.
    pub fn paused(self) -> Self {
        Self { paused: true, ..self }
    }

    /// Seconds from its zero.
    pub fn time(&self) -> f64 {
        self.time
    }

    /// The date that it shows, to the microsecond, if it was made [`at_date`](Self::at_date).
    pub fn date(&self) -> Option<String> {
        let now = self.epoch()?.plus((self.time * 1e6).round() / 1e6);
        Some(now.to_epoch().unwrap_or_else(|| now.to_number()))
    }

    /// Its seconds per second, as set.
    pub fn speed(&self) -> f64 {
        self.speed
    }

    /// Whether it is paused.
    pub fn is_paused(&self) -> bool {
        self.paused
    }

    /// Sets the speed; a negative one runs backwards. One that is not finite is ignored.
    pub fn set_speed(&mut self, speed: f64) {
        if speed.is_finite() {
            self.speed = speed;
        }
    }

    /// Stops it, and the fades of those that follow it.
    pub fn pause(&mut self) {
        self.paused = true;
    }

    /// Runs on after a pause.
    pub fn resume(&mut self) {
        self.paused = false;
    }

    /// Jumps to a time, and fires no marker. NaN is ignored.
    pub fn seek(&mut self, time: f64) {
        if !time.is_nan() {
            self.time = time.clamp(f64::MIN, f64::MAX);
            self.moves.0.sought = Some(self.time);
        }
    }

    /// As [`seek`](Self::seek), but fires the markers and laps between the two times.
    pub fn scrub(&mut self, time: f64) {
        if !time.is_nan() {
            let moves = &mut self.moves.0;
            moves.sought = moves.sought.or(moves.is_new.then_some(self.time));
            moves.is_scrubbed = true;
            self.time = time.clamp(f64::MIN, f64::MAX);
        }
    }

    /// Seeks to a date.
    ///
    /// # Errors
    /// If the text is no date, or the clock was not made [`at_date`](Self::at_date).
    pub fn seek_date(&mut self, date: &str) -> Result<(), TrackError> {
        let epoch = self.epoch().ok_or_else(|| TrackError::new("the clock has no date; make it with `at_date`"))?;
        self.seek(parse(date)?.seconds_since(epoch));
        Ok(())
    }

    pub(in crate::plugin) fn epoch(&self) -> Option<Stamp> {
        Stamp::from_epoch(self.epoch.as_deref()?)
    }
}

fn parse(date: &str) -> Result<Stamp, TrackError> {
    let advice = || TrackError::new(format!("{date:?} is no date; write it as 2031-03-09T12:00:00Z, or as seconds"));
    Stamp::from_epoch(date).ok_or_else(advice)
}

/// Sets the entity's playhead by a [`SharedClock`], so that it cannot drift from others that do, whenever it loads.
///
/// The track's time is the clock's, and before its first key it waits there. The entity's
/// [`Playback`](crate::Playback) still says how it loops, and at what multiple of the clock's speed. Its `with_delay`
/// and `with_time` shift it along the clock. Pausing and seeking are the clock's alone.
#[derive(Component, Clone, Copy, Debug, PartialEq, Reflect, Serialize, Deserialize)]
#[reflect(Component, Clone, Debug, PartialEq, Serialize, Deserialize)]
#[must_use]
#[type_path = "bevy_manifold_track::plugin::shared_clock"]
pub struct PlayOnClock {
    #[entities]
    #[serde(with = "entity_bits")]
    clock: Entity,
    /// Seconds of the clock by which the playback was to begin late.
    pub(in crate::plugin) delay: f64,
    /// Seconds of the track that it was to leave out.
    pub(in crate::plugin) head_start: f64,
    /// When the track before it in a sequence ended, on the clock.
    pub(in crate::plugin) joint: Option<f64>,
    /// The lap in which it was asked to finish.
    pub(in crate::plugin) last_lap: Option<u32>,
    #[serde(skip)]
    #[reflect(ignore, clone)]
    pub(in crate::plugin) state: Unsaved<Following>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(in crate::plugin) struct Following {
    /// The clock's time up to which events have been fired, and its count of seeks then.
    pub seen: Option<(f64, u32)>,
    /// Its count of seeks and scrubs.
    pub jumps: Option<u32>,
    /// Where the track's zero is on the clock, and the revision and count of seeks for which that holds.
    pub zero: (f64, [u32; 2]),
    /// The clock's seconds per second while it moves the playhead, or else zero.
    pub pace: f64,
}

impl PlayOnClock {
    /// Follows the [`SharedClock`] on this entity. While there is none, it stands still.
    pub fn new(clock: Entity) -> Self {
        Self { clock, delay: 0.0, head_start: 0.0, joint: None, last_lap: None, state: default() }
    }

    /// The entity with the clock.
    pub fn clock(&self) -> Entity {
        self.clock
    }
}
