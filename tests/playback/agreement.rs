//! What the plugin computes in its own quick ways agrees with the exact curve.

use crate::common::*;
use crate::stage::{Stage, rate_vectors};
use bevy::math::{DQuat, DVec3};
use bevy::prelude::*;
use bevy_manifold_track::prelude::*;

const METHODS: [&str; 10] = [
    "Step",
    "Linear",
    "Bezier",
    "Smooth(1)",
    "Smooth(4)",
    "NearGeodesic",
    "Natural",
    "Taut",
    "MinJerk",
    "MinTorque(inertia: (1, 2, 2.8))",
];

const SETTINGS: [&str; 6] = [
    "",
    "period: 7,",
    "pivot: (1, 0.5, -2),",
    "ease: InOut,",
    "pace: ConstantSpeed,",
    "period: 7, pace: ConstantTurn, ease: In, pivot: (0, 1, 0),",
];

/// With a hold from 2 to 3, a cut at 4.5, and a value that has keys at other times.
const KEYS: &str = r#"keys: [
    (time: 0, position: (0, 0, 0), rotation: Euler(), scale: (1, 1, 1), values: {"a": 1}),
    (time: 0.75, position: (1, 2, 0), rotation: Euler(yaw: 50, pitch: 20), values: {"a": -3, "b": 1000}),
    (time: 2, position: (3, 1, -2), rotation: Euler(yaw: 90, roll: 40), scale: (2, 1, 3), values: {"a": 7}),
    (time: 3, position: (3, 1, -2), rotation: Euler(yaw: 90, roll: 40), scale: (2, 1, 3), values: {"a": 7}),
    (time: 3.5, values: {"b": 1001}),
    (time: 4, position: (0, 4, 1), rotation: Euler(yaw: 20, pitch: -30), values: {"a": 2}),
    (time: 4.5, position: (-5, 0, 0), rotation: Euler(yaw: -60), values: {"a": -9}, cut: true),
    (time: 6, position: (-2, 1, 3), rotation: Euler(pitch: 45), scale: (1, 2, 1), values: {"a": 0})]"#;

/// For `NearGeodesic`, which refuses a hold.
const SPIN: &str = r#"keys: [
    (time: 0, position: (0, 0, 0), rotation: Euler(), values: {"a": 1, "b": 1000}),
    (time: 2, position: (3, 1, -2), rotation: Euler(yaw: 120, roll: 10), values: {"a": 7}),
    (time: 4.5, position: (0, 4, 1), rotation: Euler(yaw: 235, pitch: -8), values: {"a": 2, "b": 1001})]"#;

/// One entity of many, each with another track or speed.
struct Case {
    entity: Entity,
    track: Track,
    name: String,
}

/// Plays every method under every setting, at speeds that land on the keys and that miss them.
fn for_every_frame(option: impl Bundle + Clone, check: impl Fn(&Stage, &Case)) {
    let mut stage = Stage::new();
    let mut cases = Vec::new();
    for method in METHODS {
        // Steps have no speed to make constant, and `NearGeodesic` closes no loop.
        let is_refused = |settings: &str| {
            (method == "Step" && settings.contains("pace")) || (method == "NearGeodesic" && settings.contains("period"))
        };
        for settings in SETTINGS.iter().filter(|settings| !is_refused(settings)) {
            let keys = if method == "NearGeodesic" { SPIN } else { KEYS };
            let track = track(&format!("(method: {method}, {settings} {keys})"));
            let handle = stage.world_mut().add_asset(track.clone());
            for playback in
                [Playback::once(), Playback::looping().with_speed(1.7), Playback::looping().with_speed(-0.9)]
            {
                let name = format!("{method}, {settings} at speed {}", playback.speed());
                let entity = stage.world_mut().spawn((ManifoldTrack(handle.clone()), playback, option.clone())).id();
                cases.push(Case { entity, track: track.clone(), name });
            }
        }
    }
    for frame in 0..64 {
        stage.step(if frame == 0 { 0.0 } else { 0.125 });
        cases.iter().for_each(|case| check(&stage, case));
    }
}

/// An entity at the end of a loop is on its last segment, where a track takes that time for its start.
fn time_on_track(playback: &Playback, track: &Track) -> f64 {
    let is_at_seam = track.period().is_some() && playback.time() == track.end();
    if is_at_seam { track.end().next_down() } else { playback.time() }
}

#[test]
fn values_are_those_of_the_exact_curve() {
    for_every_frame(TrackValues::default(), |stage, Case { entity, track, name }| {
        let time = time_on_track(stage.get::<Playback>(*entity), track);
        // A ten-millionth of the greatest change between two keys.
        for (value, bound) in [("a", 1e-6), ("b", 1e-7)] {
            let played = stage.get::<TrackValues>(*entity).get(value).unwrap();
            assert_below(played - track.value(value, time).unwrap(), bound, (name, value, time));
        }
    });
}

