//! Kinematic bodies on tracks, in the real physics engine.

#[path = "common/bevy_version.rs"]
mod bevy_version;
mod common;

use avian3d::prelude::{Rotation, *};
use bevy::log::tracing_subscriber;
use bevy::math::{DQuat, DVec3};
use bevy::prelude::*;
use bevy::time::TimeUpdateStrategy;
use bevy_manifold_track::prelude::*;
use bevy_manifold_track::{DPose, Key};
use common::{angle, assert_below, assert_mentions, track, worst};
use std::time::Duration;

const STEP: f64 = 1.0 / 64.0;

/// Along X at one unit a second.
const RAMP: &str = "method: Linear, keys: [(time: 0, position: (0, 0, 0)), (time: 4, position: (4, 0, 0))]";
/// The same, two units along Z.
const BESIDE: &str = "method: Linear, keys: [(time: 0, position: (0, 0, 2)), (time: 4, position: (4, 0, 2))]";
/// The first tenth of a second of `RAMP`.
const SHORT: &str = "method: Linear, keys: [(time: 0, position: (0, 0, 0)), (time: 0.1, position: (0.1, 0, 0))]";
/// From rest to rest, rising and turning.
const FERRY: &str = "keys: [(time: 0, position: (0, 0, 0), rotation: Euler(), stop: true),
    (time: 3, position: (3, 1, -1), rotation: Euler(yaw: 90), stop: true)]";
/// A lap of a little over three steps, which never falls on them in the same way.
const WOBBLE: &str = "period: 0.0503, keys: [(time: 0, position: (5, 0, 0), rotation: Euler()),
    (time: 0.017, position: (5.1, 0.1, 0), rotation: Euler(yaw: 10)),
    (time: 0.033, position: (5, 0.1, 0.1), rotation: Euler(pitch: 10))]";

#[derive(Deref, DerefMut)]
struct Yard(App);

impl Yard {
    fn new() -> Self {
        Self::with(default(), PhysicsPlugins::default())
    }

    fn with(tracks: ManifoldTrackPlugin, physics: PhysicsPlugins) -> Self {
        let mut app = App::new();
        let assets = AssetPlugin { watch_for_changes_override: Some(false), ..default() };
        app.add_plugins((MinimalPlugins, assets, TransformPlugin, tracks, physics));
        bevy_version::keep_contacts_fresh(&mut app);
        app.finish();
        let mut yard = Self(app);
        yard.frame(0.0);
        yard
    }

