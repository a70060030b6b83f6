//! A crowd that is shared among threads plays as each of its entities does alone.

use crate::stage::{RAMP, Stage};
use bevy::prelude::*;
use bevy_manifold_track::prelude::*;

/// More in one table than the plugin keeps on one thread, and no whole number of batches.
const CROWD: usize = 8300;
/// Entities differ in this many ways. It is prime, so that each kind falls at every place in a batch.
const KINDS: usize = 13;

const WINDING: &str = r#"period: 3, markers: [(time: 1, name: "a"), (time: 2.5, name: "b")], keys: [
    (time: 0, position: (0, 1, 0), rotation: Euler(), scale: (1, 1, 1), values: {"a": 0}),
    (time: 1, position: (2, 0, 1), rotation: Euler(yaw: 70), scale: (2, 1, 1), values: {"a": 5}),
    (time: 2, position: (0, 3, 4), rotation: Euler(pitch: 50), values: {"a": -1})]"#;

#[derive(Component, Clone, Debug, Default, PartialEq)]
struct Heard(Vec<String>);

/// Which options a table of entities has.
#[derive(Clone, Copy, Debug)]
enum Table {
    Plain,
    Placed,
    Watched,
}

struct Scene {
    stage: Stage,
    entities: Vec<Entity>,
    tracks: [Handle<Track>; 3],
}

impl Scene {
    fn new(mut stage: Stage, table: Table, kinds: impl Iterator<Item = usize>) -> Self {
        stage.add_observer(|marker: On<TrackMarkerReached>, mut heard: Query<&mut Heard>| {
            heard.get_mut(marker.entity).unwrap().0.push(marker.name.clone());
        });
        let tracks = [stage.add(WINDING), stage.add(RAMP), Handle::default()];
        let target = stage.play(RAMP, (Transform::from_xyz(0.0, 2.0, -9.0), RelativeTo::here()));
        let spawn = |kind: usize| {
            let mode = [Playback::looping(), Playback::once(), Playback::ping_pong(), Playback::once().paused()];
            let playback = mode[kind % 4].clone().with_time(kind as f64 * 0.2).with_speed(kind as f64 * 0.3 - 1.0);
            let start = Transform::from_xyz(kind as f32, 0.0, 1.0).with_rotation(Quat::from_rotation_y(kind as f32));
            let track = ManifoldTrack(tracks[if kind == 6 { 2 } else { kind % 5 % 2 }].clone());
            let relative = [RelativeTo::here(), RelativeTo::origin(start)][kind % 2];
            let mask = TrackChannels([Channels::ALL, Channels::POSITION, Channels::ROTATION][kind % 3]);
            let readings = (TrackValues::default(), TrackKinematics::default(), PrecisePose::default());
            let body = (track, playback, start, Heard::default());
            match table {
                Table::Plain => stage.world_mut().spawn(body).id(),
                Table::Placed => stage.world_mut().spawn((body, relative, mask, TrackValues::default())).id(),
                Table::Watched => stage.world_mut().spawn((body, readings, AimAt::new(target))).id(),
            }
        };
        let entities = kinds.map(spawn).collect();
        Self { stage, entities, tracks }
    }

    /// Plays a frame. All begin a fade in the second, and so stay in one table.
    fn step(&mut self, frame: usize, first_kind: usize) {
        for (index, &entity) in self.entities.iter().enumerate().filter(|_| frame == 1) {
            let kind = (first_kind + index) % KINDS;
            let fade = Crossfade::to(self.tracks[kind % 3].clone(), 1.0 + kind as f64 * 0.05);
            self.stage.edit(entity).insert(if kind == 4 { Crossfade::from_here(1.0) } else { fade });
        }
        self.stage.step(0.45);
    }

    fn state(&self, index: usize) -> impl PartialEq + std::fmt::Debug {
        let entity = self.stage.world().entity(self.entities[index]);
        let readings = (entity.get::<TrackValues>(), entity.get::<TrackKinematics>(), entity.get::<PrecisePose>());
        (entity.get::<Transform>(), entity.get::<Playback>(), entity.get::<Heard>(), readings)
    }
}

fn assert_plays_as_alone(stage: Stage, table: Table) {
    let mut crowd = Scene::new(stage, table, (0..CROWD).map(|index| index % KINDS));
    let mut loners: Vec<Scene> = (0..KINDS).map(|kind| Scene::new(Stage::new(), table, [kind].into_iter())).collect();
    for frame in 0..6 {
        crowd.step(frame, 0);
        loners.iter_mut().enumerate().for_each(|(kind, loner)| loner.step(frame, kind));
        for index in 0..CROWD {
            assert_eq!(crowd.state(index), loners[index % KINDS].state(0), "{table:?} {index} in frame {frame}");
        }
    }
    assert!(crowd.entities.iter().any(|&entity| !crowd.stage.get::<Heard>(entity).0.is_empty()));
}

#[test]
fn a_crowd_with_any_options_plays_as_each_entity_does_alone() {
    for table in [Table::Plain, Table::Placed, Table::Watched] {
        assert_plays_as_alone(Stage::new(), table);
    }
}

#[test]
fn so_does_a_crowd_that_cannot_be_played_table_by_table() {
    assert_plays_as_alone(Stage::with_sparse_disabling(), Table::Placed);
}
