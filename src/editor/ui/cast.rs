//! The list of the game's entities that have tracks.

use super::canvas::{ACCENT, DIM, FONT, MARGIN, PANEL, Target, WELL, area, shortened};
use super::state::Ui;
use crate::editor::actions::Action;
use crate::editor::session::{Paper, Session};
use bevy::prelude::*;

pub(super) const WIDTH: f32 = 270.0;
const ROW: f32 = 20.0;
const MOST_ROWS: usize = 12;

pub(super) fn paint(ui: &mut Ui, world: &World, session: &Session, top: f32) {
    let count = session.cast.entities().len();
    ui.scrolled = ui.scrolled.min(count.saturating_sub(1) as f32);
    let first = ui.scrolled.round() as usize;
    let rows: Vec<_> = session.cast.rows(world, &session.loans, first).take(MOST_ROWS + 1).collect();
    let (canvas, shown) = (&mut ui.canvas, rows.len().min(MOST_ROWS));
    let panel = area(MARGIN, top, WIDTH, ROW * shown as f32 + 44.0);
    canvas.fill(panel, PANEL);
    canvas.targets.push((panel, Target::List));
    for (index, (entity, track)) in rows.iter().take(MOST_ROWS).enumerate() {
        let row = area(MARGIN + 4.0, top + 6.0 + ROW * index as f32, WIDTH - 8.0, ROW);
        let is_picked = (Some(*entity), Some(track.id())) == (session.entity, session.asset);
        canvas.fill(row, if is_picked || canvas.is_pointed_at(row) { WELL } else { Color::NONE });
        let name = world.get::<Name>(*entity).map_or_else(|| entity.to_string(), ToString::to_string);
        let of_asset = || {
            let path = track.path()?;
            Some(path.label().map_or(path.path().file_name()?.to_string_lossy(), Into::into).into_owned())
        };
        let file = session.desk.papers.get(&track.id()).map(Paper::name).or_else(of_asset).unwrap_or_default();
        let file = file.replace(".track.ron", "");
        canvas.text(
            row.min.x + 6.0,
            row.min.y + 3.0,
            &shortened(&name, 110.0),
            FONT,
            if is_picked { ACCENT } else { Color::WHITE },
        );
        canvas.text(row.min.x + 122.0, row.min.y + 3.0, &shortened(&file, 136.0), FONT, DIM);
        canvas.targets.push((row, Target::Button(Action::Pick(*entity, track.clone()))));
    }
    let x = canvas.button(MARGIN + 8.0, panel.max.y - 30.0, "New track", Action::NewTrack);
    if rows.len() > MOST_ROWS || first > 0 {
        canvas.text(x + 4.0, panel.max.y - 26.0, &format!("scroll: {count} in all"), FONT, DIM);
    }
}
