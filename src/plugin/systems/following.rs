//! Sets a playhead by a shared clock.

use super::course::Course;
use super::playhead::Passed;
use super::shared_clocks::Reading;
use crate::format::Stamp;
use crate::plugin::components::loop_range::Span;
use crate::plugin::components::playback::Phase;
use crate::{PlayOnClock, Playback, Track};
use bevy::prelude::*;

/// A playback and all that places it on a clock.
pub(super) struct Follower<'a> {
    pub link: &'a mut PlayOnClock,
    pub playback: &'a mut Playback,
    pub track: &'a Track,
    pub range: Option<Span>,
    pub clock: &'a Reading,
}

impl PlayOnClock {
    /// The clock's time from which events are owed. It is noted while the track loads too, so that none is lost.
    #[inline]
    pub(super) fn owed_from(&mut self, clock: &Reading) -> f64 {
        let from = match self.state.0.seen {
            Some((time, seeks)) if seeks == clock.seeks => time,
            Some(_) => clock.sought,
            None => clock.before,
        };
        self.state.0.seen = Some((from, clock.seeks));
        from
    }
}

impl<'a> Follower<'a> {
    /// Puts the playhead where the clock is, and reports what it passes on the way.
    #[inline]
    pub fn follow(&mut self, report: &mut dyn FnMut(Passed)) {
        let (from, to) = (self.link.owed_from(self.clock), self.clock.time);
        self.link.state.0.seen = Some((to, self.clock.seeks));
        let (begin, course) = (self.begin(), self.course());
        if self.track.0.has_markers || self.playback.lap_limit != 1 {
            // Until it begins it is just short of its first time, so that a marker there fires.
            let distance = |time: f64| self.distance(time - begin) * if time > begin { 1.0 } else { 1.0 - 1e-12 };
            course.pass(distance(from), distance(to), report);
        }
        let was_finished = self.playback.is_finished();
        self.put(&course, to - begin);
        if self.playback.is_finished() && !was_finished {
            report(Passed::Finish(0.0));
        }
    }

    /// Puts the playhead where it is at this time of the clock.
    pub fn preview(&mut self, time: f64) {
        let (begin, course) = (self.begin(), self.course());
        self.put(&course, time - begin);
    }

    /// The clock's time at which it finishes.
    pub fn end(&mut self) -> f64 {
        let (begin, total) = (self.begin(), self.course().total());
        let seconds = (total - self.link.head_start).max(1e-9) / self.playback.speed.abs();
        // It must not round to just short of the finish.
        begin + seconds + 4.0 * f64::EPSILON * (begin.abs() + seconds + total / self.playback.speed.abs())
    }

    /// A time of the clock at which the playhead is at this time of the track, if it ever is.
    #[cfg(feature = "editor")]
    pub fn reaches(&mut self, time: f64) -> f64 {
        let (begin, track, speed) = (self.begin(), self.track, self.playback.speed);
        let time = time.clamp(track.start(), track.end());
        let mut distance = if speed < 0.0 { track.end() - time } else { time - track.start() };
        if self.playback.lap_limit != 1 && distance < self.link.head_start {
            distance =
                if self.playback.bounces { 2.0 * track.duration() - distance } else { track.duration() + distance };
        } else if self.playback.lap_limit != 1 {
            // The end of a lap is the start of the next.
            distance = distance.min(track.duration() * (1.0 - 1e-9));
        }
        begin + (distance - self.link.head_start).max(0.0) / speed.abs().max(f64::MIN_POSITIVE)
    }

    /// The clock's time at which it leaves its first pose.
    #[inline]
    pub fn begin(&mut self) -> f64 {
        let Self { link, playback, track, clock, .. } = self;
        if !playback.speed.is_finite() {
            playback.speed = 0.0;
        }
        if matches!(playback.phase, Phase::Unplaced | Phase::Placed) {
            playback.place(&track.0);
            link.head_start =
                if playback.speed < 0.0 { track.end() - playback.time } else { playback.time - track.start() };
            link.delay = std::mem::take(&mut playback.pending);
            if playback.phase == Phase::Placed && link.joint.is_none() {
                // It is at that time when the clock is at the track's zero.
                link.delay -= track.start();
            }
            playback.phase = Phase::Running;
        }
        link.last_lap = playback.is_leaving.then(|| link.last_lap.unwrap_or(playback.laps));
        let known_for = [track.0.revision, clock.seeks];
        if link.state.0.zero.1 != known_for {
            link.state.0.zero = (zero_on(clock, track), known_for);
        }
        link.joint.unwrap_or(link.state.0.zero.0 + track.start()) + link.delay
    }

    #[inline]
    fn course(&self) -> Course<'a> {
        Course::new(&self.track.0, self.playback, self.range, self.link.last_lap)
    }

    #[inline]
    fn distance(&self, seconds: f64) -> f64 {
        (self.link.head_start + seconds.clamp(0.0, f64::MAX) * self.playback.speed.abs()).min(f64::MAX)
    }

    #[inline]
    fn put(&mut self, course: &Course, seconds: f64) {
        let spot = course.spot(self.distance(seconds));
        let playback = &mut *self.playback;
        (playback.time, playback.returning) = (spot.time, spot.is_returning);
        playback.laps = (spot.lap + f64::from(spot.is_finished)) as u32;
        playback.phase = if spot.is_finished { Phase::Finished } else { Phase::Running };
        match (self.clock.is_paused, playback.paused) {
            (true, false) => playback.pause(),
            (is_paused, _) => playback.paused = is_paused,
        }
        self.link.state.0.pace = if seconds < 0.0 { 0.0 } else { self.clock.speed };
    }
}

/// The clock's time at a track's time zero.
#[cold]
fn zero_on(clock: &Reading, track: &Track) -> f64 {
    let Some((zero, epoch)) = clock.epoch.zip(track.source().epoch.as_deref()) else { return 0.0 };
    let found = Stamp::from_epoch(epoch).map(|epoch| epoch.seconds_since(zero));
    found.unwrap_or_else(|| {
        warn_once!("a track's epoch {epoch:?} is no date, so its time is its clock's");
        0.0
    })
}
