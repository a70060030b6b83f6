//! Samples a batch of tracks at once.
//!
//! A crowd waits on memory, not on arithmetic: each entity's handle leads to its track, and that to a
//! piece. So every step is taken for a whole batch before the next, and the waits overlap.

use crate::track::Compiled;
use crate::track::bake::Piece;
use crate::{Channels, Playback, Pose};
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
    piece: &'a Piece,
    time: f64,
}

impl<'a> Request<'a> {
    #[inline(always)]
    pub fn new(track: &'a Compiled, playback: &mut Playback) -> Self {
        let time = playback.time;
        let piece = track.pose.follow(time, &mut playback.shown.cursor);
        std::hint::black_box(piece.touch());
        Self { track, piece, time }
    }
}

#[inline(always)]
pub(super) fn sample(requests: &[Option<Request>], samples: &mut [Sample]) {
    let mut has_scale = false;
    for (request, sample) in requests.iter().zip(samples.iter_mut()) {
        let Some(Request { track, piece, time }) = *request else {
            sample.channels = Channels::NONE;
            continue;
        };
        (sample.pose.position, sample.pose.rotation) = piece.sample(time);
        sample.channels = track.channels;
        has_scale |= track.channels.scale;
    }
    if has_scale {
        sample_scales(requests, samples);
    }
}

fn sample_scales(requests: &[Option<Request>], samples: &mut [Sample]) {
    let mut pieces = [None; BATCH];
    for (request, piece) in requests.iter().zip(&mut pieces) {
        *piece = request.and_then(|request| request.track.scale_piece(request.time));
    }
    for ((request, piece), sample) in requests.iter().zip(pieces).zip(samples) {
        if let Some((request, piece)) = request.zip(piece) {
            sample.pose.scale = piece.sample(request.time).0;
        }
    }
}
