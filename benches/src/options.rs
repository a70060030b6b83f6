//! What each option costs when a whole crowd has it, against a system that only writes `Transform`.

use crate::frames::{app, bare_traffic, bare_writes, cast, frames};
use crate::keys::{self, Row};
use crate::timing::{duration, header};
use bevy::math::DVec3;
use bevy::prelude::*;
use bevy_manifold_track::prelude::*;

const ENTITIES: usize = 100_000;
const TRACKS: usize = 64;
const MARKER_SECONDS: f64 = 7.0;
const VALUE: &str = "glow";
/// About twice as long as the measured frames, which leave the fade near its middle.
const FADE_SECONDS: f64 = 5.0;
/// Enough to tell that an option acted. Accuracy is for the tests.
const NEAR: f32 = 1e-3;

#[derive(Clone, Copy, PartialEq)]
enum Extra {
    Marker,
    Scale,
    Relative,
    Channels,
    Values,
    Aim,
    Fade,
    Kinematics,
    Clock,
    Range,
    Sequence,
}

/// A row of the table.
pub struct Case {
    /// Picks it on the command line.
    pub word: &'static str,
    title: &'static str,
    extras: &'static [Extra],
}

pub const CASES: &[Case] = &[
    Case { word: "plain", title: "nothing more", extras: &[] },
    Case { word: "marker", title: "one marker in its track", extras: &[Extra::Marker] },
    Case { word: "scale", title: "scale keys", extras: &[Extra::Scale] },
    Case { word: "relative", title: "`RelativeTo`", extras: &[Extra::Relative] },
    Case { word: "channels", title: "`TrackChannels`", extras: &[Extra::Channels] },
    Case { word: "values", title: "`TrackValues`, one value", extras: &[Extra::Values] },
    Case { word: "aim", title: "`AimAt`", extras: &[Extra::Aim] },
    Case { word: "fade", title: "a running `Crossfade`", extras: &[Extra::Fade] },
    Case { word: "kinematics", title: "`TrackKinematics`", extras: &[Extra::Kinematics] },
    Case { word: "clock", title: "`PlayOnClock`", extras: &[Extra::Clock] },
    Case { word: "range", title: "`LoopRange`", extras: &[Extra::Range] },
    Case { word: "sequence", title: "a `TrackSequence`", extras: &[Extra::Sequence] },
    Case {
        word: "several",
        title: "a marker, scale keys, `RelativeTo`, `TrackValues` and `AimAt`",
        extras: &[Extra::Marker, Extra::Scale, Extra::Relative, Extra::Values, Extra::Aim],
    },
];

impl Case {
    fn has(&self, extra: Extra) -> bool {
        self.extras.contains(&extra)
    }

    fn track(&self, rows: &[Row]) -> Track {
        let key = |row: &Row| {
            let mut key = Key::at(row.time).with_position(row.position).with_rotation(row.rotation);
            if self.has(Extra::Scale) {
                key = key.with_scale(DVec3::ONE + 0.3 * row.position.map(f64::sin));
            }
            if self.has(Extra::Values) {
                key = key.with_value(VALUE, row.position.x.sin());
            }
            key
        };
        let mut source = TrackSource::new(Method::Natural, rows.iter().map(key));
        if self.has(Extra::Marker) {
            source = source.with_marker(MARKER_SECONDS, "step");
        }
        Track::new(source).expect("the walk is a valid track")
    }
}

#[derive(Resource, Default)]
struct MarkersReached(usize);

/// An entity as it was spawned. It is kept outside the world, whose tables are being measured.
struct Member {
    entity: Entity,
    track: usize,
    phase: f64,
    home: Transform,
}

impl Member {
    fn track_faded_to(&self) -> usize {
        (self.track + 1) % TRACKS
    }
}

struct Crowd {
    case: &'static Case,
    app: App,
    tracks: Vec<Track>,
    members: Vec<Member>,
    /// What they aim at, if they do.
    target: Option<Entity>,
}

