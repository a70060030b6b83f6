//! Dollies: where they stand, how they move, and what they work with.

use crate::bevy_version::dynamic;
use crate::common::*;
use crate::stage::{STILL, Stage};
use bevy::ecs::entity::EntityHashMap;
use bevy::math::DVec3;
use bevy::prelude::*;
use bevy_manifold_track::prelude::*;

/// 100 units along X, at ten a second.
const LINE: &str = r#"method: Linear, keys: [(time: 0, position: (0, 0, 0), values: {"zoom": 0}),
    (time: 10, position: (100, 0, 0), values: {"zoom": 1})],
    markers: [(time: 0, name: "start"), (time: 2, name: "a"), (time: 5, name: "b"), (time: 10, name: "end")]"#;

/// A loop of 40 units, whose seam is in the middle of the side along X.
const SQUARE: &str = r#"method: Linear, period: 40, keys: [(time: 0, position: (0, 0, 0)), (time: 5, position: (5, 0, 0)),
    (time: 15, position: (5, 0, 10)), (time: 25, position: (-5, 0, 10)), (time: 35, position: (-5, 0, 0))],
    markers: [(time: 0, name: "seam"), (time: 1, name: "after"), (time: 20, name: "far"), (time: 39, name: "before")]"#;

/// Out along X, and back two units further along Z.
const HAIRPIN: &str = "method: Linear, keys: [(time: 0, position: (0, 0, 0)), (time: 1, position: (50, 0, 0)),
    (time: 2, position: (50, 0, 2)), (time: 3, position: (0, 0, 2))]";

/// Along X through the origin, then round and through it along Z.
const CROSSING: &str = "method: Linear, keys: [(time: 0, position: (-20, 0, 0)), (time: 1, position: (20, 0, 0)),
    (time: 2, position: (20, 0, 20)), (time: 3, position: (0, 0, 20)), (time: 4, position: (0, 0, -20))]";

#[derive(Resource, Default)]
struct Heard(Vec<String>);

/// A dolly, and a target that the test moves.
struct Shot {
    stage: Stage,
    dolly: Entity,
    target: Entity,
}

impl Shot {
    /// After its first frame.
    fn new<B: Bundle>(rail: &str, target: [f32; 3], rig: impl FnOnce(Dolly) -> B) -> Self {
        let mut stage = Stage::new();
        stage.init_resource::<Heard>();
        stage
            .add_observer(|marker: On<TrackMarkerReached>, mut heard: ResMut<Heard>| heard.0.push(marker.name.clone()));
        stage.add_observer(|_: On<TrackLooped>, mut heard: ResMut<Heard>| heard.0.push("looped".into()));
        stage.add_observer(|_: On<TrackFinished>, mut heard: ResMut<Heard>| heard.0.push("finished".into()));
        let target = stage.world_mut().spawn(Transform::from_translation(target.into())).id();
        let dolly = stage.play(rail, rig(Dolly::new(target)));
        stage.step(0.01);
        Self { stage, dolly, target }
    }

    fn place(&self) -> DVec3 {
        self.stage.get::<Transform>(self.dolly).translation.as_dvec3()
    }

    /// Where the dolly is after a frame with the target there.
    fn frame(&mut self, target: [f32; 3], seconds: f64) -> DVec3 {
        self.stage.transform(self.target).translation = target.into();
        self.stage.step(seconds);
        self.place()
    }

    fn heard(&mut self) -> String {
        std::mem::take(&mut self.stage.world_mut().resource_mut::<Heard>().0).join(" ")
    }

    fn settings(&mut self) -> Mut<'_, Dolly> {
        self.stage.world_mut().get_mut(self.dolly).unwrap()
    }
}

#[track_caller]
fn assert_at(place: DVec3, expected: [f64; 3]) {
    assert_below(place.distance(expected.into()), 1e-4, (place, expected));
}

#[test]
fn it_starts_in_place_and_silent_and_then_rests() {
    for (offset, x) in [(0.0, 60.0), (-4.0, 56.0), (-99.0, 0.0), (99.0, 100.0)] {
        let mut shot = Shot::new(LINE, [60.0, 3.0, -7.0], |dolly| dolly.with_offset(offset).with_damping(5.0));
        assert_at(shot.place(), [x, 0.0, 0.0]);
        assert!(!shot.stage.dirties(shot.dolly));
        assert_eq!(shot.heard(), "");
    }
}

