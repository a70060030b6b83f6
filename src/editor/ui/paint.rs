//! Lays the panels out for this frame.

use super::canvas::{Canvas, FONT, MARGIN, area};
use super::state::{Drag, Ui};
use super::{cast, header, inspector, timeline};
use crate::editor::scene::camera::View;
use crate::editor::scene::drawing::{Sketch, WARNING};
use crate::editor::scene::handle::KeyHandle;
use crate::editor::scene::space::Space;
use crate::editor::session::Session;
use bevy::prelude::*;

/// More badges than this would hide the path.
const MOST_BADGES: usize = 24;

pub(in crate::editor) fn paint(ui: &mut Ui, world: &mut World, session: &Session, size: Vec2, pointer: Option<Vec2>) {
    ui.canvas = Canvas { size, pointer: pointer.or(ui.canvas.pointer), ..default() };
    let (playhead, space) = (session.playhead(world), Space::of(world, session));
    let view = View::of(world, session).filter(|_| !session.is_through_camera);
    // First, since most of its many nodes then keep their places in the list.
    timeline::paint(ui, session, playhead);
    if let Some(view) = &view {
        badges(&mut ui.canvas, session, &space, view);
    }
    let top = header::heading(&mut ui.canvas, session) + 6.0;
    if !session.is_alone {
        cast::paint(ui, world, session, top);
    }
    if session.shows_help {
        let left = if session.is_alone { MARGIN } else { MARGIN + cast::WIDTH + 6.0 };
        header::help(&mut ui.canvas, Vec2::new(left, top), session.is_alone);
    }
    let right = size.x - MARGIN - if session.shows_inspector { inspector::WIDTH + 6.0 } else { 0.0 };
    header::messages(&mut ui.canvas, session, Vec2::new(right, 12.0), playhead);
    if session.shows_inspector {
        inspector::paint(ui, session, size.y - timeline::HEIGHT);
    }
    if session.asks_to_close {
        header::closing(&mut ui.canvas);
    }
    ui.nodes.show(world, &ui.canvas.items);

    let handle = view.as_ref().and_then(|view| KeyHandle::of(session, &space, view));
    let free_pointer = ui.canvas.pointer.filter(|&pointer| ui.canvas.targets_at(pointer).next().is_none());
    let (handle, lit) = match &ui.drag {
        Some(Drag::Handle(drag)) => (Some(drag.handle), Some(drag.grip)),
        _ => (
            handle,
            handle.zip(view.as_ref()).zip(free_pointer).and_then(|((handle, view), at)| handle.grip_at(view, at)),
        ),
    };
    world.insert_resource(Sketch { handle, lit, space: view.map(|_| space) });
}

/// Marks the middle of each stretch that has a warning. Pointing at one reads it.
fn badges(canvas: &mut Canvas, session: &Session, space: &Space, view: &View) {
    let Some((paper, track)) = session.paper().zip(session.track()) else { return };
    for concern in paper.shown.concerns.iter().take(MOST_BADGES) {
        let middle = concern.times.as_ref().map(|times| track.exact(times.start.midpoint(times.end)).position);
        let pixel = middle.and_then(|middle| view.pixel(space.drawn(middle).as_vec3()));
        let Some(pixel) = pixel.filter(|pixel| pixel.y < canvas.size.y - timeline::HEIGHT) else { continue };
        let badge = area(pixel.x - 8.0, pixel.y - 22.0, 16.0, 16.0);
        canvas.fill(badge, WARNING);
        canvas.text(badge.min.x + 4.5, badge.min.y + 1.0, "!", FONT, Color::WHITE);
        if canvas.is_pointed_at(badge) {
            let corner = Vec2::new((pixel.x + 180.0).max(360.0), pixel.y + 6.0);
            canvas.card(corner, 360.0, &concern.text, [Color::srgb(0.3, 0.1, 0.1), Color::WHITE]);
        }
    }
}
