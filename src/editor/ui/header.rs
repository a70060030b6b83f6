//! The text at the top: what is edited, what happened, the help, and the question on closing.

use super::canvas::{ACCENT, Canvas, DIM, FONT, LINE, MARGIN, PANEL, area, figure, width_of};
use crate::editor::actions::{Action, Edit};
use crate::editor::session::{Paper, Session};
use crate::plugin::lending;
use bevy::prelude::*;

const HELP: [(&str, &str); 19] = [
    ("WASD Q E", "fly; the wheel sets the speed"),
    ("right drag", "look around"),
    ("F C", "frame the track; its own camera"),
    ("Space", "play or pause"),
    ("Left Right", "step; further with Shift"),
    ("M", "try another method"),
    ("K", "record the view as a key"),
    ("B", "add a marker"),
    ("click [ ]", "pick a key; Esc for the track"),
    ("T R", "move or turn it"),
    (", .", "retime it, or drag it below"),
    ("Delete", "delete it"),
    ("= - 0", "zoom the timeline, as the wheel does"),
    ("G", "graph another rate"),
    ("Ctrl Z Y", "undo, redo"),
    ("Ctrl S", "save"),
    ("F5 F12", "reload, screenshot"),
    ("H I", "hide this; the inspector"),
    ("Tab N", "the next track; a new one"),
];

fn selection(session: &Session) -> String {
    let key = session.key().and_then(|index| Some((index, session.paper()?.document.timed_keys().get(index)?)));
    key.map(|(index, key)| format!(" | keys[{index}] at {} s", figure(key.time))).unwrap_or_default()
}

/// For a window that the editor has to itself.
pub(in crate::editor) fn title(world: &World, session: &Session) -> String {
    let Some((entity, paper)) = session.entity.zip(session.paper()) else { return "manifold-track".into() };
    let state = match (session.asks_to_close, paper.document.problem(), lending::is_paused(world, entity)) {
        (true, ..) => " | closing".into(),
        (_, Some(_), _) => " | error".into(),
        (.., true) => format!(" | paused at {:.2} s", session.playhead(world)),
        _ => String::new(),
    };
    format!("{}{}{state} | manifold-track", paper.name(), selection(session)).replace(char::is_control, " ")
}

fn summary(session: &Session, paper: &Paper) -> String {
    let Some(track) = &paper.shown.track else {
        let so_far = if paper.document.source().keys.is_empty() { "No keys yet" } else { "One waypoint so far" };
        return format!("{so_far}: fly somewhere, and press K.");
    };
    let trial = if paper.trial.is_some() { " (on trial)" } else { "" };
    let grid = if session.is_alone { format!(" | grid {}", figure(session.eye.grid_step())) } else { String::new() };
    format!("{}{trial} | {} keys{grid}{}", track.source().method, track.source().keys.len(), selection(session))
}

/// Returns its bottom.
pub(super) fn heading(canvas: &mut Canvas, session: &Session) -> f32 {
    let (name, summary) = match (session.paper(), session.entity) {
        (Some(paper), _) => (paper.name(), summary(session, paper)),
        (None, Some(_)) => ("Track editor".into(), "This track has not loaded.".into()),
        (None, None) => ("Track editor".into(), "Pick a track, or start a new one.".into()),
    };
    let width = width_of(&name, 17.0).max(width_of(&summary, FONT)) + 20.0;
    canvas.panel(area(MARGIN, 12.0, width, 52.0), PANEL);
    canvas.text(MARGIN + 10.0, 18.0, &name, 17.0, Color::WHITE);
    canvas.text(MARGIN + 10.0, 42.0, &summary, FONT, DIM);
    64.0
}

pub(super) fn help(canvas: &mut Canvas, corner: Vec2, is_alone: bool) {
    let rows = &HELP[..HELP.len() - usize::from(is_alone)];
    canvas.panel(area(corner.x, corner.y, 366.0, LINE * rows.len() as f32 + 16.0), PANEL);
    for (row, (keys, meaning)) in rows.iter().enumerate() {
        let y = corner.y + 9.0 + LINE * row as f32;
        canvas.text(corner.x + 10.0, y, keys, FONT, ACCENT);
        canvas.text(corner.x + 96.0, y, meaning, FONT, DIM);
    }
}

/// The file's problem, the last action's outcome, and the warnings at the playhead, from the top right corner down.
pub(super) fn messages(canvas: &mut Canvas, session: &Session, mut corner: Vec2, playhead: f64) {
    let mut say = |text: &str, colors: [Color; 2]| {
        if !text.is_empty() {
            corner.y = canvas.card(corner, 0.38 * canvas.size.x, text, colors) + 6.0;
        }
    };
    let paper = session.paper();
    say(paper.and_then(|paper| paper.document.problem()).unwrap_or(""), [Color::srgb(0.5, 0.1, 0.12), Color::WHITE]);
    match &session.notice {
        _ if paper.is_some_and(Paper::is_busy) => say("Working...", [PANEL, Color::WHITE]),
        Ok(notice) => say(notice, [PANEL, Color::WHITE]),
        Err(refusal) => say(refusal, [PANEL, ACCENT]),
    }
    let Some(paper) = paper else { return };
    if paper.document.path().is_none() {
        say("This track has no file, so edits to it cannot be saved.", [PANEL, ACCENT]);
    }
    let is_here = |times: &std::ops::Range<f64>| (times.start..=times.end).contains(&playhead);
    let here = paper.shown.concerns.iter().filter(|concern| concern.times.as_ref().is_none_or(is_here));
    here.take(2).for_each(|concern| say(&concern.text, [Color::srgba(0.3, 0.1, 0.1, 0.96), Color::WHITE]));
}

pub(super) fn closing(canvas: &mut Canvas) {
    canvas.panel(Rect::from_corners(Vec2::ZERO, canvas.size), Color::BLACK.with_alpha(0.6));
    let dialog = Rect::from_center_size(canvas.size / 2.0, Vec2::new(380.0, 110.0));
    canvas.panel(dialog, PANEL.with_alpha(1.0));
    canvas.text(dialog.min.x + 24.0, dialog.min.y + 22.0, "Save your edits before closing?", 17.0, Color::WHITE);
    let answers = [
        ("Save (Enter)", Action::Edit(Edit::SaveAndClose)),
        ("Don't save (N)", Action::DiscardAndClose),
        ("Cancel (Esc)", Action::Cancel),
    ];
    answers
        .into_iter()
        .fold(dialog.min.x + 24.0, |x, (caption, action)| canvas.button(x, dialog.min.y + 64.0, caption, action));
}
