//! The steps that a batch of entities takes, from handles to `Transform`s.

use super::frame::Frame;
use super::rows::Rows;
use super::sampler::{self, BATCH, Request, Sample};
use super::{clocked, exact, fade, relative, values};
use crate::plugin::systems::crowd::Crowd;
use crate::plugin::systems::placing::present_pose;
use crate::track::Compiled;
use crate::{LoopRange, Playback, Track};
use bevy::prelude::Entity;
use prefetch_index::prefetch_index;
use std::slice::from_ref;

/// A step for an option that the rows lack meets an empty column, and does nothing.
pub(super) fn play(frame: &Frame, mut rows: Rows) {
    let mut tracks = [None; BATCH];
    let mut requests = [None; BATCH];
    let mut samples = [Sample::NONE; BATCH];
    while let Some(mut batch) = rows.split_off(BATCH) {
        let batch = &mut batch;
        let tracks = &mut tracks[..batch.len()];
        let requests = &mut requests[..batch.len()];
        let samples = &mut samples[..batch.len()];
        for (track, handle) in tracks.iter_mut().zip(batch.handles) {
            *track = frame.tracks.get(&handle.0).inspect(|track| prefetch_index(from_ref(&*track.0), 0));
        }
        notice_options(frame, batch, tracks);
        values::rename(frame, batch, tracks);
        if batch.guided.is_some() {
            advance(frame, batch, tracks, requests, |_, _, playback, track| playback.stand(track));
        } else if !batch.links.is_empty() {
            clocked::follow(frame, batch, tracks);
            advance(frame, batch, tracks, requests, |_, _, playback, track| playback.stand(track));
        } else if !batch.ranges.is_empty() {
            advance(frame, batch, tracks, requests, |entity, range, playback, track| {
                let range = range.and_then(|range| range.span(track, playback));
                playback.advance(track, range, frame.seconds, |passed| frame.events.push(entity, track, passed));
            });
        } else {
            advance(frame, batch, tracks, requests, |entity, _, playback, track| {
                playback.advance(track, None, frame.seconds, |passed| frame.events.push(entity, track, passed));
            });
        }
        if !batch.fades.is_empty() {
            fade::advance(frame, batch, tracks);
            request_woken(batch, tracks, requests);
        }
        sampler::sample(requests, samples, |row| rows.prefetch(row));
        for (playback, request) in batch.playbacks.iter_mut().zip(requests.iter()) {
            if let Some(request) = request {
                request.keep_cursors(playback);
            }
        }
        relative::apply(batch.relatives.values, requests, samples);
        if !batch.fades.is_empty() {
            fade::blend(batch, samples);
        }
        mask(batch, samples);
        // A precise entity's `Transform` comes from its exact pose, later.
        if batch.precise.values.is_empty() {
            write(frame, batch, samples);
        }
        exact::write_poses(frame, batch, tracks);
        exact::write_rates(frame, batch, tracks);
        values::write(frame, batch, tracks);
    }
}

/// Anchors each `RelativeTo::here`, and makes an entity due whose options are new.
#[inline(always)]
pub(super) fn notice_options(frame: &Frame, rows: &mut Rows, tracks: &[Option<&Track>]) {
    for (row, relative) in rows.relatives.values.iter_mut().enumerate() {
        if relative.pose.is_none() && tracks[row].is_some() {
            let precise = rows.precise.values.get(row);
            relative.take(present_pose(&rows.transforms.values[row], precise, rows.is_child, frame.origin));
            rows.relatives.ticks[row] = frame.now;
        }
    }
    for ticks in [rows.mask_ticks, &*rows.relatives.ticks] {
        for (tick, playback) in ticks.iter().zip(rows.playbacks.iter_mut()) {
            if tick.is_newer_than(playback.shown.tick, frame.now) {
                playback.shown.revision = 0;
            }
        }
    }
    for (precise, playback) in rows.precise.values.iter().zip(rows.playbacks.iter_mut()) {
        if precise.get().is_none() {
            playback.shown.revision = 0;
        }
    }
}

#[inline(always)]
fn advance<'t>(
    frame: &Frame,
    rows: &mut Rows,
    tracks: &[Option<&'t Track>],
    requests: &mut [Option<Request<'t>>],
    move_playhead: impl Fn(Entity, Option<&mut LoopRange>, &mut Playback, &Compiled),
) {
    let players = rows.playbacks.iter_mut().zip(rows.entities).enumerate();
    for ((row, (playback, entity)), (track, request)) in players.zip(tracks.iter().zip(requests)) {
        let Some(Track(track)) = track else {
            playback.shown.is_resting = true;
            *request = None;
            continue;
        };
        move_playhead(*entity, rows.ranges.get_mut(row), playback, track);
        playback.shown.tick = frame.now;
        *request = (!playback.shown.is_resting).then(|| Request::new(track, playback));
    }
}

/// For entities whose playheads rest, but whose fades do not.
fn request_woken<'t>(rows: &Rows, tracks: &[Option<&'t Track>], requests: &mut [Option<Request<'t>>]) {
    for ((playback, track), request) in rows.playbacks.iter().zip(tracks).zip(requests) {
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

/// Marks a `Transform` changed only if it is, since that wakes propagation, physics and networking.
#[inline(always)]
fn write(frame: &Frame, rows: &mut Rows, samples: &[Sample]) {
    let targets = rows.transforms.values.iter_mut().zip(rows.transforms.ticks.iter_mut());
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
            *tick = frame.now;
        }
    }
}
