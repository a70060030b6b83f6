//! One entity, and what a frame does to it.

use super::clock::Clock;
use super::fade::{Anchor, Fade, Options, Point, Source};
use super::library::{LIBRARY, NOWHERE, Shelf};
use super::poses::{Trend, gap, moved};
use bevy::math::DVec3;
use bevy_manifold_track::DPose;
use std::mem::take;

/// A `Crossfade`.
#[derive(Clone, Copy, Debug)]
pub struct Request {
    /// A slot and how it plays, or none for the entity's own.
    pub to: Option<(usize, Clock)>,
    pub seconds: f64,
    pub has_begun: bool,
}

/// What the entity was last given by its track.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shown {
    track: usize,
    time: f64,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Body {
    pub transform: DPose,
    pub precise: Option<DPose>,
    pub slot: Option<usize>,
    pub clock: Option<Clock>,
    pub options: Options,
    pub rates: Option<Trend>,
    pub request: Option<Request>,
    pub fade: Option<Fade>,
    pub shown: Option<Shown>,
    /// The fade began on a paused playback, and `pause` has not been called since.
    pub fades_while_paused: bool,
    pub has_new_anchor: bool,
    pub has_new_mask: bool,
    pub was_cancelled: bool,
    pub is_disabled: bool,
    pub is_asleep: bool,
}

impl Body {
    fn pose(&self) -> DPose {
        self.precise.unwrap_or(self.transform)
    }

    pub fn set_pose(&mut self, pose: DPose) {
        *self.precise.as_mut().unwrap_or(&mut self.transform) = pose;
    }

    pub fn set_clock(&mut self, clock: Clock) {
        self.clock = Some(clock);
        self.shown = None;
        self.fades_while_paused = false;
    }

    /// Adds what the components that it has require.
    pub fn complete(&mut self) {
        if self.request.is_some() && self.slot.is_none() {
            self.slot = Some(NOWHERE);
            self.shown = None;
        }
        if self.slot.is_some() && self.clock.is_none() {
            self.set_clock(Clock::default());
        }
    }

    pub fn cancel_fade(&mut self) {
        self.was_cancelled |= self.fade.take().is_some();
    }

    pub fn stop(&mut self) {
        self.cancel_fade();
        self.rates = self.rates.map(|_| Trend::REST);
    }

    pub fn cloned(mut self) -> Self {
        if let Some(Anchor::Taken(_)) = self.options.anchor {
            self.options.anchor = Some(Anchor::Here);
        }
        self.shown = None;
        self.complete();
        self
    }

    pub fn frame(&mut self, seconds: f64, shelf: &Shelf, origin: DVec3) {
        if self.is_disabled || self.is_asleep {
            return;
        }
        self.begin_fade(shelf);
        let motion = self.play(seconds, shelf);
        self.rates = self.rates.map(|_| motion.unwrap_or(Trend::REST).without_scale());
        if let Some(pose) = self.precise {
            self.transform = DPose { position: pose.position - origin, ..pose };
        }
        self.was_cancelled = false;
        self.fade = self.fade.filter(|fade| !fade.is_over());
        self.request = self.request.filter(|request| self.fade.is_some() || !request.has_begun);
    }

    fn take_anchor(&mut self) {
        if let Some(Anchor::Here) = self.options.anchor {
            self.options.anchor = Some(Anchor::Taken(self.pose()));
        }
    }

    fn is_halted(&self) -> bool {
        self.clock.is_some_and(|clock| clock.is_paused) && !self.fades_while_paused
    }

    fn begin_fade(&mut self, shelf: &Shelf) -> Option<()> {
        let request = self.request.filter(|request| !request.has_begun)?;
        let (old_slot, old_clock) = self.slot.zip(self.clock)?;
        let (slot, mut clock) = request.to.unwrap_or((old_slot, old_clock));
        let track = shelf[slot]?;
        self.take_anchor();
        clock.put_on(&LIBRARY[track]);
        let start = self.pose();
        let goal = Point { track, time: clock.time, rate: clock.coming_rate() };
        let old_track = shelf[old_slot].filter(|_| request.to.is_some() && old_clock.rate() != 0.0);
        let leaving = |motion: Trend| {
            let gap_in =
                |seconds| gap(goal.pose_in(seconds, self.options, start), moved(start, motion.coasted(seconds)));
            Source::Gap(Trend::of(gap_in))
        };
        let source = match (self.fade, old_track) {
            (Some(_), _) if self.is_halted() => leaving(Trend::REST),
            (Some(fade), _) => leaving(Trend::of_motion(|seconds| fade.pose_in(seconds, self.options, start))),
            (None, Some(track)) if !self.was_cancelled => Source::Track { track, clock: old_clock },
            (None, _) => leaving(self.rates.unwrap_or(Trend::REST)),
        };
        let others =
            old_track.map(|old| LIBRARY[old].channels()).into_iter().chain(self.fade.map(|fade| fade.channels));
        let channels = others.fold(LIBRARY[track].channels(), |all, more| all | more);
        self.fade = Some(Fade { source, goal, start, channels, elapsed: 0.0, seconds: request.seconds });
        self.request = Some(Request { has_begun: true, ..request });
        self.slot = Some(slot);
        self.set_clock(clock);
        self.fades_while_paused = clock.is_paused;
        Some(())
    }

    /// Returns how the entity is moving, unless it rests.
    fn play(&mut self, seconds: f64, shelf: &Shelf) -> Option<Trend> {
        let (slot, mut clock) = self.slot.zip(self.clock)?;
        let is_fading = self.fade.is_some() && !self.is_halted();
        if let Some(fade) = self.fade.as_mut().filter(|_| is_fading) {
            fade.advance(seconds);
        }
        let track = shelf[slot]?;
        self.take_anchor();
        let has_played = clock.advance(&LIBRARY[track], seconds);
        self.clock = Some(clock);
        let point = Point::new(track, &clock);
        if let Some(fade) = &mut self.fade {
            fade.goal = point;
            fade.channels = fade.channels | LIBRARY[track].channels();
        }
        let Self { fade, options, .. } = *self;
        let rest = self.pose();
        let pose_in = |seconds: f64| match fade {
            Some(fade) => fade.pose_in(seconds, options, rest),
            None => point.pose_in(seconds, options, rest),
        };
        let shown = Some(Shown { track, time: clock.time });
        let has_new_option = take(&mut self.has_new_anchor) | take(&mut self.has_new_mask);
        let jumps = self.was_cancelled && fade.is_none() && !clock.is_paused;
        if has_played || is_fading || self.shown != shown || has_new_option || jumps {
            self.set_pose(pose_in(0.0));
        }
        self.shown = shown;
        (is_fading || fade.is_none()).then(|| Trend::of_motion(pose_in))
    }
}
