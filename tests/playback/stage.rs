//! A headless app with a manual clock.

use bevy::asset::LoadState;
use bevy::ecs::component::Mutable;
use bevy::math::DVec3;
use bevy::prelude::*;
use bevy::time::TimeUpdateStrategy;
use bevy_manifold_track::Kinematics;
use bevy_manifold_track::prelude::*;
use std::path::Path;
use std::time::Duration;

/// Moves along X at one unit a second for four seconds, turning about Y at 20 degrees a second.
pub const RAMP: &str = "method: Linear, keys: [(time: 0, position: (0, 0, 0), rotation: Euler()),
    (time: 4, position: (4, 0, 0), rotation: Euler(yaw: 80))]";

/// Stays at 10 along X.
pub const STILL: &str = "keys: [(time: 0, position: (10, 0, 0))]";

/// A game's own disabling component, which leaves an entity in its table.
#[derive(Component, Clone)]
#[component(storage = "SparseSet")]
pub struct Asleep;

#[derive(Deref, DerefMut)]
pub struct Stage(App);

impl Stage {
    pub fn new() -> Self {
        Self::with(ManifoldTrackPlugin::default(), Path::new(env!("CARGO_MANIFEST_DIR")))
    }

    /// One on which [`Asleep`] disables an entity.
    pub fn with_sparse_disabling() -> Self {
        let mut app = App::new();
        app.world_mut().register_disabling_component::<Asleep>();
        Self::on(app, default(), Path::new(env!("CARGO_MANIFEST_DIR")))
    }

    pub fn with(plugin: ManifoldTrackPlugin, folder: &Path) -> Self {
        Self::on(App::new(), plugin, folder)
    }

    fn on(mut app: App, plugin: ManifoldTrackPlugin, folder: &Path) -> Self {
        let assets = AssetPlugin {
            file_path: folder.to_string_lossy().into(),
            watch_for_changes_override: Some(false),
            ..default()
        };
        app.add_plugins((MinimalPlugins, assets, TransformPlugin, plugin));
        app.world_mut().resource_mut::<Time<Virtual>>().set_max_delta(Duration::MAX);
        // Otherwise a frame of days would run millions of fixed steps.
        app.insert_resource(Time::<Fixed>::from_seconds(1e9));
        let mut stage = Self(app);
        stage.step(0.0);
        stage
    }

    pub fn step(&mut self, seconds: f64) {
        self.insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_secs_f64(seconds))).update();
    }

    /// Adds the track whose file has these fields.
    pub fn add(&mut self, fields: &str) -> Handle<Track> {
        self.world_mut().resource_mut::<Assets<Track>>().add(crate::common::track(&format!("({fields})")))
    }

    pub fn play(&mut self, fields: &str, more: impl Bundle) -> Entity {
        let track = ManifoldTrack(self.add(fields));
        self.world_mut().spawn((track, more)).id()
    }

    pub fn server(&self) -> AssetServer {
        self.world().resource::<AssetServer>().clone()
    }

    /// Runs frames of no duration until something has happened on the loader's thread.
    pub fn wait(&mut self, is_done: impl Fn(&Self) -> bool) {
        for _ in 0..30_000 {
            self.step(0.0);
            if is_done(self) {
                return;
            }
            std::thread::sleep(Duration::from_millis(2));
        }
        panic!("the asset server never answered");
    }

    pub fn loaded<A: Asset>(&mut self, handle: Handle<A>) -> Handle<A> {
        self.wait(|stage| match stage.server().load_state(&handle) {
            LoadState::Failed(error) => panic!("{error}"),
            _ => stage.server().is_loaded_with_dependencies(&handle),
        });
        handle
    }

    pub fn get<C: Component>(&self, entity: Entity) -> &C {
        self.world().get(entity).unwrap()
    }

    pub fn has<C: Component>(&self, entity: Entity) -> bool {
        self.world().entity(entity).contains::<C>()
    }

    pub fn edit(&mut self, entity: Entity) -> EntityWorldMut<'_> {
        self.world_mut().entity_mut(entity)
    }

    pub fn change<C: Component<Mutability = Mutable>>(&mut self, entity: Entity) -> Mut<'_, C> {
        self.world_mut().get_mut(entity).unwrap()
    }

    pub fn spawn(&mut self, bundle: impl Bundle) -> Entity {
        self.world_mut().spawn(bundle).id()
    }

    pub fn transform(&mut self, entity: Entity) -> Mut<'_, Transform> {
        self.world_mut().get_mut(entity).unwrap()
    }

    pub fn playback(&mut self, entity: Entity) -> Mut<'_, Playback> {
        self.world_mut().get_mut(entity).unwrap()
    }

    pub fn x(&self, entity: Entity) -> f32 {
        (self.get::<Transform>(entity).translation.x * 1e4).round() / 1e4
    }

    /// Where the entity is along X after each of these frames.
    pub fn xs<const N: usize>(&mut self, entity: Entity, frames: [f64; N]) -> [f32; N] {
        frames.map(|seconds| {
            self.step(seconds);
            self.x(entity)
        })
    }

    /// Whether a frame marks the entity's `Transform` as changed.
    pub fn dirties(&mut self, entity: Entity) -> bool {
        let tick = |stage: &Self| stage.world().entity(entity).get_ref::<Transform>().unwrap().last_changed();
        let before = tick(self);
        self.step(0.1);
        tick(self) != before
    }
}

/// The two velocities, then the two accelerations.
pub fn rate_vectors(rates: Kinematics) -> [DVec3; 4] {
    [rates.velocity, rates.angular_velocity, rates.acceleration, rates.angular_acceleration]
}
