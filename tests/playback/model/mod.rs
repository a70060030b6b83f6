//! Random things are done to entities, which must then match a plain, slow model in every frame.
//!
//! The model shares nothing with the plugin but `Track::exact`.

mod actions;
mod body;
mod clock;
mod edits;
mod fade;
mod library;
mod poses;

use crate::common::*;
use crate::stage::{Stage, rate_vectors};
use actions::{Action, Edit, action};
use bevy::ecs::change_detection::Tick;
use bevy::math::DVec3;
use bevy::prelude::*;
use bevy_manifold_track::DPose;
use bevy_manifold_track::prelude::*;
use body::Body;
use library::{LIBRARY, SLOTS, Shelf};
use proptest::collection::vec;

/// Of poses, and of rates as a share of their size. The model's finite differences set it.
const TOLERANCE: f64 = 1e-3;

/// An app and its model, side by side.
struct Trial {
    stage: Stage,
    has_sparse_disabling: bool,
    handles: Vec<Handle<Track>>,
    entities: [Entity; 2],
    shelf: Shelf,
    origin: DVec3,
    bodies: [Body; 2],
}

impl Trial {
    fn new(has_sparse_disabling: bool) -> Self {
        let mut stage = if has_sparse_disabling { Stage::with_sparse_disabling() } else { Stage::new() };
        let assets = stage.world().resource::<Assets<Track>>();
        let handles = (0..SLOTS).map(|_| assets.reserve_handle()).chain([default()]).collect();
        let entities = [(); 2].map(|()| stage.world_mut().spawn(Transform::IDENTITY).id());
        let mut trial = Self {
            stage,
            has_sparse_disabling,
            handles,
            entities,
            shelf: default(),
            origin: default(),
            bodies: default(),
        };
        (0..SLOTS).for_each(|slot| trial.act(Action::Reload { slot, track: Some(slot) }));
        (0..2).for_each(|index| trial.act(Action::Edit(index, Edit::Track(Some(index)))));
        trial
    }

    fn act(&mut self, action: Action) {
        match action {
            Action::Frame(seconds) => self.frame(seconds),
            Action::Reload { slot, track } => {
                let mut assets = self.stage.world_mut().resource_mut::<Assets<Track>>();
                match track {
                    Some(track) => assets.insert(&self.handles[slot], LIBRARY[track].clone()).unwrap(),
                    None => drop(assets.remove(&self.handles[slot])),
                }
                self.shelf[slot] = track;
            }
            Action::ShiftOrigin(origin) => {
                self.stage.insert_resource(FloatingOrigin(origin));
                self.origin = origin;
            }
            Action::Clone(index) => {
                self.stage.edit(self.entities[1 - index]).despawn();
                self.entities[1 - index] = self.stage.edit(self.entities[index]).clone_and_spawn();
                self.bodies[1 - index] = self.bodies[index].cloned();
            }
            Action::Edit(_, Edit::Asleep(_)) if !self.has_sparse_disabling => {}
            Action::Edit(index, edit) => {
                edit.make(&mut self.stage.edit(self.entities[index]), &self.handles);
                edit.model(&mut self.bodies[index]);
            }
        }
    }

    fn stamped(&self, entity: Entity) -> (Transform, Tick) {
        let transform = self.stage.world().entity(entity).get_ref::<Transform>().unwrap();
        (*transform, transform.last_changed())
    }

    fn frame(&mut self, seconds: f64) {
        let before = self.entities.map(|entity| self.stamped(entity));
        self.stage.step(seconds);
        for (index, (old_transform, old_tick)) in before.into_iter().enumerate() {
            self.bodies[index].frame(seconds, &self.shelf, self.origin);
            let (transform, tick) = self.stamped(self.entities[index]);
            assert_eq!(tick != old_tick, transform != old_transform, "the change tick of entity {index}");
            self.compare(index);
        }
    }

    fn compare(&self, index: usize) {
        let entity = self.stage.world().entity(self.entities[index]);
        let body = &self.bodies[index];
        let playhead =
            entity.get::<Playback>().map(|playback| (playback.time(), playback.laps(), playback.is_finished()));
        assert_eq!(playhead, body.clock.map(|clock| (clock.time, clock.laps, clock.is_finished)), "entity {index}");
        assert_eq!(entity.get::<ManifoldTrack>().map(|track| &track.0), body.slot.map(|slot| &self.handles[slot]));
        assert_eq!(entity.contains::<Crossfade>(), body.request.is_some(), "the crossfade of entity {index}");

        let assert_pose = |played: DPose, expected: DPose| {
            let errors = poses::gap(played, expected).abs().to_cols_array();
            assert_below(worst(errors), TOLERANCE, (index, played, expected));
        };
        assert_pose((*entity.get::<Transform>().unwrap()).into(), body.transform);
        if let Some(expected) = body.precise {
            assert_pose(entity.get::<PrecisePose>().unwrap().get().unwrap(), expected);
        }
        if let Some(expected) = body.rates.map(|rates| rates.vectors()) {
            let played = entity.get::<TrackKinematics>().unwrap().0;
            for (played, expected) in rate_vectors(played).into_iter().zip(expected) {
                assert_below(
                    played.distance(expected),
                    TOLERANCE * (1.0 + expected.length()),
                    (index, played, expected),
                );
            }
        }
    }
}

fn check_random_games(seed: u64, has_sparse_disabling: bool) {
    let cases = std::env::var("MANIFOLD_TRACK_GAMES").map_or(48, |count| count.parse().expect("a number of games"));
    for_all(seed, cases, vec(action(), 0..200), |actions| {
        let mut trial = Trial::new(has_sparse_disabling);
        actions.into_iter().for_each(|action| trial.act(action));
    });
}

#[test]
fn entities_match_the_model_whatever_a_game_does() {
    check_random_games(41, false);
}

#[test]
fn entities_match_the_model_with_a_sparse_disabling_component() {
    check_random_games(42, true);
}
