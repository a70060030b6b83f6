//! Fades that never reach their end.

use crate::stage::{RAMP, STILL, Stage};
use bevy::prelude::*;
use bevy_manifold_track::prelude::*;

/// An entity at 6, half way through a fade of two seconds to 10.
fn in_mid_fade() -> (Stage, Entity) {
    let mut stage = Stage::new();
    let entity = stage.play(RAMP, ());
    let still = stage.add(STILL);
    stage.step(1.0);
    stage.edit(entity).insert(Crossfade::to(still, 2.0));
    assert_eq!(stage.xs(entity, [1.0]), [6.0]);
    (stage, entity)
}

#[test]
fn removing_the_crossfade_jumps_to_the_new_track() {
    let (mut stage, entity) = in_mid_fade();
    stage.edit(entity).remove::<Crossfade>();
    assert_eq!(stage.xs(entity, [0.1]), [10.0]);
    assert!(!stage.dirties(entity));
}

#[test]
fn removing_the_crossfade_of_a_paused_entity_leaves_it_where_it_is() {
    let (mut stage, entity) = in_mid_fade();
    stage.playback(entity).pause();
    stage.edit(entity).remove::<Crossfade>();
    assert_eq!(stage.xs(entity, [0.1, 5.0]), [6.0, 6.0]);
}

#[test]
fn a_fade_after_a_cancelled_one_leaves_from_where_the_entity_is() {
    let removals: [fn(&mut EntityWorldMut); 4] = [
        |entity| _ = entity.remove::<(ManifoldTrack, Playback, Crossfade)>(),
        |entity| _ = entity.remove::<ManifoldTrack>(),
        |entity| _ = entity.remove::<Playback>(),
        |entity| _ = entity.remove::<Crossfade>(),
    ];
    for (index, remove) in removals.into_iter().enumerate() {
        for frames_between in [0, 2] {
            let (mut stage, entity) = in_mid_fade();
            let track = stage.get::<ManifoldTrack>(entity).clone();
            remove(&mut stage.edit(entity));
            (0..frames_between).for_each(|_| stage.step(0.1));
            stage.transform(entity).translation.x = -20.0;
            stage.edit(entity).insert((track, Crossfade::from_here(2.0)));
            assert_eq!(stage.xs(entity, [0.0, 1.0, 1.0]), [-20.0, -5.0, 10.0], "removal {index}, {frames_between}");
        }
    }
}

#[test]
fn the_crossfade_goes_with_the_track_or_the_playback() {
    let removals: [fn(&mut EntityWorldMut); 2] =
        [|entity| _ = entity.remove::<ManifoldTrack>(), |entity| _ = entity.remove::<Playback>()];
    for remove in removals {
        let (mut stage, entity) = in_mid_fade();
        remove(&mut stage.edit(entity));
        assert_eq!(stage.xs(entity, [0.1]), [6.0]);
        assert!(!stage.has::<Crossfade>(entity));
    }
}

#[test]
fn a_fade_that_interrupts_another_leaves_from_where_the_entity_is() {
    let (mut stage, entity) = in_mid_fade();
    let next = stage.add(RAMP);
    stage.transform(entity).translation.x = -20.0;
    stage.edit(entity).insert(Crossfade::to(next, 2.0));
    assert_eq!(stage.xs(entity, [0.0, 2.0]), [-20.0, 2.0]);
}

#[test]
fn a_fade_to_a_track_that_fails_to_load_is_dropped() {
    let mut stage = Stage::new();
    let entity = stage.play(RAMP, ());
    let missing: Handle<Track> = stage.server().load("no such file.track.ron");
    stage.edit(entity).insert(Crossfade::to(missing.clone(), 1.0));
    stage.wait(|stage| stage.server().load_state(&missing).is_failed());
    assert_eq!(stage.xs(entity, [1.0, 1.0]), [1.0, 2.0]);
    assert!(!stage.has::<Crossfade>(entity));
}

#[test]
fn a_failed_fade_lets_the_one_under_way_finish() {
    let (mut stage, entity) = in_mid_fade();
    let missing: Handle<Track> = stage.server().load("no such file.track.ron");
    stage.edit(entity).insert(Crossfade::to(missing.clone(), 1.0));
    stage.wait(|stage| stage.server().load_state(&missing).is_failed());
    assert_eq!(stage.xs(entity, [0.0, 0.0, 1.0]), [6.0, 6.0, 10.0]);
    assert!(!stage.has::<Crossfade>(entity));
}

#[test]
fn an_observer_may_begin_a_fade_or_despawn_in_the_frame_that_one_ends() {
    let mut stage = Stage::new();
    let still = stage.add(STILL);
    let [chained, despawned] = [(); 2].map(|()| stage.play(RAMP, Crossfade::from_here(4.0)));
    stage.edit(chained).observe(move |finished: On<TrackFinished>, mut commands: Commands| {
        commands.entity(finished.entity).insert(Crossfade::to(still.clone(), 2.0).with_playback(Playback::looping()));
    });
    stage.edit(despawned).observe(|finished: On<TrackFinished>, mut commands: Commands| {
        commands.entity(finished.entity).despawn();
    });
    assert_eq!(stage.xs(chained, [4.0, 1.0, 1.0]), [4.0, 7.0, 10.0]);
    assert!(stage.world().get_entity(despawned).is_err());
}