#[test]
fn a_jump_is_damped_alike_at_any_frame_rate() {
    for rate in [2, 10, 60, 250] {
        let mut shot = Shot::new(LINE, [10.0, 1.0, 0.0], |dolly| dolly.with_damping(0.5));
        for frame in 1..=rate {
            let phase = 4.0 * f64::from(frame) / f64::from(rate);
            let expected = 30.0 - 20.0 * (1.0 + phase) * (-phase).exp();
            assert_at(shot.frame([30.0, 1.0, 0.0], 1.0 / f64::from(rate)), [expected, 0.0, 0.0]);
        }
        shot.stage.step(10.0);
        assert!(!shot.stage.dirties(shot.dolly));
    }
}

#[test]
fn a_steady_target_is_trailed_by_the_damping_at_any_frame_rate() {
    for frames in [&[0.25][..], &[0.01], &[0.004, 0.1, 0.0, 0.033]] {
        let mut shot = Shot::new(LINE, [0.0; 3], |dolly| (dolly.with_damping(0.5), TrackKinematics::default()));
        let mut time = 0.0;
        for &seconds in frames.iter().cycle() {
            time += seconds;
            shot.frame([8.0 * time as f32, 0.0, 1.0], seconds);
            if time > 5.0 {
                break;
            }
        }
        assert_at(shot.place(), [8.0 * (time - 0.5), 0.0, 0.0]);
        assert_below(shot.stage.get::<TrackKinematics>(shot.dolly).velocity.distance(DVec3::X * 8.0), 1e-3, frames);
    }
}

#[test]
fn a_swaying_target_is_followed_alike_at_any_frame_rate() {
    for rate in [30, 60, 240] {
        let mut shot = Shot::new(LINE, [40.0, 0.0, 0.0], |dolly| dolly.with_damping(0.5));
        let errors = (1..=5 * rate).map(|frame| {
            let time = f64::from(frame) / f64::from(rate);
            let place = shot.frame([(50.0 - 10.0 * time.cos()) as f32, 0.0, 0.0], 1.0 / f64::from(rate));
            // The steady response of a critically damped spring of frequency 4.
            let expected = 50.0 - 10.0 * 16.0 / 17.0 * (time - 2.0 * 0.25f64.atan()).cos();
            if time > 3.0 { (place.x - expected).abs() } else { 0.0 }
        });
        assert_below(worst(errors), 0.01, rate);
    }
}

#[test]
fn it_goes_the_short_way_round_a_loop() {
    let mut shot = Shot::new(SQUARE, [-3.0, 0.0, -1.0], |dolly| dolly.with_damping(0.3));
    for (x, markers) in [(3.0, "before seam after"), (-3.0, "after seam before")] {
        for _ in 0..40 {
            let place = shot.frame([x, 0.0, -1.0], 0.1);
            assert!(place.z.abs() < 1e-4 && place.x.abs() < 3.001, "{place}");
        }
        assert_at(shot.place(), [x.into(), 0.0, 0.0]);
        assert_eq!(shot.heard(), markers);
    }
    shot.settings().set_offset(85.0);
    assert_at(shot.frame([-3.0, 0.0, -1.0], 10.0), [2.0, 0.0, 0.0]);
    assert_eq!(shot.heard(), "before seam after");
}

#[test]
fn each_lap_fires_each_marker_once() {
    for (way, lap) in [(1.0, "far before seam after "), (-1.0, "after seam before far ")] {
        let mut shot = Shot::new(SQUARE, [6.0, 0.0, 5.0], |dolly| dolly.with_damping(0.05));
        for step in 1..=300 {
            let (sin, cos) = (way * step as f32 * std::f32::consts::TAU / 100.0).sin_cos();
            shot.frame([6.0 * cos, 0.0, 5.0 + 6.0 * sin], 0.05);
        }
        assert_eq!(shot.heard(), lap.repeat(3).trim_end());
    }
}