    fn frame(&mut self, seconds: f64) {
        self.insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_secs_f64(seconds))).update();
    }

    fn steps(&mut self, count: usize) {
        (0..count).for_each(|_| self.frame(STEP));
    }

    fn add(&mut self, fields: &str) -> Handle<Track> {
        self.world_mut().resource_mut::<Assets<Track>>().add(track(&format!("({fields})")))
    }

    fn spawn(&mut self, bundle: impl Bundle) -> Entity {
        self.world_mut().spawn(bundle).id()
    }

    fn body(&mut self, fields: &str, more: impl Bundle) -> Entity {
        let track = ManifoldTrack(self.add(fields));
        self.spawn((track, KinematicTrack, more))
    }

    /// A wide platform, and a crate that stands on it away from its axis.
    fn loaded_platform(&mut self, fields: &str, playback: Playback) -> [Entity; 2] {
        let platform = self.body(fields, (playback, Collider::cuboid(20.0, 1.0, 20.0), Friction::new(1.0)));
        let cargo = (RigidBody::Dynamic, Collider::cuboid(1.0, 0.5, 1.0), Friction::new(1.0));
        [platform, self.spawn((cargo, Transform::from_xyz(1.0, 0.75, 0.0)))]
    }

    fn get<C: Component>(&self, entity: Entity) -> &C {
        self.world().get(entity).unwrap()
    }

    fn edit(&mut self, entity: Entity) -> EntityWorldMut<'_> {
        self.world_mut().entity_mut(entity)
    }

    fn playback(&mut self, entity: Entity) -> Mut<'_, Playback> {
        self.world_mut().get_mut(entity).unwrap()
    }

    fn physics_time(&mut self) -> Mut<'_, Time<Physics>> {
        self.world_mut().resource_mut()
    }

    fn position(&self, body: Entity) -> DVec3 {
        self.get::<Position>(body).as_dvec3()
    }

    fn rotation(&self, body: Entity) -> DQuat {
        self.get::<Rotation>(body).as_dquat()
    }

    fn velocity(&self, body: Entity) -> DVec3 {
        self.get::<LinearVelocity>(body).as_dvec3()
    }

    fn is_still(&self, body: Entity) -> bool {
        self.velocity(body) == DVec3::ZERO && self.get::<AngularVelocity>(body).0 == Vec3::ZERO
    }

    fn exact(&self, body: Entity) -> DPose {
        let track = self.world().resource::<Assets<Track>>().get(&self.get::<ManifoldTrack>(body).0).unwrap();
        track.exact(self.get::<Playback>(body).time())
    }

    /// The distance or angle, whichever is greater, by which the engine has the body off its exact curve.
    fn error(&self, body: Entity) -> f64 {
        let exact = self.exact(body);
        worst([exact.position.distance(self.position(body)), angle(exact.rotation, self.rotation(body))])
    }

    /// The most that some steps move the body other than by its velocity, and its greatest speed in them.
    fn watch(&mut self, body: Entity, steps: usize) -> (f64, f64) {
        let step = |_| {
            let before = self.position(body);
            self.steps(1);
            (self.position(body).distance(before + self.velocity(body) * STEP), self.velocity(body).length())
        };
        let (leaps, speeds): (Vec<f64>, Vec<f64>) = (0..steps).map(step).unzip();
        (worst(leaps), worst(speeds))
    }

    #[track_caller]
    fn assert_glides(&mut self, body: Entity, steps: usize, what: &str) {
        let (leap, speed) = self.watch(body, steps);
        assert_below(leap, 1e-5, what);
        assert!(speed > 0.1, "{what} stands still");
    }

    /// For tracks that go at no more than one unit a second.
    #[track_caller]
    fn assert_teleports(&mut self, body: Entity, steps: usize, what: &str) {
        let (leap, speed) = self.watch(body, steps);
        assert!(leap > 1e-3, "{what} makes no jump");
        assert_below(speed, 1.001, what);
        assert_below(self.error(body), 1e-4, what);
    }
}

#[test]
fn a_crate_stays_on_a_moving_turning_platform() {
    let mut yard = Yard::new();
    let [platform, cargo] = yard.loaded_platform(FERRY, Playback::once().with_delay(0.2));
    let slips = (0..220).map(|_| {
        yard.steps(1);
        assert_below(yard.error(platform), 1e-4, "the platform");
        let seat = yard.rotation(platform).inverse() * (yard.position(cargo) - yard.position(platform));
        seat.distance(DVec3::new(1.0, 0.75, 0.0))
    });
    assert_below(worst(slips), 0.03, "the crate's slip");
    assert_below(angle(yard.rotation(cargo), DQuat::from_rotation_y(90f64.to_radians())), 0.03, "its turn");
    assert!(yard.playback(platform).is_finished() && yard.is_still(platform));
}

#[test]
fn a_body_pushes_what_is_in_its_way() {
    let mut yard = Yard::new();
    yard.insert_resource(Gravity::ZERO);
    yard.body(RAMP, Collider::cuboid(1.0, 1.0, 1.0));
    let ball = yard.spawn((RigidBody::Dynamic, Collider::sphere(0.5), Transform::from_xyz(1.2, 0.0, 0.0)));
    yard.steps(40);
    assert_below(yard.velocity(ball).distance(DVec3::X), 0.05, "the ball's velocity");
}

#[test]
fn a_thousand_laps_leave_no_drift() {
    let mut yard = Yard::new();
    let off_centre = (Collider::cuboid(1.0, 1.0, 1.0), CenterOfMass::new(1.0, 2.0, -1.0));
    let platform = yard.body(WOBBLE, (Playback::looping(), off_centre));
    while yard.playback(platform).laps() < 1000 {
        yard.frame(15.0 * STEP);
        assert_below(yard.error(platform), 1e-4, "the platform");
    }
}

