//! Where a track, or a fade between two, puts an entity.

use super::clock::Clock;
use super::library::LIBRARY;
use super::poses::{Trend, eased, extended, gap, moved, overlaid};
use bevy_manifold_track::DPose;
use bevy_manifold_track::prelude::*;

/// A `RelativeTo`.
#[derive(Clone, Copy, Debug)]
pub enum Anchor {
    Here,
    Taken(DPose),
    Start(DPose),
    Origin(DPose),
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub anchor: Option<Anchor>,
    pub mask: Option<Channels>,
}

impl Options {
    pub fn allowed(&self, channels: Channels) -> Channels {
        channels & self.mask.unwrap_or(Channels::ALL)
    }
}

/// A playhead on a track of the library.
#[derive(Clone, Copy, Debug)]
pub struct Point {
    pub track: usize,
    pub time: f64,
    pub rate: f64,
}

impl Point {
    pub fn new(track: usize, clock: &Clock) -> Self {
        Self { track, time: clock.time, rate: clock.rate() }
    }

    /// The pose a moment from now, with `rest` for what is not driven.
    pub fn pose_in(&self, seconds: f64, options: Options, rest: DPose) -> DPose {
        let track = &LIBRARY[self.track];
        let own = extended(track, self.time + self.rate * seconds);
        let (from, to) = match options.anchor {
            Some(Anchor::Start(pose) | Anchor::Taken(pose)) => (track.exact(track.start()), pose),
            Some(Anchor::Origin(pose)) => (DPose::default(), pose),
            Some(Anchor::Here) | None => (DPose::default(), DPose::default()),
        };
        let turn = to.rotation * from.rotation.inverse();
        let placed = DPose {
            position: to.position + turn * (own.position - from.position),
            rotation: turn * own.rotation,
            scale: own.scale * to.scale / from.scale,
        };
        overlaid(rest, options.allowed(track.channels()), placed)
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Source {
    Track { track: usize, clock: Clock },
    Gap(Trend),
}

#[derive(Clone, Copy, Debug)]
pub struct Fade {
    pub source: Source,
    pub goal: Point,
    pub start: DPose,
    pub channels: Channels,
    pub elapsed: f64,
    pub seconds: f64,
}

impl Fade {
    pub fn is_over(&self) -> bool {
        self.elapsed >= self.seconds
    }

    pub fn advance(&mut self, seconds: f64) {
        self.elapsed += seconds;
        if let Source::Track { track, clock } = &mut self.source {
            clock.advance(&LIBRARY[*track], seconds);
        }
    }

    /// The pose a moment from now, with `rest` for what is not driven.
    pub fn pose_in(&self, seconds: f64, options: Options, rest: DPose) -> DPose {
        let goal = self.goal.pose_in(seconds, options, self.start);
        let share = (self.elapsed + seconds) / self.seconds;
        let pose = match self.source {
            _ if self.is_over() => goal,
            Source::Gap(trend) => moved(goal, trend.dying(share, self.seconds)),
            Source::Track { track, clock } => {
                let old = Point::new(track, &clock).pose_in(seconds, options, self.start);
                moved(old, gap(old, goal) * eased(share))
            }
        };
        overlaid(rest, options.allowed(self.channels), pose)
    }
}
