//! Tracks one after another, by themselves and on a shared clock.

use crate::common::*;
use crate::log::Log;
use crate::stage::{RAMP, Stage, rate_vectors};
use bevy::prelude::*;
use bevy_manifold_track::prelude::*;

/// One second along X from `from`, at one unit a second, with markers at its start, middle and end.
fn shot(stage: &mut Stage, name: &str, from: f64) -> Handle<Track> {
    stage.add(&format!(
        r#"method: Linear, keys: [(time: 0, position: ({from}, 0, 0)), (time: 1, position: ({}, 0, 0))],
        markers: [(time: 0, name: "{name}<"), (time: 0.5, name: "{name}"), (time: 1, name: "{name}>")]"#,
        from + 1.0
    ))
}

const ALL: &str = "a< a a> end b< b b> end c< c c> end over";

fn three(stage: &mut Stage) -> TrackSequence {
    TrackSequence::new(shot(stage, "a", 0.0)).then(shot(stage, "b", 10.0)).then(shot(stage, "c", 20.0))
}

/// Runs the test without a shared clock, and with one.
fn both_ways(sequence: impl Fn(&mut Stage) -> TrackSequence, test: impl Fn(&mut Stage, Entity)) {
    for is_on_clock in [false, true] {
        let mut stage = Stage::new().logging();
        let (sequence, clock) = (sequence(&mut stage), stage.spawn(SharedClock::default()));
        let entity = stage.spawn((sequence, Log::default(), TrackKinematics::default()));
        if is_on_clock {
            stage.edit(entity).insert(PlayOnClock::new(clock));
        }
        test(&mut stage, entity);
    }
}

#[test]
fn no_time_is_lost_at_a_joint_whatever_the_frames() {
    for frames in [1, 2, 5, 11, 97] {
        both_ways(three, |stage, entity| {
            (0..frames).for_each(|_| stage.step(2.75 / f64::from(frames)));
            assert_eq!(stage.x(entity), 20.75);
            assert!(!stage.get::<TrackSequence>(entity).is_finished());
            assert_eq!(stage.xs(entity, [1.0, 1.0]), [21.0, 21.0]);
            assert_eq!(stage.heard(entity), ALL, "{frames} frames");
            assert!(!stage.dirties(entity));
        });
    }
}

#[test]
fn each_track_has_its_own_playback() {
    let sequence = |stage: &mut Stage| {
        TrackSequence::new(shot(stage, "a", 0.0))
            .with_playback(Playback::looping().with_laps(2).with_speed(2.0))
            .then(shot(stage, "b", 10.0))
            .with_playback(Playback::once().with_speed(-1.0).with_delay(0.5))
            .then(shot(stage, "c", 20.0))
            .with_playback(Playback::looping())
            .then(shot(stage, "d", 30.0))
    };
    both_ways(sequence, |stage, entity| {
        assert_eq!(stage.xs(entity, [0.6, 0.6, 0.6, 5.0]), [0.2, 11.0, 10.7, 20.3]);
        stage.playback(entity).finish_lap();
        assert_eq!(stage.xs(entity, [1.0]), [30.3]);
    });
}

#[test]
fn a_fade_at_a_joint_keeps_pose_and_rates_at_any_frame_rate() {
    let sequence = |stage: &mut Stage| {
        let back = stage.add(&RAMP.replace("(4, 0, 0)", "(-4, 3, 0)"));
        TrackSequence::new(stage.add(RAMP)).then_fade(back, 1.0)
    };
    both_ways(sequence, |stage, entity| {
        stage.step(4.0 - 1e-6);
        let (before, rates) = (*stage.get::<Transform>(entity), stage.get::<TrackKinematics>(entity).0);
        stage.step(2e-6);
        let after = *stage.get::<Transform>(entity);
        assert!(
            after.translation.abs_diff_eq(before.translation, 1e-5)
                && after.rotation.abs_diff_eq(before.rotation, 1e-5)
        );
        let pairs = rate_vectors(rates).into_iter().zip(rate_vectors(stage.get::<TrackKinematics>(entity).0));
        assert_below(worst(pairs.map(|(before, after)| before.distance(after))), 1e-3, "rates");
    });
    for frames in [1, 7, 50] {
        both_ways(sequence, |stage, entity| {
            (0..frames).for_each(|_| stage.step(4.5 / f64::from(frames)));
            // The new track is at -0.5. A gap of 4 has halved, and one of 2 in velocity has added 2 * 5 / 32.
            assert_eq!(stage.xs(entity, [0.0, 1.0]), [1.8125, -1.5], "{frames} frames");
        });
    }
}

#[test]
fn a_track_that_fails_is_skipped() {
    let sequence = |stage: &mut Stage| {
        let missing =
            ["missing.track.ron", "missing.glb#ManifoldTrack/Camera"].map(|path| stage.server().load::<Track>(path));
        stage.wait(|stage| missing.iter().all(|handle| stage.server().load_state(handle).is_failed()));
        stage.wait(|stage| {
            stage
                .server()
                .get_handle::<TrackSet>("missing.glb")
                .is_some_and(|set| stage.server().load_state(&set).is_failed())
        });
        let [first, labelled] = missing;
        TrackSequence::new(first.clone())
            .then(shot(stage, "a", 0.0))
            .then(labelled)
            .then(shot(stage, "b", 10.0))
            .then(first)
    };
    both_ways(sequence, |stage, entity| {
        assert_eq!(stage.xs(entity, [0.25, 1.0, 1.0]), [0.25, 10.25, 11.0]);
        assert_eq!(stage.heard(entity), "a< a a> end b< b b> end over");
    });
}