#[test]
fn pauses_seeks_and_cuts_do_not_launch_the_crate() {
    let cutting = "method: Linear, keys: [(time: 0, position: (0, 0, 0)), (time: 3, position: (3, 0, 0)),
        (time: 3, position: (-2, 0, 1), cut: true), (time: 5, position: (0, 0, 1))]";
    let mut yard = Yard::new();
    let [platform, cargo] = yard.loaded_platform(cutting, default());
    yard.steps(24);
    type Act = fn(&mut Playback);
    let acts: [(Act, f64); 5] = [
        (Playback::pause, 0.0),
        (|playback| playback.seek(2.0), 0.0),
        (Playback::resume, 1.0),
        (|playback| playback.seek(2.9), 1.0),
        (Playback::restart, 1.0),
    ];
    for (index, (act, speed)) in acts.into_iter().enumerate() {
        act(&mut yard.playback(platform));
        assert_below(yard.watch(cargo, 16).1, 1.05, index);
        assert_below(yard.velocity(cargo).distance(DVec3::X * speed), 0.05, index);
        assert_below(yard.position(cargo).y - 0.75, 0.01, index);
        assert_below(yard.error(platform), 1e-4, index);
        assert_eq!(yard.is_still(platform), speed == 0.0);
    }
}

#[test]
fn what_the_game_does_to_a_playing_body_teleports_it() {
    type Act = fn(&mut Yard, Entity);
    let acts: [(&str, Act); 11] = [
        ("a seek", |yard, body| yard.playback(body).seek(3.0)),
        ("a small seek", |yard, body| yard.playback(body).seek(4.0 * STEP + 0.002)),
        ("a small seek back", |yard, body| yard.playback(body).seek(4.0 * STEP - 0.002)),
        ("a scrub", |yard, body| yard.playback(body).scrub(0.07)),
        ("a restart", |yard, body| yard.playback(body).restart()),
        ("a new playback", |yard, body| _ = yard.edit(body).insert(Playback::once().with_time(1.0))),
        ("a move during a pause", |yard, body| {
            yard.playback(body).pause();
            yard.edit(body).get_mut::<Transform>().unwrap().translation.y = 3.0;
            yard.steps(2);
            assert!(yard.is_still(body) && yard.position(body).y == 3.0);
            yard.playback(body).resume();
        }),
        ("a new frame", |yard, body| {
            yard.edit(body).insert(RelativeTo::origin(Transform::from_xyz(0.0, 3.0, 0.0)));
            yard.steps(1);
            yard.edit(body).remove::<RelativeTo>();
        }),
        ("a swap", |yard, body| {
            let other = yard.add(BESIDE);
            yard.edit(body).get_mut::<ManifoldTrack>().unwrap().0 = other;
        }),
        ("a reload", |yard, body| {
            let id = yard.get::<ManifoldTrack>(body).id();
            yard.world_mut().resource_mut::<Assets<Track>>().insert(id, track(&format!("({BESIDE})"))).unwrap();
        }),
        ("a fade of no length", |yard, body| {
            let other = yard.add(BESIDE);
            yard.edit(body).insert(Crossfade::to(other, 0.0));
        }),
    ];
    let mut yard = Yard::new();
    for (what, act) in acts {
        let body = yard.body(RAMP, ());
        yard.steps(4);
        act(&mut yard, body);
        yard.assert_teleports(body, 1, what);
        assert_below(yard.velocity(body).distance(DVec3::X), 1e-3, what);
        yard.assert_glides(body, 2, what);
        yard.edit(body).despawn();
    }
}

#[test]
fn jumps_within_a_track_teleport_either_way() {
    let cut = "method: Linear, keys: [(time: 0, position: (0, 0, 0)), (time: 0.1, position: (0.1, 0, 0)),
        (time: 0.1, position: (0.105, 0, 0), cut: true), (time: 0.2, position: (0.205, 0, 0))]";
    let stairs = "method: Step, keys: [(time: 0, position: (0, 0, 0)), (time: 0.125, position: (0, 5, 0)),
        (time: 0.25, position: (0, 5, 0))]";
    let mut yard = Yard::new();
    for speed in [1.0, -1.0] {
        let looping = || Playback::looping().with_speed(speed);
        for (what, fields) in [("a cut", cut), ("a step", stairs), ("an open seam", SHORT)] {
            let body = yard.body(fields, looping());
            yard.steps(2);
            yard.assert_teleports(body, 9, what);
        }
        let body = yard.body(RAMP, (looping().with_time(1.05), LoopRange::new(1.0, 1.1)));
        yard.steps(2);
        yard.assert_teleports(body, 9, "an open range");
    }
}

