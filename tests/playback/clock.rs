//! How the playhead moves.

use crate::common::*;
use crate::stage::{RAMP, Stage};
use bevy::prelude::*;
use bevy_manifold_track::prelude::*;
use std::path::Path;

fn xs<const N: usize>(playback: Playback, frames: [f64; N]) -> [f32; N] {
    let mut stage = Stage::new();
    let entity = stage.play(RAMP, playback);
    stage.xs(entity, frames)
}

#[test]
fn each_mode_goes_where_it_should() {
    assert_eq!(xs(Playback::once(), [3.0; 3]), [3.0, 4.0, 4.0]);
    assert_eq!(xs(Playback::looping(), [3.0; 3]), [3.0, 2.0, 1.0]);
    assert_eq!(xs(Playback::ping_pong(), [2.5; 4]), [2.5, 3.0, 0.5, 2.0]);
    assert_eq!(xs(Playback::looping().with_laps(2), [3.0; 4]), [3.0, 2.0, 4.0, 4.0]);
    assert_eq!(xs(Playback::ping_pong().with_laps(2), [3.0; 4]), [3.0, 2.0, 0.0, 0.0]);
    assert_eq!(xs(Playback::once().with_speed(-0.5), [3.0; 3]), [2.5, 1.0, 0.0]);
    assert_eq!(xs(Playback::looping().with_speed(-1.0).with_time(9.0), [0.5, 1.0]), [0.5, 3.5]);
    assert_eq!(xs(Playback::once().with_delay(1.5).with_speed(2.0), [1.0; 3]), [0.0, 1.0, 3.0]);
    assert_eq!(xs(Playback::ping_pong(), [4001.0, 4004.0]), [1.0, 3.0]);
    assert_eq!(xs(Playback::ping_pong().with_laps(1001), [1e6]), [4.0]);
}

#[test]
fn pause_seek_reverse_and_restart_take_effect_in_the_next_frame() {
    let mut stage = Stage::new();
    let entity = stage.play(RAMP, ());
    let mut after = |change: fn(&mut Playback), seconds: f64| {
        change(&mut stage.playback(entity));
        (stage.xs(entity, [seconds])[0], stage.get::<Playback>(entity).is_finished())
    };
    assert_eq!(after(Playback::pause, 1.0), (0.0, false));
    assert_eq!(after(|playback| playback.seek(2.5), 1.0), (2.5, false));
    assert_eq!(after(Playback::resume, 9.0), (4.0, true));
    assert_eq!(after(|playback| playback.set_speed(-1.0), 1.0), (3.0, false));
    assert_eq!(after(|_| {}, 9.0), (0.0, true));
    assert_eq!(after(|playback| playback.seek(2.0), 0.5), (1.5, false));
    assert_eq!(after(Playback::restart, 0.5), (3.5, false));
}

#[test]
fn a_loop_is_on_time_after_thirty_days() {
    let mut stage = Stage::new();
    let entity = stage.play(
        "method: Linear, keys: [(time: 0, position: (0, 0, 0)), (time: 7.3, position: (7.3, 0, 0))]",
        Playback::looping(),
    );
    // Short frames and long ones, which take different paths.
    for _ in 0..3000 {
        [0.016, 0.017, 863.967].into_iter().for_each(|seconds| stage.step(seconds));
    }
    let expected = f64::from(30 * 864_000 % 73) / 10.0;
    assert_below(stage.get::<Playback>(entity).time() - expected, 1e-8, "the playhead");
    assert_below(f64::from(stage.x(entity)) - expected, 1e-6, "the entity");
    assert_eq!(stage.get::<Playback>(entity).laps(), 30 * 864_000 / 73);
}

#[test]
fn a_fixed_schedule_follows_its_own_clock() {
    let mut stage = Stage::with(ManifoldTrackPlugin::in_schedule(FixedUpdate), Path::new("."));
    stage.insert_resource(Time::<Fixed>::from_seconds(0.5));
    let entity = stage.play(RAMP, ());
    assert_eq!(stage.xs(entity, [0.4, 0.4, 0.9]), [0.0, 0.5, 1.5]);
}

#[test]
fn a_frame_allocates_nothing_for_the_entities_in_it() {
    use bevy::ecs::schedule::{ScheduleLabel, SingleThreadedExecutor};
    #[derive(ScheduleLabel, Clone, Debug, PartialEq, Eq, Hash)]
    struct Animate;

    let mut stage = Stage::with(ManifoldTrackPlugin::in_schedule(Animate), Path::new("."));
    stage.edit_schedule(Animate, |schedule| _ = schedule.set_executor(SingleThreadedExecutor::new()));
    let entity = stage.play(RAMP, ());
    stage.play(RAMP, (TrackKinematics::default(), PrecisePose::default(), RelativeTo::here()));
    stage.step(0.01);
    stage.world_mut().run_schedule(Animate);
    let counted = allocation_counter::measure(|| (0..99).for_each(|_| stage.world_mut().run_schedule(Animate)));
    assert_eq!((counted.count_total, stage.x(entity)), (0, 1.0));
}
