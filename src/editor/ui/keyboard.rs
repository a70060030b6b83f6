//! Turns key presses into actions.

use super::inspector;
use super::state::Ui;
use super::timeline::Axis;
use crate::editor::actions::{Action, Edit};
use crate::editor::session::{Session, Tool};
use KeyCode::*;
use bevy::input::keyboard::KeyboardInput;
use bevy::prelude::*;

pub(super) const CONTROL: [KeyCode; 4] = [ControlLeft, ControlRight, SuperLeft, SuperRight];
pub(super) const SHIFT: [KeyCode; 2] = [ShiftLeft, ShiftRight];

/// The actions that a key asks for, in order.
pub(super) fn press(ui: &mut Ui, session: &mut Session, key: &KeyboardInput, playhead: f64) -> [Option<Action>; 2] {
    // Followed key by key, so that a quick Ctrl+S within one slow frame still has its Ctrl.
    for (codes, is_held) in [(&CONTROL[..], &mut ui.has_control), (&SHIFT[..], &mut ui.has_shift)] {
        if codes.contains(&key.key_code) {
            *is_held = key.state.is_pressed();
            return [None, None];
        }
    }
    match key.key_code {
        _ if !key.state.is_pressed() => [None, None],
        F12 if !key.repeat => [Some(Action::Screenshot), None],
        KeyS if ui.has_control && !session.asks_to_close && !key.repeat => {
            [inspector::commit(ui), Some(Action::Edit(Edit::Save))]
        }
        // AltGr may come as Ctrl, with a letter.
        _ if ui.typing.is_some()
            && ui.has_control
            && key.text.as_ref().is_none_or(|text| text.chars().all(char::is_alphabetic)) =>
        {
            [None, None]
        }
        _ if ui.typing.is_some() => [inspector::type_key(ui, key), None],
        _ => [shortcut(ui, session, key, playhead), None],
    }
}

fn shortcut(ui: &mut Ui, session: &mut Session, key: &KeyboardInput, playhead: f64) -> Option<Action> {
    let (control, shift, code) = (ui.has_control, ui.has_shift, key.key_code);
    let stride = if shift { 1.0 } else { 0.1 };
    Some(match code {
        Escape => Action::Cancel,
        Enter if session.asks_to_close => Action::Edit(Edit::SaveAndClose),
        KeyN if session.asks_to_close => Action::DiscardAndClose,
        _ if session.asks_to_close => return None,
        KeyZ if control && !shift => Action::Edit(Edit::Undo),
        KeyZ | KeyY if control => Action::Edit(Edit::Redo),
        ArrowLeft => Action::Step(-stride),
        ArrowRight => Action::Step(stride),
        Comma => Action::Edit(Edit::Retime(-stride)),
        Period => Action::Edit(Edit::Retime(stride)),
        BracketLeft | BracketRight => Action::Edit(Edit::SelectNext(code == BracketRight)),
        Equal | Minus | Digit0 => {
            let zoomed = |track| Axis::of(ui, track).zoomed(track, playhead, if code == Equal { 0.5 } else { 2.0 });
            ui.zoom = session.track().filter(|_| code != Digit0).map(zoomed);
            return None;
        }
        _ if key.repeat => return None,
        F2 => {
            session.eye.is_held ^= true;
            return None;
        }
        KeyQ if control => Action::Close,
        Space => Action::PlayOrPause,
        KeyM => Action::Edit(Edit::NextMethod),
        KeyC => Action::SwitchCamera,
        KeyF => Action::Frame,
        KeyG => Action::NextGraph,
        KeyH | F1 => Action::Help,
        KeyI => Action::Inspector,
        KeyK => Action::Record,
        KeyB => Action::AddMarker,
        KeyN => Action::NewTrack,
        Tab => Action::PickNext(!shift),
        KeyT => Action::Tool(Tool::Move),
        KeyR => Action::Tool(Tool::Turn),
        Delete | Backspace => Action::Edit(Edit::Delete),
        F5 => Action::Edit(Edit::Reload),
        _ => return None,
    })
}