#[test]
fn closed_seams_corners_and_bounces_are_no_jumps() {
    let triangle = "method: Linear, period: 0.15, keys: [(time: 0, position: (0, 0, 0)),
        (time: 0.05, position: (1, 0, 0)), (time: 0.1, position: (0, 0, 1))]";
    let mut yard = Yard::new();
    for (what, fields, playback) in [
        ("a loop", triangle, Playback::looping()),
        ("a loop backwards", triangle, Playback::looping().with_speed(-1.0)),
        ("a ping-pong", SHORT, Playback::ping_pong()),
        ("a finish", SHORT, Playback::once()),
    ] {
        let body = yard.body(fields, playback);
        yard.steps(2);
        yard.assert_glides(body, 20, what);
    }
}

#[test]
fn a_track_that_loads_late_teleports_the_body() {
    let mut yard = Yard::new();
    let handle = yard.world().resource::<Assets<Track>>().reserve_handle();
    let body = yard.spawn((ManifoldTrack(handle.clone()), KinematicTrack, Transform::from_xyz(50.0, 0.0, 0.0)));
    yard.steps(3);
    assert!(yard.is_still(body));
    yard.world_mut().resource_mut::<Assets<Track>>().insert(&handle, track(&format!("({RAMP})"))).unwrap();
    yard.assert_teleports(body, 1, "the load");
}

#[test]
fn a_sequence_teleports_only_at_a_cut() {
    let mut yard = Yard::new();
    let (short, beside) = (yard.add(SHORT), yard.add(BESIDE));
    let onward = yard.add("method: Linear, keys: [(time: 0, position: (0.1, 0, 0)), (time: 1, position: (0.1, 1, 0))]");

    let first = || TrackSequence::new(short.clone());
    let cut = yard.spawn((first().then(beside.clone()), KinematicTrack));
    yard.steps(2);
    yard.assert_teleports(cut, 8, "a cut");
    for (what, sequence) in [("a joint", first().then(onward.clone())), ("a fade", first().then_fade(beside, 0.2))] {
        let body = yard.spawn((sequence, KinematicTrack));
        yard.steps(2);
        yard.assert_glides(body, 20, what);
        assert_below(yard.error(body), 1e-4, what);
    }
    let skipped = yard.spawn((first().then(onward), KinematicTrack));
    yard.steps(2);
    yard.edit(skipped).get_mut::<TrackSequence>().unwrap().skip();
    yard.assert_teleports(skipped, 2, "a skip");
}

#[test]
fn a_shared_clock_in_the_fixed_step_drives_a_body() {
    let mut yard = Yard::new();
    let clock = yard.spawn((SharedClock::default(), PlayInFixedStep));
    let body = yard.body(RAMP, PlayOnClock::new(clock));
    let act = |yard: &mut Yard, act: fn(&mut SharedClock)| act(&mut yard.edit(clock).get_mut().unwrap());
    yard.steps(2);
    yard.assert_glides(body, 2, "playing");
    act(&mut yard, |clock| clock.seek(clock.time() - 0.002));
    yard.assert_teleports(body, 1, "a small seek");
    act(&mut yard, |clock| clock.scrub(2.0));
    yard.assert_teleports(body, 1, "a scrub");
    act(&mut yard, |clock| clock.set_speed(-2.0));
    yard.assert_glides(body, 2, "going back");
    act(&mut yard, SharedClock::pause);
    yard.steps(1);
    assert!(yard.is_still(body));
}

#[test]
fn fades_move_the_body_by_its_velocity() {
    let mut yard = Yard::new();
    let (body, beside, ramp) = (yard.body(RAMP, ()), yard.add(BESIDE), yard.add(RAMP));
    yard.steps(2);
    yard.edit(body).insert(Crossfade::to(beside.clone(), 0.3));
    yard.assert_glides(body, 8, "a crossfade");
    yard.edit(body).insert(Crossfade::to(ramp, 0.2));
    yard.assert_glides(body, 16, "one that interrupts it");
    yard.edit(body).insert(Crossfade::to(beside, 1.0));
    yard.steps(4);
    yard.edit(body).remove::<Crossfade>();
    yard.assert_teleports(body, 2, "a cancelled one");

    let own = yard.position(body);
    yard.edit(body).insert(FadeOut::new(0.2));
    yard.assert_glides(body, 16, "a fade out");
    assert!(yard.is_still(body) && !yard.edit(body).contains::<ManifoldTrack>());
    assert_below(yard.position(body).distance(own), 1e-5, "where it is handed back");
    yard.edit(body).insert(LinearVelocity(Vec3::Y));
    yard.assert_glides(body, 2, "the game's own velocity");
}

