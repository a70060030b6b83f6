//! The state of a fade under way.

use super::loop_range::Span;
use super::playback::Playback;
use crate::{Channels, DPose, Track};
use bevy::prelude::*;
use std::collections::BTreeMap;

/// It is apart from `Crossfade` so that it outlives one that is replaced.
#[derive(Component, Clone, Default)]
pub(in crate::plugin) enum Fading {
    #[default]
    Idle,
    Running(Fade),
    /// The entity is still where the fade left it, on neither track.
    Cancelled,
}

#[derive(Clone)]
pub(in crate::plugin) struct Fade {
    pub from: Departure,
    /// The new track, as last shown. A fade that interrupts this one starts from it.
    pub goal: Playhead,
    pub elapsed: f64,
    pub seconds: f64,
    /// Those that either side drives.
    pub channels: Channels,
    pub start: Box<Start>,
}

/// A point of a track, and how many of its seconds pass in one.
#[derive(Clone)]
pub(in crate::plugin) struct Playhead {
    pub track: Track,
    pub time: f64,
    pub rate: f64,
}

/// How things were when a fade began.
#[derive(Clone)]
pub(in crate::plugin) struct Start {
    /// For the channels that a track lacks.
    pub pose: DPose,
    pub values: BTreeMap<String, f64>,
}

/// What a fade leaves behind.
#[derive(Clone)]
pub(in crate::plugin) enum Departure {
    /// The old track plays on, and is blended out.
    Track {
        track: Track,
        playback: Playback,
        range: Option<Span>,
        /// From the old rotation to the new one. Its sign keeps the way round.
        turn: Quat,
    },
    Offset(Box<Offset>),
}

/// The difference from the new track, which dies away as one polynomial, so that nothing can flip.
#[derive(Clone)]
pub(in crate::plugin) struct Offset {
    /// Three Taylor coefficients each of the position, the scale and a rotation vector.
    pub taylor: [[f64; 3]; 9],
    /// The fade's elapsed seconds when they were taken.
    pub start: f64,
}

impl Fading {
    #[inline]
    pub fn running(&self) -> Option<&Fade> {
        if let Self::Running(fade) = self { Some(fade) } else { None }
    }

    #[inline]
    pub fn running_mut(&mut self) -> Option<&mut Fade> {
        if let Self::Running(fade) = self { Some(fade) } else { None }
    }
}

impl Fade {
    #[inline]
    pub fn is_over(&self) -> bool {
        self.elapsed >= self.seconds
    }
}
