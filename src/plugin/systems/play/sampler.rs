//! Samples a batch of tracks at once.
//!
//! A crowd waits on memory, not on arithmetic: each entity's handle leads to its track, and that to a
//! piece. So every step is taken for a whole batch before the next, and the waits overlap.

use crate::track::Compiled;
use crate::{Channels, Playback, Pose, TrackCursor};
use bevy::prelude::*;

pub(super) const BATCH: usize = 32;

/// A pose, and the parts of it that are to be written.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub pose: Pose,
    pub channels: Channels,
}

impl Sample {
    pub const NONE: Self = Self {
        pose: Pose { position: Vec3::ZERO, rotation: Quat::IDENTITY, scale: Vec3::ONE },
        channels: Channels::NONE,
    };
}

/// A point of a track whose piece is on its way from memory.
#[derive(Clone, Copy)]
pub(super) struct Request<'a> {
    pub track: &'a Compiled,
    time: f64,
    /// Sampling moves it to the piece that it used.
    pub cursor: TrackCursor,
}

impl<'a> Request<'a> {
    #[inline(always)]
    pub fn new(track: &'a Compiled, playback: &Playback) -> Self {
        let cursor = playback.shown.cursor;
        track.pose.prefetch(cursor);
        Self { track, time: playback.time, cursor }
    }
}

/// `meanwhile` is called for each row. Memory is otherwise idle during the arithmetic, so it can fetch the next batch.
#[inline(always)]
pub(super) fn sample(requests: &mut [Option<Request>], samples: &mut [Sample], meanwhile: impl Fn(usize)) {
    let mut scales = [None; BATCH];
    for (row, (request, sample)) in requests.iter_mut().zip(samples.iter_mut()).enumerate() {
        meanwhile(row);
        let Some(Request { track, time, cursor }) = request else {
            sample.channels = Channels::NONE;
            continue;
        };
        (sample.pose.position, sample.pose.rotation) = track.pose.follow(*time, cursor).sample(*time);
        sample.channels = track.channels;
        if track.channels.scale {
            scales[row] = track.scale_piece(*time).inspect(|piece| piece.prefetch_position());
        }
    }
    if scales.iter().any(Option::is_some) {
        for ((request, piece), sample) in requests.iter().zip(scales).zip(samples) {
            if let Some((request, piece)) = request.zip(piece) {
                sample.pose.scale = piece.sample(request.time).0;
            }
        }
    }
}
