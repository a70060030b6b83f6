//! The steps that a batch of entities takes, from handles to `Transform`s.

use super::rows::Rows;
use super::sampler::{self, BATCH, Request, Sample};
use super::{fade, relative};
use crate::plugin::systems::events::EventQueue;
use crate::plugin::systems::placing::present_pose;
use crate::{FloatingOrigin, Track};
use bevy::ecs::change_detection::Tick;
use bevy::prelude::*;

/// What is the same for every entity in a frame.
pub(super) struct Frame<'a> {
    pub seconds: f64,
    pub now: Tick,
    pub tracks: &'a Assets<Track>,
    pub origin: &'a FloatingOrigin,
    pub events: &'a EventQueue,
}

impl Frame<'_> {
    /// A step for an option that the rows lack meets an empty column, and does nothing.
    pub fn play(&self, mut rows: Rows) {
        let mut tracks = [None; BATCH];
        let mut requests = [None; BATCH];
        let mut samples = [Sample::NONE; BATCH];
        while let Some(mut batch) = rows.split_off(BATCH) {
            let count = batch.len();
            let batch = &mut batch;
            let (tracks, requests, samples) = (&mut tracks[..count], &mut requests[..count], &mut samples[..count]);
            for (track, handle) in tracks.iter_mut().zip(batch.handles) {
                *track = self.tracks.get(&handle.0);
            }
            self.notice_options(batch, tracks);
            self.advance(batch, tracks, requests);
            if !batch.fades.is_empty() {
                fade::advance(batch, tracks, self.seconds);
                request_woken(batch, tracks, requests);
            }
            sampler::sample(requests, samples);
            for ((relative, request), sample) in batch.relatives.iter().zip(&*requests).zip(&mut *samples) {
                if let Some(request) = request {
                    relative::apply(relative, request.track, sample);
                }
            }
            if !batch.fades.is_empty() {
                fade::blend(batch, samples);
            }
            mask(batch, samples);
            // A precise entity's pose comes from the exact curve, later.
            if batch.precise.is_empty() {
                self.write(batch, samples);
            }
        }
    }

    /// Anchors each `RelativeTo::here`, and makes an entity due whose options are new.
    #[inline(always)]
    fn notice_options(&self, rows: &mut Rows, tracks: &[Option<&Track>]) {
        for (i, relative) in rows.relatives.iter_mut().enumerate() {
            if relative.pose.is_none() && tracks[i].is_some() {
                relative.take(present_pose(&rows.transforms[i], rows.precise.get(i), rows.is_child, self.origin));
                rows.relative_ticks[i] = self.now;
            }
        }
        for ticks in [rows.mask_ticks, &*rows.relative_ticks] {
            for (tick, playback) in ticks.iter().zip(rows.playbacks.iter_mut()) {
                if tick.is_newer_than(playback.shown.tick, self.now) {
                    playback.shown.revision = 0;
                }
            }
        }
        for (precise, playback) in rows.precise.iter().zip(rows.playbacks.iter_mut()) {
            if precise.get().is_none() {
                playback.shown.revision = 0;
            }
        }
    }

    #[inline(always)]
    fn advance<'t>(&self, rows: &mut Rows, tracks: &[Option<&'t Track>], requests: &mut [Option<Request<'t>>]) {
        let players = rows.playbacks.iter_mut().zip(rows.entities);
        for ((playback, entity), (track, request)) in players.zip(tracks.iter().zip(requests)) {
            *request = None;
            let Some(Track(track)) = track else {
                playback.shown.is_resting = true;
                continue;
            };
            playback.advance(track, self.seconds, |passed| self.events.push(*entity, track, passed));
            playback.shown.tick = self.now;
            if !playback.shown.is_resting {
                *request = Some(Request::new(track, playback));
            }
        }
    }

    /// Marks a `Transform` changed only if it is, since that wakes propagation, physics and networking.
    #[inline(always)]
    fn write(&self, rows: &mut Rows, samples: &[Sample]) {
        let targets = rows.transforms.iter_mut().zip(rows.transform_ticks.iter_mut());
        for ((transform, tick), Sample { pose, channels }) in targets.zip(samples) {
            let mut has_changed = false;
            if channels.rotation {
                has_changed = transform.rotation != pose.rotation;
                transform.rotation = pose.rotation;
            }
            if channels.position {
                has_changed = has_changed || transform.translation != pose.position;
                transform.translation = pose.position;
            }
            if channels.scale {
                has_changed = has_changed || transform.scale != pose.scale;
                transform.scale = pose.scale;
            }
            if has_changed {
                *tick = self.now;
            }
        }
    }
}

/// For entities whose playheads rest, but whose fades do not.
fn request_woken<'t>(rows: &mut Rows, tracks: &[Option<&'t Track>], requests: &mut [Option<Request<'t>>]) {
    for ((playback, track), request) in rows.playbacks.iter_mut().zip(tracks).zip(requests) {
        if request.is_none() && !playback.shown.is_resting {
            *request = track.map(|track| Request::new(&track.0, playback));
        }
    }
}

#[inline(always)]
fn mask(rows: &Rows, samples: &mut [Sample]) {
    for (mask, sample) in rows.masks.iter().zip(samples.iter_mut()) {
        sample.channels = sample.channels & mask.0;
    }
    if rows.is_aimed {
        samples.iter_mut().for_each(|sample| sample.channels.rotation = false);
    }
}