#[test]
fn a_marker_fires_on_arrival_and_not_again_on_leaving() {
    let mut shot = Shot::new(LINE, [10.0, 0.0, 0.0], |dolly| dolly);
    for (x, markers) in
        [(60.0, "a b"), (60.0, ""), (200.0, "end"), (300.0, ""), (30.0, "b"), (-5.0, "a start"), (1.0, "")]
    {
        shot.frame([x, 0.0, 0.0], 0.1);
        assert_eq!(shot.heard(), markers, "at {x}");
    }
    for xs in [[-0.5, 0.0, 0.0, 0.5], [0.5, 0.0, 0.0, -0.5], [0.5, 0.0, 0.0, 0.5], [-0.5, 0.0, 0.0, -0.5]] {
        let mut shot = Shot::new(SQUARE, [xs[0], 0.0, -1.0], |dolly| dolly);
        for x in xs {
            shot.frame([x, 0.0, -1.0], 0.1);
        }
        assert_eq!(shot.heard(), "seam", "{xs:?}");
    }
}

#[test]
fn it_keeps_to_one_of_two_near_branches_until_the_target_is_well_over() {
    for height in [0.0, 20.0] {
        let mut shot = Shot::new(HAIRPIN, [10.0, height, 0.9], |dolly| dolly);
        for frame in 0..300 {
            let sway = 0.2 * (frame as f32 * 0.03).sin() + 0.1 * (frame as f32 * 2.4).sin();
            let x = 10.0 + frame as f32 * 0.05;
            assert_at(shot.frame([x, height, 1.0 + sway], 0.02), [x.into(), 0.0, 0.0]);
        }
        // A glitch is not followed.
        assert_at(shot.frame([25.0, height, 2.0], 0.02), [25.0, 0.0, 0.0]);
        assert_at(shot.frame([25.0, height, 1.0], 0.02), [25.0, 0.0, 0.0]);
        for _ in 0..30 {
            shot.frame([25.0, height, 1.8], 0.02);
        }
        assert_at(shot.place(), [25.0, 0.0, 2.0]);
        assert_at(shot.frame([5.0, height, 0.5], 0.02), [5.0, 0.0, 0.0]);
    }
}

#[test]
fn it_keeps_its_branch_through_a_crossing_and_follows_a_turn() {
    for (aside, weave) in [(0.0, 0.0), (0.0, 0.2), (3.0, 0.0), (-1.0, 0.3)] {
        let mut shot = Shot::new(CROSSING, [-8.0, 0.0, aside], |dolly| dolly.with_offset(-2.0));
        for frame in -80..=80 {
            let x = frame as f32 * 0.1;
            // It waits on the crossing.
            for _ in 0..if frame == 0 { 30 } else { 1 } {
                let place = shot.frame([x, 0.0, aside + weave * (2.0 * x + 1.0).sin()], 0.1);
                assert_at(place, [f64::from(x) - 2.0, 0.0, 0.0]);
            }
        }
    }
    let mut shot = Shot::new(CROSSING, [-1.0, 0.0, 0.0], |dolly| dolly);
    for frame in 0..=10 {
        shot.frame([0.0, 0.0, frame as f32 * -0.3], 0.1);
    }
    assert_at(shot.place(), [0.0, 0.0, -3.0]);
}

#[test]
fn it_sees_where_its_target_is_in_this_frame() {
    let mut stage = Stage::new();
    // Spawned before what it follows, which is a dolly that follows a child of a playing entity.
    let last = stage.play(LINE, ());
    let carrier = stage.play(LINE, ());
    let rider = stage.world_mut().spawn((Transform::from_xyz(3.0, 1.0, 0.0), ChildOf(carrier))).id();
    let first = stage.play(LINE, Dolly::new(rider).with_offset(-1.0));
    stage.edit(last).insert(Dolly::new(first).with_offset(-1.0));
    assert_eq!(stage.xs(last, [1.0, 0.5]), [11.0, 16.0]);
    assert_eq!(stage.get::<GlobalTransform>(last).translation().x.round(), 16.0);
    // A circle of them must not hang.
    stage.edit(first).insert(Dolly::new(last).with_offset(1.0));
    assert_eq!(stage.xs(last, [1.0, 1.0]), [16.0, 16.0]);
}

