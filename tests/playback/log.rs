//! Writes down an entity's events.

use crate::stage::Stage;
use bevy::prelude::*;
use bevy_manifold_track::prelude::*;

/// Along X at one unit a second for four seconds, with a marker at each whole second.
pub const MARKED: &str = r#"method: Linear, keys: [(time: 0, position: (0, 0, 0)), (time: 4, position: (4, 0, 0))],
    markers: [(time: 0, name: "a"), (time: 1, name: "b"), (time: 2, name: "c"), (time: 3, name: "d"), (time: 4, name: "e")]"#;

#[derive(Component, Default)]
pub struct Log(Vec<String>);

impl Stage {
    /// One on which every entity with a [`Log`] notes its markers, its laps by number, `end` and `over`.
    pub fn logging(mut self) -> Self {
        fn note(mut logs: Query<&mut Log>, entity: Entity, word: impl ToString) {
            logs.get_mut(entity).iter_mut().for_each(|log| log.0.push(word.to_string()));
        }
        self.add_observer(|on: On<TrackMarkerReached>, logs: Query<&mut Log>| note(logs, on.entity, &on.name))
            .add_observer(|on: On<TrackLooped>, logs: Query<&mut Log>| note(logs, on.entity, on.laps))
            .add_observer(|on: On<TrackFinished>, logs: Query<&mut Log>| note(logs, on.entity, "end"))
            .add_observer(|on: On<SequenceFinished>, logs: Query<&mut Log>| note(logs, on.entity, "over"));
        self
    }

    /// What it has noted since the last call.
    pub fn heard(&mut self, entity: Entity) -> String {
        std::mem::take(&mut self.change::<Log>(entity).0).join(" ")
    }
}