#[test]
fn a_door_turns_about_its_hinge_and_keeps_the_channels_that_are_masked() {
    let mut yard = Yard::new();
    let hinge = Transform::from_xyz(7.0, 0.0, 0.0);
    let door = yard.body(FERRY, (hinge, TrackChannels(Channels::ROTATION), Playback::once().with_speed(6.0)));
    let leaf = yard.spawn((Collider::cuboid(2.0, 2.0, 0.1), Transform::from_xyz(1.0, 0.0, 0.0), ChildOf(door)));
    yard.steps(16);
    assert!(yard.get::<AngularVelocity>(door).y > 3.0 && yard.velocity(door).length() > 3.0);
    assert_below(yard.position(door).distance(DVec3::X * 7.0), 1e-5, "the hinge");
    yard.steps(20);
    assert_below(yard.position(leaf).distance(DVec3::new(7.0, 0.0, -1.0)), 1e-4, "the leaf");
}

#[test]
fn relative_tracks_and_parents_turn_the_velocity() {
    let mut yard = Yard::new();
    let frame = Transform::from_xyz(0.0, 9.0, 0.0).with_rotation(Quat::from_rotation_y(90f32.to_radians()));
    let relative = yard.body(RAMP, (frame, RelativeTo::here()));
    let parent = yard.spawn(frame.with_scale(Vec3::splat(2.0)));
    let child = yard.body(RAMP, ChildOf(parent));
    let carrier = yard.body(RAMP, ());
    let mount = yard.spawn((frame, ChildOf(carrier)));
    let rider = yard.body(RAMP, ChildOf(mount));
    yard.steps(8);
    for (body, velocity) in [(relative, DVec3::NEG_Z), (child, DVec3::NEG_Z * 2.0), (rider, DVec3::X - DVec3::Z)] {
        assert_below(yard.velocity(body).distance(velocity), 1e-3, velocity);
        assert_below(yard.position(body).distance(DVec3::Y * 9.0 + velocity * 8.0 * STEP), 1e-4, velocity);
    }
    yard.playback(rider).pause();
    yard.assert_glides(rider, 3, "a paused rider");
    yard.playback(carrier).seek(3.0);
    yard.assert_teleports(carrier, 1, "the carrier");
    assert_below(yard.velocity(rider).distance(DVec3::X), 1e-3, "the rider of a carrier that jumps");
}

#[test]
fn the_track_plays_by_the_physics_clock() {
    let mut yard = Yard::new();
    let body = yard.body(RAMP, ());
    yard.physics_time().set_relative_speed(0.5);
    yard.steps(8);
    assert_below(yard.position(body).x - 4.0 * STEP, 1e-5, "at half speed");
    assert_below(yard.velocity(body).x - 1.0, 1e-3, "per second of physics");
    yard.physics_time().pause();
    yard.steps(1);
    let paused_at = yard.position(body).x;
    yard.steps(8);
    assert_below(yard.playback(body).time() - paused_at, 1e-5, "paused");
    yard.physics_time().advance_by(Duration::from_millis(10));
    yard.steps(2);
    assert_below(yard.position(body).x - paused_at - 0.01, 1e-5, "stepped by hand");
    yard.playback(body).seek(2.0);
    yard.steps(1);
    assert_below(yard.position(body).x - 2.0, 1e-5, "sought while paused");
    yard.physics_time().unpause();
    yard.physics_time().set_relative_speed(1.0);
    yard.assert_glides(body, 2, "resumed");
}

#[test]
fn a_platform_sleeps_only_at_rest_and_wakes_at_once() {
    let mut yard = Yard::new();
    yard.insert_resource(TimeToSleep(0.1));
    let [platform, cargo] = yard.loaded_platform(RAMP, Playback::once().with_speed(0.02).paused());
    yard.steps(24);
    assert!(yard.edit(platform).contains::<Sleeping>() && yard.edit(cargo).contains::<Sleeping>());
    yard.playback(platform).resume();
    for _ in 0..32 {
        yard.steps(1);
        assert_below(yard.error(platform), 1e-5, "a slow platform");
    }
    assert_below(yard.position(cargo).x - 1.01, 1e-3, "its crate");
}

