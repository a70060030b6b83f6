//! The fields of the picked key or marker, or of the track, and typing in them.

use super::canvas::{ACCENT, DIM, FONT, LETTER, MARGIN, PANEL, Target, WELL, area, shortened};
use super::state::{Typing, Ui};
use crate::editor::actions::{Action, Edit};
use crate::editor::document::{FieldKind, Subject};
use crate::editor::session::Session;
use bevy::input::keyboard::KeyboardInput;
use bevy::prelude::*;

pub(super) const WIDTH: f32 = 256.0;
const ROW: f32 = 25.0;
const LABEL: f32 = 88.0;

pub(super) fn paint(ui: &mut Ui, session: &Session, bottom: f32) {
    let subject = session.subject;
    ui.fields = session.paper().map(|paper| paper.document.fields(subject)).unwrap_or_default();
    ui.typing.take_if(|typing| typing.subject != subject || ui.fields.iter().all(|field| field.label != typing.label));
    if ui.fields.is_empty() {
        return;
    }
    let canvas = &mut ui.canvas;
    // Many named values close the rows up.
    let row = ROW.min((bottom - 60.0) / ui.fields.len() as f32).max(15.0);
    let panel = area(canvas.size.x - MARGIN - WIDTH, 12.0, WIDTH, row * ui.fields.len() as f32 + 40.0);
    canvas.panel(panel, PANEL);
    let heading = match subject {
        Subject::Track => "the track".into(),
        Subject::Key(index) => format!("keys[{index}]"),
        Subject::Marker(index) => format!("markers[{index}]"),
    };
    canvas.text(panel.min.x + 10.0, 20.0, &heading, 14.0, ACCENT);
    for (index, field) in ui.fields.iter().enumerate() {
        let y = 44.0 + row * index as f32;
        let set = |text: String| Action::Edit(Edit::Set { subject, label: field.label.clone(), text });
        canvas.text(panel.min.x + 10.0, y + 4.0, &shortened(&field.label, LABEL - 12.0), FONT, DIM);
        let mut well = Rect::new(panel.min.x + LABEL, y, panel.max.x - 8.0, y + row - 3.0);
        match &field.kind {
            FieldKind::Toggle(is_on) => {
                canvas.button(well.min.x, y, if *is_on { "yes" } else { "no " }, set((!is_on).to_string()));
                continue;
            }
            FieldKind::Choice { next } => {
                well.max.x -= 24.0;
                canvas.button(well.max.x + 3.0, y, ">", set(next.clone()));
            }
            FieldKind::Text => {}
        }
        canvas.targets.push((well, Target::Field(index)));
        let corner = well.min + Vec2::new(5.0, 4.0);
        let Some(typing) = ui.typing.as_ref().filter(|typing| typing.label == field.label) else {
            canvas.fill(well, WELL);
            canvas.text(corner.x, corner.y, &shortened(&field.text, well.width() - 8.0), FONT, Color::WHITE);
            continue;
        };
        // It grows to the left, so that all of a long text shows.
        let (letter, length) = (FONT * LETTER, typing.text.chars().count());
        well.min.x = well.min.x.min(well.max.x - 14.0 - letter * length as f32);
        canvas.fill(well.inflate(1.0), ACCENT);
        canvas.fill(well, WELL);
        let (from, width) = typing.caret.map_or((0, letter * length as f32), |caret| (caret, 0.0));
        canvas.fill(
            area(well.min.x + 5.0 + letter * from as f32, y + 3.0, width.max(1.0), 16.0),
            ACCENT.with_alpha(if width > 0.0 { 0.3 } else { 1.0 }),
        );
        canvas.text(well.min.x + 5.0, corner.y, &typing.text, FONT, Color::WHITE);
    }
}

pub(super) fn begin_typing(ui: &mut Ui, subject: Subject, index: usize) {
    let typing = ui.fields.get(index).map(|field| Typing {
        subject,
        label: field.label.clone(),
        text: field.text.clone(),
        caret: None,
    });
    ui.typing = typing;
}

/// Ends the typing, with the edit that it asks for.
pub(super) fn commit(ui: &mut Ui) -> Option<Action> {
    let Typing { subject, label, text, .. } = ui.typing.take().filter(|typing| typing.caret.is_some())?;
    Some(Action::Edit(Edit::Set { subject, label, text }))
}

/// A key that is pressed while a field is typed in.
pub(super) fn type_key(ui: &mut Ui, key: &KeyboardInput) -> Option<Action> {
    let typing = ui.typing.as_mut()?;
    let mut letters: Vec<char> = typing.text.chars().collect();
    let chosen = typing.caret.map_or(0..letters.len(), |caret| caret..caret);
    let (replaced, new): (_, Vec<char>) = match key.key_code {
        KeyCode::Enter | KeyCode::NumpadEnter => return commit(ui),
        KeyCode::Escape => return ui.typing.take().and(None),
        KeyCode::Tab => {
            let (subject, count) = (typing.subject, ui.fields.len());
            let here = ui.fields.iter().position(|field| field.label == typing.label)?;
            let mut others = (1..=count).map(|step| (here + if ui.has_shift { count - step } else { step }) % count);
            let next = others.find(|&index| !matches!(ui.fields[index].kind, FieldKind::Toggle(_)))?;
            let action = commit(ui);
            begin_typing(ui, subject, next);
            return action;
        }
        KeyCode::Backspace if chosen.is_empty() => (chosen.start.saturating_sub(1)..chosen.end, Vec::new()),
        KeyCode::Delete if chosen.is_empty() => (chosen.start..letters.len().min(chosen.end + 1), Vec::new()),
        KeyCode::Backspace | KeyCode::Delete => (chosen, Vec::new()),
        code @ (KeyCode::ArrowLeft | KeyCode::ArrowRight | KeyCode::Home | KeyCode::End) => {
            let stride = usize::from(chosen.is_empty());
            typing.caret = Some(match code {
                KeyCode::ArrowLeft => chosen.start.saturating_sub(stride),
                KeyCode::ArrowRight => letters.len().min(chosen.end + stride),
                KeyCode::Home => 0,
                _ => letters.len(),
            });
            return None;
        }
        _ => (chosen, key.text.as_ref().filter(|text| !text.contains(char::is_control))?.chars().collect()),
    };
    typing.caret = Some(replaced.start + new.len());
    letters.splice(replaced, new);
    typing.text = letters.into_iter().collect();
    None
}
