//! A headless game with a manual clock, whose assets are the release's files.

use crate::common::in_project;
use bevy::asset::RecursiveDependencyLoadState;
use bevy::ecs::entity::EntityHashMap;
use bevy::prelude::*;
use bevy::time::TimeUpdateStrategy;
use bevy::world_serialization::WorldSerializationPlugin;
use bevy_manifold_track::ManifoldTrackPlugin;
use std::time::Duration;

pub const FOLDER: &str = "tests/frozen/0.1.0";

#[derive(Deref, DerefMut)]
pub struct Game(App);

impl Game {
    pub fn new() -> Self {
        Self::in_folder(FOLDER)
    }

    pub fn in_folder(folder: &str) -> Self {
        let assets = AssetPlugin {
            file_path: in_project(folder).to_string_lossy().into(),
            watch_for_changes_override: Some(false),
            ..default()
        };
        let mut app = App::new();
        app.add_plugins((MinimalPlugins, assets, TransformPlugin, WorldSerializationPlugin));
        app.add_plugins(ManifoldTrackPlugin::default());
        app.world_mut().resource_mut::<Time<Virtual>>().set_max_delta(Duration::MAX);
        let mut game = Self(app);
        game.step(0.0);
        game
    }

    pub fn step(&mut self, seconds: f64) {
        self.insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_secs_f64(seconds))).update();
    }

    pub fn server(&self) -> AssetServer {
        self.world().resource::<AssetServer>().clone()
    }

    /// Runs frames of no duration until the asset and all that it names have loaded.
    pub fn loaded<A: Asset>(&mut self, handle: Handle<A>) -> Handle<A> {
        for _ in 0..30_000 {
            self.step(0.0);
            match self.server().recursive_dependency_load_state(&handle) {
                RecursiveDependencyLoadState::Loaded => return handle,
                RecursiveDependencyLoadState::Failed(error) => panic!("{error}"),
                _ => std::thread::sleep(Duration::from_millis(2)),
            }
        }
        panic!("the asset server never answered");
    }

    pub fn asset<A: Asset>(&self, handle: &Handle<A>) -> &A {
        self.world().resource::<Assets<A>>().get(handle).unwrap()
    }

    /// Puts a saved scene into the world, and runs no frame after that.
    pub fn restore(&mut self, name: &'static str) {
        let handle: Handle<DynamicWorld> = self.server().load(name);
        let handle = self.loaded(handle);
        // So that no entity gets back the number that it was saved with.
        for _ in 0..100 {
            self.world_mut().spawn_empty();
        }
        self.world_mut().resource_scope(|world, scenes: Mut<Assets<DynamicWorld>>| {
            scenes.get(&handle).unwrap().write_to_world(world, &mut EntityHashMap::default()).unwrap();
        });
    }

    #[track_caller]
    pub fn entity(&self, name: &str) -> Entity {
        let mut names = self.world().try_query::<(Entity, &Name)>().unwrap();
        names.iter(self.world()).find(|(_, found)| found.as_str() == name).expect(name).0
    }

    #[track_caller]
    pub fn get<C: Component>(&self, name: &str) -> &C {
        self.world().get(self.entity(name)).expect(name)
    }
}
