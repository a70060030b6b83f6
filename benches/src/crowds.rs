//! Whole frames of a headless app, against Bevy's `AnimationPlayer` and `bevy_tweening`.

use crate::keys::{self, Row};
use crate::timing::{duration, header, median, race};
use bevy::animation::{AnimatedBy, AnimationTargetId, animated_field};
use bevy::prelude::*;
use bevy::time::TimeUpdateStrategy;
use bevy_manifold_track::prelude::*;
use bevy_tweening::lens::TransformRotationLens;
use bevy_tweening::{RepeatCount, Tween, TweenAnim, Tweenable, TweeningPlugin};
use std::time::Duration;

/// Which track each entity plays, and from when.
fn cast(entities: usize, tracks: &[Vec<Row>]) -> impl Iterator<Item = (usize, f64)> {
    let mut rng = fastrand::Rng::with_seed(3);
    (0..entities).map(move |entity| {
        let track = if tracks.len() == entities { entity } else { rng.usize(..tracks.len()) };
        (track, rng.f64() * tracks[track][tracks[track].len() - 1].time)
    })
}

fn app() -> App {
    let mut app = App::new();
    app.add_plugins((MinimalPlugins, AssetPlugin::default()))
        .insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_secs(1) / 60));
    app
}

fn ours(entities: usize, rows: &[Vec<Row>], tracks: &[Track]) -> App {
    let mut app = app();
    let world = app.add_plugins(ManifoldTrackPlugin::default()).world_mut();
    let tracks: Vec<Handle<Track>> = tracks.iter().map(|track| world.add_asset(track.clone())).collect();
    world.spawn_batch(
        cast(entities, rows)
            .map(|(track, time)| (ManifoldTrack(tracks[track].clone()), Playback::looping().with_time(time))),
    );
    app
}

fn players(entities: usize, rows: &[Vec<Row>]) -> App {
    let (mut app, target) = (app(), AnimationTargetId::from_name(&Name::new("body")));
    let world = app.add_plugins(AnimationPlugin).world_mut();
    let graph = |rows: &Vec<Row>| {
        let mut clip = AnimationClip::default();
        let lerp = AnimatableKeyframeCurve::new(keys::positions(rows)).expect("there are keys");
        let slerp = AnimatableKeyframeCurve::new(keys::rotations(rows)).expect("there are keys");
        clip.add_curve_to_target(target, AnimatableCurve::new(animated_field!(Transform::translation), lerp));
        clip.add_curve_to_target(target, AnimatableCurve::new(animated_field!(Transform::rotation), slerp));
        let (graph, node) = AnimationGraph::from_clip(world.add_asset(clip));
        (AnimationGraphHandle(world.add_asset(graph)), node)
    };
    let graphs: Vec<_> = rows.iter().map(graph).collect();
    for (track, time) in cast(entities, rows) {
        let mut player = AnimationPlayer::default();
        player.play(graphs[track].1).repeat().seek_to(time as f32);
        let mut entity = world.spawn((player, graphs[track].0.clone(), target, Transform::default()));
        entity.insert(AnimatedBy(entity.id()));
    }
    app
}

fn tweens(entities: usize, rows: &[Vec<Row>]) -> App {
    let mut app = app();
    let tween = |(track, time): (usize, f64)| {
        let lens =
            TransformRotationLens { start: rows[track][1].rotation.as_quat(), end: rows[track][2].rotation.as_quat() };
        let mut tween =
            Tween::new(EaseFunction::Linear, Duration::from_secs(31), lens).with_repeat_count(RepeatCount::Infinite);
        tween.set_elapsed(Duration::from_secs_f64(time));
        (Transform::default(), TweenAnim::new(tween))
    };
    app.add_plugins(TweeningPlugin).world_mut().spawn_batch(cast(entities, rows).map(tween));
    app
}

fn bare_writes(entities: usize, _: &[Vec<Row>]) -> App {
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

/// The median frame of each. They take turns in bursts, so that each has the caches as it would alone.
fn frames(mut apps: [App; 2]) -> [f64; 2] {
    let mut times = [Vec::new(), Vec::new()];
    for _ in 0..7 {
        for (app, times) in apps.iter_mut().zip(&mut times) {
            (0..4).for_each(|_| app.update());
            times.extend(race(15, [&mut || app.update()]));
        }
    }
    for app in &mut apps {
        let mut transforms = app.world_mut().query::<&Transform>();
        assert!(
            transforms.iter(app.world()).all(|transform| transform.rotation != Quat::IDENTITY),
            "a contender is not animating"
        );
    }
    times.map(median)
}

type Peer = (&'static str, fn(usize, &[Vec<Row>]) -> App);

pub fn run() {
    const PLAYER: Peer = ("`AnimationPlayer`", players);
    header(&["a frame: entities", "tracks", "peer", "ours", "the peer", "faster by", "worst error"]);
    let all = [PLAYER, ("`bevy_tweening`", tweens), ("only writing `Transform`", bare_writes)];
    for (entities, count, peers) in [
        (100_000, 64, &all[..]),
        (10_000, 64, &[PLAYER]),
        (1000, 64, &[PLAYER]),
        (10, 64, &[PLAYER]),
        (10_000, 10_000, &[PLAYER]),
    ] {
        let rows: Vec<Vec<Row>> = (0..count).map(|seed| keys::usual(seed, 32)).collect();
        let tracks: Vec<Track> = rows.iter().map(|rows| keys::track(Method::Natural, rows)).collect();
        let error = keys::worst_error(&tracks[..64], 10_000);
        for (name, peer) in peers {
            let [ours, theirs] = frames([ours(entities, &rows, &tracks), peer(entities, &rows)]);
            println!(
                "| {entities} | {count} | {name} | {} | {} | {:.2}x | {error} |",
                duration(ours),
                duration(theirs),
                theirs / ours
            );
        }
    }
}
