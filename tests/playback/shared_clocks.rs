//! Many entities on one clock.

use crate::common::*;
use crate::log::{Log, MARKED};
use crate::stage::{RAMP, Stage};
use bevy::prelude::*;
use bevy_manifold_track::prelude::*;

fn cast(playback: Playback) -> (Stage, Entity, Entity) {
    let mut stage = Stage::new().logging();
    let clock = stage.spawn(SharedClock::default());
    let actor = stage.play(MARKED, (playback, PlayOnClock::new(clock), Log::default(), TrackKinematics::default()));
    (stage, clock, actor)
}

#[test]
fn one_that_loads_late_catches_up_and_misses_no_marker() {
    let (mut stage, clock, prompt) = cast(Playback::looping());
    let handle = stage.world().resource::<Assets<Track>>().reserve_handle();
    let late =
        stage.spawn((ManifoldTrack(handle.clone()), Playback::looping(), PlayOnClock::new(clock), Log::default()));
    (0..10).for_each(|_| stage.step(0.13));
    stage.world_mut().resource_mut::<Assets<Track>>().insert(&handle, track(&format!("({MARKED})"))).unwrap();
    let mut rng = fastrand::Rng::with_seed(1);
    (0..300).for_each(|_| stage.step(rng.f64()));
    assert_eq!(stage.heard(late), stage.heard(prompt));
    assert_eq!(stage.get::<Playback>(late), stage.get::<Playback>(prompt));
    assert_below(stage.get::<Playback>(late).time() - stage.get::<SharedClock>(clock).time() % 4.0, 1e-12, "time");
}

#[test]
fn it_plays_as_it_would_alone() {
    let mut rng = fastrand::Rng::with_seed(2);
    for _ in 0..60 {
        let mode = [Playback::once(), Playback::looping(), Playback::ping_pong()][rng.usize(..3)].clone();
        let playback = if rng.bool() { mode.with_laps(rng.u32(1..5)) } else { mode };
        let playback = playback.with_speed([1.0, -1.0, 2.5][rng.usize(..3)]).with_delay(2.0 * rng.f64() - 1.0);
        let playback = if rng.bool() { playback.with_time(4.0 * rng.f64()) } else { playback };
        let (mut stage, _, actor) = cast(playback.clone());
        let alone = stage.play(MARKED, (playback.clone(), Log::default(), TrackKinematics::default()));
        for _ in 0..12 {
            stage.step(3.0 * rng.f64().powi(3));
            let [on_clock, alone] = [actor, alone].map(|entity| {
                let rates = stage.get::<TrackKinematics>(entity).velocity;
                (stage.x(entity), stage.heard(entity), stage.get::<Playback>(entity).laps(), rates)
            });
            assert_eq!(on_clock, alone, "{playback:?}");
        }
    }
}

#[test]
fn the_clock_pauses_speeds_seeks_and_scrubs_them() {
    let (mut stage, clock, actor) = cast(Playback::once());
    let mut after = |change: &dyn Fn(&mut SharedClock), seconds: f64| {
        change(&mut stage.change(clock));
        stage.step(seconds);
        (stage.x(actor), stage.get::<TrackKinematics>(actor).velocity.x, stage.heard(actor))
    };
    assert_eq!(after(&|clock| clock.set_speed(2.0), 0.75), (1.5, 2.0, "a b".into()));
    assert_eq!(after(&SharedClock::pause, 1.0), (1.5, 0.0, "".into()));
    assert_eq!(after(&|clock| clock.seek(3.0), 1.0), (3.0, 0.0, "".into()));
    assert_eq!(after(&|clock| clock.scrub(0.5), 1.0), (0.5, 0.0, "c b".into()));
    assert_eq!(after(&|clock| clock.scrub(9.0), 1.0), (4.0, 0.0, "b c d e end".into()));
    assert_eq!(after(&|clock| clock.seek(f64::NAN), 1.0), (4.0, 0.0, "".into()));
    assert_eq!(after(&|clock| (clock.resume(), clock.set_speed(-1.0)).0, 6.5), (2.5, -1.0, "e d".into()));
    assert_eq!(after(&|clock| (clock.seek(0.0), clock.set_speed(1.0)).0, 1.25), (1.25, 1.0, "a b".into()));
    assert_eq!(after(&|clock| clock.seek(f64::INFINITY), 1.0), (4.0, 0.0, "end".into()));
    assert_eq!(after(&|clock| clock.seek(f64::NEG_INFINITY), 1.0), (0.0, 0.0, "".into()));
}

