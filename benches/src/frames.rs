//! Headless apps, and timing their frames side by side.

use crate::keys::Row;
use crate::timing::{median, race};
use bevy::ecs::system::NonSendMarker;
use bevy::prelude::*;
use bevy::tasks::ComputeTaskPool;
use bevy::time::TimeUpdateStrategy;
use bevy_manifold_track::{ManifoldTrack, Playback};
use std::time::Duration;

/// Which track each entity plays, and from when.
pub fn cast(entities: usize, tracks: &[Vec<Row>]) -> impl Iterator<Item = (usize, f64)> {
    let mut rng = fastrand::Rng::with_seed(3);
    (0..entities).map(move |entity| {
        let track = if tracks.len() == entities { entity } else { rng.usize(..tracks.len()) };
        (track, rng.f64() * tracks[track][tracks[track].len() - 1].time)
    })
}

pub fn app() -> App {
    let mut app = App::new();
    app.add_plugins((MinimalPlugins, AssetPlugin::default()))
        .insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_secs(1) / 60));
    app
}

/// The least that moving so many entities can do, on one thread.
pub fn bare_writes(entities: usize) -> App {
    let mut app = app();
    app.add_systems(PostUpdate, |time: Res<Time>, mut transforms: Query<&mut Transform>| {
        let (translation, rotation) = (Vec3::splat(time.elapsed_secs()), Quat::from_rotation_y(time.elapsed_secs()));
        transforms
            .iter_mut()
            .for_each(|mut transform| (transform.translation, transform.rotation) = (translation, rotation));
    });
    app.world_mut().spawn_batch((0..entities).map(|_| Transform::default()));
    app
}

/// What memory alone costs a crowd: on every core it reads each handle, writes each `Playback` and `Transform`, and
/// samples nothing.
pub fn bare_traffic(entities: usize) -> App {
    const TASK: usize = 3072;
    fn touch(_: NonSendMarker, time: Res<Time>, mut crowd: Query<(&ManifoldTrack, &mut Playback, &mut Transform)>) {
        let seconds = time.elapsed_secs();
        for (handles, mut playbacks, mut transforms) in crowd.contiguous_iter_mut().expect("all are in tables") {
            let playbacks = playbacks.bypass_change_detection().chunks_mut(TASK);
            let transforms = transforms.chunks_mut(TASK);
            ComputeTaskPool::get().scope(|scope| {
                for ((handles, playbacks), transforms) in handles.chunks(TASK).zip(playbacks).zip(transforms) {
                    scope.spawn(async move {
                        for ((handle, playback), transform) in handles.iter().zip(playbacks).zip(transforms) {
                            playback.set_speed(f64::from(handle.0.is_uuid()));
                            transform.translation = Vec3::splat(seconds);
                            transform.rotation = Quat::IDENTITY;
                        }
                    });
                }
            });
        }
    }
    let mut app = app();
    app.add_systems(PostUpdate, touch).world_mut().spawn_batch((0..entities).map(|_| ManifoldTrack::default()));
    app
}

/// The median frame of each. They take turns in bursts, so that each has the caches as it would alone.
pub fn frames(mut apps: [&mut App; 2]) -> [f64; 2] {
    let mut times = [Vec::new(), Vec::new()];
    for _ in 0..7 {
        for (app, times) in apps.iter_mut().zip(&mut times) {
            (0..4).for_each(|_| app.update());
            times.extend(race(15, [&mut || app.update()]));
        }
    }
    apps.into_iter().for_each(assert_everything_moves);
    times.map(median)
}

fn assert_everything_moves(app: &mut App) {
    let mut transforms = app.world_mut().query::<(Entity, &Transform)>();
    let before: Vec<(Entity, Transform)> =
        transforms.iter(app.world()).map(|(entity, transform)| (entity, *transform)).collect();
    assert!(!before.is_empty(), "a contender has no entities");
    app.update();
    for (entity, before) in before {
        let after = app.world().get::<Transform>(entity).expect("nothing is despawned");
        assert!(after.is_finite() && *after != before, "a contender is not animating: {before:?}, then {after:?}");
    }
}
