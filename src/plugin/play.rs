//! The fast path: entities that just play a track.

use super::compose::Plain;
use super::events::EventQueue;
use super::{ManifoldTrack, Playback};
use crate::track::Compiled;
use crate::track::pieces::Piece;
use crate::{Channels, Pose, Track};
use bevy::ecs::change_detection::{ContiguousMut, Tick};
use bevy::ecs::system::NonSendMarker;
use bevy::prelude::*;
use bevy::tasks::ComputeTaskPool;

/// Fewer entities than this are done before another thread could wake.
const SMALLEST_TASK: usize = 4096;
/// Entities whose memory is fetched together.
const BATCH: usize = 32;

type Player = (Entity, &'static ManifoldTrack, &'static mut Playback, &'static mut Transform);

/// What is the same for every entity in a frame.
struct Frame<'a> {
    seconds: f64,
    tracks: &'a Assets<Track>,
    events: &'a EventQueue,
    last_run: Tick,
    this_run: Tick,
}

/// Matching slices of a table's columns.
struct Rows<'a> {
    entities: &'a [Entity],
    handles: &'a [ManifoldTrack],
    playbacks: &'a mut [Playback],
    playback_ticks: &'a [Tick],
    transforms: &'a mut [Transform],
    transform_ticks: &'a mut [Tick],
}

impl<'a> Rows<'a> {
    fn split_off(&mut self, count: usize) -> Option<Self> {
        let front = ..count.min(self.entities.len());
        Some(Self {
            entities: self.entities.split_off(front).filter(|front| !front.is_empty())?,
            handles: self.handles.split_off(front)?,
            playbacks: self.playbacks.split_off_mut(front)?,
            playback_ticks: self.playback_ticks.split_off(front)?,
            transforms: self.transforms.split_off_mut(front)?,
            transform_ticks: self.transform_ticks.split_off_mut(front)?,
        })
    }
}

/// It runs on the main thread, which would otherwise sit idle while the pool shares out a crowd.
pub(super) fn play(
    _: NonSendMarker,
    time: Res<Time>,
    tracks: Res<Assets<Track>>,
    events: Res<EventQueue>,
    mut players: Query<Player, Plain>,
) -> Result {
    for (entities, handles, playbacks, transforms) in players.contiguous_iter_mut()? {
        let (playbacks, playback_ticks) = ContiguousMut::bypass_change_detection_split(playbacks);
        let (transforms, mut transform_ticks) = ContiguousMut::bypass_change_detection_split(transforms);
        let (last_run, this_run) = (playback_ticks.last_run(), playback_ticks.this_run());
        let frame = &Frame { seconds: time.delta_secs_f64(), tracks: &tracks, events: &events, last_run, this_run };
        let mut rows = Rows {
            entities,
            handles,
            playbacks,
            playback_ticks: playback_ticks.changed(),
            transforms,
            transform_ticks: transform_ticks.changed_mut(),
        };
        match ComputeTaskPool::try_get().filter(|_| entities.len() >= 2 * SMALLEST_TASK) {
            None => frame.play(rows),
            Some(pool) => drop(pool.scope(|scope| {
                let size = SMALLEST_TASK.max(entities.len() / (4 * pool.thread_num().max(1)));
                std::iter::from_fn(|| rows.split_off(size))
                    .for_each(|rows| scope.spawn(async move { frame.play(rows) }));
            })),
        }
    }
    Ok(())
}

impl Frame<'_> {
    /// A crowd waits on memory, not on arithmetic: each entity's handle leads to its track, and that
    /// to a piece. So every step is taken for a whole batch before the next, and the waits overlap.
    fn play(&self, mut rows: Rows) {
        while let Some(batch) = rows.split_off(BATCH) {
            let mut tracks: [Option<&Compiled>; BATCH] = [None; BATCH];
            for (track, handle) in tracks.iter_mut().zip(batch.handles) {
                *track = self.tracks.get(&handle.0).map(|track| &*track.0);
            }
            let (mut due, mut fetched): ([Option<(&Piece, f64)>; BATCH], _) = ([None; BATCH], 0);
            for (i, ((track, due), playback)) in tracks.iter().zip(&mut due).zip(batch.playbacks).enumerate() {
                let Some(track) = *track else { continue };
                if playback.glide(track, self.seconds) {
                    let piece = track.pose.follow(playback.time(), &mut playback.cursor);
                    (*due, fetched) = (Some((piece, playback.time())), fetched ^ piece.touch());
                } else if self.play_slowly(
                    batch.entities[i],
                    playback,
                    batch.playback_ticks[i],
                    track,
                    &mut batch.transforms[i],
                ) {
                    batch.transform_ticks[i] = self.this_run;
                }
            }
            std::hint::black_box(fetched);
            for ((track, due), (transform, tick)) in
                tracks.iter().zip(&due).zip(batch.transforms.iter_mut().zip(batch.transform_ticks))
            {
                let (Some(track), Some((piece, time))) = (*track, *due) else { continue };
                if track.channels == Channels::POSITION | Channels::ROTATION {
                    (transform.translation, transform.rotation) = piece.sample(time);
                } else {
                    write(transform, track.pose_in(piece, time), track.channels);
                }
                *tick = self.this_run;
            }
        }
    }

    /// For an entity that starts, rests, or meets an end or a marker. Returns whether it moved.
    #[inline(never)]
    fn play_slowly(
        &self,
        entity: Entity,
        playback: &mut Playback,
        edited: Tick,
        track: &Compiled,
        transform: &mut Transform,
    ) -> bool {
        let (was_edited, before) = (edited.is_newer_than(self.last_run, self.this_run), *transform);
        if playback.advance(track, self.seconds, was_edited, &mut |passed| self.events.push(entity, track, passed)) {
            write(transform, baked_pose(track, playback), track.channels);
        }
        *transform != before
    }
}

#[inline(always)]
pub(super) fn baked_pose(track: &Compiled, playback: &mut Playback) -> Pose {
    track.pose_in(track.pose.follow(playback.time(), &mut playback.cursor), playback.time())
}

#[inline(always)]
pub(super) fn write(transform: &mut Transform, pose: Pose, channels: Channels) {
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
