//! What keys and buttons do.

use super::app::{Player, Session};
use super::stage::Eye;
use bevy::input::keyboard::KeyboardInput;
use bevy::prelude::*;
use bevy::render::view::screenshot::{Screenshot, save_to_disk};
use bevy::window::WindowCloseRequested;
use bevy_manifold_track::DPose;
use bevy_manifold_track::prelude::*;

const METHODS: [Method; 6] =
    [Method::Linear, Method::Bezier, Method::Smooth(2), Method::Smooth(3), Method::Natural, Method::MinJerk];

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

pub const HELP: [(&str, &str); 16] = [
    ("WASD Q E", "fly; the wheel sets the speed"),
    ("right drag", "look around"),
    ("F", "frame the track"),
    ("C", "the track's own camera"),
    ("Space", "play or pause"),
    ("Left Right", "step; further with Shift"),
    ("M", "try another method"),
    ("K", "record the view as a key"),
    ("click [ ]", "pick a key"),
    ("T R", "move or turn it"),
    (", .", "retime it; further with Shift"),
    ("Delete", "delete it"),
    ("Ctrl Z Y", "undo, redo"),
    ("Ctrl S", "save"),
    ("F5 F12", "reload, screenshot"),
    ("H", "hide this"),
];

pub fn plugin(app: &mut App) {
    app.add_message::<Action>().add_systems(Update, (read_keys, perform).chain());
}

/// Keys are read in order, so that a quick Ctrl+S within one slow frame still has its Ctrl.
fn read_keys(
    mut keys: MessageReader<KeyboardInput>,
    mut closes: MessageReader<WindowCloseRequested>,
    (session, held): (Res<Session>, Res<ButtonInput<KeyCode>>),
    mut modifiers: Local<[bool; 2]>,
    mut actions: MessageWriter<Action>,
) {
    use KeyCode::*;
    const MODIFIERS: [&[KeyCode]; 2] = [&[ControlLeft, ControlRight, SuperLeft, SuperRight], &[ShiftLeft, ShiftRight]];
    actions.write_batch(closes.read().map(|_| Action::Close));
    let mut is_asking = session.asks_to_close;
    for key in keys.read() {
        if let Some(modifier) = MODIFIERS.iter().position(|codes| codes.contains(&key.key_code)) {
            modifiers[modifier] = key.state.is_pressed();
        }
        let [control, shift] = *modifiers;
        let stride = if shift { 1.0 } else { 0.1 };
        actions.write(match key.key_code {
            _ if !key.state.is_pressed() => continue,
            Escape => {
                is_asking = false;
                Action::Cancel
            }
            F12 if !key.repeat => Action::Screenshot,
            Enter if is_asking => Action::SaveAndClose,
            KeyN if is_asking => Action::DiscardAndClose,
            _ if is_asking => continue,
            KeyZ if control && !shift => Action::Undo,
            KeyZ | KeyY if control => Action::Redo,
            ArrowLeft => Action::Step(-stride),
            ArrowRight => Action::Step(stride),
            Comma => Action::Retime(-stride),
            Period => Action::Retime(stride),
            BracketLeft | BracketRight => Action::SelectNext(key.key_code == BracketRight),
            _ if key.repeat => continue,
            KeyS if control => Action::Save,
            KeyQ if control => Action::Close,
            Space => Action::PlayOrPause,
            KeyM => Action::NextMethod,
            KeyC => Action::SwitchCamera,
            KeyF => Action::Frame,
            KeyH | F1 => Action::Help,
            KeyK => Action::Record,
            KeyT => Action::Tool(TransformGizmoMode::Translate),
            KeyR => Action::Tool(TransformGizmoMode::Rotate),
            Delete | Backspace => Action::Delete,
            F5 => Action::Reload,
            _ => continue,
        });
    }
    // A release is missed while another window has the focus.
    *modifiers = MODIFIERS.map(|codes| held.any_pressed(codes.iter().copied()));
}

pub fn perform(
    mut actions: MessageReader<Action>,
    (mut session, mut tool, origin): (ResMut<Session>, ResMut<TransformGizmoSettings>, Res<FloatingOrigin>),
    mut playback: Single<&mut Playback, With<Player>>,
    eye: Single<&Transform, With<Eye>>,
    mut commands: Commands,
) {
    for &action in actions.read() {
        let (session, time) = (&mut *session, playback.time());
        let mut stop = None;
        match action {
            Action::PlayOrPause if playback.is_paused() => playback.resume(),
            Action::PlayOrPause => playback.pause(),
            Action::Scrub(time) => stop = Some(time),
            Action::Step(seconds) => {
                stop = session.shown.as_ref().map(|track| (time + seconds).clamp(track.start(), track.end()))
            }
            Action::NextMethod => {
                session.method = METHODS
                    .get(METHODS.iter().position(|&method| Some(method) == session.method).map_or(0, |i| i + 1))
                    .copied();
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
                (session.notice, session.asks_to_close) = (session.document.save(), false);
                if let (Ok(notice), Action::SaveAndClose) = (&session.notice, action) {
                    info!("{notice}");
                    commands.write_message(AppExit::Success);
                }
            }
            Action::Close | Action::DiscardAndClose => drop(commands.write_message(AppExit::Success)),
            _ => {
                let view = DPose { position: eye.translation.as_dvec3() + origin.0, ..DPose::from(**eye) };
                session.notice = edit(session, action, time, view).map(String::from);
                stop = session.selected.and_then(|index| session.document.key_pose(index)).map(|(time, _)| time);
            }
        }
        if let Some(time) = stop {
            playback.pause();
            playback.seek(time);
        }
    }
}

/// The actions that concern keys. Each leaves the playhead on the selected one.
fn edit(session: &mut Session, action: Action, playhead: f64, view: DPose) -> Result<&'static str, String> {
    let (document, selected) =
        (&mut session.document, session.selected.ok_or("Pick a key first: click it, or press [ or ]."));
    let count = document.source().keys.len();
    let notice = match action {
        Action::Select(index) => {
            session.selected = Some(index);
            return Ok("");
        }
        Action::SelectNext(is_later) => {
            let sign = if is_later { 1.0 } else { -1.0 };
            let order = |time: f64, index: usize| (sign * time, sign * index as f64);
            let time_of = |key: &Key| document.track().map_or(key.time, |track| track.playback_time(key.time));
            let keys =
                document.source().keys.iter().enumerate().map(|(index, key)| (order(time_of(key), index), index));
            let here = selected.ok().filter(|&index| time_of(&document.source().keys[index]) == playhead);
            let here = here.map_or((sign * playhead, f64::NEG_INFINITY), |index| order(playhead, index));
            let next = keys.filter(|(order, _)| *order > here).reduce(|a, b| if b.0 < a.0 { b } else { a });
            session.selected = next.map(|(_, index)| index).or(session.selected);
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
