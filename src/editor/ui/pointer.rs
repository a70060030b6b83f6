//! Turns clicks, drags and the wheel into actions.

use super::canvas::Target;
use super::inspector;
use super::state::{Drag, Ui};
use super::timeline::Axis;
use crate::editor::actions::{Action, Edit};
use crate::editor::document::Subject;
use crate::editor::scene::camera::View;
use crate::editor::scene::handle::{HandleDrag, KeyHandle};
use crate::editor::scene::space::Space;
use crate::editor::session::{Paper, Session};
use bevy::prelude::*;

/// Pixels from a key within which a click picks it.
const PICKING_REACH: f32 = 14.0;
/// Pixels that the pointer may slip in a click.
const SLIP: f32 = 3.0;

pub(super) fn press(ui: &mut Ui, world: &World, session: &Session) -> Option<Action> {
    let pointer = ui.canvas.pointer?;
    let Some(target) = ui.canvas.targets_at(pointer).next().cloned() else {
        return press_in_scene(ui, world, session, pointer);
    };
    match target {
        Target::Panel | Target::List => None,
        Target::Button(action) => Some(action),
        Target::Field(index) => {
            inspector::begin_typing(ui, session.subject, index);
            // A sequence would go on to its next track, and the rest of the word would be taken for shortcuts.
            Some(Action::Pause)
        }
        Target::Ruler | Target::Keys | Target::Markers => {
            let axis = Axis::of(ui, session.track()?);
            let subject = axis
                .subject_at(session.paper()?, pointer.x, target == Target::Markers)
                .filter(|_| target != Target::Ruler);
            ui.drag =
                Some(subject.map_or(Drag::Playhead, |subject| Drag::Subject { subject, from: pointer.x, to: None }));
            Some(subject.map_or(Action::Scrub(axis.time(pointer.x)), |subject| Action::Edit(Edit::Select(subject))))
        }
    }
}

fn press_in_scene(ui: &mut Ui, world: &World, session: &Session, pointer: Vec2) -> Option<Action> {
    let (view, paper) = View::of(world, session).zip(session.paper()).filter(|_| !session.is_through_camera)?;
    let space = Space::of(world, session);
    if let Some(drag) =
        KeyHandle::of(session, &space, &view).and_then(|handle| HandleDrag::begin(handle, space, &view, pointer))
    {
        ui.drag = Some(Drag::Handle(Box::new(drag)));
        return None;
    }
    let reach = |index: usize| {
        let (_, pose) = paper.document.key_pose(index)?;
        Some((view.pixel(space.drawn(pose.position).as_vec3())?.distance(pointer), index))
    };
    let nearest = (0..paper.document.source().keys.len()).filter_map(reach).min_by(|a, b| a.0.total_cmp(&b.0));
    let picked = nearest.filter(|(pixels, _)| *pixels < PICKING_REACH);
    Some(Action::Edit(Edit::Select(picked.map_or(Subject::Track, |(_, index)| Subject::Key(index)))))
}

pub(super) fn moved(ui: &mut Ui, world: &World, session: &Session, pointer: Vec2) -> Option<Action> {
    ui.canvas.pointer = Some(pointer);
    let axis = Axis::of(ui, session.track()?);
    match ui.drag.as_mut()? {
        Drag::Playhead => return Some(Action::Scrub(axis.time(pointer.x))),
        Drag::Subject { from, to, .. } if to.is_some() || (pointer.x - *from).abs() > SLIP => {
            *to = Some(axis.tidy_time(pointer.x))
        }
        Drag::Subject { .. } => {}
        Drag::Handle(drag) => drag.follow(&View::of(world, session)?, pointer),
    }
    None
}

pub(super) fn release(ui: &mut Ui) -> Option<Action> {
    match ui.drag.take()? {
        Drag::Playhead => None,
        Drag::Subject { subject, to, .. } => Some(Action::Edit(Edit::MoveTo(subject, to?))),
        Drag::Handle(mut drag) => edit_of(&mut drag),
    }
}

/// Once a frame. A large track is fitted again only when the drag ends.
pub(super) fn keep_up(ui: &mut Ui, session: &Session) -> Option<Action> {
    match &mut ui.drag {
        Some(Drag::Handle(drag)) if !session.paper().is_some_and(Paper::is_large) => edit_of(drag),
        _ => None,
    }
}

fn edit_of(drag: &mut HandleDrag) -> Option<Action> {
    std::mem::take(&mut drag.is_pending).then(|| {
        let continues = std::mem::replace(&mut drag.has_edited, true);
        Action::Edit(Edit::Drag { index: drag.handle.index, tool: drag.handle.tool, pose: drag.pose(), continues })
    })
}

/// `lines` is sideways, and away from the user.
pub(super) fn wheel(ui: &mut Ui, session: &mut Session, lines: Vec2) {
    let pointer = ui.canvas.pointer.unwrap_or_default();
    let target = ui.canvas.targets_at(pointer).find(|target| !matches!(target, Target::Button(_))).cloned();
    match (target, session.track()) {
        (Some(Target::List), _) => ui.scrolled = (ui.scrolled - lines.y).max(0.0),
        (Some(Target::Ruler | Target::Keys | Target::Markers), Some(track)) => {
            let (axis, lines) = (Axis::of(ui, track), lines.as_dvec2());
            ui.zoom = Some(if ui.has_shift || lines.y == 0.0 {
                axis.panned(track, -0.1 * (lines.x + lines.y))
            } else {
                axis.zoomed(track, axis.time(pointer.x), 0.8f64.powf(lines.y))
            });
        }
        (Some(_), _) => {}
        (None, _) => session.eye.speed_factor = (session.eye.speed_factor * 1.05f32.powf(lines.y)).clamp(1e-6, 1e6),
    }
}
