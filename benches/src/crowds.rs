//! Whole frames of a headless app, against Bevy's `AnimationPlayer`, `bevy_tweening` and `ozz-animation-rs`.

use crate::frames::{app, bare_writes, cast, frames};
use crate::keys::{self, Row};
#[cfg(feature = "ozz")]
use crate::ozz::{Joint, Motion, Sampler};
use crate::timing::{duration, header};
use bevy::animation::{AnimatedBy, AnimationTargetId, animated_field};
use bevy::prelude::*;
use bevy_manifold_track::prelude::*;
use bevy_tweening::lens::TransformRotationLens;
use bevy_tweening::{RepeatCount, Tween, TweenAnim, Tweenable, TweeningPlugin};
use std::time::Duration;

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

#[cfg(feature = "ozz")]
#[derive(Component)]
struct OzzPlayer<S: Sampler> {
    sampler: S,
    /// The share of the track that has played.
    ratio: f32,
    laps_per_second: f32,
}

/// ozz has no plugin, so this is the system that its users write. It has every core, as ours does.
#[cfg(feature = "ozz")]
fn play_ozz<S: Sampler>(
    _: bevy::ecs::system::NonSendMarker,
    time: Res<Time>,
    mut players: Query<(&mut OzzPlayer<S>, &mut Transform)>,
) {
    /// Fewer entities than this are done before another thread could wake.
    const TASK: usize = 1000;
    let seconds = time.delta_secs();
    let play = |players: &mut [OzzPlayer<S>], transforms: &mut [Transform]| {
        for (player, transform) in players.iter_mut().zip(transforms) {
            player.ratio += seconds * player.laps_per_second;
            if player.ratio >= 1.0 {
                player.ratio -= 1.0;
            }
            let pose = player.sampler.sample(player.ratio);
            transform.translation = pose.position;
            transform.rotation = pose.rotation;
        }
    };
    // `par_iter_mut` would use one core of two.
    for (mut players, mut transforms) in players.contiguous_iter_mut().expect("all are in tables") {
        if players.len() <= TASK {
            play(&mut players, &mut transforms);
            continue;
        }
        bevy::tasks::ComputeTaskPool::get().scope(|scope| {
            for (players, transforms) in players.chunks_mut(TASK).zip(transforms.chunks_mut(TASK)) {
                scope.spawn(async move { play(players, transforms) });
            }
        });
    }
}

#[cfg(feature = "ozz")]
fn ozz_players<S: Sampler>(entities: usize, rows: &[Vec<Row>]) -> App {
    let samplers: Vec<S> = rows.iter().map(|rows| S::new(rows)).collect();
    let player = |(track, time): (usize, f64)| {
        let end = rows[track][rows[track].len() - 1].time;
        let sampler = samplers[track].clone();
        (Transform::default(), OzzPlayer { sampler, ratio: (time / end) as f32, laps_per_second: end.recip() as f32 })
    };
    let mut app = app();
    app.add_systems(PostUpdate, play_ozz::<S>).world_mut().spawn_batch(cast(entities, rows).map(player));
    app
}

type Peer = (&'static str, fn(usize, &[Vec<Row>]) -> App);

pub fn run() {
    const AT_EVERY_SIZE: &[Peer] = &[
        ("`AnimationPlayer`", players),
        #[cfg(feature = "ozz")]
        (Joint::NAME, ozz_players::<Joint>),
        #[cfg(feature = "ozz")]
        (Motion::NAME, ozz_players::<Motion>),
    ];
    const AT_THE_LARGEST: &[Peer] =
        &[("`bevy_tweening`", tweens), ("only writing `Transform`", |entities, _| bare_writes(entities))];
    header(&["a frame: entities", "tracks", "peer", "ours", "the peer", "faster by", "worst error"]);
    for (entities, count) in [(100_000, 64), (10_000, 64), (1000, 64), (10, 64), (10_000, 10_000)] {
        let rows: Vec<Vec<Row>> = (0..count).map(|seed| keys::usual(seed, 32)).collect();
        let tracks: Vec<Track> = rows.iter().map(|rows| keys::track(Method::Natural, rows)).collect();
        let error = keys::worst_error(&tracks[..64], 10_000);
        let more_peers: &[Peer] = if entities == 100_000 { AT_THE_LARGEST } else { &[] };
        for (name, peer) in AT_EVERY_SIZE.iter().chain(more_peers) {
            let [ours, theirs] = frames([&mut ours(entities, &rows, &tracks), &mut peer(entities, &rows)]);
            println!(
                "| {entities} | {count} | {name} | {} | {} | {:.2}x | {error} |",
                duration(ours),
                duration(theirs),
                theirs / ours
            );
        }
    }
}
