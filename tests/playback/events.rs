//! Markers, laps and the finish: each exactly once, in order.

use crate::stage::{RAMP, Stage};
use bevy::prelude::*;
use bevy_manifold_track::prelude::*;

#[derive(Resource, Default)]
struct Log(Vec<String>);

fn watched(playback: Playback) -> (Stage, Entity) {
    let mut stage = Stage::new();
    let markers =
        r#"markers: [(time: 4, name: "z"), (time: 0, name: "a"), (time: 1, name: "b"), (time: 2, name: "c")]"#;
    let entity = stage.play(&format!("{RAMP}, {markers}"), playback);
    stage
        .init_resource::<Log>()
        .world_mut()
        .entity_mut(entity)
        .observe(|event: On<TrackMarkerReached>, mut log: ResMut<Log>| log.0.push(event.name.clone()))
        .observe(|event: On<TrackLooped>, mut log: ResMut<Log>| log.0.push(event.laps.to_string()))
        .observe(|_: On<TrackFinished>, mut log: ResMut<Log>| log.0.push("end".into()));
    (stage, entity)
}

fn heard(stage: &mut Stage, frames: impl IntoIterator<Item = f64>) -> String {
    frames.into_iter().for_each(|seconds| stage.step(seconds));
    std::mem::take(&mut stage.world_mut().resource_mut::<Log>().0).join(" ")
}

#[test]
fn the_frame_rate_never_changes_what_is_heard() {
    let cases = [
        (Playback::once(), "a b c z end"),
        (Playback::once().with_speed(-1.0), "z c b a end"),
        (Playback::once().with_time(1.0).with_delay(2.0), "b c z end"),
        (Playback::looping().with_laps(3), "a b c z 1 a b c z 2 a b c z end"),
        (Playback::looping().with_laps(2).with_speed(-2.0), "z c b a 1 z c b a end"),
        (Playback::ping_pong().with_laps(3), "a b c z 1 c b a 2 b c z end"),
    ];
    for (playback, expected) in cases {
        for seconds in [0.0625, 0.3, 1.0, 4.0, 50.0] {
            let frames = std::iter::repeat_n(seconds, (14.0 / seconds) as usize + 2);
            assert_eq!(heard(&mut watched(playback.clone()).0, frames), expected, "frames of {seconds} s");
        }
    }
}

#[test]
fn a_frame_of_very_many_laps_is_capped_but_counted() {
    let (mut stage, entity) = watched(Playback::looping());
    let heard = heard(&mut stage, [4001.5]);
    let laps = heard.split(' ').filter(|word| word.parse::<u32>().is_ok()).count() as u32;
    assert!(
        (Playback::MAX_LAPS_REPORTED - 1..=Playback::MAX_LAPS_REPORTED).contains(&laps)
            && heard.ends_with("z 1000 a b"),
        "{heard}"
    );
    assert_eq!((stage.get::<Playback>(entity).laps(), stage.x(entity)), (1000, 1.5));
}

#[test]
fn a_seek_is_silent_and_a_scrub_is_not() {
    let (mut stage, entity) = watched(Playback::once().paused());
    stage.playback(entity).seek(3.0);
    assert_eq!(heard(&mut stage, [1.0]), "");
    stage.playback(entity).scrub(1.5);
    stage.playback(entity).scrub(1.0);
    assert_eq!(heard(&mut stage, [1.0, 1.0]), "c b");
    stage.playback(entity).resume();
    assert_eq!(heard(&mut stage, [1.0]), "c");
    stage.playback(entity).set_speed(-1.0);
    assert_eq!(heard(&mut stage, [1.5]), "b");
}

#[test]
fn an_observer_may_despawn_the_entity() {
    let (mut stage, entity) = watched(Playback::looping());
    stage.add_observer(|event: On<TrackLooped>, mut commands: Commands| commands.entity(event.entity).try_despawn());
    stage.step(9.0);
    assert!(stage.world().get_entity(entity).is_err());
}