#[test]
fn a_resting_cast_is_left_alone_and_so_is_one_without_its_clock() {
    let (mut stage, clock, actor) = cast(Playback::looping());
    stage.step(1.5);
    stage.change::<SharedClock>(clock).pause();
    stage.step(0.1);
    stage.transform(actor).translation.x = 9.0;
    assert!(!stage.dirties(actor));
    stage.edit(clock).insert(SharedClock::default());
    assert_eq!((stage.xs(actor, [0.5]), stage.heard(actor)), ([0.5], "a b a".into()));
    stage.edit(clock).despawn();
    assert_eq!(stage.xs(actor, [1.0]), [0.5]);
    stage.edit(actor).remove::<PlayOnClock>();
    assert_eq!(stage.xs(actor, [1.0]), [1.5]);
}

#[test]
fn tracks_line_up_by_their_key_times_and_their_epochs() {
    let mut stage = Stage::new();
    let clock = stage.spawn(SharedClock::at_date("2031-03-09T12:00:00Z").unwrap());
    let epochs =
        ["2031-03-09T11:59:59Z", "2031-068T12:00:00.500 UTC", "1930824001", "2031-03-09T13:00:00+01:00", "soon"];
    let mut crafts =
        epochs.map(|epoch| stage.play(&format!("{RAMP}, epoch: {epoch:?}"), PlayOnClock::new(clock))).to_vec();
    crafts.push(stage.play(&RAMP.replace("time: 0", "time: 3"), PlayOnClock::new(clock)));
    stage.step(2.0);
    assert_eq!(crafts.iter().map(|&craft| stage.x(craft)).collect::<Vec<_>>(), [3.0, 1.5, 1.0, 2.0, 2.0, 0.0]);
    stage.change::<SharedClock>(clock).seek_date("2031-03-09T12:00:03Z").unwrap();
    stage.step(0.25);
    assert_eq!(crafts.iter().map(|&craft| stage.x(craft)).collect::<Vec<_>>(), [4.0, 2.75, 2.25, 3.25, 3.25, 1.0]);
    assert_eq!(stage.get::<SharedClock>(clock).date().unwrap(), "2031-03-09T12:00:03.25Z");
    assert_mentions(SharedClock::at_date("Tuesday").unwrap_err(), &["Tuesday", "no date"]);
    assert_mentions(SharedClock::default().seek_date("2031-03-09T12:00:03Z").unwrap_err(), &["at_date"]);
}

#[test]
fn a_fade_into_a_running_cast_has_no_jump_halts_with_the_clock_and_ends_at_a_seek() {
    let mut stage = Stage::new();
    let clock = stage.spawn(SharedClock::default().with_speed(0.5));
    stage.step(2.0);
    let actor =
        stage.play(RAMP, (PlayOnClock::new(clock), Transform::from_xyz(9.0, 0.0, 0.0), Crossfade::from_here(2.0)));
    assert_eq!(stage.xs(actor, [0.005]), [9.0]);
    let [halfway] = stage.xs(actor, [1.0]);
    stage.change::<SharedClock>(clock).pause();
    assert!(halfway > 3.0 && stage.xs(actor, [5.0]) == [halfway]);
    stage.change::<SharedClock>(clock).seek(0.5);
    assert_eq!(stage.xs(actor, [0.1]), [0.5]);
    assert!(!stage.has::<Crossfade>(actor));
}

#[test]
fn a_saved_cast_plays_on() {
    let (mut stage, clock, actor) = cast(Playback::looping().with_delay(1.0));
    stage.step(2.5);
    fn saved<C: Component + serde::Serialize + serde::de::DeserializeOwned>(stage: &Stage, entity: Entity) -> C {
        ron::from_str(&ron::to_string(stage.get::<C>(entity)).unwrap()).unwrap()
    }
    let (time, parts) =
        (saved::<SharedClock>(&stage, clock), (saved::<Playback>(&stage, actor), saved::<PlayOnClock>(&stage, actor)));
    stage.edit(clock).insert(time);
    let copy = stage.play(MARKED, (parts, Log::default()));
    assert_eq!((stage.xs(copy, [1.0]), stage.heard(copy)), ([2.5], "c".into()));
}