#[test]
fn without_a_target_it_comes_to_rest_and_takes_up_another() {
    let mut shot = Shot::new(LINE, [10.0, 0.0, 0.0], |dolly| dolly.with_damping(0.5));
    assert!(shot.frame([30.0, 0.0, 0.0], 0.1).x < 12.0);
    shot.stage.edit(shot.target).despawn();
    assert_eq!(shot.stage.xs(shot.dolly, [10.0, 1.0]), [30.0, 30.0]);
    let never_placed = shot.stage.play(LINE, Dolly::new(shot.target));
    assert_eq!(shot.stage.xs(never_placed, [1.0, 1.0]), [0.0, 0.0]);

    let other = shot.stage.world_mut().spawn(Transform::from_xyz(70.0, 0.0, 0.0)).id();
    shot.settings().set_target(other);
    let [gliding] = shot.stage.xs(shot.dolly, [0.1]);
    assert!(30.0 < gliding && gliding < 35.0);
    shot.stage.edit(shot.dolly).insert(Dolly::new(other).with_damping(0.5));
    assert_eq!(shot.stage.xs(shot.dolly, [0.1]), [70.0]);
    assert_eq!(shot.heard(), "a");
}

#[test]
fn bad_numbers_and_rails_of_no_length_do_no_harm() {
    for bad in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
        let mut shot = Shot::new(LINE, [10.0, 0.0, 0.0], |dolly| dolly.with_offset(bad).with_damping(bad));
        assert_at(shot.frame([20.0, 0.0, 0.0], 0.1), [20.0, 0.0, 0.0]);
        assert_at(shot.frame([bad as f32, 0.0, 0.0], 0.1), [20.0, 0.0, 0.0]);
        assert_at(shot.frame([30.0, 0.0, 0.0], 0.1), [30.0, 0.0, 0.0]);
    }
    for (damping, x) in [(-1.0, 20.0), (1e-300, 20.0), (1e300, 10.0)] {
        let mut shot = Shot::new(LINE, [10.0, 0.0, 0.0], |dolly| dolly.with_damping(damping));
        assert_at(shot.frame([20.0, 0.0, 0.0], 0.1), [x, 0.0, 0.0]);
    }
    assert_at(Shot::new(STILL, [0.0; 3], |dolly| dolly).frame([3.0; 3], 0.1), [10.0, 0.0, 0.0]);
}

#[test]
fn it_aims_from_where_it_has_just_moved_to() {
    let mut shot = Shot::new(LINE, [10.0, 0.0, -4.0], |dolly| (dolly.with_offset(-3.0), AimAt::new(dolly.target())));
    assert_at(shot.frame([40.0, 0.0, -4.0], 0.1), [37.0, 0.0, 0.0]);
    assert_at(shot.stage.get::<Transform>(shot.dolly).forward().as_dvec3(), [0.6, 0.0, -0.8]);
}

#[test]
fn its_rail_goes_with_a_relative_pose_or_a_parent() {
    // The rail runs along -Z from here.
    let pose = Transform::from_xyz(5.0, 1.0, 0.0).with_rotation(Quat::from_rotation_y(std::f32::consts::FRAC_PI_2));
    for (own, relative) in
        [(pose, RelativeTo::here()), (default(), RelativeTo::start(pose)), (default(), RelativeTo::origin(pose))]
    {
        let mut shot = Shot::new(LINE, [0.0, 0.0, -20.0], |dolly| (dolly.with_offset(2.0), own, relative));
        assert_at(shot.place(), [5.0, 1.0, -22.0]);
        assert_at(shot.frame([9.0, 0.0, -30.0], 0.1), [5.0, 1.0, -32.0]);
    }
    let mut shot = Shot::new(LINE, [0.0; 3], |dolly| dolly);
    let parent = shot.stage.world_mut().spawn(pose.with_scale(Vec3::splat(2.0))).id();
    shot.stage.edit(shot.dolly).insert(ChildOf(parent));
    assert_at(shot.frame([9.0, 0.0, -30.0], 0.1), [15.0, 0.0, 0.0]);
}

