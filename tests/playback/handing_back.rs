//! From a track to the game's own controller.

use crate::common::*;
use crate::stage::{RAMP, STILL, Stage};
use bevy::math::DVec3;
use bevy::prelude::*;
use bevy_manifold_track::prelude::*;

const FRAME: f64 = 0.01;

/// Moves along Y and turns about X, from wherever `Transform` says it is.
#[derive(Component)]
struct Walker {
    radians: f32,
}

fn walking(mut stage: Stage) -> Stage {
    stage.add_systems(Update, |time: Res<Time>, mut walkers: Query<(&Walker, &mut Transform)>| {
        for (walker, mut transform) in &mut walkers {
            transform.translation.y += 3.0 * time.delta_secs();
            transform.rotate_x(walker.radians * time.delta_secs());
        }
    });
    stage
}

fn film(stage: &mut Stage, entity: Entity, frames: usize) -> Vec<Transform> {
    let frame = |_| {
        stage.step(FRAME);
        let mut transform = *stage.get::<Transform>(entity);
        transform.translation += stage.world().resource::<FloatingOrigin>().as_vec3();
        transform
    };
    (0..frames).map(frame).collect()
}

/// The greatest change of the velocity, or of the angular one, from one frame to the next.
fn worst_kick(film: &[Transform]) -> f64 {
    let rates = |one: &Transform, other: &Transform| {
        [(other.translation - one.translation).as_dvec3(), turn(one.rotation.as_dquat(), other.rotation.as_dquat())]
    };
    worst(film.windows(3).flat_map(|three| {
        let (before, after) = (rates(&three[0], &three[1]), rates(&three[1], &three[2]));
        [0, 1].map(|i| before[i].distance(after[i]) / FRAME)
    }))
}

#[test]
fn it_reaches_a_moving_controller_smoothly_and_never_feeds_it() {
    for kind in 0..4 {
        let mut stage = walking(Stage::new());
        let entity = stage.play(RAMP, TrackKinematics::default());
        let target = stage.spawn(Transform::from_xyz(0.0, 0.0, -9.0));
        match kind {
            1 => _ = stage.edit(entity).insert(PrecisePose::default()),
            2 => _ = stage.edit(entity).insert(FloatingOriginAnchor),
            3 => _ = stage.edit(entity).insert(AimAt::new(target)),
            _ => {}
        }
        let mut frames = film(&mut stage, entity, 100);
        let twin = stage.spawn((frames[99], Walker { radians: 1.0 }));
        stage.edit(entity).insert((Walker { radians: 1.0 }, FadeOut::new(1.0)));
        frames.extend(film(&mut stage, entity, 50));
        assert_below(f64::from(frames[149].translation.distance(Vec3::new(1.25, 0.75, 0.0))), 1e-4, kind);
        let velocity = (frames[149].translation - frames[148].translation).as_dvec3() / FRAME;
        assert_below(stage.get::<TrackKinematics>(entity).velocity.distance(velocity), 1e-3, kind);
        frames.extend(film(&mut stage, entity, 70));
        assert_below(worst_kick(&frames), 0.2, kind);
        let (last, alone) = (frames[219], stage.get::<Transform>(twin));
        assert!(
            last.translation.abs_diff_eq(alone.translation, 1e-4) && last.rotation.abs_diff_eq(alone.rotation, 1e-4),
            "{kind}"
        );
        assert!(!stage.has::<ManifoldTrack>(entity) && !stage.has::<FadeOut>(entity) && !stage.has::<AimAt>(entity));
    }
}

#[test]
fn a_finished_or_paused_track_fades_to_where_the_game_puts_it() {
    for playback in [Playback::once(), Playback::once().paused()] {
        let mut stage = Stage::new();
        let entity = stage.play(STILL, playback);
        stage.step(1.0);
        stage.edit(entity).insert((Transform::from_xyz(2.0, 0.0, 0.0), FadeOut::new(1.0)));
        assert_eq!(stage.xs(entity, [0.0, 0.5, 0.5, 1.0]), [10.0, 6.0, 2.0, 2.0]);
    }
}

#[test]
fn a_pose_that_an_observer_inserts_with_it_is_not_shown_early() {
    fn hand_back<E: EntityEvent>(ended: On<E>, mut commands: Commands) {
        commands.entity(ended.event_target()).insert((Transform::from_xyz(2.0, 0.0, 0.0), FadeOut::new(1.0)));
    }
    let mut stage = Stage::new();
    let entities =
        [stage.play(RAMP, ()), stage.play(RAMP, PrecisePose::default()), stage.play(RAMP, TrackSequence::default())];
    stage.edit(entities[0]).observe(hand_back::<TrackFinished>);
    stage.edit(entities[1]).observe(hand_back::<TrackFinished>);
    stage.edit(entities[2]).observe(hand_back::<SequenceFinished>);
    for (seconds, x) in [(3.5, 3.5), (1.0, 4.0), (0.5, 3.0), (0.5, 2.0), (1.0, 2.0)] {
        stage.step(seconds);
        assert_eq!(entities.map(|entity| stage.get::<GlobalTransform>(entity).translation().x), [x; 3]);
    }
}

