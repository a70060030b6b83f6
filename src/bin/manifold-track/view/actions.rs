//! What keys and buttons do.

use super::session::{Eye, Player, Session};
use bevy::prelude::*;
use bevy::render::view::screenshot::{Screenshot, save_to_disk};
use bevy_manifold_track::DPose;
use bevy_manifold_track::prelude::*;

const METHODS: [Method; 7] = [
    Method::Linear,
    Method::Bezier,
    Method::Smooth(2),
    Method::Smooth(3),
    Method::Natural,
    Method::Taut,
    Method::MinJerk,
];

#[derive(Message, Component, Clone, Copy, Debug, PartialEq)]
pub enum Action {
    PlayOrPause,
    /// To this time of the track.
    Scrub(f64),
    /// By this many seconds.
    Step(f64),
    NextMethod,
    SwitchCamera,
    Frame,
    Help,
    Screenshot,
    Select(usize),
    /// The key after the playhead, or the one before.
    SelectNext(bool),
    Tool(TransformGizmoMode),
    Record,
    Retime(f64),
    Delete,
    Undo,
    Redo,
    Save,
    Reload,
    Cancel,
    Close,
    SaveAndClose,
    DiscardAndClose,
}

pub fn plugin(app: &mut App) {
    app.add_message::<Action>().add_systems(Update, perform);
}

pub fn perform(
    mut actions: MessageReader<Action>,
    (mut session, mut tool, origin): (ResMut<Session>, ResMut<TransformGizmoSettings>, Res<FloatingOrigin>),
    mut playback: Single<&mut Playback, With<Player>>,
    eye: Single<&Transform, With<Eye>>,
    mut commands: Commands,
) {
    for &action in actions.read() {
        let session = &mut *session;
        let time = playback.time();
        let mut stop = None;
        match action {
            Action::PlayOrPause if playback.is_paused() => playback.resume(),
            Action::PlayOrPause => playback.pause(),
            Action::Scrub(time) => stop = Some(time),
            Action::Step(seconds) => {
                stop = session.shown.as_ref().map(|track| (time + seconds).clamp(track.start(), track.end()))
            }
            Action::NextMethod => {
                session.method = next_method(session.method);
                session.refresh();
            }
            Action::SwitchCamera => session.is_through_camera ^= true,
            Action::Frame => session.is_through_camera = false,
            Action::Help => session.shows_help ^= true,
            Action::Screenshot => {
                let name = (1..)
                    .map(|number| format!("manifold-track-{number}.png"))
                    .find(|name| !std::path::Path::new(name).exists())
                    .unwrap_or_default();
                commands.spawn(Screenshot::primary_window()).observe(save_to_disk(name));
            }
            Action::Tool(mode) => tool.mode = mode,
            Action::Cancel if session.asks_to_close => session.asks_to_close = false,
            Action::Cancel => session.selected = None,
            Action::Close if session.document.has_unsaved_edits() => session.asks_to_close = true,
            Action::Save | Action::SaveAndClose => {
                session.notice = session.document.save();
                session.asks_to_close = false;
                if let (Ok(notice), Action::SaveAndClose) = (&session.notice, action) {
                    info!("{notice}");
                    commands.write_message(AppExit::Success);
                }
            }
            Action::Close | Action::DiscardAndClose => drop(commands.write_message(AppExit::Success)),
            _ => {
                let view = DPose { position: eye.translation.as_dvec3() + origin.0, ..DPose::from(**eye) };
                session.notice = edit(session, action, time, view).map(String::from);
                stop = session.time_of_selected();
            }
        }
        if let Some(time) = stop {
            playback.pause();
            playback.seek(time);
        }
    }
}

/// After the last comes the file's own, which is `None`.
fn next_method(present: Option<Method>) -> Option<Method> {
    let place = METHODS.iter().position(|&method| Some(method) == present);
    METHODS.get(place.map_or(0, |place| place + 1)).copied()
}

/// The actions that concern keys. Each leaves the playhead on the selected one.
fn edit(session: &mut Session, action: Action, playhead: f64, view: DPose) -> Result<&'static str, String> {
    let document = &mut session.document;
    let selected = session.selected.ok_or("Pick a key first: click it, or press [ or ].");
    let playhead = session.shown.as_ref().map_or(playhead, |shown| document.own_time(shown, playhead));
    let count = document.source().keys.len();
    let notice = match action {
        Action::Select(index) => {
            session.selected = Some(index);
            return Ok("");
        }
        Action::SelectNext(is_later) => {
            session.selected = document.next_key(playhead, session.selected, is_later).or(session.selected);
            return Ok("");
        }
        Action::Record => {
            session.selected = Some(document.record(playhead, view)?);
            "Recorded a key."
        }
        Action::Retime(seconds) => document.retime_key(selected?, seconds).map(|()| "")?,
        Action::Delete => document.delete_key(selected?).map(|()| "Deleted the key.")?,
        Action::Undo => document.undo().then_some("Undone.").ok_or("There is nothing to undo.")?,
        Action::Redo => document.redo().then_some("Redone.").ok_or("There is nothing to redo.")?,
        _ => {
            if document.reload() {
                "Reloaded."
            } else {
                ""
            }
        }
    };
    // With a key more or less, the same index may be another key.
    session.selected = session.selected.filter(|_| action == Action::Record || document.source().keys.len() == count);
    session.refresh();
    Ok(notice)
}
