//! Turns key presses, and the window's close button, into actions.

use super::actions::{Action, perform};
use super::session::Session;
use bevy::input::keyboard::KeyboardInput;
use bevy::prelude::*;
use bevy::window::WindowCloseRequested;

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
    app.add_systems(Update, read_keys.before(perform));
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
