//! Reads the window's events in their order, so that a slow frame loses none and muddles none.

use super::state::Ui;
use super::{inspector, keyboard, pointer};
use crate::editor::actions::{Action, Performer};
use crate::editor::session::Session;
use crate::plugin::lines_scrolled;
use bevy::input::mouse::{MouseButtonInput, MouseScrollUnit};
use bevy::prelude::*;
use bevy::window::WindowEvent;

pub(in crate::editor) fn read(
    ui: &mut Ui,
    performer: &mut Performer,
    world: &mut World,
    session: &mut Session,
    events: Vec<WindowEvent>,
) {
    ui.keep_to(session.asset);
    for event in events {
        let mut actions = [None, None];
        match event {
            WindowEvent::KeyboardInput(key) => actions = keyboard::press(ui, session, &key, session.playhead(world)),
            WindowEvent::CursorMoved(moved) => actions[0] = pointer::moved(ui, world, session, moved.position),
            WindowEvent::MouseButtonInput(MouseButtonInput { button: MouseButton::Left, state, .. }) => {
                actions = if state.is_pressed() {
                    [inspector::commit(ui), pointer::press(ui, world, session)]
                } else {
                    [pointer::release(ui), None]
                };
            }
            WindowEvent::MouseButtonInput(MouseButtonInput { button: MouseButton::Right, state, .. }) => {
                session.eye.is_dragged = state.is_pressed();
            }
            WindowEvent::MouseWheel(wheel) => {
                let scroll = Vec2::new(wheel.x, wheel.y);
                let lines = if wheel.unit == MouseScrollUnit::Line { scroll } else { lines_scrolled(world, scroll) };
                pointer::wheel(ui, session, lines);
            }
            WindowEvent::WindowCloseRequested(_) if session.is_alone => {
                actions = [inspector::commit(ui), Some(Action::Close)]
            }
            _ => {}
        }
        actions.into_iter().flatten().for_each(|action| performer.perform(world, session, action));
        ui.keep_to(session.asset);
    }
    if let Some(action) = pointer::keep_up(ui, session) {
        performer.perform(world, session, action);
    }
    // A release is missed while another window has the focus.
    let held = world.resource::<ButtonInput<KeyCode>>();
    (ui.has_control, ui.has_shift) = (held.any_pressed(keyboard::CONTROL), held.any_pressed(keyboard::SHIFT));
}