#[test]
fn a_controller_that_spins_round_makes_no_flip() {
    let mut stage = walking(Stage::new());
    let entity = stage.play(RAMP, ());
    let mut frames = film(&mut stage, entity, 10);
    stage.edit(entity).insert((Walker { radians: 6.0 }, FadeOut::new(2.0)));
    frames.extend(film(&mut stage, entity, 210));
    assert_below(worst_kick(&frames), 0.4, "kick");
}

#[test]
fn a_crossfade_takes_the_entity_back_and_it_can_be_handed_over_again() {
    let mut stage = walking(Stage::new());
    let entity = stage.play(RAMP, ());
    let mut frames = film(&mut stage, entity, 10);
    for _ in 0..2 {
        stage.edit(entity).insert((Walker { radians: 1.0 }, FadeOut::new(1.0)));
        frames.extend(film(&mut stage, entity, 60));
        let again = stage.add(RAMP);
        stage.edit(entity).remove::<Walker>().insert(Crossfade::to(again, 1.0));
        frames.extend(film(&mut stage, entity, 120));
        assert!(frames[frames.len() - 1].translation.abs_diff_eq(Vec3::X * 1.2, 1e-5) && !stage.has::<FadeOut>(entity));
    }
    assert_below(worst_kick(&frames), 0.3, "kick");
}

#[test]
fn a_precise_controller_keeps_its_digits() {
    let mut stage = Stage::new();
    stage.add_systems(Update, |mut precise: Single<&mut PrecisePose, With<FadeOut>>| {
        **precise = PrecisePose::from_position(precise.get().unwrap().position + DVec3::X * 1e-3);
    });
    let entity = stage.play("keys: [(time: 0, position: (7e9, 0, 0))]", PrecisePose::default());
    stage.step(FRAME);
    stage.edit(entity).insert(FadeOut::new(0.095));
    film(&mut stage, entity, 20);
    assert_below(stage.get::<PrecisePose>(entity).get().unwrap().position.x - 7e9 - 0.01, 1e-5, "position");
}

#[test]
fn odd_lengths_let_go_at_once() {
    for seconds in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        let mut stage = Stage::new();
        let entity = stage.play(RAMP, ());
        stage.step(1.0);
        stage.edit(entity).insert(FadeOut::new(seconds));
        assert_eq!(stage.xs(entity, [0.5, 0.5]), [1.0, 1.0]);
    }
}

#[cfg(feature = "camera")]
#[test]
fn the_field_of_view_is_handed_back_too() {
    let lens = |degrees: f32| Projection::from(PerspectiveProjection { fov: degrees.to_radians(), ..default() });
    let mut stage = Stage::new();
    let entity = stage.play(r#"keys: [(time: 0, values: {"fov": 20})]"#, lens(60.0));
    stage.step(1.0);
    stage.edit(entity).insert((lens(60.0), FadeOut::new(1.0)));
    let degrees = [0.0, 0.5, 0.5, 1.0].map(|seconds| {
        stage.step(seconds);
        let Projection::Perspective(lens) = stage.get::<Projection>(entity) else { panic!("the lens was swapped") };
        lens.fov.to_degrees().round()
    });
    assert_eq!(degrees, [20.0, 40.0, 60.0, 60.0]);
}

#[cfg(feature = "camera")]
#[test]
fn a_lens_that_an_observer_inserts_with_it_is_not_shown_early() {
    let lens = |degrees: f32| Projection::from(PerspectiveProjection { fov: degrees.to_radians(), ..default() });
    let mut stage = Stage::new();
    let entity = stage.play(r#"keys: [(time: 0, values: {"fov": 30}), (time: 1, values: {"fov": 20})]"#, lens(60.0));
    stage.edit(entity).observe(move |ended: On<TrackFinished>, mut commands: Commands| {
        commands.entity(ended.entity).insert((lens(60.0), FadeOut::new(1.0)));
    });
    let degrees = [1.5, 0.5, 0.5].map(|seconds| {
        stage.step(seconds);
        let Projection::Perspective(lens) = stage.get::<Projection>(entity) else { panic!("the lens was swapped") };
        lens.fov.to_degrees().round()
    });
    assert_eq!(degrees, [20.0, 40.0, 60.0]);
}