#[test]
fn interpolation_is_even_at_any_frame_rate_and_sweeps_across_no_jump() {
    let mut yard = Yard::new();
    let body = yard.body(RAMP, TransformInterpolation);
    yard.steps(3);
    for frame in 0..24 {
        if frame == 12 {
            yard.playback(body).seek(3.0);
        }
        yard.frame([0.3, 1.7, 0.6][frame % 3] * STEP);
        if frame != 12 {
            let lag = STEP - yard.world().resource::<Time<Fixed>>().overstep().as_secs_f64();
            let shown = f64::from(yard.get::<Transform>(body).translation.x);
            assert_below(shown + lag - yard.playback(body).time(), 1e-5, frame);
            assert_below(yard.velocity(body).x - 1.0, 1e-3, frame);
        }
    }
}

#[test]
fn a_live_track_glides_and_teleports_at_its_cuts() {
    let mut yard = Yard::new();
    let body = yard.spawn((LiveTrack::with_delay(0.1), KinematicTrack));
    for step in 0..40 {
        let (time, height) = (f64::from(step) * STEP, if step < 24 { 5.0 } else { 9.0 });
        let key = Key::at(time).with_position([time, height, 0.0]);
        yard.edit(body).get_mut::<LiveTrack>().unwrap().push(if step == 24 { key.with_cut() } else { key }).unwrap();
        if (16..24).contains(&step) {
            yard.assert_glides(body, 1, "a live track");
        } else {
            assert_below(yard.watch(body, 1).1, 2.0, step);
        }
    }
    assert_below(yard.position(body).y - 9.0, 1e-4, "after the cut");
}

#[test]
fn either_plugin_may_run_in_another_fixed_schedule() {
    for mut yard in [
        Yard::with(ManifoldTrackPlugin::in_schedule(FixedPostUpdate), PhysicsPlugins::default()),
        Yard::with(default(), PhysicsPlugins::new(FixedUpdate)),
    ] {
        let body = yard.body(RAMP, ());
        yard.steps(2);
        yard.assert_glides(body, 4, "the body");
        assert_below(yard.error(body), 1e-5, "the body");
    }
}

#[test]
fn a_body_that_is_let_go_stops_unless_it_is_thrown() {
    let mut yard = Yard::new();
    yard.insert_resource(Gravity::ZERO);
    let [plain, trackless, thrown] = [(); 3].map(|()| yard.body(RAMP, Mass(1.0)));
    yard.steps(3);
    yard.edit(plain).remove::<KinematicTrack>();
    yard.edit(trackless).remove::<ManifoldTrack>();
    yard.edit(thrown).insert(RigidBody::Dynamic).remove::<(KinematicTrack, ManifoldTrack)>();
    yard.steps(2);
    assert!(yard.is_still(plain) && yard.is_still(trackless));
    assert_below(yard.velocity(thrown).x - 1.0, 1e-3, "the throw");
}

#[test]
fn what_cannot_give_a_velocity_is_placed_with_one_warning() {
    let log = tempfile::NamedTempFile::new().unwrap();
    let subscriber = tracing_subscriber::fmt().with_writer(log.reopen().unwrap()).finish();
    bevy::log::tracing::subscriber::set_global_default(subscriber).unwrap();
    let mut yard = Yard::new();
    let (clock, target) = (yard.spawn(SharedClock::default()), yard.spawn(Transform::from_xyz(1.0, 0.0, 5.0)));
    let bodies = [
        (yard.body(RAMP, PlayOnClock::new(clock)), "give the clock PlayInFixedStep"),
        (yard.body(RAMP, PrecisePose::default()), "PrecisePose"),
        (yard.body(RAMP, Dolly::new(target)), "Dolly"),
        (yard.body(RAMP, AimAt::new(target)), "AimAt"),
        (yard.body(RAMP, RigidBody::Static), "not Kinematic"),
    ];
    yard.steps(4);
    let text = std::fs::read_to_string(log.path()).unwrap();
    for (body, cause) in bodies {
        assert!(yard.is_still(body) && yard.position(body).x > 0.0, "{cause}");
        assert_below(yard.position(body).distance(yard.exact(body).position), 1e-4, cause);
        assert_eq!(text.matches(cause).count(), 1, "{text}");
        assert_mentions(&text, &[&format!("{body}: KinematicTrack")]);
    }
}