#[test]
fn a_precise_dolly_follows_a_precise_target_far_away() {
    let mut stage = Stage::new();
    let far = LINE.replace("(0, 0, 0)", "(1e9, 0, 0)").replace("(100, 0, 0)", "(1000000100, 0, 0)");
    let target = stage.play(&far, PrecisePose::default());
    let dolly = stage.play(&far, (Dolly::new(target).with_offset(-0.25), PrecisePose::default(), FloatingOriginAnchor));
    assert_eq!(stage.xs(target, [1.0, 0.013]), [0.25, 0.25]);
    assert_at(stage.get::<PrecisePose>(dolly).get().unwrap().position, [1e9 + 9.88, 0.0, 0.0]);
}

#[test]
fn playback_tells_its_time_pauses_it_and_takes_over_from_it() {
    let playback = Playback::once().with_speed(2.0).with_delay(9.0);
    let mut shot = Shot::new(LINE, [30.0, 0.0, 0.0], |dolly| (dolly, playback));
    assert_below((shot.stage.playback(shot.dolly).time() - 3.0).abs(), 1e-9, "time");
    shot.stage.playback(shot.dolly).scrub(9.0);
    assert_at(shot.frame([30.0, 0.0, 0.0], 1.0), [30.0, 0.0, 0.0]);
    shot.stage.playback(shot.dolly).pause();
    assert_at(shot.frame([60.0, 0.0, 0.0], 1.0), [30.0, 0.0, 0.0]);
    assert_eq!(shot.heard(), "");
    shot.stage.playback(shot.dolly).resume();
    assert_at(shot.frame([60.0, 0.0, 0.0], 1.0), [60.0, 0.0, 0.0]);
    shot.stage.edit(shot.dolly).remove::<Dolly>();
    assert_eq!(shot.stage.xs(shot.dolly, [1.0, 2.0]), [80.0, 100.0]);
    assert_eq!(shot.heard(), "b end finished");
}

#[test]
fn a_crossfade_changes_rails_with_no_jump_in_place_or_speed() {
    let raised = LINE.replace("(0, 0, 0)", "(-50, 6, 0)").replace("(100, 0, 0)", "(100, 6, 0)");
    for damping in [0.0, 0.2] {
        let mut shot = Shot::new(LINE, [0.0; 3], |dolly| dolly.with_damping(damping));
        let mut places = Vec::new();
        for frame in 1..=500 {
            if frame == 200 {
                let rail = shot.stage.add(&raised);
                shot.stage.edit(shot.dolly).insert(Crossfade::to(rail, 2.0));
            }
            places.push(shot.frame([frame as f32 * 0.05, 0.0, 0.0], 0.01));
        }
        // A frame's travel is 0.05.
        let kinks = places[150..].windows(3).map(|near| (near[0] - 2.0 * near[1] + near[2]).length());
        assert_below(worst(kinks), 0.01, damping);
        assert!((1.0..5.0).contains(&places[300].y));
        assert_at(shot.place(), [25.0 - 5.0 * damping, 6.0, 0.0]);
        assert!(!shot.stage.has::<Crossfade>(shot.dolly));
    }
}

#[test]
fn a_crossfade_leads_onto_a_rail_and_off_it() {
    let mut shot = Shot::new(LINE, [40.0, 0.0, 0.0], |dolly| {
        (dolly, Transform::from_xyz(0.0, 8.0, 0.0), Crossfade::from_here(2.0))
    });
    assert_at(shot.frame([40.0, 0.0, 0.0], 0.99), [20.0, 4.0, 0.0]);
    assert_at(shot.frame([40.0, 0.0, 0.0], 1.5), [40.0, 0.0, 0.0]);
    let still = shot.stage.add(STILL);
    shot.stage
        .edit(shot.dolly)
        .remove::<Dolly>()
        .insert(Crossfade::to(still, 2.0).with_velocity(DVec3::ZERO, DVec3::ZERO));
    let [leaving, left] = shot.stage.xs(shot.dolly, [0.01, 2.0]);
    assert!((leaving - 40.0).abs() < 0.2 && left == 10.0, "{leaving} {left}");
}

