//! Shows a canvas as UI nodes, which are kept from frame to frame and touched only if they differ.

use super::canvas::Item;
use bevy::prelude::*;
use bevy::ui::FocusPolicy;

#[derive(Default)]
pub(super) struct Nodes {
    root: Option<Entity>,
    shown: Vec<(Entity, Item)>,
}

impl Nodes {
    pub fn show(&mut self, world: &mut World, items: &[Item]) {
        // The game may clear away entities that it does not know.
        let root = self.root.filter(|&root| world.get_entity(root).is_ok()).unwrap_or_else(|| {
            self.shown.clear();
            let whole =
                Node { position_type: PositionType::Absolute, width: percent(100), height: percent(100), ..default() };
            // It keeps clicks from the game's own buttons.
            world.spawn((Name::new("track editor"), whole, FocusPolicy::Block, GlobalZIndex(i32::MAX))).id()
        });
        self.root = Some(root);
        let scale = world.get_resource::<UiScale>().map_or(1.0, |scale| scale.0);
        for (entity, _) in self.shown.drain(items.len().min(self.shown.len())..) {
            _ = world.try_despawn(entity);
        }
        for (index, item) in items.iter().enumerate() {
            match self.shown.get_mut(index) {
                Some((_, shown)) if shown == item => continue,
                Some((_, shown)) => shown.clone_from(item),
                None => self.shown.push((world.spawn(ChildOf(root)).id(), item.clone())),
            }
            let Ok(mut entity) = world.get_entity_mut(self.shown[index].0) else { continue };
            let at = |corner: Vec2| Node {
                position_type: PositionType::Absolute,
                left: px(corner.x / scale),
                top: px(corner.y / scale),
                ..default()
            };
            match item {
                Item::Fill(area, color) => {
                    let node =
                        Node { width: px(area.width() / scale), height: px(area.height() / scale), ..at(area.min) };
                    if entity.contains::<Text>() {
                        entity.insert(Text::default());
                    }
                    entity.insert((node, BackgroundColor(*color)));
                }
                Item::Text(corner, text, size, color) => {
                    let look = (TextFont::from_font_size(size / scale), TextColor(*color), TextLayout::no_wrap());
                    entity.insert((at(*corner), Text::new(text), look, BackgroundColor(Color::NONE)));
                }
            }
        }
    }

    pub fn clear(&mut self, world: &mut World) {
        if let Some(root) = std::mem::take(self).root {
            _ = world.try_despawn(root);
        }
    }
}