fn assert_rates(stage: &Stage, Case { entity, track, name }: &Case, frame: DQuat) {
    let playback = stage.get::<Playback>(*entity);
    let speed = if playback.is_finished() { 0.0 } else { playback.speed() };
    let exact = rate_vectors(track.kinematics(time_on_track(playback, track)));
    let played = rate_vectors(stage.get::<TrackKinematics>(*entity).0);
    for (index, power) in [1, 1, 2, 2].into_iter().enumerate() {
        let expected = frame * exact[index] * speed.powi(power);
        assert_below(
            played[index].distance(expected),
            1e-9 * expected.length() + 1e-12,
            (name, index, playback.time()),
        );
    }
}

#[test]
fn rates_are_those_of_the_exact_curve_scaled_by_the_speed() {
    for_every_frame(TrackKinematics::default(), |stage, case| assert_rates(stage, case, DQuat::IDENTITY));
}

#[test]
fn rates_turn_with_the_frame_that_a_track_is_relative_to() {
    let rotation = DQuat::from_scaled_axis(DVec3::new(0.4, -1.1, 0.7));
    let relative = RelativeTo::origin(bevy_manifold_track::DPose { rotation, ..default() });
    for_every_frame((TrackKinematics::default(), relative), |stage, case| assert_rates(stage, case, rotation));
}

#[test]
fn a_fade_takes_the_same_path_with_and_without_a_precise_pose() {
    let spinning = |start: &str, degrees: f64| {
        format!(
            "keys: [(time: 0, position: (0, 5, 0), rotation: {start}, scale: (1, 2, 1)), (time: 1.5, position: (2, 1, 5)),
            (time: 4, position: (-3, 0, 1), rotation: Turn(axis: (0, 1, 0), degrees: {degrees}), scale: (3, 1, 1))]"
        )
    };
    let goals = [
        spinning("Euler(yaw: 30)", 0.0),
        spinning("Euler(yaw: 140, pitch: 20)", 300.0),
        spinning("Euler(yaw: 100, roll: 30)", 1500.0),
        "keys: [(time: 0, position: (1, 1, 1)), (time: 4, position: (0, 9, 0))]".into(),
        "keys: [(time: 0, rotation: Euler(roll: 70)), (time: 4, rotation: Euler(pitch: 70))]".into(),
    ];
    let anchor =
        Transform::from_xyz(1.0, 2.0, 3.0).with_rotation(Quat::from_rotation_x(1.0)).with_scale(Vec3::splat(2.0));
    let mut stage = Stage::new();
    let first = stage.add(&spinning("Euler()", -90.0));
    let goals = goals.map(|fields| stage.add(&fields));
    let mut pairs = Vec::new();
    for goal in &goals {
        for options in 0..4 {
            let mut quick = stage.world_mut().spawn(ManifoldTrack(first.clone()));
            if options & 1 != 0 {
                quick.insert(RelativeTo::start(anchor));
            }
            if options & 2 != 0 {
                quick.insert(TrackChannels(Channels::POSITION | Channels::SCALE));
            }
            let precise = quick.clone_and_spawn();
            pairs.push(([quick.id(), precise], goal));
            stage.edit(precise).insert(PrecisePose::default());
        }
    }
    for frame in 0..100 {
        for &(pair, goal) in &pairs {
            // A blend of two tracks, a fade from rest, and one that interrupts it.
            let fade = match frame {
                5 => Crossfade::to(goal.clone(), 1.0),
                45 => Crossfade::from_here(1.0).with_playback(Playback::once()).with_velocity(Vec3::X, Vec3::Z),
                60 => Crossfade::to(first.clone(), 1.0),
                _ => break,
            };
            pair.into_iter().for_each(|entity| _ = stage.edit(entity).insert(fade.clone()));
        }
        stage.step(1.0 / 32.0);
        for (index, (pair, _)) in pairs.iter().enumerate() {
            let [quick, precise] = pair.map(|entity| stage.get::<Transform>(entity));
            // The baked pieces are within 1e-5 of a segment's extent, and 1e-5 rad.
            assert_below(quick.translation.distance(precise.translation).into(), 2e-4, (frame, index));
            assert_below(quick.scale.distance(precise.scale).into(), 2e-4, (frame, index));
            assert_below(angle(quick.rotation.as_dquat(), precise.rotation.as_dquat()), 1e-4, (frame, index));
        }
    }
}
