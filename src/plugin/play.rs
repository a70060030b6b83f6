//! The fast path: entities that just play a track.

use super::compose::Plain;
use super::events::EventQueue;
use super::{ManifoldTrack, Playback};
use crate::track::Compiled;
use crate::{Channels, Pose, Track};
use bevy::ecs::batching::BatchingStrategy;
use bevy::ecs::query::{IterQueryData, QueryFilter, QueryItem};
use bevy::prelude::*;

/// Fewer entities than this are done before another thread could wake.
const SMALLEST_BATCH: usize = 2048;

type Player = (Entity, &'static ManifoldTrack, &'static mut Playback, &'static mut Transform);

pub(super) fn play(
    time: Res<Time>,
    tracks: Res<Assets<Track>>,
    events: Res<EventQueue>,
    mut players: Query<Player, Plain>,
) {
    let (seconds, tracks, events) = (time.delta_secs_f64(), &*tracks, &*events);
    let play =
        |(entity, handle, mut playback, mut transform): (Entity, &ManifoldTrack, Mut<Playback>, Mut<Transform>)| {
            let Some(Track(track)) = tracks.get(&handle.0) else { return };
            if playback.bypass_change_detection().glide(track, seconds) {
                write(&mut transform, baked_pose(track, playback.bypass_change_detection()), track.channels);
            } else if advance(entity, &mut playback, track, seconds, events) {
                write_if_different(
                    &mut transform,
                    baked_pose(track, playback.bypass_change_detection()),
                    track.channels,
                );
            }
        };
    for_each(&mut players, SMALLEST_BATCH, play);
}

/// Runs in parallel if there are at least two batches.
#[inline]
pub(super) fn for_each<D: IterQueryData, F: QueryFilter>(
    query: &mut Query<D, F>,
    smallest_batch: usize,
    work: impl Fn(QueryItem<D>) + Send + Sync + Clone,
) {
    if query.iter().size_hint().0 < 2 * smallest_batch {
        query.iter_mut().for_each(work);
    } else {
        query.par_iter_mut().batching_strategy(BatchingStrategy::new().min_batch_size(smallest_batch)).for_each(work);
    }
}

/// Moves the playhead, queues what it passes, and says whether the pose needs writing.
#[inline(never)]
pub(super) fn advance(
    entity: Entity,
    playback: &mut Mut<Playback>,
    track: &Compiled,
    seconds: f64,
    events: &EventQueue,
) -> bool {
    let was_edited = playback.is_changed();
    playback
        .bypass_change_detection()
        .advance(track, seconds, was_edited, &mut |passed| events.push(entity, track, passed))
}

#[inline]
pub(super) fn baked_pose(track: &Compiled, playback: &mut Playback) -> Pose {
    let time = playback.time();
    let piece =
        track.pose.current(time, playback.cursor).unwrap_or_else(|| track.pose.find(time, &mut playback.cursor));
    track.pose_in(piece, time)
}

#[inline]
fn write(transform: &mut Transform, pose: Pose, channels: Channels) {
    if channels.position {
        transform.translation = pose.position;
    }
    if channels.rotation {
        transform.rotation = pose.rotation;
    }
    if channels.scale {
        transform.scale = pose.scale;
    }
}

pub(super) fn write_if_different(transform: &mut Mut<Transform>, pose: Pose, channels: Channels) {
    let mut written = **transform;
    write(&mut written, pose, channels);
    transform.set_if_neq(written);
}
