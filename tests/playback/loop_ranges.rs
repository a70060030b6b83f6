//! An intro, a range that loops, and an outro.

use crate::log::{Log, MARKED};
use crate::stage::{STILL, Stage};
use bevy_manifold_track::prelude::*;

/// Plays it by itself and on a shared clock, in frames of every length, and checks what is heard and where it ends.
fn assert_plays(playback: Playback, range: LoopRange, seconds: f64, heard: &str, x: f32) {
    for frames in [1, 2, 7, 64] {
        let mut stage = Stage::new().logging();
        let clock = stage.spawn(SharedClock::default());
        let bundle = || (playback.clone(), range.clone(), Log::default());
        let entities = [stage.play(MARKED, bundle()), stage.play(MARKED, (bundle(), PlayOnClock::new(clock)))];
        (0..frames).for_each(|_| stage.step(seconds / f64::from(frames)));
        for entity in entities {
            assert_eq!((stage.heard(entity).as_str(), stage.x(entity)), (heard, x), "{frames} frames, {entity}");
        }
    }
}

#[test]
fn the_intro_plays_once_and_the_range_repeats() {
    for range in [LoopRange::new(1.0, 3.0), LoopRange::new("b", "d"), LoopRange::new(3.0, "b")] {
        assert_plays(Playback::looping(), range, 7.5, "a b c d 1 b c d 2 b c d 3 b", 1.5);
    }
    assert_plays(Playback::ping_pong(), LoopRange::new("b", "d"), 7.5, "a b c d 1 c b 2 c d 3", 2.5);
    assert_plays(Playback::looping().with_speed(-1.0), LoopRange::new("b", "d"), 5.5, "e d c b 1 d c b 2 d", 2.5);
    assert_plays(Playback::looping(), LoopRange::new(2.0, f64::INFINITY), 6.5, "a b c d e 1 c d e 2 c", 2.5);
}

#[test]
fn counted_laps_lead_into_the_outro() {
    assert_plays(Playback::looping().with_laps(2), LoopRange::new("b", "d"), 5.5, "a b c d 1 b c d", 3.5);
    assert_plays(Playback::looping().with_laps(2), LoopRange::new("b", "d"), 9.0, "a b c d 1 b c d e end", 4.0);
    assert_plays(Playback::ping_pong().with_laps(2), LoopRange::new("b", "d"), 9.0, "a b c d 1 c b 2 c d e end", 4.0);
    assert_plays(Playback::once(), LoopRange::new("b", "d"), 9.0, "a b c d e end", 4.0);
}

#[test]
fn a_range_that_the_track_lacks_loops_all_of_it() {
    for range in
        [LoopRange::new("b", "typo"), LoopRange::new(2.0, 2.0), LoopRange::new(f64::NAN, 2.0), LoopRange::new(7.0, 9.0)]
    {
        assert_plays(Playback::looping(), range, 4.5, "a b c d e 1 a", 0.5);
    }
}

#[test]
fn a_very_long_frame_still_lands_in_the_outro() {
    let mut stage = Stage::new();
    let clock = stage.spawn(SharedClock::default());
    let bundle = || (Playback::looping().with_laps(1000), LoopRange::new(1.0, 3.0));
    let entities = [stage.play(MARKED, bundle()), stage.play(MARKED, (bundle(), PlayOnClock::new(clock)))];
    stage.step(2001.25);
    assert_eq!(entities.map(|entity| (stage.x(entity), stage.get::<Playback>(entity).laps())), [(3.25, 999); 2]);
}

#[test]
fn on_request_it_finishes_the_lap_and_plays_the_outro() {
    let cases = [
        (Playback::looping(), Some(LoopRange::new("b", "d")), 0.5, "b c d e end", 4.0),
        (Playback::looping(), Some(LoopRange::new("b", "d")), 3.5, "c d e end", 4.0),
        (Playback::ping_pong(), Some(LoopRange::new("b", "d")), 3.5, "c b 2 c d e end", 4.0),
        (Playback::looping(), None, 6.5, "d e end", 4.0),
        (Playback::ping_pong(), None, 6.5, "b a end", 0.0),
    ];
    for (playback, range, asked_at, heard, x) in cases {
        let mut stage = Stage::new().logging();
        let clock = stage.spawn(SharedClock::default());
        let bundle = || (playback.clone(), Log::default());
        let entities = [stage.play(MARKED, bundle()), stage.play(MARKED, (bundle(), PlayOnClock::new(clock)))];
        range.iter().for_each(|range| entities.iter().for_each(|&entity| _ = stage.edit(entity).insert(range.clone())));
        stage.step(asked_at);
        for entity in entities {
            stage.heard(entity);
            stage.playback(entity).finish_lap();
        }
        (0..40).for_each(|_| stage.step(0.3));
        assert_eq!(entities.map(|entity| (stage.heard(entity), stage.x(entity))), [(); 2].map(|()| (heard.into(), x)));
    }
}

#[test]
fn seeks_restarts_reloads_and_fades_respect_it() {
    let mut stage = Stage::new();
    let entity = stage.play(MARKED, (Playback::looping(), LoopRange::new("b", "d")));
    stage.playback(entity).seek(3.5);
    assert_eq!(stage.xs(entity, [0.25, 5.0]), [3.75, 4.0]);
    stage.playback(entity).finish_lap();
    stage.playback(entity).restart();
    assert_eq!(stage.xs(entity, [3.5]), [1.5]);

    let moved = stage.add(&MARKED.replace(r#"time: 3, name"#, r#"time: 2.5, name"#));
    stage.edit(entity).insert(ManifoldTrack(moved));
    assert_eq!(stage.xs(entity, [1.25]), [1.25]);
    let still = stage.add(STILL);
    stage.edit(entity).insert(Crossfade::to(still, 3.0));
    // Half way from 1.25, where the old track has looped to, to 10.
    assert_eq!(stage.xs(entity, [1.5]), [5.625]);
}

#[test]
fn it_equals_its_saved_self() {
    let range = LoopRange::new("b", 2.5);
    assert_eq!(ron::from_str::<LoopRange>(&ron::to_string(&range).unwrap()).unwrap(), range);
}