#[test]
fn a_track_that_is_still_loading_is_waited_for() {
    let sequence = |stage: &mut Stage| TrackSequence::new(shot(stage, "a", 0.0));
    both_ways(sequence, |stage, entity| {
        let handle = stage.world().resource::<Assets<Track>>().reserve_handle();
        stage.change::<TrackSequence>(entity).push(handle.clone(), Playback::once(), 0.0);
        assert_eq!(stage.xs(entity, [1.2, 0.2]), [1.0, 1.0]);
        let loaded = shot(stage, "b", 10.0);
        let mut tracks = stage.world_mut().resource_mut::<Assets<Track>>();
        let track = tracks.get(&loaded).unwrap().clone();
        tracks.insert(&handle, track).unwrap();
        let expected = if stage.has::<PlayOnClock>(entity) { 10.6 } else { 10.2 };
        assert_eq!(stage.xs(entity, [0.2, 1.0]), [expected, 11.0]);
        assert_eq!(stage.heard(entity), "a< a a> end b< b b> end over");
    });
}

#[test]
fn skipping_leaves_the_end_pose_and_may_fire_the_markers() {
    let sequence = |stage: &mut Stage| {
        let turn = stage.add("keys: [(time: 0, rotation: Euler()), (time: 1, rotation: Euler(yaw: 90))]");
        three(stage).with_playback(Playback::looping()).then_fade(turn, 0.5)
    };
    for (fires_markers, heard) in [(false, "end end end end over"), (true, "a> end b< b b> end c< c c> end end over")] {
        both_ways(sequence, |stage, entity| {
            stage.step(0.75);
            stage.heard(entity);
            let mut sequence = stage.change::<TrackSequence>(entity);
            if fires_markers {
                sequence.skip_with_markers()
            } else {
                sequence.skip()
            }
            assert_eq!(stage.xs(entity, [0.01, 0.01])[1], 21.0);
            assert!(stage.get::<Transform>(entity).forward().abs_diff_eq(Vec3::NEG_X, 1e-5));
            assert_eq!(stage.heard(entity), heard);
        });
    }
}

#[test]
fn skipping_on_a_clock_takes_the_cast_along_and_the_clock_can_go_back() {
    let mut stage = Stage::new().logging();
    let (sequence, clock) = (three(&mut stage), stage.spawn(SharedClock::default()));
    let camera = stage.spawn((sequence, PlayOnClock::new(clock), Log::default()));
    let actor = stage.play(RAMP, PlayOnClock::new(clock));
    stage.step(0.25);
    stage.change::<TrackSequence>(camera).skip();
    assert_eq!(stage.xs(actor, [0.0, 0.0]), [0.25, 3.0]);
    stage.heard(camera);
    stage.change::<SharedClock>(clock).scrub(0.75);
    assert_eq!((stage.xs(camera, [0.0]), stage.heard(camera)), ([0.75], "c> c c< b> b b< a>".into()));
    stage.change::<SharedClock>(clock).seek(0.0);
    assert_eq!((stage.xs(camera, [1.5, 9.0]), stage.heard(camera)), ([10.5, 21.0], ALL.into()));
}

#[test]
fn relative_tracks_chain_from_where_the_last_ended() {
    both_ways(three, |stage, entity| {
        stage.edit(entity).insert((RelativeTo::here(), Transform::from_xyz(5.0, 0.0, 0.0), PrecisePose::default()));
        assert_eq!(stage.xs(entity, [2.5]), [7.5]);
        if let Some(clock) = stage.world().get::<PlayOnClock>(entity).map(PlayOnClock::clock) {
            stage.change::<SharedClock>(clock).seek(0.5);
            assert_eq!(stage.xs(entity, [0.0, 1.0]), [5.5, 6.5]);
        }
    });
}

#[test]
fn it_may_follow_the_present_track_be_faded_into_and_be_added_to() {
    let mut stage = Stage::new().logging();
    let next = shot(&mut stage, "a", 10.0);
    let entity = stage.play(RAMP, (TrackSequence::default().then(next.clone()), Log::default()));
    assert_eq!(stage.xs(entity, [3.5, 1.0, 1.0]), [3.5, 10.5, 11.0]);
    stage.change::<TrackSequence>(entity).push(next, Playback::once(), 0.0);
    assert_eq!(stage.xs(entity, [0.25, 1.0]), [10.25, 11.0]);
    assert_eq!(stage.heard(entity), "end a< a a> end over a< a a> end over");

    let again = three(&mut stage);
    stage.edit(entity).insert((again, Crossfade::from_here(0.5)));
    assert_eq!(stage.xs(entity, [1e-4, 0.7499, 0.5]), [11.0, 0.75, 10.25]);
}

#[test]
fn a_pause_holds_it() {
    let mut stage = Stage::new();
    let sequence = three(&mut stage);
    let entity = stage.spawn(sequence);
    stage.step(0.5);
    stage.playback(entity).pause();
    assert_eq!(stage.xs(entity, [9.0]), [0.5]);
    assert_eq!(stage.get::<TrackSequence>(entity).queued(), 2);
}
