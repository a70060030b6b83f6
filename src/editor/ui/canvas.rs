//! Boxes and text at places in logical pixels, and what a click on each would do.

use crate::editor::actions::Action;
use bevy::prelude::*;

pub(super) const PANEL: Color = Color::srgba(0.11, 0.12, 0.15, 0.96);
pub(super) const WELL: Color = Color::srgb(0.06, 0.065, 0.085);
pub(super) const DIM: Color = Color::srgb(0.62, 0.66, 0.74);
pub(super) const ACCENT: Color = Color::srgb(1.0, 0.76, 0.28);
const BUTTON: Color = Color::srgb(0.21, 0.22, 0.27);
const LIT_BUTTON: Color = Color::srgb(0.3, 0.32, 0.39);

pub(super) const MARGIN: f32 = 16.0;
pub(super) const FONT: f32 = 12.0;
/// The width of a letter of Bevy's own font, over its size.
pub(super) const LETTER: f32 = 0.6;
pub(super) const LINE: f32 = 17.0;

#[derive(Clone, PartialEq)]
pub(super) enum Target {
    /// It only keeps clicks from the scene.
    Panel,
    Button(Action),
    /// By its place among the inspector's.
    Field(usize),
    List,
    Ruler,
    Keys,
    Markers,
}

#[derive(Clone, PartialEq)]
pub(super) enum Item {
    Fill(Rect, Color),
    /// From its top left corner, at a size.
    Text(Vec2, String, f32, Color),
}

#[derive(Default)]
pub(super) struct Canvas {
    pub size: Vec2,
    pub pointer: Option<Vec2>,
    pub items: Vec<Item>,
    pub targets: Vec<(Rect, Target)>,
}

pub(super) fn area(x: f32, y: f32, width: f32, height: f32) -> Rect {
    Rect::new(x, y, x + width, y + height)
}

pub(super) fn width_of(text: &str, size: f32) -> f32 {
    text.chars().count() as f32 * size * LETTER
}

/// At most this many pixels of a text, from its start.
pub(super) fn shortened(text: &str, width: f32) -> String {
    let room = (width / (FONT * LETTER)) as usize;
    if text.chars().count() <= room {
        text.into()
    } else {
        text.chars().take(room.saturating_sub(2)).chain(['.'; 2]).collect()
    }
}

/// Six significant digits.
pub(super) fn figure(x: f64) -> f64 {
    format!("{x:.5e}").parse().unwrap_or(x)
}

impl Canvas {
    /// The topmost first.
    pub fn targets_at(&self, point: Vec2) -> impl Iterator<Item = &Target> {
        self.targets.iter().rev().filter(move |(area, _)| area.contains(point)).map(|(_, target)| target)
    }

    pub fn fill(&mut self, area: Rect, color: Color) {
        self.items.push(Item::Fill(area, color));
    }

    pub fn panel(&mut self, area: Rect, color: Color) {
        self.fill(area, color);
        self.targets.push((area, Target::Panel));
    }

    pub fn text(&mut self, x: f32, y: f32, text: &str, size: f32, color: Color) {
        self.items.push(Item::Text(Vec2::new(x, y), text.replace(char::is_control, " "), size, color));
    }

    /// Returns where the next one goes.
    pub fn button(&mut self, x: f32, y: f32, caption: &str, action: Action) -> f32 {
        let area = area(x, y, width_of(caption, FONT) + 14.0, 22.0);
        self.fill(area, if self.is_pointed_at(area) { LIT_BUTTON } else { BUTTON });
        self.text(x + 7.0, y + 4.0, caption, FONT, Color::WHITE);
        self.targets.push((area, Target::Button(action)));
        area.max.x + 5.0
    }

    pub fn is_pointed_at(&self, area: Rect) -> bool {
        self.pointer.is_some_and(|pointer| area.contains(pointer))
    }

    /// A box of wrapped text that hangs from its top right corner. Returns its bottom.
    pub fn card(&mut self, corner: Vec2, width: f32, text: &str, [back, fore]: [Color; 2]) -> f32 {
        let room = (((width - 20.0) / (FONT * LETTER)) as usize).max(8);
        let mut lines: Vec<String> = Vec::new();
        for word in text.split_whitespace() {
            for piece in word.chars().collect::<Vec<_>>().chunks(room) {
                match lines.last_mut().filter(|line| line.chars().count() + piece.len() < room) {
                    Some(line) => line.extend([' '].iter().chain(piece)),
                    None => lines.push(piece.iter().collect()),
                }
            }
        }
        lines.truncate(12);
        let width = lines.iter().map(|line| width_of(line, FONT)).fold(0.0, f32::max) + 20.0;
        let card = area(corner.x - width, corner.y, width, LINE * lines.len() as f32 + 14.0);
        self.fill(card, back);
        for (row, line) in lines.iter().enumerate() {
            self.text(card.min.x + 10.0, card.min.y + 8.0 + LINE * row as f32, line, FONT, fore);
        }
        card.max.y
    }
}
