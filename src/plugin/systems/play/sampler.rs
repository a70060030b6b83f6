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

/// A point of a track whose pieces are on their way from memory.
#[derive(Clone, Copy)]
pub(super) struct Request<'a> {
    pub track: &'a Compiled,
    time: f64,
    cursor: TrackCursor,
    scale_cursor: TrackCursor,
}

impl<'a> Request<'a> {
    #[inline(always)]
    pub fn new(track: &'a Compiled, playback: &Playback) -> Self {
        let cursor = playback.shown.cursor;
        let scale_cursor = TrackCursor::from_short(playback.shown.scale_cursor);
        track.pose.prefetch_position(cursor);
        track.pose.prefetch_rotation(cursor);
        if let Some(scale) = &track.scale {
            scale.prefetch_position(scale_cursor);
        }
        Self { track, time: playback.time, cursor, scale_cursor }
    }

    /// Notes which pieces were sampled, for the next frame.
    #[inline(always)]
    pub fn keep_cursors(&self, playback: &mut Playback) {
        playback.shown.cursor = self.cursor;
        playback.shown.scale_cursor = self.scale_cursor.shortened();
    }
}

/// `meanwhile` is called for each row. Memory is otherwise idle during the arithmetic, so it can fetch the next batch.
#[inline(always)]
pub(super) fn sample(requests: &mut [Option<Request>], samples: &mut [Sample], meanwhile: impl Fn(usize)) {
    for (row, (request, sample)) in requests.iter_mut().zip(samples).enumerate() {
        meanwhile(row);
        let Some(Request { track, time, cursor, scale_cursor }) = request else {
            sample.channels = Channels::NONE;
            continue;
        };
        (sample.pose.position, sample.pose.rotation) = track.pose.follow(*time, cursor).sample(*time);
        if let Some(scale) = &track.scale {
            sample.pose.scale = scale.follow(*time, scale_cursor).sample(*time).0;
        }
        sample.channels = track.channels;
    }
}