impl Crowd {
    fn new(case: &'static Case, rows: &[Vec<Row>]) -> Self {
        let mut app = app();
        app.add_plugins(ManifoldTrackPlugin::default());
        app.init_resource::<MarkersReached>();
        app.add_observer(|_: On<TrackMarkerReached>, mut reached: ResMut<MarkersReached>| reached.0 += 1);
        let world = app.world_mut();
        let tracks: Vec<Track> = rows.iter().map(|rows| case.track(rows)).collect();
        let handles: Vec<Handle<Track>> = tracks.iter().map(|track| world.add_asset(track.clone())).collect();
        let target = case.has(Extra::Aim).then(|| {
            let path: Handle<Track> = world.add_asset(keys::track(Method::Natural, &keys::usual(TRACKS as u64, 32)));
            world.spawn((ManifoldTrack(path), Playback::looping())).id()
        });
        let clock = case.has(Extra::Clock).then(|| world.spawn(SharedClock::default()).id());
        let mut rng = fastrand::Rng::with_seed(4);
        let mut members = Vec::with_capacity(ENTITIES);
        for (track, phase) in cast(ENTITIES, rows) {
            let home = Transform::from_translation(20.0 * keys::vector(&mut rng).as_vec3())
                .with_rotation(Quat::from_scaled_axis(keys::vector(&mut rng).as_vec3()));
            let mut entity =
                world.spawn((ManifoldTrack(handles[track].clone()), Playback::looping().with_time(phase), home));
            if case.has(Extra::Relative) {
                entity.insert(RelativeTo::here());
            }
            if case.has(Extra::Channels) {
                entity.insert(TrackChannels(Channels::POSITION));
            }
            if case.has(Extra::Values) {
                entity.insert(TrackValues::default());
            }
            if case.has(Extra::Kinematics) {
                entity.insert(TrackKinematics::default());
            }
            if case.has(Extra::Range) {
                entity.insert(LoopRange::new(1.0, f64::INFINITY));
            }
            if case.has(Extra::Sequence) {
                entity.insert(TrackSequence::default().then(handles[track].clone()));
            }
            if let Some(clock) = clock {
                entity.insert(PlayOnClock::new(clock));
            }
            if let Some(target) = target {
                entity.insert(AimAt::new(target));
            }
            members.push(Member { entity: entity.id(), track, phase, home });
        }
        // A fade blends two tracks only if the first is already playing.
        app.update();
        app.update();
        if case.has(Extra::Fade) {
            for member in &members {
                let next = member.track_faded_to();
                let playback = Playback::looping().with_time(rng.f64() * tracks[next].end());
                let fade = Crossfade::to(handles[next].clone(), FADE_SECONDS).with_playback(playback);
                app.world_mut().entity_mut(member.entity).insert(fade);
            }
        }
        Self { case, app, tracks, members, target }
    }

    fn get<C: Component>(&self, entity: Entity) -> &C {
        self.app.world().get::<C>(entity).expect("the entity keeps its components")
    }

    /// Where the member's first playhead is, counting every lap.
    fn unwrapped_time(&self, member: &Member) -> f64 {
        member.phase + self.app.world().resource::<Time>().elapsed_secs_f64()
    }

    fn assert_options_acted(&self) {
        if self.case.has(Extra::Fade) {
            self.assert_fading();
        } else {
            self.members.iter().for_each(|member| self.assert_follows_track(member));
        }
        if self.case.has(Extra::Marker) {
            let passes = |member: &Member| {
                let lap = |time: f64| ((time - MARKER_SECONDS) / self.tracks[member.track].end()).floor();
                (lap(self.unwrapped_time(member)) - lap(member.phase)) as usize
            };
            let expected: usize = self.members.iter().map(passes).sum();
            assert!(expected > 0, "no marker came due");
            assert_eq!(self.app.world().resource::<MarkersReached>().0, expected, "markers reached");
        }
    }

