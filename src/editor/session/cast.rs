//! The list of entities that have tracks.

use crate::plugin::lending::Loans;
use crate::{ManifoldTrack, Track};
use bevy::prelude::*;

/// Sorting a crowd is too slow for every frame.
const FRAMES_BETWEEN_SORTS: u32 = 30;

#[derive(Default)]
pub(in crate::editor) struct Cast {
    /// Those with a name first, in alphabetical order.
    entities: Vec<Entity>,
    age: u32,
}

impl Cast {
    pub fn refresh(&mut self, world: &mut World) {
        let mut players = world.query_filtered::<(Entity, Option<&Name>), With<ManifoldTrack>>();
        self.age += 1;
        if self.age > FRAMES_BETWEEN_SORTS || players.iter(world).len() != self.entities.len() {
            let mut found: Vec<_> = players.iter(world).collect();
            found.sort_unstable_by_key(|&(entity, name)| (name.is_none(), name.map(Name::as_str), entity.index()));
            *self = Self { entities: found.into_iter().map(|(entity, _)| entity).collect(), age: 0 };
        }
    }

    pub fn entities(&self) -> &[Entity] {
        &self.entities
    }

    /// One for each track of each entity, from the entity at `first` on.
    pub fn rows<'a>(
        &'a self,
        world: &'a World,
        loans: &'a Loans,
        first: usize,
    ) -> impl Iterator<Item = (Entity, Handle<Track>)> + 'a {
        let rows_of = |&entity: &Entity| loans.tracks_of(world, entity).into_iter().map(move |track| (entity, track));
        self.entities.iter().skip(first).flat_map(rows_of)
    }
}