#[test]
fn values_are_those_of_its_place() {
    let mut shot = Shot::new(LINE, [30.0, 0.0, 0.0], |dolly| (dolly, TrackValues::default()));
    for x in [30.0, 80.0, 5.0] {
        shot.frame([x, 0.0, 0.0], 0.1);
        let zoom = shot.stage.get::<TrackValues>(shot.dolly).get("zoom").unwrap();
        assert_below((zoom - f64::from(x) / 100.0).abs(), 1e-6, x);
    }
}

#[test]
fn its_rates_agree_with_differences_of_its_poses() {
    let bend = "keys: [(time: 0, position: (0, 0, 0), rotation: Euler()), (time: 1, position: (10, 0, 4), rotation: Euler(yaw: 40)),
        (time: 4, position: (20, 3, 0), rotation: Euler(pitch: 30))]";
    let rig = |dolly: Dolly| (dolly.with_damping(1.0), TrackKinematics::default(), PrecisePose::default());
    let mut shot = Shot::new(bend, [1.0, 0.0, 0.0], rig);
    shot.frame([18.0, 2.0, 1.0], 0.3);
    let step = 1e-3;
    let [(before, _), (now, rates), (after, _)] = [(); 3].map(|()| {
        shot.stage.step(step);
        (shot.stage.get::<PrecisePose>(shot.dolly).get().unwrap(), shot.stage.get::<TrackKinematics>(shot.dolly).0)
    });
    let (first, second) = (turn(before.rotation, now.rotation), turn(now.rotation, after.rotation));
    for (rate, difference) in [
        (rates.velocity, (after.position - before.position) / (2.0 * step)),
        (rates.acceleration, (after.position - 2.0 * now.position + before.position) / (step * step)),
        (rates.angular_velocity, (first + second) / (2.0 * step)),
        (rates.angular_acceleration, (second - first) / (step * step)),
    ] {
        assert_below(rate.distance(difference) / difference.length(), 1e-3, (rate, difference));
    }
    shot.stage.step(60.0);
    assert_eq!(*shot.stage.get::<TrackKinematics>(shot.dolly), default());
}

#[test]
fn it_waits_for_its_rail_and_finds_its_place_on_a_reloaded_one() {
    let folder = tempfile::tempdir().unwrap();
    let save = |text: &str| std::fs::write(folder.path().join("a.track.ron"), format!("({text})")).unwrap();
    save(LINE);
    let mut stage = Stage::with(default(), folder.path());
    stage.add_observer(|marker: On<TrackMarkerReached>| -> () { panic!("{} was not passed", marker.name) });
    let target = stage.world_mut().spawn(Transform::from_xyz(30.0, 0.0, 0.0)).id();
    let rail = ManifoldTrack(stage.server().load("a.track.ron"));
    let dolly = stage.world_mut().spawn((rail, Dolly::new(target).with_damping(1.0))).id();
    stage.wait(|stage| stage.x(dolly) != 0.0);
    assert_eq!(stage.x(dolly), 30.0);
    save(&LINE.replace("(0, 0, 0)", "(-100, 2, 0)").replace("(100, 0, 0)", "(100, 2, 0)"));
    stage.server().reload("a.track.ron");
    stage.wait(|stage| stage.get::<Transform>(dolly).translation.y > 1.0);
    assert_eq!(stage.xs(dolly, [0.0, 1.0]), [30.0, 30.0]);
}

#[test]
fn it_is_saved_and_its_target_is_mapped() {
    let shot = Shot::new(LINE, [30.0, 0.0, 0.0], |dolly| dolly.with_offset(-2.0).with_damping(0.5));
    let mut dolly = *shot.stage.get::<Dolly>(shot.dolly);
    assert_eq!(ron::from_str::<Dolly>(&ron::to_string(&dolly).unwrap()).unwrap(), dolly);
    assert_eq!(Dolly::from_reflect(&*dynamic(&dolly)).unwrap(), dolly);
    Component::map_entities(&mut dolly, &mut EntityHashMap::from_iter([(shot.target, shot.dolly)]));
    assert_eq!(dolly.target(), shot.dolly);
}
