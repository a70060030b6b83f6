//! Entities on real time and in the fixed step, beside the rest.

use crate::stage::{RAMP, STILL, Stage};
use bevy::ecs::schedule::ScheduleLabel;
use bevy::prelude::*;
use bevy_manifold_track::prelude::*;

fn stages() -> [Stage; 2] {
    [PostUpdate.intern(), FixedUpdate.intern()].map(|schedule| {
        let mut stage = Stage::with(ManifoldTrackPlugin::in_schedule(schedule), ".".as_ref());
        stage.insert_resource(Time::<Fixed>::from_seconds(0.25));
        stage
    })
}

#[test]
fn each_entity_keeps_to_its_own_clock() {
    for (mut stage, usual) in stages().into_iter().zip([0.3, 0.25]) {
        let entities = [
            stage.play(RAMP, ()),
            stage.play(RAMP, PlayOnRealTime),
            stage.play(RAMP, PlayInFixedStep),
            stage.play(RAMP, (PlayInFixedStep, PlayOnRealTime)),
        ];
        stage.world_mut().resource_mut::<Time<Virtual>>().set_relative_speed(0.5);
        stage.step(0.6);
        assert_eq!(entities.map(|entity| stage.x(entity)), [usual, 0.6, 0.25, 0.25]);
        stage.world_mut().resource_mut::<Time<Virtual>>().pause();
        stage.step(1.0);
        assert_eq!(entities.map(|entity| stage.x(entity)), [usual, 1.6, 0.25, 0.25]);
    }
}

#[test]
fn fades_and_aim_run_on_real_time_in_a_pause() {
    for mut stage in stages() {
        stage.world_mut().resource_mut::<Time<Virtual>>().pause();
        let fading = stage.play(STILL, (PlayOnRealTime, Crossfade::from_here(1.0)));
        let aiming = stage.spawn((PlayOnRealTime, AimAt::new(fading), Transform::from_xyz(10.0, 5.0, 1.0)));
        assert_eq!(stage.xs(fading, [0.5, 0.5]), [5.0, 10.0]);
        assert!(!stage.has::<Crossfade>(fading));
        assert!(stage.get::<Transform>(aiming).forward().abs_diff_eq(Vec3::new(0.0, -5.0, -1.0).normalize(), 1e-5));
    }
}

#[test]
fn a_fixed_system_sees_each_step_and_its_events() {
    #[derive(Resource, Default)]
    struct Seen(Vec<f32>);
    let [mut stage, _] = stages();
    let look = |mover: Single<&Transform>, mut seen: ResMut<Seen>| seen.0.push(mover.translation.x);
    stage.init_resource::<Seen>().add_systems(FixedUpdate, look.after(ManifoldTrackSystems));
    let entity = stage.play(RAMP, (PlayInFixedStep, Playback::once().with_time(3.25), TrackKinematics::default()));
    stage.edit(entity).observe(|_: On<TrackFinished>, mut seen: ResMut<Seen>| seen.0.push(-1.0));
    stage.step(0.3);
    stage.step(0.1);
    assert_eq!(stage.get::<TrackKinematics>(entity).velocity.x, 1.0);
    stage.step(0.7);
    let seen: Vec<f32> = stage.world().resource::<Seen>().0.iter().map(|x| (x * 1e4).round() / 1e4).collect();
    assert_eq!(seen, [3.5, 3.75, -1.0, 4.0, 4.0]);
}

#[test]
fn a_shared_clock_may_be_real_or_fixed() {
    let [mut stage, _] = stages();
    let clocks =
        [stage.spawn((SharedClock::default(), PlayOnRealTime)), stage.spawn((SharedClock::default(), PlayInFixedStep))];
    let followers = clocks.map(|clock| stage.play(RAMP, PlayOnClock::new(clock)));
    stage.step(0.6);
    stage.world_mut().resource_mut::<Time<Virtual>>().pause();
    stage.step(1.0);
    assert_eq!(followers.map(|entity| stage.x(entity)), [1.6, 0.5]);
}
