//! A playhead that walks in tiny steps.

use bevy_manifold_track::prelude::*;

/// Seconds of the track. Every time, and every frame at every speed, is a whole number of these.
const TICK: f64 = 1.0 / 32.0;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Mode {
    #[default]
    Once,
    Loop,
    TwoLaps,
    PingPong,
}

#[derive(Clone, Copy, Debug)]
pub struct Clock {
    pub mode: Mode,
    pub speed: f64,
    pub time: f64,
    pub laps: u32,
    pub is_paused: bool,
    pub is_finished: bool,
    has_begun: bool,
    is_returning: bool,
}

impl Default for Clock {
    fn default() -> Self {
        Self::new(Mode::Once, 1.0, false)
    }
}

impl Clock {
    pub fn new(mode: Mode, speed: f64, is_paused: bool) -> Self {
        Self { mode, speed, time: 0.0, laps: 0, is_paused, is_finished: false, has_begun: false, is_returning: false }
    }

    /// The component that a new clock stands for.
    pub fn playback(&self) -> Playback {
        let playback = match self.mode {
            Mode::Once => Playback::once(),
            Mode::Loop => Playback::looping(),
            Mode::TwoLaps => Playback::looping().with_laps(2),
            Mode::PingPong => Playback::ping_pong(),
        };
        if self.is_paused { playback.paused() } else { playback }.with_speed(self.speed)
    }

    fn heading(&self) -> f64 {
        if self.is_returning { -self.speed } else { self.speed }
    }

    /// Seconds of the track per second, once it has begun.
    pub fn coming_rate(&self) -> f64 {
        if self.is_paused || self.is_finished { 0.0 } else { self.heading() }
    }

    pub fn rate(&self) -> f64 {
        if self.has_begun { self.coming_rate() } else { 0.0 }
    }

    pub fn seek(&mut self, time: f64) {
        self.time = time;
        self.has_begun = true;
        self.reopen();
    }

    fn reopen(&mut self) {
        self.laps -= u32::from(self.is_finished);
        self.is_finished = false;
    }

    fn near_end(&self, track: &Track) -> f64 {
        if self.heading() < 0.0 { track.end() } else { track.start() }
    }

    fn far_end(&self, track: &Track) -> f64 {
        track.start() + track.end() - self.near_end(track)
    }

    pub fn put_on(&mut self, track: &Track) {
        let is_outside = self.time < track.start() || self.time > track.end();
        if !self.has_begun {
            self.time = self.near_end(track);
        } else if is_outside && matches!(self.mode, Mode::Loop | Mode::TwoLaps) && !self.is_finished {
            self.time = track.start() + (self.time - track.start()).rem_euclid(track.duration());
        }
        self.time = self.time.clamp(track.start(), track.end());
    }

    /// Returns whether it played.
    pub fn advance(&mut self, track: &Track, seconds: f64) -> bool {
        self.put_on(track);
        if self.is_paused || self.speed == 0.0 || (self.is_finished && self.time == self.far_end(track)) {
            return false;
        }
        self.has_begun = true;
        self.reopen();
        self.end_any_lap(track);
        for _ in 0..(seconds * self.speed.abs() / TICK) as u32 {
            if !self.is_finished {
                self.time += TICK.copysign(self.heading());
                self.end_any_lap(track);
            }
        }
        seconds > 0.0 || self.is_finished
    }

    fn end_any_lap(&mut self, track: &Track) {
        if self.time != self.far_end(track) {
            return;
        }
        self.laps += 1;
        match self.mode {
            Mode::Once => self.is_finished = true,
            Mode::TwoLaps if self.laps == 2 => self.is_finished = true,
            Mode::TwoLaps | Mode::Loop => self.time = self.near_end(track),
            Mode::PingPong => self.is_returning = !self.is_returning,
        }
    }
}
