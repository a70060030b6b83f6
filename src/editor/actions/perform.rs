//! Carries out actions, in the order that they were asked for.

use super::action::{Action, Edit};
use super::{edits, picking};
use crate::editor::document::Subject;
use crate::editor::scene::{flying, space::Space};
use crate::editor::session::{Done, Paper, Rate, Session};
use crate::editor::status::TrackEditor;
use crate::plugin::lending;
use crate::{DPose, FloatingOrigin, Track};
use bevy::prelude::*;
use bevy::render::view::screenshot::{Screenshot, save_to_disk};
use std::collections::VecDeque;

/// Holds the edits that wait for a slow one.
#[derive(Default)]
pub(in crate::editor) struct Performer {
    waiting: VecDeque<Edit>,
    /// The track that they are for, what is picked on it, and its playhead.
    meant_for: Option<(AssetId<Track>, Subject, f64)>,
}

impl Performer {
    pub fn perform(&mut self, world: &mut World, session: &mut Session, action: Action) {
        let playhead = session.playhead(world);
        let is_busy = session.paper().is_some_and(Paper::is_busy);
        match action {
            Action::PlayOrPause => {
                if let Some(entity) = session.entity {
                    lending::set_paused(world, entity, !lending::is_paused(world, entity));
                }
            }
            Action::Pause => session.entity.into_iter().for_each(|entity| lending::set_paused(world, entity, true)),
            Action::Scrub(time) => stop_at(world, session, time),
            Action::Step(seconds) => stop_at(world, session, playhead + seconds),
            Action::SwitchCamera => session.is_through_camera ^= true,
            Action::Frame => {
                session.is_through_camera = false;
                flying::frame(world, session);
            }
            Action::Help => session.shows_help ^= true,
            Action::Inspector => session.shows_inspector ^= true,
            Action::NextGraph => {
                session.rate = Some(match session.graphed_rate() {
                    Rate::AngularSpeed => Rate::Speed,
                    Rate::Speed => Rate::Acceleration,
                    Rate::Acceleration => Rate::AngularSpeed,
                });
            }
            Action::Screenshot => {
                let mut names = (1..).map(|number| format!("manifold-track-{number}.png"));
                let name = names.find(|name| !std::path::Path::new(name).exists()).unwrap_or_default();
                world.spawn(Screenshot::primary_window()).observe(save_to_disk(name));
            }
            Action::Tool(tool) => session.tool = tool,
            Action::Cancel if session.asks_to_close => session.asks_to_close = false,
            Action::Cancel => self.waiting.push_back(Edit::Select(Subject::Track)),
            Action::Close if session.is_alone && session.desk.unsaved().next().is_some() => {
                session.asks_to_close = true
            }
            Action::Close | Action::DiscardAndClose => close(world, session),
            Action::Pick(..) | Action::PickNext(_) | Action::NewTrack if is_busy || session.is_alone => {}
            Action::Pick(entity, track) => picking::pick(world, session, entity, Some(track)),
            Action::PickNext(is_later) => picking::pick_next(world, session, is_later),
            Action::NewTrack => picking::new_track(world, session),
            Action::Record => {
                let (space, eye) = (Space::of(world, session), &session.eye);
                let position = space.own(eye.position - world.resource::<FloatingOrigin>().0);
                let pose = DPose { position, rotation: space.own_rotation(eye.rotation.as_dquat()), ..default() };
                self.waiting.push_back(Edit::Record { time: playhead, pose, is_pinned: space.is_pinned });
            }
            Action::AddMarker => self.waiting.push_back(Edit::AddMarker(playhead)),
            Action::Edit(edit) => self.waiting.push_back(edit),
        }
        self.catch_up(world, session);
    }

    /// Takes the outcome of the last edit, and makes the next ones until one is slow.
    pub fn catch_up(&mut self, world: &mut World, session: &mut Session) {
        self.finish_on_last_track(session);
        loop {
            if let Some(outcome) = session.paper_mut().and_then(Paper::outcome) {
                conclude(world, session, outcome);
            }
            let (subject, playhead) = (session.subject, session.playhead(world));
            self.meant_for = session.asset.map(|asset| (asset, subject, playhead));
            let Some(paper) = session.paper_mut() else {
                if self.waiting.drain(..).any(|edit| !matches!(edit, Edit::Select(_))) {
                    session.notice = Err("Pick a track in the list, or start a new one.".into());
                }
                return;
            };
            let Some(edit) = self.waiting.pop_front_if(|_| !paper.is_busy()) else { return };
            if let Some(done) = edits::begin(paper, edit, subject, playhead) {
                conclude(world, session, Ok(done));
            }
        }
    }

    /// The game or a sequence may change the track while edits wait, which must not then go to the new one.
    fn finish_on_last_track(&mut self, session: &mut Session) {
        let left = self.meant_for.take_if(|(asset, ..)| Some(*asset) != session.asset);
        let Some((asset, mut subject, playhead)) = left else { return };
        let Some(paper) = session.desk.papers.get_mut(&asset) else { return self.waiting.clear() };
        loop {
            paper.finish();
            match paper.outcome() {
                Some(Ok(done)) => subject = done.pick.unwrap_or(subject),
                Some(Err(refusal)) => session.notice = Err(format!("{}: {refusal}", paper.name())),
                None => {}
            }
            let Some(edit) = self.waiting.pop_front() else { return };
            subject = edits::begin(paper, edit, subject, playhead).and_then(|done| done.pick).unwrap_or(subject);
        }
    }

    /// Makes every edit that waits, however long that takes.
    pub fn finish(&mut self, world: &mut World, session: &mut Session) {
        for _ in 0..=self.waiting.len() {
            session.paper_mut().into_iter().for_each(Paper::finish);
            self.catch_up(world, session);
        }
    }
}

fn conclude(world: &mut World, session: &mut Session, outcome: Result<Done, String>) {
    let Done { notice, pick, seeks, closes } = match outcome {
        Ok(done) => done,
        Err(refusal) => return (session.notice, session.asks_to_close) = (Err(refusal), false),
    };
    session.subject = pick.unwrap_or(session.subject);
    // A seek needs the track as it is now.
    session.desk.show(world);
    if let Some(time) = session.paper().and_then(|paper| paper.time_of(session.subject)).filter(|_| seeks) {
        stop_at(world, session, time);
    }
    if closes {
        info!("{notice}");
        close(world, session);
    }
    if seeks || !notice.is_empty() || session.notice.is_err() {
        session.notice = Ok(notice);
    }
}

fn stop_at(world: &mut World, session: &Session, time: f64) {
    if let Some((entity, track)) = session.entity.zip(session.track()) {
        lending::set_paused(world, entity, true);
        lending::seek(world, entity, time.clamp(track.start(), track.end()));
    }
}

fn close(world: &mut World, session: &Session) {
    if session.is_alone {
        world.write_message(AppExit::Success);
    } else {
        world.resource_mut::<TrackEditor>().close();
    }
}