    fn assert_follows_track(&self, member: &Member) {
        let assert_near = |what: &str, found: Vec3, expected: Vec3| {
            assert!(found.distance(expected) < NEAR, "{}: {what} is {found}, not {expected}", self.case.title);
        };
        let track = &self.tracks[member.track];
        let time = self.get::<Playback>(member.entity).time();
        let found = self.get::<Transform>(member.entity);
        // Every track starts at the identity, so `RelativeTo::here` acts as a parent at home would.
        let frame = if self.case.has(Extra::Relative) { member.home } else { Transform::IDENTITY };
        let expected = frame.mul_transform(Transform::from(track.sample(time)));
        assert_near("the position", found.translation, expected.translation);
        assert_near("the scale", found.scale, expected.scale);
        if let Some(target) = self.target {
            let toward = self.get::<Transform>(target).translation - found.translation;
            assert_near("the aim", found.rotation * Vec3::NEG_Z, toward.normalize());
        } else {
            let rotation = if self.case.has(Extra::Channels) { member.home.rotation } else { expected.rotation };
            for axis in [Vec3::X, Vec3::Y] {
                assert_near("an axis", found.rotation * axis, rotation * axis);
            }
        }
        if self.case.has(Extra::Values) {
            let found = self.get::<TrackValues>(member.entity).get(VALUE).expect("the value is written");
            let expected = track.value(VALUE, time).expect("the track has the value");
            assert!((found - expected).abs() < f64::from(NEAR), "the value is {found}, not {expected}");
        }
        if self.case.has(Extra::Kinematics) {
            let found = self.get::<TrackKinematics>(member.entity).0;
            let expected = track.kinematics(time);
            assert_near("the velocity", found.velocity.as_vec3(), expected.velocity.as_vec3());
            assert_near("the spin", found.angular_velocity.as_vec3(), expected.angular_velocity.as_vec3());
        }
    }

    /// A fade whose rotations drift too far apart lets go of its first track, so only most are between both.
    fn assert_fading(&self) {
        let mut between = 0;
        for member in &self.members {
            assert!(self.app.world().get::<Crossfade>(member.entity).is_some(), "a fade ended early");
            let first = &self.tracks[member.track];
            let from = first.sample(self.unwrapped_time(member) % first.end()).position;
            let to = self.tracks[member.track_faded_to()].sample(self.get::<Playback>(member.entity).time()).position;
            let found = self.get::<Transform>(member.entity).translation;
            let share = found.distance(from) / to.distance(from);
            between += usize::from((0.1..0.9).contains(&share) && found.distance(from.lerp(to, share)) < NEAR);
        }
        assert!(between > ENTITIES / 2, "only {between} entities are between two playing tracks");
    }
}

/// Measures the cases that `words` pick, or all if they pick none.
pub fn run(words: &[String]) {
    let is_picked = |case: &Case| words.iter().any(|word| word == case.word);
    let is_filtered = CASES.iter().any(is_picked);
    header(&["a frame of 100,000: every entity has", "ours", "only writing `Transform`", "ratio"]);
    let rows: Vec<Vec<Row>> = (0..TRACKS as u64).map(|seed| keys::usual(seed, 32)).collect();
    let [traffic, bare] = frames([&mut bare_traffic(ENTITIES), &mut bare_writes(ENTITIES)]);
    println!(
        "| (no sampling: only the same bytes moved) | {} | {} | {:.1} |",
        duration(traffic),
        duration(bare),
        traffic / bare
    );
    for case in CASES.iter().filter(|&case| !is_filtered || is_picked(case)) {
        let mut crowd = Crowd::new(case, &rows);
        let [ours, bare] = frames([&mut crowd.app, &mut bare_writes(ENTITIES)]);
        crowd.assert_options_acted();
        println!("| {} | {} | {} | {:.1} |", case.title, duration(ours), duration(bare), ours / bare);
    }
}
