//! An entity with a sequence, and what happens to it at a joint.

use crate::plugin::asset::labels::has_failed;
use crate::plugin::components::fading::Fading;
use crate::plugin::components::loop_range::Span;
use crate::plugin::components::playback::Phase;
use crate::plugin::components::sequence::SequenceEntry;
use crate::plugin::systems::body::Posed;
use crate::plugin::systems::course::Course;
use crate::plugin::systems::events::EventQueue;
use crate::plugin::systems::placing::Placing;
use crate::plugin::systems::stepping::Timing;
use crate::{AimAt, Crossfade, FloatingOrigin, Kinematics, LoopRange, ManifoldTrack, PlayOnClock, RelativeTo};
use crate::{Playback, Track, TrackChannels, TrackSequence};
use bevy::ecs::query::QueryData;
use bevy::prelude::*;

pub(super) struct Context<'a> {
    pub tracks: &'a Assets<Track>,
    pub server: &'a AssetServer,
    pub origin: &'a FloatingOrigin,
    pub events: &'a EventQueue,
}

pub(super) enum Load<'a> {
    Done(&'a Track),
    Underway,
    /// Or there is none.
    Failed,
}

/// How the end of a track was reached.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Joint {
    /// `used` seconds into the frame, on a clock of this speed.
    Moving { used: f64, pace: f64 },
    /// In an earlier frame.
    Resting,
    /// By a skip or a seek, after which there is nothing to fade from.
    Jump,
}

impl<'a> Context<'a> {
    pub fn load(&self, track: &Handle<Track>) -> Load<'a> {
        match self.tracks.get(track) {
            Some(track) => Load::Done(track),
            None if *track == Handle::default() || has_failed(self.server, track.id()) => Load::Failed,
            None => Load::Underway,
        }
    }
}

#[derive(QueryData)]
#[query_data(mutable)]
pub(in crate::plugin::systems) struct Player {
    pub(super) entity: Entity,
    pub(super) sequence: &'static mut TrackSequence,
    pub(super) handle: &'static mut ManifoldTrack,
    pub(super) playback: &'static mut Playback,
    pub(super) link: Option<&'static mut PlayOnClock>,
    pub(super) range: Option<&'static mut LoopRange>,
    pub(super) relative: Option<&'static mut RelativeTo>,
    pub(super) asked: Timing,
    fading: Option<&'static mut Fading>,
    body: Posed,
    mask: Option<&'static TrackChannels>,
    is_aimed: Has<AimAt>,
}

impl PlayerItem<'_, '_> {
    pub(super) fn take_over(&mut self) {
        if self.sequence.takes_over {
            self.sequence.takes_over = false;
            self.end_fade();
            self.start_next(None);
        }
    }

    pub(super) fn span(&mut self, track: &Track) -> Option<Span> {
        self.range.as_mut()?.bypass_change_detection().span(&track.0, &self.playback)
    }

    /// The next track, once those that have failed are dropped.
    pub(super) fn next<'a>(&mut self, context: &Context<'a>) -> Load<'a> {
        while let Some(entry) = self.sequence.queued.front() {
            match context.load(&entry.track) {
                Load::Failed => self.report_failure(&entry.track),
                load => return load,
            }
            self.sequence.queued.pop_front();
        }
        Load::Failed
    }

    /// Forgets the present track, which has failed to load.
    pub(super) fn drop_failed(&mut self) {
        if let Some(entry) = self.sequence.bypass_change_detection().begun.pop() {
            self.report_failure(&entry.track);
        }
    }

    fn report_failure(&self, track: &Handle<Track>) {
        let name = track.path().map_or_else(|| "a track".into(), ToString::to_string);
        warn!("{}: its sequence skips {name}, which failed to load", self.entity);
    }

    pub(super) fn finish(&mut self, context: &Context) {
        if !self.sequence.is_finished {
            self.sequence.is_finished = true;
            context.events.push_end_of_sequence(self.entity);
        }
    }

    /// Puts the entity at the end of a finished track, and gives the fade from there into `next`, if it is to have one.
    pub(super) fn leave(&mut self, context: &Context, track: &Track, next: &Track, joint: Joint) -> Option<Crossfade> {
        let (used, pace) = if let Joint::Moving { used, pace } = joint { (used, pace) } else { (0.0, 1.0) };
        let entry = self.sequence.queued.front()?;
        let range = self.range.as_ref().and_then(|range| range.find(&next.0).ok());
        let lasts = Course::new(&next.0, &entry.playback, range, None).total() / (entry.playback.speed * pace).abs();
        let seconds = if joint == Joint::Jump { 0.0 } else { entry.fade.min(lasts) };
        let running = self.fading.as_ref().and_then(|fading| fading.running());
        // A fade that outlasts its track is carried on, from where it has got to.
        let is_fading = seconds > 0.0 && running.is_some_and(|fade| fade.elapsed + used < fade.seconds - 1e-9);
        let rates = (!is_fading)
            .then(|| self.put_at_playhead(context, track, if joint == Joint::Resting { 0.0 } else { pace }));
        if let Some((relative, left)) = self.relative.as_mut().zip(self.sequence.begun.last_mut()) {
            left.anchor = relative.pose;
        }
        if let Some(relative) = self.relative.as_mut().filter(|relative| relative.is_from_entity()) {
            relative.take(self.body.pose(context.origin));
        }
        (seconds > 0.0).then(|| Crossfade { rates, late_by: Some(used), ..Crossfade::from_here(seconds) })
    }

    /// Ends any fade. Returns the rates with which the playhead arrived.
    fn put_at_playhead(&mut self, context: &Context, track: &Track, pace: f64) -> Kinematics {
        self.end_fade();
        let present = self.body.pose(context.origin);
        if let Some(relative) = self.relative.as_mut().filter(|relative| relative.pose.is_none()) {
            relative.take(present);
        }
        let placing = Placing::new(self.relative.as_deref(), self.mask, self.is_aimed);
        let (time, rate) = (self.playback.time(), self.playback.heading() * pace);
        self.body.put(placing.pose(&track.0, time, present).pose(), context.origin);
        // A hair inside the track, beyond which it rests.
        placing.kinematics(&track.0, if rate < 0.0 { time.next_up() } else { time.next_down() }, rate)
    }

    pub(super) fn start_next(&mut self, joint: Option<f64>) {
        let Some(entry) = self.sequence.queued.pop_front() else { return };
        if self.link.is_none() {
            self.sequence.begun.clear();
        }
        self.start(SequenceEntry { joint, ..entry });
    }

    pub(super) fn start(&mut self, entry: SequenceEntry) {
        (self.handle.0, *self.playback) = (entry.track.clone(), entry.playback.clone());
        if self.playback.phase != Phase::Unplaced {
            self.playback.phase = Phase::Placed;
        }
        if let Some(link) = &mut self.link {
            (link.joint, link.last_lap) = (entry.joint, None);
        }
        self.sequence.begun.push(entry);
        self.sequence.is_finished = false;
    }

    pub(super) fn end_fade(&mut self) {
        if let Some(fading) = self.fading.as_mut().filter(|fading| fading.running().is_some()) {
            **fading = Fading::Cancelled;
        }
    }
}
