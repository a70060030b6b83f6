//! What must never panic, hang or put NaN in a `Transform`.

use crate::stage::{RAMP, Stage};
use bevy::prelude::*;
use bevy_manifold_track::prelude::*;

const ONE_KEY: &str = r#"keys: [(time: 0, position: (5, 0, 0))], markers: [(time: 0, name: "")]"#;

#[test]
fn wild_speeds_seeks_and_fades_leave_every_transform_finite() {
    let wild = [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, f64::MAX, -1e300, 1e-320, 0.0, -1.0, 3.0];
    let (mut stage, mut rng) = (Stage::new(), fastrand::Rng::with_seed(30));
    let tracks = [stage.add(RAMP), stage.add(ONE_KEY), stage.add(&format!("{RAMP}, period: 5")), Handle::default()];
    let mut entities = Vec::new();
    for playback in
        [Playback::once(), Playback::looping(), Playback::ping_pong(), Playback::looping().with_laps(u32::MAX)]
    {
        entities.push(stage.play(RAMP, playback.clone().with_delay(f64::NAN)));
        entities.push(
            stage
                .play(ONE_KEY, (playback.with_time(f64::INFINITY), TrackKinematics::default(), PrecisePose::default())),
        );
    }
    for _ in 0..600 {
        for &entity in &entities {
            let (number, track) = (wild[rng.usize(..9)], tracks[rng.usize(..4)].clone());
            match rng.u8(..7) {
                0 => stage.playback(entity).set_speed(number),
                1 => stage.playback(entity).seek(number),
                2 => stage.playback(entity).scrub(number),
                3 => drop(stage.world_mut().entity_mut(entity).insert(ManifoldTrack(track))),
                4 => drop(
                    stage
                        .world_mut()
                        .entity_mut(entity)
                        .insert(Crossfade::to(track, number).with_playback(Playback::looping().with_speed(number))),
                ),
                _ => {}
            }
        }
        stage.step([0.0, 0.016, 7.0][rng.usize(..3)]);
        assert!(
            entities.iter().all(|&entity| stage.get::<Transform>(entity).is_finite()
                && stage.get::<Playback>(entity).time().is_finite())
        );
    }
}

#[test]
fn a_removed_asset_or_target_leaves_the_entity_where_it_was() {
    let mut stage = Stage::new();
    let target = stage.world_mut().spawn(Transform::from_xyz(0.0, 3.0, 9.0)).id();
    let entity = stage.play(RAMP, (AimAt::new(target), TrackKinematics::default()));
    stage.step(1.0);
    let (before, track) = (*stage.get::<Transform>(entity), stage.get::<ManifoldTrack>(entity).id());
    stage.world_mut().despawn(target);
    stage.world_mut().resource_mut::<Assets<Track>>().remove(track);
    stage.step(1.0);
    assert_eq!((*stage.get::<Transform>(entity), stage.get::<TrackKinematics>(entity).velocity.x), (before, 0.0));
}

#[test]
fn a_swapped_handle_keeps_the_playhead_even_when_paused() {
    let mut stage = Stage::new();
    let entity = stage.play(RAMP, Playback::once().with_time(3.0).paused());
    for (fields, x) in [(RAMP.replace("(4, 0, 0)", "(8, 0, 0)"), 6.0), (ONE_KEY.into(), 5.0)] {
        stage.step(0.1);
        let track = ManifoldTrack(stage.add(&fields));
        stage.world_mut().entity_mut(entity).insert(track);
        assert_eq!(stage.xs(entity, [0.1]), [x]);
    }
}

#[test]
fn a_one_key_track_finishes_at_once() {
    let mut stage = Stage::new();
    let (once, looping) = (stage.play(ONE_KEY, ()), stage.play(ONE_KEY, Playback::looping()));
    stage.step(0.1);
    assert!(stage.get::<Playback>(once).is_finished() && stage.x(looping) == 5.0 && !stage.dirties(looping));
}
